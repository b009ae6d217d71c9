// Who comes now, and who later, where the rounds fall into periods.

import { svg } from "../../../shell/web/dom.js";
import { number, percent } from "../../../shell/web/numbers.js";
import { isOver } from "./rules.js";

// Each period with its rounds, which count from 1.
function spansOf(table) {
  let last = 0;
  return table.periods.map(([name, rounds]) => ({ name, rounds, first: last + 1, last: (last += rounds) }));
}

const placeAt = (table, at) => spansOf(table).findIndex(({ last }) => at.round <= last);

export const periodName = (table, at) => table.periods[placeAt(table, at)]?.[0];

export function nextChange(table, at) {
  const next = !isOver(table, at) && spansOf(table)[placeAt(table, at) + 1];
  return next ? `From buyer ${number(next.first)} on: ${next.name}` : "";
}

export function shareWords(table, v, at) {
  const [{ shares }, now] = [table.types[v], placeAt(table, at)];
  if (!table.periods.length) return `${percent(shares[0])} of buyers`;
  if (now < 0) return shares.slice(0, 3).map(percent).join(", ") + (shares.length > 3 ? "…" : "");
  return now + 1 < shares.length
    ? `${percent(shares[now])}, then ${percent(shares[now + 1])}`
    : `${percent(shares[now])} from now on`;
}

// A bar for each period, as wide as it is long and as tall as the type is likely.
export function demandPicture(table, v, at) {
  const now = placeAt(table, at);
  const bar = ({ first, rounds }, place) => {
    const height = Math.max(table.types[v].shares[place], 0.06);
    return svg("rect", {
      class: place === now ? "now" : place < now ? "past" : "",
      x: first - 1,
      y: 1 - height,
      width: 0.96 * rounds,
      height,
    });
  };
  return (
    table.periods.length > 0 &&
    svg(
      "svg",
      { viewBox: `0 0 ${table.buyers.length} 1`, preserveAspectRatio: "none", "aria-hidden": true },
      spansOf(table).map(bar),
    )
  );
}
