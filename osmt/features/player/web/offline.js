// The player in a file of its own, which holds its storyboard.

import { guardSecondTaps } from "../../../shell/web/second_tap.js";
import "../../../shell/web/standalone.css";
import { mountPlayer } from "./player.js";
import { optionsIn, throttled } from "./steps.js";

function keepInAddress(frame) {
  const address = new URL(location.href);
  if (frame) address.searchParams.set("step", frame);
  else address.searchParams.delete("step");
  try {
    history.replaceState(history.state, "", address);
  } catch {
    // A sandboxed page may not, and plays on without.
  }
}

guardSecondTaps();
const board = JSON.parse(document.getElementById("storyboard").textContent);
const pass = throttled(keepInAddress);
const onFrame = location.protocol === "about:" ? null : (frame) => pass(frame); // a notebook's frame has no address
mountPlayer(document.querySelector("main"), board, { ...optionsIn(location.search), onFrame });
