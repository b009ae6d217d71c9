// The player's controls. Everything happens in the browser, on a storyboard sent once.

import { clamp, fillWindow, html, svg } from "../../../shell/web/dom.js";
import { saveButtons } from "../../../shell/web/save_picture.js";
import { snapshotOf } from "../../../shell/web/snapshot.js";
import { listenToKeys } from "./keys.js";
import { laneView, legend } from "./lane.js";
import { MOMENTS, framesOf, openingFrame } from "./steps.js";
import "../../../shell/web/base.css";
import "./player.css";
import "./phone.css";
import "./sideways.css";

const SPEEDS = [0.5, 1, 2, 4, 16];
const ICONS = {
  first: "M11,6 L4,12 L11,18Z M20,6 L13,12 L20,18Z",
  back: "M6,6 H8.5 V18 H6Z M18,6 L9.5,12 L18,18Z",
  play: "M8,5 L19,12 L8,19Z",
  pause: "M7,5 H10.5 V19 H7Z M13.5,5 H17 V19 H13.5Z",
  forward: "M15.5,6 H18 V18 H15.5Z M6,6 L14.5,12 L6,18Z",
  last: "M13,6 L20,12 L13,18Z M4,6 L11,12 L4,18Z",
};
const icon = (name) =>
  svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[name] }));

// Returns a function that stops everything. The options are
// `step`, `speed`, `predict` and `python` as the address has them; `onFrame(frame, playing)` to hear of each move,
// and `onSwitch(name, value)` of those three; `onward`, from a moment to what shows it in another run.
export function mountPlayer(parent, board, options) {
  const calm = window.matchMedia("(prefers-reduced-motion: reduce)");
  const listening = new AbortController();
  const lanes = board.lanes.map((lane) => laneView(board, lane));
  const lastFrame = board.frames.length - 1;
  const stepAt = (frame, lane = 0) => board.lanes[lane].steps[board.frames[frame][lane]];
  // `asking` holds the question about the next frame while the class thinks.
  let frame = openingFrame(board, options.step),
    playing = false,
    timer = null,
    asking = null,
    resume = false;

  const button = (name, label, action) =>
    html("button", { "aria-label": label, title: label, onclick: action }, icon(name));
  const playButton = button("play", "Play", () => setPlaying(!playing));
  playButton.className = "main";
  const scrubber = html("input", {
    type: "range",
    min: 0,
    max: lastFrame,
    value: 0,
    "aria-label": "Step",
    oninput: () => jump(Number(scrubber.value)),
  });
  const speed = html(
    "select",
    { "aria-label": "Speed", onchange: schedule },
    SPEEDS.map((x) =>
      html(
        "option",
        { value: x, selected: x === (SPEEDS.includes(options.speed) ? options.speed : 1) },
        `${x}×`,
      ),
    ),
  );
  const predict = html("input", { type: "checkbox", checked: options.predict, onchange: () => show(frame) });
  const python = html("input", { type: "checkbox", checked: options.python, onchange: () => draw() });
  const position = html("span", { class: "position" });
  const jumps = MOMENTS.map((kind) => ({ kind, frames: framesOf(board, kind) }))
    .filter(({ kind, frames }) => frames.length || options.onward?.[kind])
    .map(({ kind, frames }) => {
      const next = () => {
        const later = frames.find((at) => at > frame);
        return later ? () => jump(later, true) : options.onward?.[kind];
      };
      const node = html(
        "button",
        {
          "aria-label": `Next ${kind}`,
          title: `Next ${kind} (${kind[0].toUpperCase()})`,
          onclick: () => next()?.(),
        },
        kind,
      );
      return { key: kind[0], next, node };
    });
  const switchable = board.lanes.some((lane) => lane.source && lane.code.length);
  const root = html(
    "div",
    { class: `osmt player lanes-${lanes.length}` },
    html(
      "div",
      { class: "lanes" },
      lanes.map((lane) => lane.node),
    ),
    html(
      "div",
      { class: "footer" },
      html(
        "div",
        { class: "controls" },
        button("first", "Previous round", () => jumpRound(-1)),
        button("back", "Step back", back),
        playButton,
        button("forward", "Step forward", forward),
        button("last", "Next round", () => jumpRound(1)),
        scrubber,
      ),
      html(
        "div",
        { class: "jumps" },
        jumps.length > 0 && html("span", {}, "Next"),
        jumps.map(({ node }) => node),
      ),
      html(
        "label",
        { class: "predict", title: "Pause before each decision and ask the class" },
        predict,
        "Predict",
      ),
      html(
        "div",
        { class: "options" },
        position,
        speed,
        switchable && html("label", { title: "Show the policy's real code" }, python, "Python"),
      ),
      html(
        "div",
        { class: "notes" },
        legend(board),
        html("span", { class: "keys" }, "Space plays · ← → step, with Shift by a round"),
        html("span", { class: "taps" }, "Tap the picture to step"),
      ),
    ),
  );
  root.style.setProperty("--policy", lanes.length === 1 ? board.lanes[0].colour : "var(--ink)");
  for (const [name, control] of Object.entries({ speed, predict, python })) {
    control.addEventListener("change", () =>
      options.onSwitch?.(name, Number(control.checked ?? control.value)),
    );
  }
  const names = board.lanes.map((lane) => lane.label).join(" and ");
  const without = ".controls, .jumps, .predict, .options, .keys, .taps";
  root
    .querySelector(".notes")
    .append(saveButtons(`${board.title}, ${names}`, () => snapshotOf(root, without)));
  parent.append(root);

  function draw(motionOf = () => 0) {
    root.classList.toggle(
      "python",
      board.lanes.some((lane) => lane.source && (python.checked || !lane.code.length)),
    );
    lanes.forEach((lane, i) => lane.draw(board.frames[frame][i], motionOf(i), python.checked));
  }

  function show(next, animate = false) {
    const motion = animate && !calm.matches ? 380 / Math.max(Number(speed.value), 1) : 0;
    const before = board.frames[frame];
    [frame, asking] = [clamp(next, 0, lastFrame), null];
    lanes.forEach((lane, i) => lane.say(stepAt(frame, i).text));
    draw((i) => (board.frames[frame][i] === before[i] ? 0 : motion));
    root.dataset.frame = scrubber.value = frame;
    const shownRounds = board.lanes[0].rounds.length;
    const end = shownRounds < board.rounds ? `Stops at round ${shownRounds}: too long` : "End of the run";
    position.textContent = frame === lastFrame ? end : `Step ${frame + 1} of ${lastFrame + 1}`;
    for (const { node, next } of jumps) node.ariaDisabled = !next(); // a disabled button would drop the focus
    if (board.frames[frame] !== before) options.onFrame?.(frame, playing);
  }

  function nextQuestion() {
    const lane = lanes.findIndex(
      (_, i) => stepAt(frame + 1, i) !== stepAt(frame, i) && stepAt(frame + 1, i).question,
    );
    return lane < 0 ? null : { lane: lanes[lane], question: stepAt(frame + 1, lane).question };
  }

  function answer(guess) {
    const { lane, question } = asking;
    show(frame + 1, true);
    lane.respond(question, guess);
    if (guess !== null) playButton.focus({ preventScroll: true });
    // The reply to a mistake stays until it has been read.
    if (resume && (guess === null || guess === question.answer)) setPlaying(true);
  }

  function advance() {
    if (asking) return answer(null);
    if (frame === lastFrame) return setPlaying(false);
    asking = predict.checked ? nextQuestion() : null;
    if (!asking) return show(frame + 1, true);
    asking.lane.ask(asking.question, answer);
    resume = playing;
    setPlaying(false);
  }

  function forward() {
    setPlaying(false);
    resume = false;
    advance();
  }

  function back() {
    jump(asking ? frame : frame - 1);
  }

  function jump(next, animate = false) {
    setPlaying(false);
    show(next, animate);
  }

  function jumpRound(direction) {
    const round = direction > 0 ? stepAt(frame).round + 1 : stepAt(Math.max(frame - 1, 0)).round;
    const start = board.frames.findIndex((_, i) => stepAt(i).round === round);
    jump(start < 0 ? lastFrame : start);
  }

  function schedule() {
    clearTimeout(timer);
    if (!playing) return;
    const reading = 600 + 16 * Math.max(...lanes.map((_, i) => stepAt(frame, i).text.length));
    timer = setTimeout(
      () => {
        advance();
        schedule();
      },
      reading / Number(speed.value),
    );
  }

  function setPlaying(on) {
    if (on && asking) {
      resume = true;
      return answer(null);
    }
    if (on && !playing && frame === lastFrame) show(0);
    playing = on;
    playButton.replaceChildren(icon(on ? "pause" : "play"));
    playButton.title = playButton.ariaLabel = on ? "Pause" : "Play";
    schedule();
  }

  function actionFor({ key, shiftKey }) {
    const moment = jumps.find((moment) => moment.key === key.toLowerCase());
    if (moment) return moment.node.onclick;
    if (asking?.question.options[key - 1]) return () => answer(key - 1);
    return {
      " ": () => setPlaying(!playing),
      ArrowRight: shiftKey ? () => jumpRound(1) : forward,
      ArrowLeft: shiftKey ? () => jumpRound(-1) : back,
      // At either end of the run, a clicker's key is left for the lesson.
      PageDown: frame < lastFrame && forward,
      PageUp: (frame > 0 || asking) && back,
    }[key];
  }

  listenToKeys(listening.signal, actionFor);
  const touch = window.matchMedia("(hover: none)");
  for (const picture of root.querySelectorAll(".picture")) picture.onclick = () => touch.matches && forward();
  const stopWatching = fillWindow(root, 8, draw);
  show(frame);
  return () => {
    setPlaying(false);
    listening.abort();
    stopWatching();
    root.remove();
  };
}
