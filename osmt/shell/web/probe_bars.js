// One edge's chances as bars: planned g, then reached, then really probed. The pretended part is hatched, and the
// target is a dashed line. The inspector and the player both draw them, in the --colour of whatever holds them.

import { svg } from "./dom.js";
import { number } from "./numbers.js";
import "./probe_bars.css";

const NAMES_EMS = 4.9;
const VALUES_EMS = 2.9;
const TINY = 1e-9;
let patterns = 0;

const written = (chance) => (chance >= 0.1 ? chance.toFixed(3) : number(chance));

function hatching(em) {
  const [id, size] = [`hatching-${++patterns}`, 0.42 * em];
  const look = {
    id,
    width: size,
    height: size,
    patternUnits: "userSpaceOnUse",
    patternTransform: "rotate(45)",
  };
  return {
    fill: `url(#${id})`,
    node: svg("pattern", look, svg("rect", { width: size / 2.6, height: size })),
  };
}

// `chances` is { g, reached, probed, target }, of which the last three may be null.
// `box` is { x, y, width, height, em, top }, where `top` is the chance at which a bar is full.
// With room for them, the bars stand one under the other, with their names. Otherwise they lie one on the other.
export function probeBars({ g, reached, probed, target }, { x, y, width, height, em, top }) {
  const isOpen = height >= 2.85 * em;
  const [left, length] = [x + NAMES_EMS * em, Math.max(width - (NAMES_EMS + VALUES_EMS) * em, 1)];
  const at = (chance) => left + (length * (chance ?? 0)) / top;
  const pitch = isOpen ? height / 3 : height;
  const thickness = 0.8 * pitch;
  const middle = (line) => y + pitch * ((isOpen ? line : 0) + 0.5);
  const bar = (kind, line, from, to, look = {}) =>
    svg("rect", {
      class: kind,
      x: at(from),
      y: middle(line) - thickness / 2,
      width: Math.max(at(to) - at(from), 0),
      height: thickness,
      ...look,
    });
  const words = (kind, line, place, text) => svg("text", { class: kind, x: place, y: middle(line) }, text);
  const value = (line, chance, end) =>
    words("value", line, at(end) + 0.35 * em, chance === null ? "–" : written(chance));

  const stripes = hatching(em);
  const hasTarget = target !== null && target !== undefined;
  const lastEnd = Math.max(reached ?? 0, probed ?? 0, target ?? 0);
  const labels = isOpen
    ? [
        ["planned g", "reached", "probed"].map((name, line) =>
          words("stage-name", line, left - 0.4 * em, name),
        ),
        [value(0, g, g), value(1, reached, reached), value(2, probed, lastEnd)],
      ].flat()
    : [words("stage-name", 0, left - 0.4 * em, "probed"), value(0, probed, Math.max(g, lastEnd))];
  return svg(
    "g",
    { class: "probe-bars", "font-size": em },
    stripes.node,
    bar("planned", 0, 0, g),
    isOpen && bar("reached", 1, 0, reached),
    reached - probed > TINY && bar("pretended", 2, probed, reached, { style: `fill: ${stripes.fill}` }),
    bar("really-probed", 2, 0, probed),
    hasTarget &&
      svg("path", {
        class: "target",
        d: `M${at(target)},${middle(isOpen ? 1 : 0) - 0.5 * pitch} V${middle(2) + 0.62 * pitch}`,
      }),
    labels,
  );
}

// The key to the hatching and to the target's line, in a row that ends at x. It is empty if there is neither.
export function probeKey({ isPretended, targetName }, { x, y, em }) {
  const stripes = hatching(em);
  const targetAt = x - (targetName ? (0.46 * targetName.length + 0.6) * em : -em);
  const pretendedAt = targetAt - 7 * em;
  return svg(
    "g",
    { class: "probe-bars", "font-size": em },
    isPretended && [
      stripes.node,
      svg("rect", {
        class: "pretended",
        style: `fill: ${stripes.fill}`,
        x: pretendedAt,
        y: y - 0.4 * em,
        width: 1.3 * em,
        height: 0.8 * em,
      }),
      svg("text", { class: "meaning", x: pretendedAt + 1.6 * em, y }, "pretended"),
    ],
    Boolean(targetName) && [
      svg("path", { class: "target", d: `M${targetAt},${y - 0.6 * em} v${1.2 * em}` }),
      svg("text", { class: "meaning", x: targetAt + 0.4 * em, y }, targetName),
    ],
  );
}
