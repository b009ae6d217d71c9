// Where each edge's label goes. A label lies along its edge, clear of the other labels and, if it can, of the other edges.

import { clamp } from "./dom.js";

const LABEL_PLACES = 33;
const LABEL_CLASH = 1000; // against 1 for each edge that passes under a label

// A segment runs from (x1, y1) to (x2, y2).
const sideOf = ({ x1, y1, x2, y2 }, x, y) => Math.sign((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
const splits = (a, b) => sideOf(a, b.x1, b.y1) * sideOf(a, b.x2, b.y2) < 0;

function squaredGap({ x1, y1, x2, y2 }, x, y) {
  const along = clamp(
    ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1),
    0,
    1,
  );
  return (x1 + along * (x2 - x1) - x) ** 2 + (y1 + along * (y2 - y1) - y) ** 2;
}

const endsNear = (a, b, gap) => Math.min(squaredGap(a, b.x1, b.y1), squaredGap(a, b.x2, b.y2)) < gap ** 2;
const comeWithin = (a, b, gap) =>
  endsNear(a, b, gap) || endsNear(b, a, gap) || (splits(a, b) && splits(b, a));

// For each line, its label's middle as a share of the way along. Null if some labels would overlap.
export function placeLabels(lines, width, height, margin) {
  const options = lines.map((line) => {
    const { x1, y1, x2, y2 } = line;
    const length = Math.hypot(x2 - x1, y2 - y1);
    const [half, free] = [(width - height) / 2 / length, 1 - (width + 2 * margin) / length];
    return Array.from({ length: free < 0 ? 0 : LABEL_PLACES }, (_, place) => {
      const share = 0.5 + free * (place / (LABEL_PLACES - 1) - 0.5);
      const [from, to] = [share - half, share + half];
      const spine = {
        x1: x1 + from * (x2 - x1),
        y1: y1 + from * (y2 - y1),
        x2: x1 + to * (x2 - x1),
        y2: y1 + to * (y2 - y1),
      };
      const passing = lines.filter(
        (other) => other !== line && comeWithin(spine, other, height * 0.6),
      ).length;
      return { share, spine, cost: passing + Math.abs(share - 0.5) / 2 };
    }).sort((a, b) => a.cost - b.cost);
  });
  if (options.some((own) => !own.length)) return null;
  const costOf = (option, edge, chosen) =>
    chosen.reduce(
      (sum, other, index) =>
        sum + (other && index !== edge && comeWithin(option.spine, other.spine, height) ? LABEL_CLASH : 0),
      option.cost,
    );
  // The options are in order of their own cost, so none can beat the best so far once that alone is as high.
  function bestPlace(edge, chosen) {
    let [best, least] = [null, Infinity];
    for (const option of options[edge]) {
      if (option.cost >= least) break;
      const cost = costOf(option, edge, chosen);
      if (cost < least) [best, least] = [option, cost];
    }
    return best;
  }
  // Each label in turn moves to its best place. Another first label leads to another arrangement.
  let best = { total: LABEL_CLASH };
  for (let first = 0; first < lines.length; first++) {
    const chosen = lines.map(() => null);
    for (let turn = first; turn < first + 3 * lines.length; turn++) {
      chosen[turn % lines.length] = bestPlace(turn % lines.length, chosen);
    }
    const total = chosen.reduce((sum, option, edge) => sum + costOf(option, edge, chosen), 0);
    if (total < best.total) best = { total, chosen };
  }
  return best.chosen?.map((option) => option.share) ?? null;
}
