// Several policies over many runs. This joins the picture, its controls and the keys.

import { html } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";
import { makeSavable } from "../../../shell/web/save_picture.js";
import { listenToKeys } from "../../player/web/keys.js";
import { drawControls } from "./controls.js";
import { drawPicture, topOfRewards } from "./picture.js";
import { Playback } from "./playback.js";
import { START, readPosition, writePosition } from "./position.js";
import { Reel } from "./reel.js";
import "../../../shell/web/base.css";
import "./runs.css";

function keysOf(playback, hasClicker) {
  const [step, back] = [() => playback.step(), () => playback.back()];
  return {
    " ": () => playback.togglePlay(),
    ArrowRight: step,
    ArrowLeft: back,
    Home: () => playback.jump(START),
    End: () => playback.finish(),
    ...(hasClicker && { PageDown: step, PageUp: back }),
  };
}

// Draws the picture into `root`, which sets its --height, and returns its playback. The options are all optional:
//   server      where to ask for frames and the outlook; with none, the board has them all
//   played      the position to open at, as an address writes it
//   hasClicker  whether PageDown and PageUp step
//   onRest(played), onResize(n), onWatch(policy, run), onProof()
export function mountRuns(root, board, signal, options = {}) {
  const { server, onRest, onWatch, onProof } = options;
  const reel = new Reel(board, server);
  let outlook = board.outlook ?? { heading: [], sentence: "" };
  let picture = null;
  let drawnAs = "";
  let isDue = false;

  const playback = new Playback(board, reel, signal, (hasRested) => {
    if (hasRested && !playback.isUntouched) onRest?.(writePosition(playback.shown, board.n));
    redrawSoon();
  });
  const controls = drawControls(board, playback, { hasServer: Boolean(server), onResize: options.onResize });
  const frame = html("div", { class: "picture" });
  const sentence = html("span", { role: "status" });
  const isClaimed = board.columns.some(({ theory }) => theory && !theory.proved);
  const gap =
    onProof &&
    isClaimed &&
    html("button", { class: "link", onclick: onProof }, "The gap in the paper's proof, and its repair");
  const sampled =
    board.allItems > board.items.length &&
    `A random ${board.items.length} of the ${number(board.allItems, 6)} items are drawn. `;
  const node = html(
    "div",
    { class: `osmt runs${board.isStill ? " still" : ""}` },
    controls.node,
    frame,
    !board.isStill && html("p", { class: "caption" }, sampled, sentence, " ", gap),
  );
  if (!board.isStill) makeSavable(node, `${board.title} over many runs`, ".buttons, .size");
  root.append(node);

  function watchButton(corner, place) {
    const { policy, label } = board.columns[place];
    const watch = () => onWatch(policy, Math.max(playback.shown.count - 1, 0));
    const style = `left: ${corner.x}px; top: ${corner.y}px`;
    const title = `Open this run of ${label} in the player`;
    return html(
      "button",
      { class: "link watch", style, title, "aria-label": title, onclick: watch },
      "replay ▸",
    );
  }

  // Lays the picture out again if its size or its reward axis has changed.
  function layOut(now) {
    const { fontSize, fontFamily: font } = getComputedStyle(frame);
    const [width, em] = [frame.clientWidth, parseFloat(fontSize)];
    const size = {
      width,
      height: frame.clientHeight,
      em,
      font,
      top: topOfRewards(board, outlook.heading, now),
    };
    if (JSON.stringify(size) === drawnAs) return;
    drawnAs = JSON.stringify(size);
    picture = drawPicture(board, size);
    node.classList.toggle("stacked", picture.isStacked);
    frame.replaceChildren(picture.node, ...(onWatch ? picture.corners.map(watchButton) : []));
  }

  function redraw() {
    isDue = false;
    if (!node.isConnected || !frame.clientWidth) return;
    const { count, round, earlier } = playback.shown;
    const now = reel.get(count);
    sentence.textContent = playback.trouble || outlook.sentence;
    sentence.classList.toggle("trouble", Boolean(playback.trouble));
    controls.show(now);
    layOut(now);
    picture.show({
      now,
      before: reel.get(earlier),
      round,
      headings: outlook.heading,
      isSlow: playback.isSlow,
      hasBuyer: !playback.isUntouched,
    });
    Object.assign(node.dataset, { count, round, waiting: playback.isWaiting });
  }

  function redrawSoon() {
    if (!isDue) requestAnimationFrame(redraw);
    isDue = true;
  }

  const opening = readPosition(options.played, board.n);
  if (opening) playback.jump(server || reel.get(opening.count) ? opening : START);
  else
    for (const count of [board.frames[0].count, board.stops.at(-1)]) playback.goTo({ count, round: board.n });
  server?.ask("outlook").then(
    (found) => {
      outlook = found;
      redrawSoon();
    },
    () => {}, // on an instance too large for it, the picture does without
  );

  const observer = new ResizeObserver(redrawSoon);
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  const keys = keysOf(playback, options.hasClicker);
  if (!board.isStill) listenToKeys(signal, (event) => keys[event.key]);
  return playback;
}
