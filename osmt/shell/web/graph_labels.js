// Where each edge's label goes. A label lies along its edge, clear of the other labels and, if it can, of the other edges.

import { clamp } from "./dom.js";

const LABEL_PLACES = 33;
const LABEL_CLASH = 1000; // against 1 for each edge that passes under a label

// The nearest that two segments come, each given as [x1, y1, x2, y2].
function gapBetween(first, second) {
  const side = ([x1, y1, x2, y2], x, y) => Math.sign((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
  const splits = (a, b) => side(a, b[0], b[1]) * side(a, b[2], b[3]) < 0;
  const reach = ([x1, y1, x2, y2], x, y) => {
    const along = clamp(((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1), 0, 1);
    return Math.hypot(x1 + along * (x2 - x1) - x, y1 + along * (y2 - y1) - y);
  };
  if (splits(first, second) && splits(second, first)) return 0;
  return Math.min(...[0, 2].flatMap((end) => [reach(first, second[end], second[end + 1]), reach(second, first[end], first[end + 1])]));
}

// For each line, its label's middle as a share of the way along. Null if some labels would overlap.
export function placeLabels(lines, width, height, margin) {
  const options = lines.map((line) => {
    const [x1, y1, x2, y2] = line;
    const length = Math.hypot(x2 - x1, y2 - y1);
    const [half, free] = [(width - height) / 2 / length, 1 - (width + 2 * margin) / length];
    return Array.from({ length: free < 0 ? 0 : LABEL_PLACES }, (_, place) => {
      const share = 0.5 + free * (place / (LABEL_PLACES - 1) - 0.5);
      const spine = [share - half, share + half].flatMap((t) => [x1 + t * (x2 - x1), y1 + t * (y2 - y1)]);
      const passing = lines.filter((other) => other !== line && gapBetween(spine, other) < height * 0.6).length;
      return { share, spine, cost: passing + Math.abs(share - 0.5) / 2 };
    });
  });
  if (options.some((own) => !own.length)) return null;
  const costOf = (option, edge, chosen) => chosen.reduce(
    (sum, other, index) => sum + (other && index !== edge && gapBetween(option.spine, other.spine) < height ? LABEL_CLASH : 0), option.cost);
  // Each label in turn moves to its best place. Another first label leads to another arrangement.
  let best = { total: LABEL_CLASH };
  for (let first = 0; first < lines.length; first++) {
    const chosen = lines.map(() => null);
    for (let turn = first; turn < first + 3 * lines.length; turn++) {
      const edge = turn % lines.length;
      const costs = options[edge].map((option) => costOf(option, edge, chosen));
      chosen[edge] = options[edge][costs.indexOf(Math.min(...costs))];
    }
    const total = chosen.reduce((sum, option, edge) => sum + costOf(option, edge, chosen), 0);
    if (total < best.total) best = { total, chosen };
  }
  return best.chosen?.map((option) => option.share) ?? null;
}
