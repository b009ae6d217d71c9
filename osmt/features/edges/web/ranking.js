// The edges by name, from the first policy's greatest lead to the second's. Only the rows in sight are drawn.

import { clamp, fitText, html, svg, textWidth } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { number } from "../../../shell/web/numbers.js";
import { buyerOf, edgeName, inDecimals, itemOf, winnerColour } from "./edge.js";

const HEAD_EMS = 2.7;
const FOOT_EMS = 1.5;
const GAIN_EMS = 5.2;
const FARTHEST_SHARE = 2; // a policy that ignores the LP can be far beyond its plan on a few edges

function multiplesOf(step, low, high) {
  const multiples = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) multiples.push(k * step);
  return multiples;
}

// An axis that holds every share and guarantee, and its round ticks.
function fitAxis(sides, mostTicks) {
  const shares = sides.flatMap((side) => [...side.share, side.guarantee]).filter((share) => share !== null);
  const sorted = shares.sort((a, b) => a - b);
  const farthest = Math.max(FARTHEST_SHARE, sorted[Math.floor(0.9 * (sorted.length - 1))]);
  const [least, most] = [sorted[0], Math.min(sorted.at(-1), farthest)];
  const room = Math.max(0.07 * (most - least), 0.005);
  const [low, high] = [least - room, most + room];
  const power = 10 ** Math.floor(Math.log10((high - low) / mostTicks));
  const choices = [10, 5, 2, 1, 0.5, 0.2].map((lead) => multiplesOf(lead * power, Math.max(low, 0), high));
  const fitting = choices.filter((ticks) => ticks.length >= 2 && ticks.length <= mostTicks).pop();
  const coarsest = choices.find((ticks) => ticks.length >= 2);
  return { low, high, ticks: fitting ?? [coarsest[0], coarsest.at(-1)] };
}

function describe(data, sides, row) {
  const { gain, noise, winner } = data.rows[row];
  const lines = sides.map(({ label, reward, share }) => {
    const ofPlan = share[row] === null ? "off the LP's plan" : `${inDecimals(share[row])} of the plan`;
    return `${label} earns ${number(reward[row], 4)} in a run, with ${ofPlan}.`;
  });
  const doubt = winner < 0 && gain ? [`A difference of up to ${number(noise, 2)} may be noise.`] : [];
  return [edgeName(data, row), ...lines, ...doubt].join("\n");
}

function measure(data, sides, scroller) {
  const { fontSize, fontFamily } = getComputedStyle(scroller);
  const [width, height, em] = [scroller.clientWidth, scroller.clientHeight, parseFloat(fontSize)];
  const font = `600 ${em}px ${fontFamily}`;
  const names = data.rows.map((_, row) => edgeName(data, row)).sort((a, b) => b.length - a.length);
  const longest = Math.max(...names.slice(0, 20).map((name) => textWidth(name, font)));
  const [left, right] = [Math.min(longest + 1.1 * em, 0.45 * width), width - GAIN_EMS * em];
  const body = height - (HEAD_EMS + FOOT_EMS) * em;
  const inSight = Math.max(Math.min(Math.floor(body / (1.42 * em)), data.rows.length), 1);
  const axis = fitAxis(sides, Math.max((right - left) / (2.7 * em), 2));
  const x = (share) => left + (right - left) * clamp((share - axis.low) / (axis.high - axis.low), 0, 1);
  const pitch = Math.min(body / inSight, 3 * em);
  const mostGain = Math.max(...data.rows.map(({ gain }) => Math.abs(gain))) || 1;
  return { width, height, em, font, left, right, inSight, pitch, axis, x, mostGain, top: HEAD_EMS * em };
}

function drawAxes(sides, { width, em, left, right, top, inSight, pitch, axis, x }) {
  const bottom = top + inSight * pitch;
  const text = (kind, at, y, words) => svg("text", { class: kind, x: at, y }, words);
  const promising = sides.filter((side) => side.guarantee !== null);
  const kinds = new Set(promising.map((side) => (side.proved ? "guarantee" : "the paper's ratio")));
  return [
    text("heading", (left + right) / 2, 0.7 * em, "probes ÷ the plan f"),
    text("heading end", width - 0.3 * em, 0.7 * em, "lead in"),
    text("heading end", width - 0.3 * em, 1.85 * em, "reward"),
    ...axis.ticks.flatMap((tick) => [
      text("heading", x(tick), 1.95 * em, number(tick)),
      svg("path", { class: "grid", d: `M${x(tick)},${top} V${bottom}` }),
    ]),
    ...promising.map(({ guarantee, colour }) =>
      styled(svg("path", { class: "promise", d: `M${x(guarantee)},${top} V${bottom}` }), { colour }),
    ),
    kinds.size > 0 &&
      text("heading end", width - 0.3 * em, bottom + 0.85 * em, `dashed: ${[...kinds].join(" or ")}`),
  ];
}

function drawShares(sides, row, { em, left, right, axis, x }) {
  if (sides[0].share[row] === null)
    return [svg("text", { class: "heading", x: (left + right) / 2 }, "off the plan")];
  const [from, to] = sides.map((side) => x(side.share[row]));
  const marks = sides.map(({ share, margin, colour }, side) => {
    const [at, r] = [x(share[row]), 0.36 * em];
    const shapes = [
      svg("circle", { cx: at, r }),
      svg("path", { d: `M${at - r},0 l${r},${-1.2 * r} l${r},${1.2 * r} l${-r},${1.2 * r} z` }),
    ];
    const beyond = svg("path", { d: `M${at - r},${-r} l${2 * r},${r} l${-2 * r},${r} z` });
    const interval = svg("path", {
      class: "interval",
      d: `M${x(share[row] - margin[row])},0 H${x(share[row] + margin[row])}`,
    });
    return styled(
      svg("g", { class: "share-mark" }, interval, share[row] > axis.high ? beyond : shapes[side]),
      {
        colour,
      },
    );
  });
  return [svg("path", { class: "join", d: `M${from},0 H${to}` }), ...marks];
}

function fitName(data, row, room, font) {
  const whole = edgeName(data, row);
  if (textWidth(whole, font) <= room) return whole;
  const ends = room - textWidth(" – ", font);
  const buyer = fitText(
    buyerOf(data, row),
    Math.max(ends / 2, ends - textWidth(itemOf(data, row), font)),
    font,
  );
  return `${buyer} – ${fitText(itemOf(data, row), ends - textWidth(buyer, font), font)}`;
}

export function rankingView(choose) {
  const canvas = svg("svg", { role: "img", "aria-label": "The edges, by the difference in reward" });
  const track = html("div", { class: "track" }, canvas);
  const node = html("div", { class: "ranking", tabindex: 0, onscroll: redraw, onkeydown: moveByKey }, track);
  let shown = null;

  function moveByKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = shown.data.rows[shown.chosen + step];
    if (next) choose({ edge: next.number });
  }

  function drawRow(row, y) {
    const { data, sides, size, chosen } = shown;
    const { width, em, font, left, pitch, mostGain } = size;
    const { gain, winner, number: edge } = data.rows[row];
    const lead = (GAIN_EMS - 0.7) * em * (Math.abs(gain) / mostGain);
    const line = svg(
      "g",
      {
        class: `edge-row ${row === chosen ? "chosen" : ""} ${winner < 0 ? "undecided" : ""}`,
        transform: `translate(0,${y})`,
        "data-edge": edge,
        onclick: () => choose({ edge }),
      },
      svg("title", {}, describe(data, sides, row)),
      svg("rect", { class: "band", y: -pitch / 2, width, height: pitch, rx: 0.3 * em }),
      svg("text", { class: "name", x: 0.3 * em }, fitName(data, row, left - em, font)),
      drawShares(sides, row, size),
      svg("rect", { class: "lead-bar", x: width - lead, y: -0.56 * em, width: lead, height: 1.12 * em }),
      svg("text", { class: "gain end", x: width - 0.3 * em }, number(Math.abs(gain), 2)),
    );
    return styled(line, { colour: winnerColour(data, winner) });
  }

  function redraw() {
    if (!shown) return;
    const { data, sides, size } = shown;
    const first = clamp(Math.round(node.scrollTop / size.pitch), 0, data.rows.length - size.inSight);
    const rows = Array.from({ length: size.inSight }, (_, i) =>
      drawRow(first + i, size.top + (i + 0.5) * size.pitch),
    );
    const range = `${first + 1}–${first + size.inSight} of ${number(data.rows.length, 6)} ↕`;
    const foot = { class: "heading start", x: 0.3 * size.em, y: 1.95 * size.em };
    const position = size.inSight < data.rows.length && svg("text", foot, range);
    canvas.replaceChildren(svg("g", {}, drawAxes(sides, size), rows, position));
  }

  function show(data, chosen) {
    const sides = data.pair.map((key) => data.policies[key]);
    const size = measure(data, sides, node);
    const isNewEdge = chosen !== shown?.chosen || size.pitch !== shown.size.pitch;
    shown = { data, sides, size, chosen };
    canvas.style.height = `${size.height}px`;
    track.style.height = `${size.height + (data.rows.length - size.inSight) * size.pitch}px`;
    if (isNewEdge)
      node.scrollTop = clamp(node.scrollTop, (chosen + 1 - size.inSight) * size.pitch, chosen * size.pitch);
    redraw();
  }

  return { node, show };
}
