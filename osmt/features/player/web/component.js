// The player inside the app. Stepping needs no server, which only hears of it, to keep the address.

import { component } from "../../../shell/web/component.js";
import { mountPlayer } from "./player.js";
import { optionsIn, throttled } from "./steps.js";

const WHILE_PLAYING_MS = 2000; // a whole class may be watching

function toldToServer(onward, server, signal) {
  const onFrame = throttled((frame) => server.set({ step: frame || "" }), signal);
  for (const kind of ["pointerdown", "focusin"])
    document.addEventListener(kind, onFrame.flush, { capture: true, signal });
  const openAt = (step, run) => () => server.set({ run, step });
  return {
    ...optionsIn(location.search), // not in the data, which would then be sent again at every step
    onFrame: (frame, playing) => onFrame(frame, playing ? WHILE_PLAYING_MS : undefined),
    onSwitch: (name, value) => server.set({ [name]: value }),
    onward: Object.fromEntries(Object.entries(onward).map(([moment, run]) => [moment, openAt(moment, run)])),
  };
}

export default component(({ parent, data: { board, onward }, server, signal }) => {
  const options = toldToServer(onward, server, signal);
  signal.addEventListener("abort", mountPlayer(parent, JSON.parse(board), options));
});
