// One buyer's star in one round: a spoke to each item, which fades as the item does, and that edge's bars.

import { clamp, fitText, svg, textWidth } from "../../../shell/web/dom.js";
import { probeBars, probeKey } from "../../../shell/web/probe_bars.js";

const OPEN_EMS = 3.7; // the least height of an edge whose three bars stand apart
const CLOSED_EMS = 1.35;
const KEY_EMS = 1.3;

// Chooses the spokes that fit, and their heights. The chosen one always has three bars, and the others if all can.
function shareHeight(spokes, height, em) {
  if (spokes.length * OPEN_EMS * em <= height)
    return spokes.map((spoke) => ({ spoke, height: Math.min(height / spokes.length, 6.6 * em) }));
  const room = Math.max(Math.floor((height - OPEN_EMS * em) / (CLOSED_EMS * em)), 0);
  const others = spokes.filter((spoke) => !spoke.isChosen).sort((a, b) => b.weight - a.weight);
  const kept = new Set(others.slice(0, room));
  const stretch = Math.min(height / (OPEN_EMS + kept.size * CLOSED_EMS), 1.5 * em);
  return spokes
    .filter((spoke) => spoke.isChosen || kept.has(spoke))
    .map((spoke) => ({ spoke, height: (spoke.isChosen ? OPEN_EMS : CLOSED_EMS) * stretch }));
}

// A disc that is as full as the item is likely to be safe.
function drawItem(safe, r) {
  const turn = 2 * Math.PI * Math.min(safe, 0.9999);
  const arc = `A${r},${r} 0 ${Number(safe > 0.5)} 1 ${r * Math.sin(turn)},${-r * Math.cos(turn)}`;
  return [svg("circle", { class: "item", r }), svg("path", { class: "left", d: `M0,0 V${-r} ${arc} z` })];
}

// A spoke is { name, edge, isChosen, weight, safe, g, reached, probed, target }.
// `about` is { top, safeWord, targetName, onPick }.
export function drawStar(canvas, spokes, about) {
  const { width, height } = canvas.getBoundingClientRect();
  const { fontSize, fontFamily } = getComputedStyle(canvas);
  const em = Math.min(parseFloat(fontSize), width / 25);
  const font = `700 ${em}px ${fontFamily}`;
  const rows = shareHeight(spokes, height - KEY_EMS * em, em);
  const hub = { x: 0.7 * em, y: (height - KEY_EMS * em) / 2 };
  const itemX = clamp(width / 7, 2.8 * em, 5 * em);
  const nameRoom = clamp(Math.max(...spokes.map(({ name }) => textWidth(name, font))), 4.1 * em, width / 5);
  const barsX = itemX + 1.2 * em + nameRoom;

  let top = hub.y - rows.reduce((sum, row) => sum + row.height, 0) / 2;
  const drawn = rows.map(({ spoke, height: tall }) => {
    const y = top + tall / 2;
    const isOpen = tall >= OPEN_EMS * em - 0.01;
    const [r, gap] = isOpen ? [0.85 * em, 0.11 * tall] : [0.5 * em, 0];
    const bend = (hub.x + itemX) / 2;
    const box = { x: barsX, y: top + gap, width: width - barsX, height: tall - 2 * gap, em, top: about.top };
    const safeWords = `${about.safeWord} ${spoke.safe.toFixed(2)}`;
    const band = { x: itemX - 1.2 * em, y: top, width: width - itemX + 1.2 * em, height: tall, rx: 0.4 * em };
    top += tall;
    return svg(
      "g",
      {
        class: `ray ${spoke.isChosen ? "chosen" : ""}`,
        "data-edge": spoke.edge,
        onclick: () => about.onPick(spoke.edge),
      },
      svg("title", {}, `${spoke.name}: ${safeWords}`),
      svg("rect", { class: "band", ...band }),
      svg("path", {
        class: "wire",
        d: `M${hub.x},${hub.y} C${bend},${hub.y} ${bend},${y} ${itemX - r},${y}`,
        opacity: 0.06 + 0.94 * spoke.safe ** 2,
      }),
      svg("g", { transform: `translate(${itemX},${y})` }, drawItem(spoke.safe, r)),
      svg(
        "text",
        { class: "item-name", x: itemX + 1.2 * em, y: isOpen ? y - 0.58 * em : y },
        fitText(spoke.name, nameRoom, font),
      ),
      isOpen && svg("text", { class: "aside", x: itemX + 1.2 * em, y: y + 0.62 * em }, safeWords),
      probeBars(spoke, box),
    );
  });
  const keyAt = { x: width, y: height - 0.55 * em, em: 0.92 * em };
  const isPretended = spokes.some(({ reached, probed }) => reached - probed > 1e-9);
  const hidden = spokes.length - rows.length;
  canvas.replaceChildren(
    svg(
      "g",
      { "font-size": em },
      drawn,
      svg("circle", { class: "hub", cx: hub.x, cy: hub.y, r: 0.62 * em }),
      hidden > 0 && svg("text", { class: "aside", x: 0, y: keyAt.y }, `and ${hidden} more`),
      probeKey({ isPretended, targetName: about.targetName }, keyAt),
    ),
  );
}
