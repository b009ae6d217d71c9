// The picture of many runs as a scene with no server; see shell/web/scene.js.

import { onClicker } from "../../../shell/web/clicker.js";
import { mountRuns } from "./runs.js";

export function draw(root, { board, played }, { signal }) {
  const playback = mountRuns(root, board, signal, { played });
  if (board.isStill) return;
  // A clicker plays the runs, then skips to their end, and then belongs to the lesson again.
  onClicker(document, signal, (direction) => {
    if (direction < 0 || (playback.isAtEnd && !playback.isUntouched)) return false;
    if (playback.isPlaying) playback.finish();
    else playback.togglePlay();
    return true;
  });
}
