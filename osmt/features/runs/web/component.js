// The picture of many runs inside the app.

import { component } from "../../../shell/web/component.js";
import { fillWindow, html } from "../../../shell/web/dom.js";
import { throttled } from "../../player/web/steps.js";
import { mountRuns } from "./runs.js";

export default component(({ parent, data: board, server, signal }) => {
  const root = parent.appendChild(html("div"));
  if (board.isStill) return void mountRuns(root, board, signal, { server });
  signal.addEventListener(
    "abort",
    fillWindow(root, 22, () => {}),
  );
  const keepPlace = throttled((played) => server.set({ played }), signal);
  document.addEventListener("pointerdown", keepPlace.flush, { capture: true, signal });
  mountRuns(root, board, signal, {
    server,
    played: board.played,
    hasClicker: true,
    onRest: keepPlace,
    onResize: (size) => server.set({ size }),
    onWatch: (policy, run) => server.ask("watch", { policy, run }),
    onProof: () => server.ask("proof"),
  });
});
