// The bar above the picture: its buttons, the buyer at hand, the slider for n and the counter.

import { html } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";
import { START } from "./position.js";

const MORE = [1, 100, 10_000];

function sizeSlider(board, onResize) {
  const value = html("b", {}, number(board.n, 6));
  const slider = html("input", {
    type: "range",
    min: 0,
    max: board.sizes.length - 1,
    value: board.sizes.indexOf(board.n),
    "aria-label": "Rounds (n)",
    oninput: () => value.replaceChildren(number(board.sizes[slider.value], 6)),
    onchange: () => onResize(board.sizes[slider.value]),
  });
  return html("label", { class: "size" }, html("span", {}, "n = ", value), slider);
}

function moreButtons(playback, hasServer) {
  if (!hasServer)
    return [html("button", { onclick: () => playback.addRuns(9 * playback.shown.count || 1) }, "More runs")];
  return MORE.map((more) => {
    const title = more === 1 ? "One more run" : `${number(more)} more runs`;
    return html("button", { title, onclick: () => playback.addRuns(more) }, `+${number(more)}`);
  });
}

// Returns the bar's node and `show(frame)`. Without `onResize` it has no slider.
export function drawControls(board, playback, { hasServer, onResize }) {
  const play = html("button", { class: "main", onclick: () => playback.togglePlay() });
  const step = html("button", { title: "One more buyer", onclick: () => playback.step() }, "Step");
  const reset = html("button", { title: "Back to no runs", onclick: () => playback.jump(START) }, "Reset");
  const [round, buyer, count, noun] = [html("b"), html("span"), html("b"), html("span")];
  const counter = html("p", { class: "counter" }, count, noun);
  const node = html(
    "div",
    { class: "bar" },
    !board.isStill && html("div", { class: "buttons" }, play, step, moreButtons(playback, hasServer), reset),
    html("p", { class: "arrival" }, round, buyer),
    onResize && sizeSlider(board, onResize),
    counter,
  );

  function show(frame) {
    const { shown, isPlaying, isAtEnd } = playback;
    const words = [
      [play, isPlaying ? "Pause" : "Play"],
      [round, shown.count ? `Round ${number(shown.round, 6)} of ${number(board.n, 6)}` : "No runs yet"],
      [buyer, frame ? `${board.types[frame.buyers[shown.round - 1]]} arrives` : "Press Play or Step"],
      [count, number(shown.count, 9)],
      [noun, shown.count === 1 ? " run" : " runs"],
    ];
    for (const [element, text] of words) if (element.textContent !== text) element.textContent = text;
    play.title = isAtEnd ? "Play again from the first run" : "";
    counter.classList.toggle("waiting", playback.isWaiting);
  }
  return { node, show };
}
