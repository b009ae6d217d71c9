// The player inside the app. It restarts only when its storyboard changes.

import { fromBytes, keepRunning } from "../../../shell/web/dom.js";
import { mountPlayer } from "./player.js";
import { openingFrame } from "./steps.js";

// The server needs the step only for a share link or another page, so it is told when the visitor turns from the player.
// The window keeps the step too, since that message can lose its race with a page switch.
function mountWithStep(parent, board, options, send) {
  const { token } = options;
  const listening = new AbortController();
  let told = openingFrame(board, options.step);
  const kept = (window.osmtStep = window.osmtStep?.token === token ? window.osmtStep : { token, frame: told });
  function tell(event) {
    if (kept.frame === told || event.composedPath().includes(parent)) return;
    told = kept.frame;
    send({ ...kept });
  }
  for (const kind of ["pointerdown", "focusin"]) document.addEventListener(kind, tell, { capture: true, signal: listening.signal });
  const stop = mountPlayer(parent, board, { ...options, frame: kept.frame, onFrame: (frame) => { kept.frame = frame; } });
  return () => {
    listening.abort();
    stop();
  };
}

export default function ({ parentElement, data: bytes, setTriggerValue }) {
  const { id, board, options } = fromBytes(bytes);
  const mount = options.ambient ? mountPlayer : mountWithStep;
  return keepRunning(parentElement, id, () => ({ stop: mount(parentElement, JSON.parse(board), options, (step) => setTriggerValue("step", step)) }));
}
