// The picture of many runs as a scene with no server; see shell/web/scene.js. scene.py makes a board for each n.

import { onClicker } from "../../../shell/web/clicker.js";
import { mountRuns } from "./runs.js";

export function draw(root, { boards, n, played }, { signal }) {
  const sizes = boards.map((board) => board.n);
  let showing = null;
  let playback = null;

  function show(size, position) {
    showing?.abort();
    showing = new AbortController();
    root.querySelector(".runs")?.remove();
    const board = { ...boards[sizes.indexOf(size)], sizes };
    const onResize = sizes.length > 1 && resize;
    playback = mountRuns(root, board, showing.signal, { played: position, onResize });
  }

  function resize(size) {
    show(size);
    root.querySelector(".size input").focus({ preventScroll: true });
  }

  signal.addEventListener("abort", () => showing.abort());
  show(n, played);
  if (boards[0].isStill) return;
  // A clicker plays the runs, then skips to their end, and then belongs to the lesson again.
  onClicker(document, signal, (direction) => {
    if (direction < 0 || (playback.isAtEnd && !playback.isUntouched)) return false;
    if (playback.isPlaying) playback.finish();
    else playback.togglePlay();
    return true;
  });
}
