// A place in the picture, and the moves between places. It needs no DOM.
//
// A position is { count, round }: there have been `count` runs, and the last of them has had `round` buyers.

export const START = { count: 0, round: 0 };
const FIRST_RUN_MS = { perBuyer: 1100, most: 14_000 };
const QUICKEST_RUN_MS = 380;
const SPEED_UP = 0.42; // each stop takes this share of the time of the one before

// Reads the address's "120" or "120.7". Anything else gives null.
export function readPosition(text, n) {
  const [, count, round] = /^(\d{1,8})(?:\.(\d{1,5}))?$/.exec(text ?? "") ?? [];
  if (count === undefined) return null;
  return Number(count) ? { count: Number(count), round: Math.min(Number(round) || n, n) } : START;
}

export const writePosition = ({ count, round }, n) => (count && round < n ? `${count}.${round}` : `${count}`);

// One buyer on. `nextCount(count)` gives the run that follows, or nothing at the end.
export function stepOn(position, n, nextCount) {
  if (position.count && position.round < n) return { ...position, round: position.round + 1 };
  const count = nextCount(position.count);
  return count ? { count, round: 1 } : position;
}

// One buyer back. `earlierCount(count)` gives the run before.
export function stepBack(position, n, earlierCount) {
  if (position.round > 1) return { ...position, round: position.round - 1 };
  const count = position.count && earlierCount(position.count);
  return count ? { count, round: n } : START;
}

// How long Play shows each buyer. It starts slowly, and speeds up from stop to stop.
export function buyerMs(count, stops, n) {
  const passed = stops.filter((stop) => stop < count).length;
  const first = Math.min(n * FIRST_RUN_MS.perBuyer, FIRST_RUN_MS.most);
  return Math.max(first * SPEED_UP ** passed, QUICKEST_RUN_MS) / n;
}

// The items after `round` buyers: for each, the copies that were sold and those that were lost otherwise.
export function shelfAfter(moves, round, items) {
  const shelf = Array.from({ length: items }, () => ({ sold: 0, lost: 0 }));
  for (const [when, item, kind, taken] of moves) {
    if (when > round) break;
    shelf[item][kind === "sale" ? "sold" : "lost"] += taken;
  }
  return shelf;
}

// A line during a run: its first `known` points count that run, and the rest do not yet.
export const spliced = (now, before, known) => [...now.slice(0, known), ...(before?.slice(known) ?? [])];
