// Finding a frame of the run, and telling the page's address of the current one.

import { clamp } from "../../../shell/web/dom.js";

export const MOMENTS = ["sale", "pretend", "discard"];
const ADDRESS_MS = 320; // Safari allows 100 changes of the address in 30 seconds

// The steps that a frame brings, in any lane.
const newSteps = (board, frame) =>
  board.frames[frame].flatMap((index, lane) =>
    index === board.frames[frame - 1]?.[lane] ? [] : [board.lanes[lane].steps[index]],
  );

export const framesOf = (board, kind) =>
  board.frames.flatMap((_, frame) =>
    newSteps(board, frame).some((step) => step.kind === kind) ? [frame] : [],
  );

// `step` is a frame's number, or a moment. The player then stops just short of it, and for a sale short of the buyer's yes.
export function openingFrame(board, step) {
  if (!MOMENTS.includes(step)) return clamp(Math.floor(Number(step)) || 0, 0, board.frames.length - 1);
  const [first] = framesOf(board, step);
  if (first === undefined) return 0;
  if (step !== "sale") return first - 1;
  const lanes = board.lanes
    .map((_, lane) => lane)
    .filter((lane) => board.lanes[lane].steps[board.frames[first][lane]].kind === "sale");
  return (
    board.frames.findIndex((shown) => lanes.some((lane) => shown[lane] === board.frames[first][lane] - 1)) - 1
  );
}

// Passes on the latest frame at once, or after a pause if it has just passed one on. `flush` ends the pause.
export function throttled(tell, signal) {
  let waiting = null,
    timer = null;
  function flush(pause = ADDRESS_MS) {
    clearTimeout(timer);
    timer = waiting === null ? null : setTimeout(flush, pause);
    if (waiting !== null) tell(waiting);
    waiting = null;
  }
  signal?.addEventListener("abort", () => clearTimeout(timer));
  const pass = (frame, pause) => {
    waiting = frame;
    if (!timer) flush(pause);
  };
  return Object.assign(pass, { flush: () => flush() });
}

// The player's options, as an address gives them.
export function optionsIn(search) {
  const query = new URLSearchParams(search);
  return {
    step: query.get("step"),
    speed: Number(query.get("speed")),
    predict: query.get("predict") === "1",
    python: query.get("python") === "1",
  };
}
