// The buttons, the sentence and the clicker for stepping through a black box's draws, one move at a time.

import { onClicker } from "../../../shell/web/clicker.js";
import { html } from "../../../shell/web/dom.js";

// Each of `draws` is a list of frames, and `tally` is the frame that comes after any of them. A frame has a `text`.
// `show(frame, before)` draws one; `before` is given only on a step forward. `labels` names the buttons.
export function stepper({ draws, tally, labels, show }, signal) {
  let draw = 0,
    move = 0;
  const frames = () => draws[draw % draws.length];
  const isDone = () => move >= frames().length - 1;
  const sentence = html("p", { class: "caption", "aria-live": "polite" });
  const back = html("button", { onclick: () => goTo(move - 1) }, "Undo");
  const next = html("button", { class: "main", onclick: advance });
  const many = html("button", { onclick: () => goTo(frames().length) }, labels.many);

  function goTo(index, before) {
    move = index;
    const frame = frames()[move] ?? tally;
    show(frame, before);
    sentence.textContent = frame.text;
    back.disabled = move === 0;
    next.textContent = isDone() ? labels.again : labels.next;
  }

  function advance() {
    if (!isDone()) return goTo(move + 1, frames()[move]);
    draw++;
    goTo(0);
  }

  onClicker(document, signal, (direction) => {
    if (move + direction < 0 || move + direction > frames().length) return false;
    if (direction > 0 && !isDone()) advance();
    else goTo(move + direction);
    return true;
  });
  goTo(0);
  return [html("div", { class: "actions" }, next, back, many), sentence];
}
