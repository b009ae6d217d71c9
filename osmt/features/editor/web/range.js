// Every policy's ratio across the whole range of one number. Clicking or dragging on it sets the number.

import { clamp, fitText, html, svg, textWidth } from "../../../shell/web/dom.js";
import { inFull } from "../../../shell/web/numbers.js";
import { saveButtons } from "../../../shell/web/save_picture.js";
import { snapshotOf } from "../../../shell/web/snapshot.js";
import { numbersOf, sameNumber, titleOf } from "./controls.js";
import { asShown } from "./scale.js";

function drawRangeChart(frame, curves, scale, policies, axisTitle) {
  const { width, height } = frame.getBoundingClientRect();
  const { fontFamily, fontSize } = getComputedStyle(frame);
  const em = parseFloat(fontSize);
  const drawn = Object.entries(curves.points).filter(([, points]) => points.length);
  if (!drawn.length) return frame.replaceChildren();
  const names = Math.min(
    Math.max(
      em,
      ...drawn.map(([name]) => textWidth(policies[name].label, `600 ${em * 0.95}px ${fontFamily}`)),
    ),
    width / 4,
  );
  const [left, right, top, bottom] = [em * 3.4, width - names - em * 0.9, em * 1.4, height - em * 2.6];
  const ratios = drawn.flatMap(([, points]) => points.map((point) => point[1]));
  const [least, most] = [
    Math.floor(Math.min(...ratios, 0.9) * 10) / 10,
    Math.ceil(Math.max(...ratios, 0.1) * 10 - 1e-6) / 10,
  ];
  const x = (value) => left + scale.share(value) * (right - left);
  const y = (ratio) => bottom - ((clamp(ratio, least, most) - least) / (most - least || 1)) * (bottom - top);
  const path = (points) => `M${points.map(([value, ratio]) => `${x(value)},${y(ratio)}`).join(" ")}`;
  const tickWords = (value) => (scale.open && value === scale.high ? "no limit" : inFull(value));

  const every = Math.ceil(((most - least) * 10 * em * 1.7) / (bottom - top));
  const levels = Array.from({ length: 21 }, (_, tenth) => tenth / 10).filter(
    (level, tenth) => tenth % every === 0 && level >= least && level <= most,
  );
  let taken = -Infinity;
  const ticks = scale.ticks().filter((tick) => {
    const half = textWidth(tickWords(tick), `${em}px ${fontFamily}`) / 2 + em * 0.2;
    return x(tick) - half > taken && (taken = x(tick) + half);
  });
  const axes = [
    levels.flatMap((level) => [
      svg("path", { class: "grid", d: `M${left},${y(level)}H${right}` }),
      svg("text", { class: "level", x: left - em * 0.4, y: y(level) }, level.toFixed(1)),
    ]),
    ticks.map((tick) => svg("text", { x: x(tick), y: bottom + em * 0.8 }, tickWords(tick))),
    svg(
      "text",
      { x: (left + right) / 2, y: bottom + em * 2 },
      fitText(axisTitle, width - left, `${em * 0.95}px ${fontFamily}`),
    ),
    svg("text", { transform: `translate(${em * 0.6},${(top + bottom) / 2}) rotate(-90)` }, "Share of the LP"),
  ].flat();
  const changes = curves.plan_changes.map((value) =>
    svg("path", { class: "turn", d: `M${x(value)},${top}V${bottom}` }),
  );

  // Names stand at their curves' ends, pushed apart where those are close.
  const ends = drawn
    .map(([name, points]) => ({ name, points, y: y(points.at(-1)[1]) }))
    .sort((a, b) => a.y - b.y);
  ends.forEach((end, place) => {
    end.y = Math.max(end.y, place ? ends[place - 1].y + em : 0);
  });
  ends.reduceRight((limit, end) => (end.y = Math.min(end.y, limit)) - em, bottom - em * 0.3);
  const lines = ends.map(({ name, points, y: nameY }) => {
    const edge = (sign) => points.map(([value, ratio, stderr]) => [value, ratio + sign * 1.96 * stderr]);
    return svg(
      "g",
      { class: "curve", "data-policy": name, style: `--colour: ${policies[name].colour}` },
      svg("path", { class: "noise", d: `${path([...edge(1), ...edge(-1).reverse()])}Z` }),
      svg("path", { d: path(points) }),
      points
        .filter((point) => scale.whole || !point[3])
        .map(([value, ratio, , reliable]) =>
          svg("circle", { class: reliable ? "" : "unreliable", cx: x(value), cy: y(ratio), r: em * 0.2 }),
        ),
      svg(
        "text",
        { x: right + em * 0.6, y: nameY },
        fitText(policies[name].label, names + 1, `600 ${em * 0.95}px ${fontFamily}`),
      ),
    );
  });
  const meetings = curves.crossings
    .flatMap(([at, leader]) => curves.points[leader].filter(([value]) => value === at && !scale.whole))
    .map(([value, ratio]) => svg("circle", { class: "meeting", cx: x(value), cy: y(ratio), r: em * 0.22 }));
  const present = svg(
    "g",
    { class: "present" },
    svg("path", { d: `M0,${top - em * 0.2}V${bottom}` }),
    svg("text", { y: em * 0.6 }),
  );
  frame.replaceChildren(
    svg(
      "svg",
      { role: "img", "aria-label": `Each policy's share of the LP, against ${axisTitle}` },
      svg("g", { class: "axes" }, axes),
      changes,
      lines,
      meetings,
      present,
    ),
  );
  return {
    shareAt: (event) =>
      clamp((event.clientX - frame.getBoundingClientRect().left - left) / (right - left), 0, 1),
    markPresent(text) {
      present.setAttribute("transform", `translate(${x(scale.read(text))},0)`);
      present.lastChild.textContent = text.trim() ? `now ${asShown(text)}` : "now unlimited";
    },
  };
}

export function rangePane(store, view, line, { sliderOf, onDrag, onRelease, onRequest }) {
  const [frame, caption] = ["frame", "caption"].map((name) => html("div", { class: name }));
  const request = html("button", { class: "primary", onclick: onRequest }, "Draw the curves");
  const saving = saveButtons("The range", () => snapshotOf(frame));
  const node = html("div", { class: "pane range" }, frame, saving, caption, request);
  let chart = null,
    shown = null,
    drawnAs = null;

  const setFrom = (event) => onDrag(view.number, shown.scale.textAt(chart.shareAt(event)));
  frame.onpointerdown = (event) => {
    if (!chart || !sameNumber(shown.number, view.number)) return;
    frame.setPointerCapture(event.pointerId);
    store.endStep();
    setFrom(event);
  };
  frame.onpointermove = (event) => frame.hasPointerCapture(event.pointerId) && setFrom(event);
  frame.onpointerup = onRelease;

  // `question` names all that the curves depend on. The number's own value is not among that.
  function draw(question, invalid, requested) {
    node.hidden = view.pane !== "range";
    if (node.hidden) return;
    const [answer, { number }] = [line.answers.range, view];
    const answered = answer?.question === question;
    if (answered && answer.points && (shown?.question !== question || shown.caption !== answer.caption)) {
      const title =
        numbersOf(store, number.table)[number.field] +
        (number.table === "about" ? "" : ` of ${titleOf(store, number)}`);
      shown = { ...answer, number, title, scale: sliderOf(number).scale };
    }
    const current = shown?.question === question && !invalid;
    const waits = !current && answered && answer.on_request && !requested;
    node.dataset.state = current ? "current" : "stale";
    request.hidden = !waits;
    const note = invalid
      ? "Mend the mistake to see the curves."
      : waits
        ? "These curves take a while here."
        : (answered && answer.message) || "Drawing the curves…";
    caption.textContent = current ? shown.caption : note;
    const looks = [shown, frame.clientWidth, frame.clientHeight];
    if (shown && looks.some((part, place) => part !== drawnAs?.[place]))
      chart = drawRangeChart(frame, shown, shown.scale, line.data.policies, shown.title);
    drawnAs = looks;
    if (chart && sameNumber(shown.number, number)) chart.markPresent(sliderOf(number).text());
  }

  return { node, frame, draw };
}
