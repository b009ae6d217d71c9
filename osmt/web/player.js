// The player's controls and panels. Everything happens in the browser, on a storyboard sent once.

const SPEEDS = [0.5, 1, 2, 4, 16];
const ICONS = {
  first: "M11,6 L4,12 L11,18Z M20,6 L13,12 L20,18Z",
  back: "M6,6 H8.5 V18 H6Z M18,6 L9.5,12 L18,18Z",
  play: "M8,5 L19,12 L8,19Z",
  pause: "M7,5 H10.5 V19 H7Z M13.5,5 H17 V19 H13.5Z",
  forward: "M15.5,6 H18 V18 H15.5Z M6,6 L14.5,12 L6,18Z",
  last: "M13,6 L20,12 L13,18Z M4,6 L11,12 L4,18Z",
};
const icon = (name) => svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[name] }));

function patienceMeter(patience, used) {
  if (patience === null) return ["patience: no limit"];
  if (patience > 8) return [`patience: ${patience - used} of ${patience} left`];
  return ["patience ", ...Array.from({ length: patience }, (_, i) => html("i", { class: i < patience - used ? "pip full" : "pip" }))];
}

function laneView(board, lane) {
  const clock = html("span", { class: "clock" });
  const patience = html("span", { class: "patience" });
  const stage = svg("svg", { class: "stage", role: "img", "aria-label": "Buyer types on the left, items on the right" });
  const strip = board.edges ? null : html("canvas", { class: "strip", role: "img", "aria-label": "The state of every item" });
  const census = strip && html("div", { class: "census" });
  const sentence = html("p", { class: "sentence", "aria-live": "polite" });
  const quiz = html("div", { class: "quiz" });
  const lines = lane.code.map((line) => html("li", {}, line));
  const figures = html("div", { class: "figures" });
  const chart = svg("svg", { class: "chart", role: "img", "aria-label": "Reward over the rounds" });
  const node = html("section", { class: "lane", "data-policy": lane.policy },
    html("header", {}, html("b", { class: "policy" }, lane.label), clock, patience),
    html("div", { class: "picture" }, html("div", { class: "frame" }, stage), strip, census),
    html("div", { class: "words" }, sentence, quiz),
    html("ol", { class: "code", "aria-label": "Pseudocode" }, lines),
    html("div", { class: "reward" }, figures, html("div", { class: "frame" }, chart)));
  node.style.setProperty("--policy", lane.colour);

  function draw(index, motion) {
    const step = lane.steps[index];
    const limit = board.types[lane.rounds[step.round - 1].type].patience;
    const states = itemStates(board, lane, index);
    Object.assign(node.dataset, { kind: step.kind, round: step.round });
    clock.textContent = `Round ${step.round} of ${board.rounds}`;
    patience.replaceChildren(...(step.kind === "discard" ? [] : patienceMeter(limit, step.done)));
    sentence.textContent = step.text;
    quiz.replaceChildren();
    lines.forEach((line, i) => line.classList.toggle("lit", i === step.line));
    figures.replaceChildren(...rewardFigures(board, lane, step));
    if (strip) {
      const counts = Object.entries(STATE_WORDS).map(([name, word]) => [states.filter(({ state }) => state === name).length, word]);
      census.textContent = `All items: ${counts.filter(([count]) => count).map((pair) => pair.join(" ")).join(" · ")}`;
      drawStrip(strip, states);
    }
    drawStage(stage, board, lane, index, states, motion);
    drawRewardChart(chart, board, lane, index);
  }

  function ask(question, onAnswer) {
    sentence.textContent = question.text;
    quiz.replaceChildren(...question.options.map((option, i) => html("button", { onclick: () => onAnswer(i) }, option)));
  }

  function explain(question, guess) {
    const answer = question.options[question.answer];
    const verdict = guess === null ? "Answer" : guess === question.answer ? "✓ Right" : "✗ The answer is";
    quiz.replaceChildren(html("b", { class: "verdict" }, `${verdict}: ${answer}`));
  }
  return { node, draw, ask, explain };
}

function legend(board) {
  const key = (picture, words, width = 18) =>
    html("span", {}, svg("svg", { width, height: 18, viewBox: `${-width / 2} -9 ${width} 18`, "aria-hidden": true }, picture), words);
  const states = Object.keys(STATE_WORDS).filter((state) => state !== "exhausted" || board.items.some((item) => item.timeout));
  return html("div", { class: "legend" },
    states.map((state) => key(stateGlyph(state, 7), STATE_WORDS[state])),
    ["real", "pretend"].map((kind) => key(svg("path", { class: `spoke ${kind}`, d: "M-15,0 H15" }), `${kind} probe`, 32)),
    html("span", { class: "keys" }, "Space plays · ← → step · Shift + ← → jump a round"));
}

// `options.ambient` is the small self-playing run on the home page. Returns a function that stops everything.
function mountPlayer(parent, board, options) {
  const calm = window.matchMedia("(prefers-reduced-motion: reduce)");
  const lanes = board.lanes.map((lane) => laneView(board, lane));
  const lastFrame = board.frames.length - 1;
  const stepAt = (frame, lane = 0) => board.lanes[lane].steps[board.frames[frame][lane]];
  // `asking` holds the question about the next frame while the class thinks.
  let frame = 0, playing = false, timer = null, asking = null, resume = false;

  // The speed and Predict outlast this run, unless the page asks for Predict differently.
  const chosen = options.ambient ? { speed: 1 } : (window.osmtPlayer ??= { speed: 1 });
  if (chosen.asked !== options.predict) chosen.asked = chosen.predict = options.predict;

  const button = (name, label, action) => html("button", { "aria-label": label, title: label, onclick: action }, icon(name));
  const playButton = button("play", "Play", () => setPlaying(!playing));
  playButton.className = "main";
  const scrubber = html("input", { type: "range", min: 0, max: lastFrame, value: 0, "aria-label": "Step", oninput: () => jump(Number(scrubber.value)) });
  const speed = html("select", { "aria-label": "Speed", onchange: schedule }, SPEEDS.map((x) => html("option", { value: x, selected: x === chosen.speed }, `${x}×`)));
  const predict = html("input", { type: "checkbox", checked: chosen.predict, onchange: () => show(frame) });
  const position = html("span", { class: "position" });
  const shownRounds = board.lanes[0].rounds.length;
  const root = html("div", { class: `osmt player lanes-${lanes.length} ${options.ambient ? "ambient" : ""}` },
    html("div", { class: "lanes" }, lanes.map((lane) => lane.node)),
    html("div", { class: "controls" },
      button("first", "Previous round", () => jumpRound(-1)), button("back", "Step back", back), playButton,
      button("forward", "Step forward", forward), button("last", "Next round", () => jumpRound(1)),
      scrubber, position, speed, html("label", { title: "Pause before each decision and ask the class" }, predict, "Predict")),
    legend(board));
  root.style.setProperty("--policy", lanes.length === 1 ? board.lanes[0].colour : "var(--ink)");
  root.addEventListener("change", () => Object.assign(chosen, { speed: Number(speed.value), predict: predict.checked }));
  parent.append(root);

  function show(next, animate = false) {
    const motion = animate && !calm.matches ? 380 / Math.max(Number(speed.value), 1) : 0;
    const before = board.frames[frame];
    [frame, asking] = [clamp(next, 0, lastFrame), null];
    lanes.forEach((lane, i) => lane.draw(board.frames[frame][i], board.frames[frame][i] === before[i] ? 0 : motion));
    root.dataset.frame = scrubber.value = frame;
    const end = shownRounds < board.rounds ? `Stops at round ${shownRounds}: too long` : "End of the run";
    position.textContent = frame === lastFrame ? end : `Step ${frame + 1} of ${lastFrame + 1}`;
  }

  function nextQuestion() {
    const lane = lanes.findIndex((_, i) => stepAt(frame + 1, i) !== stepAt(frame, i) && stepAt(frame + 1, i).question);
    return lane < 0 ? null : { lane: lanes[lane], question: stepAt(frame + 1, lane).question };
  }

  function answer(guess) {
    const { lane, question } = asking;
    show(frame + 1, true);
    lane.explain(question, guess);
    if (guess !== null) playButton.focus({ preventScroll: true });
    if (resume) setPlaying(true);
  }

  function advance() {
    if (asking) return answer(null);
    if (frame === lastFrame) return options.ambient ? show(0, true) : setPlaying(false);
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

  function jump(next) {
    setPlaying(false);
    show(next);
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
    timer = setTimeout(() => { advance(); schedule(); }, reading / Number(speed.value));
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

  // Keys work anywhere on the page, except where the focused control needs them itself.
  let tabbed = false;
  const onPointer = () => { tabbed = false; };
  function onKey(event) {
    const target = event.composedPath()[0];
    tabbed ||= event.key === "Tab";
    const justChosen = !tabbed && target.matches?.("[role=combobox][aria-expanded=false]");
    const typing = !justChosen && target.matches?.("textarea, input:not([type=range], [type=checkbox]), [role=listbox], [role=option], [role=menuitem]");
    const operating = tabbed && target.matches?.(event.key === " " ? "button, summary, select, input[type=checkbox]" : "select, [role=radio]");
    if (typing || operating || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = {
      " ": () => setPlaying(!playing),
      ArrowRight: event.shiftKey ? () => jumpRound(1) : forward,
      ArrowLeft: event.shiftKey ? () => jumpRound(-1) : back,
    }[event.key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    if (!tabbed) target.blur?.();
    action();
  }

  const listening = new AbortController();
  if (!options.ambient) {
    document.addEventListener("keydown", onKey, { capture: true, signal: listening.signal });
    document.addEventListener("pointerdown", onPointer, { capture: true, signal: listening.signal });
  }
  const stopWatching = fillWindow(root, 8, () => {
    const open = asking;
    show(frame);
    (asking = open)?.lane.ask(open.question, answer);
  });
  show(0);
  setPlaying(Boolean(options.ambient) && !calm.matches);
  return () => {
    setPlaying(false);
    listening.abort();
    stopWatching();
    root.remove();
  };
}
