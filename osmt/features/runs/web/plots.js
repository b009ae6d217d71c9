// The two plots of a column: a line for each item's safe share, and the mean reward. Theory is dashed.

import { clamp, fitText, svg, textWidth } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";
import { defined, formula, label, threeDigits } from "./lettering.js";
import { spliced } from "./position.js";

// How far apart the items' lines may be to count as one, and must be to have names. Discards aim them at one
// curve, so then what is left between them is noise.
const [AS_ONE, AS_ONE_IF_AIMED, FANNED_OUT] = [0.01, 0.03, 0.08];
const SETTLED_RUNS = 500;
const FORMULA_TERMS =
  "The limit as n grows. The black box reaches a safe edge with at least α of its planned chance, and with R(x) of it " +
  "under competition x. h solves h′ = −h R(h), from h(0) = 1.";

const rangeOf = (values) => Math.max(...values) - Math.min(...values);

// Scales for a box whose x is the rounds that are over, and whose y is a share from 0 to `top`.
function axesOf({ x, y, width, height }, n, { top, ticks }, { em, hasTicks }) {
  const toX = (round) => x + (width * round) / n;
  const toY = (share) => y + height * (1 - clamp(share / top, 0, 1));
  const points = (rounds, shares) =>
    shares.map((share, i) => `${toX(rounds[i]).toFixed(1)},${toY(share).toFixed(1)}`);
  const line = (rounds, shares) => (shares.length ? `M${points(rounds, shares).join("L")}h0.01` : "");
  const grid = ticks.flatMap((share) => [
    svg("path", { class: "grid", d: line([0, n], [share, share]) }),
    hasTicks && label(x - 0.4 * em, toY(share), "tick end", number(share)),
  ]);
  const cursor = svg("path", { class: "cursor" });
  const moveCursor = (round) =>
    cursor.setAttribute("d", round && round < n ? line([round, round], [0, top]) : "");
  return { toX, toY, points, line, moveCursor, node: svg("g", {}, grid, cursor) };
}

function keyLine(x, y, kind, em) {
  return svg("path", { class: kind, d: `M${x},${y}h${1.5 * em}` });
}

// Returns the plot's node, `show(now, before, round, heading)` and `light(item)`.
export function drawSafePlot(board, column, box, look, onPoint) {
  const { em, font } = look;
  const axes = axesOf(box, board.n, { top: 1, ticks: [0, 0.5, 1] }, look);
  const starts = board.rounds.map((round) => round - 1); // a share is of the round's start
  const thin = `stroke-width: ${clamp(9 / Math.sqrt(board.items.length), 0.6, 2.6) * (em / 15)}px`;
  const lines = svg("path", { class: "items", style: thin });
  const [headings, names, lit] = [svg("path", { class: "heading" }), svg("g"), svg("g")];
  const target = [];
  if (column.target) {
    const { name, curve } = column.target;
    const y = box.y + box.height - 0.9 * em;
    target.push(
      svg("path", { class: "theory", d: axes.line(starts, curve) }),
      keyLine(box.x + 0.4 * em, y, "theory", em),
      label(
        box.x + 2.3 * em,
        y,
        "key halo",
        column.target.formula ? `${name} → ` : name,
        formula(column.target.formula),
      ),
    );
  }
  let shown = [];
  let litItem = null;
  let isSettled = false; // whether the runs are enough for the lines' spread to mean something

  // Writes beside the end of a line: above it if that is asked for and there is room, and otherwise below.
  function noteAt(share, isAbove, words) {
    const y = axes.toY(share) + (isAbove && share < 0.86 ? -1.05 : 0.8) * em;
    const fitted = fitText(words, 0.8 * box.width, `${0.9 * em}px ${font}`);
    return label(axes.toX(starts.at(-1)), y, "note end halo", fitted);
  }

  // Names the highest and the lowest line where they fan out, and says so where they are one.
  function describeLines() {
    if (!isSettled || shown.length < 2 || shown[0].length < starts.length) return [];
    const ends = shown.map((shares) => shares.at(-1));
    const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];
    const widest = Math.max(...starts.map((_, point) => rangeOf(shown.map((shares) => shares[point]))));
    if (widest < (column.target?.isAimed ? AS_ONE_IF_AIMED : AS_ONE))
      return [
        label(box.x + box.width, box.y + 0.8 * em, "note end halo", `all ${shown.length} on one curve`),
      ];
    if (highest - lowest < FANNED_OUT || lowest < 0.15) return [];
    const nameOf = (end) => board.items[ends.indexOf(end)];
    return [noteAt(highest, true, nameOf(highest)), noteAt(lowest, false, nameOf(lowest))];
  }

  function light(item) {
    litItem = item;
    lit.replaceChildren();
    names.replaceChildren(...(item === null ? describeLines() : []));
    lines.classList.toggle("dimmed", item !== null);
    if (item === null || !shown[item]?.length) return;
    const shares = shown[item];
    const words = `${board.items[item]}: ${threeDigits(shares.at(-1))} in round ${board.rounds[shares.length - 1]}`;
    lit.append(
      svg("path", { class: "lit", d: axes.line(starts, shares) }),
      label(box.x + box.width, axes.toY(shares.at(-1) > 0.55 ? 0.32 : 0.92), "key end halo", words),
    );
  }

  function pointAtNearest(event) {
    const area = event.currentTarget.getBoundingClientRect();
    const round = (board.n * (event.clientX - area.left)) / area.width;
    const share = 1 - (event.clientY - area.top) / area.height;
    const away = starts.map((start) => Math.abs(start - round));
    const point = away.indexOf(Math.min(...away));
    const gaps = shown.map((shares) => Math.abs((shares[point] ?? Infinity) - share));
    const nearest = Math.min(...gaps);
    onPoint(nearest < 0.1 ? gaps.indexOf(nearest) : null);
  }

  function show(now, before, round, heading) {
    isSettled = now?.count >= SETTLED_RUNS;
    const known = starts.filter((start) => start <= round).length;
    shown = now ? now.safe.map((shares, item) => spliced(shares, before?.safe[item], known)) : [];
    lines.setAttribute("d", shown.map((shares) => axes.line(starts, shares)).join(""));
    const right = axes.toX(starts.at(-1)) + 9;
    const marks = heading?.safe.map((share) => `M${right},${axes.toY(share) - 4}v8l-7,-4z`) ?? [];
    headings.setAttribute("d", [...new Set(marks)].join(""));
    axes.moveCursor(round);
    light(litItem);
  }

  const listening = {
    onpointermove: pointAtNearest,
    onpointerdown: pointAtNearest,
    onpointerleave: (event) => event.pointerType === "mouse" && onPoint(null),
  };
  const pad = svg("rect", { class: "pad", ...box, ...listening });
  return {
    node: svg("g", { class: "safe-plot" }, axes.node, lines, target, headings, names, lit, pad),
    show,
    light,
  };
}

// The dashed curve, and under the plot its formula and values.
function drawTheory({ theory }, n, axes, box, { em, font }) {
  const [left, below] = [box.x + 1.9 * em, box.y + box.height + 2.15 * em];
  if (!theory) return [label(box.x, below, "note", "no theorem here")];
  // A theorem about the whole run alone is a short line at the end.
  const [rounds, shares] =
    theory.rounds.length > 1
      ? [theory.rounds, theory.curve]
      : [
          [0.85 * n, n],
          [theory.value, theory.value],
        ];
  const name = theory.formula ? formula(`${theory.formula} = `) : "in the limit, ";
  const text = label(
    left,
    below,
    "formula",
    name,
    svg("tspan", { class: "strong" }, threeDigits(theory.limit)),
  );
  const used = textWidth(`${theory.formula.replace(/[\^{}]/g, "") || name} = 0.000`, `${1.1 * em}px ${font}`);
  const here = ` dashed: ${threeDigits(theory.value)} at n = ${number(n, 6)}`;
  const fits = used + textWidth(here, `${0.9 * em}px ${font}`) < box.width - 2.2 * em;
  const forThisN = fits
    ? label(box.x + box.width, below, "note end", here)
    : label(box.x + box.width, box.y + box.height - 0.7 * em, "note end halo", here);
  return [
    svg("path", { class: "theory", d: axes.line(rounds, shares) }),
    keyLine(box.x, below, "theory", em),
    defined(text, FORMULA_TERMS),
    forThisN,
  ];
}

// Returns the plot's node and `show(now, before, round, heading)`.
export function drawRewardPlot(board, column, box, look, top) {
  const { em } = look;
  const axes = axesOf(box, board.n, { top, ticks: top === 1 ? [0, 0.4, 0.8] : [0, 0.25, 0.5] }, look);
  const rounds = [0, ...board.rounds];
  const [band, mean, mark] = ["band", "mean", "heading"].map((kind) => svg("path", { class: kind }));
  const value = label(box.x + 0.4 * em, box.y + 0.75 * em, "value halo");
  const bound = label(box.x + 0.4 * em, box.y + 2.05 * em, "note halo");
  const below = box.y + box.height + 0.75 * em;
  const roundTicks = [
    label(box.x, below, "tick", "0"),
    label(box.x + box.width / 2, below, "tick middle", "round t, or time x = t / n"),
    label(box.x + box.width, below, "tick end", number(board.n, 6)),
  ];

  function show(now, before, round, heading) {
    const known = board.rounds.filter((each) => each <= round).length;
    const [means, margins] = ["mean", "margin"].map((name) =>
      now ? [0, ...spliced(now[name], before?.[name], known)] : [],
    );
    const edge = (side) =>
      axes.points(
        rounds,
        means.map((share, i) => share + side * margins[i]),
      );
    band.setAttribute("d", means.length ? `M${[...edge(1), ...edge(-1).reverse()].join("L")}z` : "");
    mean.setAttribute("d", axes.line(rounds, means));
    value.replaceChildren();
    if (means.length === rounds.length) {
      const margin = svg("tspan", { class: "note" }, ` ± ${threeDigits(margins.at(-1))}, shaded`);
      value.append(threeDigits(means.at(-1)), margin);
    }
    bound.textContent = heading ? `◀ heading for ${threeDigits(heading.ratio)}` : "";
    mark.setAttribute(
      "d",
      heading ? `M${box.x + box.width + 9},${axes.toY(heading.ratio) - 5}v10l-9,-5z` : "",
    );
    axes.moveCursor(round);
  }

  const theory = drawTheory(column, board.n, axes, box, look);
  const parts = [axes.node, roundTicks, band, mean, theory, mark, value, bound];
  return { node: svg("g", { class: "reward-plot" }, ...parts), show };
}
