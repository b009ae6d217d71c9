import { onClicker } from "../../../shell/web/clicker.js";
import { mountPlayer } from "../../player/web/player.js";
import { MOMENTS, framesOf } from "../../player/web/steps.js";

export function draw(root, { board, options }, { signal, turn }) {
  const lastMoment = Math.max(...MOMENTS.flatMap((kind) => framesOf(board, kind)));
  let frame = 0;
  // A clicker need not step through the idle rounds that end a run, so the course then hears it before the player.
  onClicker(
    window,
    signal,
    (direction, event) => {
      if (direction < 0 || lastMoment < 0 || frame < lastMoment) return false;
      event.stopPropagation();
      return turn(direction, event);
    },
    true,
  );
  signal.addEventListener(
    "abort",
    mountPlayer(root, board, {
      ...options,
      onFrame: (next) => {
        frame = next;
      },
    }),
  );
}
