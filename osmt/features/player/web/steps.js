// Finding a frame of the run, and keeping the current one in the page's address.

import { clamp } from "../../../shell/web/dom.js";

export const MOMENTS = ["sale", "pretend", "discard"];
const ADDRESS_MS = 320; // Safari allows 100 changes of the address in 30 seconds

// The steps that a frame brings, in any lane.
const newSteps = (board, frame) =>
  board.frames[frame].flatMap((index, lane) => (index === board.frames[frame - 1]?.[lane] ? [] : [board.lanes[lane].steps[index]]));

export const framesOf = (board, kind) => board.frames.flatMap((_, frame) => (newSteps(board, frame).some((step) => step.kind === kind) ? [frame] : []));

// `step` is a frame's number, or a moment. The player then stops just short of it, and for a sale short of the buyer's yes.
export function openingFrame(board, step) {
  if (!MOMENTS.includes(step)) return clamp(Math.floor(Number(step)) || 0, 0, board.frames.length - 1);
  const [first] = framesOf(board, step);
  if (first === undefined) return 0;
  if (step !== "sale") return first - 1;
  const lanes = board.lanes.map((_, lane) => lane).filter((lane) => board.lanes[lane].steps[board.frames[first][lane]].kind === "sale");
  return board.frames.findIndex((shown) => lanes.some((lane) => shown[lane] === board.frames[first][lane] - 1)) - 1;
}

// Returns a function to call with each new frame. The server rewrites the address too, and no event says so.
export function keepInAddress(opening, signal) {
  if (location.protocol === "about:") return () => {}; // a notebook's frame has no address
  const { pathname } = location;
  let frame = opening, moved = false, writtenAt = -Infinity;
  function write() {
    const url = new URL(location.href);
    const step = frame ? String(frame) : null;
    if (!moved || url.pathname !== pathname || url.searchParams.get("step") === step || performance.now() - writtenAt < ADDRESS_MS) return;
    if (step) url.searchParams.set("step", step);
    else url.searchParams.delete("step");
    writtenAt = performance.now();
    try {
      history.replaceState(history.state, "", url);
    } catch {
      // A sandboxed page may not, and plays on without.
    }
  }
  const timer = setInterval(write, ADDRESS_MS / 4);
  signal.addEventListener("abort", () => clearInterval(timer));
  return (next) => {
    moved ||= next !== frame;
    frame = next;
    write();
  };
}
