// The whole picture as one SVG: a column for each policy, side by side or, on a phone, one under another.

import { fitText, svg, textWidth } from "../../../shell/web/dom.js";
import { defined, label, threeDigits } from "./lettering.js";
import { drawRewardPlot, drawSafePlot } from "./plots.js";
import { drawShelf } from "./shelf.js";

// In ems.
const NARROWEST_COLUMN = 13;
const STACKED_HEIGHT = 31;
const GUTTER = 3.7;
const GAP = 1.7;
const TITLE = 2.9;

// The boxes of one column's three panels, from its left edge.
function panelsOf(x, y, width, height, em) {
  const free = height - (TITLE + 4.3) * em;
  const shelf = { x, y: y + TITLE * em, width, height: 0.29 * free };
  const safe = { x, y: shelf.y + shelf.height + 0.5 * em, width, height: 0.34 * free };
  const reward = { x, y: safe.y + safe.height + 0.9 * em, width, height: 0.37 * free };
  return { shelf, safe, reward };
}

const ROWS = {
  shelf: [
    "This run",
    "The items in the latest run. An item is safe while it can still be probed, which is to be offered.",
  ],
  safe: [
    "Each item safe",
    "A line for each item: the share of the runs in which it was still safe as the round began.",
  ],
  reward: [
    "Mean reward ÷ LP",
    "The LP's value is the most that any policy could expect. The shading is a 95% interval.",
  ],
};
const TERMS =
  "An edge joins a buyer type to an item, and g is how often the LP plans to probe it. A pretend probe tosses the " +
  "buyer's coin but cannot sell, and a discard drops an item, so that its rivals are reached more often.";
const PROMISES = {
  true: "The share of the LP that is proved on every instance, as n grows.",
  false: "The share of the LP that the paper claims on every instance, as n grows. Its proof has a gap.",
};

function drawRowNames(panels, x, em) {
  return Object.entries(ROWS).map(([panel, [name, definition]]) => {
    const middle = panels[panel].y + panels[panel].height / 2;
    const turned = { transform: `translate(${x + 0.6 * em},${middle}) rotate(-90)` };
    return svg("g", turned, defined(label(0, 0, "row middle", name), definition));
  });
}

function drawTitle(column, isBest, { x, y, width }, { em, font }) {
  const holds =
    column.holds.find((words) => textWidth(words, `${em}px ${font}`) <= width + em) ?? column.holds.at(-1);
  const parts = [
    label(x, y + 0.75 * em, "policy", column.label),
    defined(label(x, y + 2.05 * em, "holds", fitText(holds, width + em, `${em}px ${font}`)), TERMS),
  ];
  if (!column.theory) return parts;
  const room = width - textWidth(column.label, `700 ${1.4 * em}px ${font}`) - 1.5 * em;
  const value = threeDigits(column.theory.limit);
  const full = `${column.theory.name} ${value}`;
  const short = column.theory.proved ? `proved ${value}` : `paper's ${value}`;
  const wordings = isBest ? [`promises most: ${full}`, `★ ${full}`, `★ ${short}`, short] : [full, short];
  const widthOf = (words) => textWidth(words, `600 ${em}px ${font}`);
  const words = wordings.find((each) => widthOf(each) <= room);
  if (!words) return parts; // the value is under the plot too
  const pill = {
    x: x + width - widthOf(words) - em,
    y,
    width: widthOf(words) + em,
    height: 1.5 * em,
    rx: 0.75 * em,
  };
  const text = defined(
    label(x + width - 0.5 * em, y + 0.75 * em, "end", words),
    PROMISES[column.theory.proved],
  );
  return [...parts, svg("g", { class: isBest ? "promise best" : "promise" }, svg("rect", pill), text)];
}

// The reward axis ends at 1 only if some column needs it, since the frameworks differ by hundredths.
export function topOfRewards(board, headings, frame) {
  const surely = frame?.columns.map(({ mean, margin }) => mean.at(-1) - margin.at(-1)) ?? [];
  const promised = board.columns.map(({ theory }) => theory?.value ?? 0);
  const highest = Math.max(...surely, ...promised, ...headings.map((heading) => heading?.ratio ?? 0));
  return highest > 0.56 ? 1 : 0.6;
}

// Draws the picture at a size. Returns its node, the corner of each shelf, and `show(scene)`.
export function drawPicture(board, { width, height, em, font, top }) {
  const count = board.columns.length;
  const isStacked = (width - GUTTER * em) / count < NARROWEST_COLUMN * em;
  const across = isStacked ? 1 : count;
  const columnWidth = Math.min((width - (GUTTER + 0.7) * em + GAP * em) / across - GAP * em, 45 * em);
  const columnHeight = isStacked ? STACKED_HEIGHT * em : height;
  const limits = board.columns.map(({ theory }) => theory?.limit ?? 0);
  const best = Math.max(...limits);
  const hasOneBest = count > 1 && limits.filter((limit) => limit > best - 5e-4).length === 1;
  const point = (item) =>
    columns.forEach(({ shelf, safe }) => [shelf, safe].forEach((part) => part.light(item)));

  const columns = board.columns.map((column, place) => {
    const x = GUTTER * em + (place % across) * (columnWidth + GAP * em);
    const y = Math.floor(place / across) * (columnHeight + em);
    const look = { em, font, hasTicks: place % across === 0 };
    const panels = panelsOf(x, y, columnWidth, columnHeight, em);
    const shelf = drawShelf(board, panels.shelf, look, point);
    const safe = drawSafePlot(board, column, panels.safe, look, point);
    const reward = drawRewardPlot(board, column, panels.reward, look, top);
    const node = svg(
      "g",
      { class: "column", style: `--colour: ${column.colour}`, "data-policy": column.policy },
      drawTitle(column, hasOneBest && limits[place] === best, { x, y, width: columnWidth }, look),
      look.hasTicks ? drawRowNames(panels, 0, em) : [],
      [shelf.node, safe.node, reward.node],
    );
    return {
      node,
      shelf,
      safe,
      reward,
      corner: { x: x + columnWidth, y: panels.shelf.y + panels.shelf.height - 1.15 * em },
    };
  });

  function show({ now, before, round, headings, isSlow, hasBuyer }) {
    columns.forEach(({ shelf, safe, reward }, place) => {
      const lines = [
        now && { count: now.count, ...now.columns[place] },
        before?.columns[place],
        round,
        headings[place],
      ];
      shelf.show(now?.columns[place].moves ?? [], round, hasBuyer ? round : 0, isSlow);
      safe.show(...lines);
      reward.show(...lines);
    });
  }

  const whole = { width, height: isStacked ? count * (columnHeight + em) : height };
  const about = {
    role: "img",
    "aria-label": `${board.columns.map((column) => column.label).join(", ")}, over many runs`,
  };
  const node = svg("svg", { ...whole, ...about, viewBox: `0 0 ${width} ${whole.height}` });
  node.append(...columns.map((column) => column.node));
  return { node, show, isStacked, corners: columns.map((column) => column.corner) };
}
