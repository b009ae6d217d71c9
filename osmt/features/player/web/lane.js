// One policy's panels: its picture, its sentence or question, its code and its reward.

import { html, svg } from "../../../shell/web/dom.js";
import { drawBars } from "./bars.js";
import { codeView } from "./code.js";
import { drawRewardChart, rewardFigures } from "./reward_chart.js";
import { ITEM_STATES, buyerHasLeft, drawStage, drawStrip, itemStates, stateGlyph } from "./stage.js";

const MOST_UNCOUNTED = 18; // more items than this cannot be counted at a glance

function patienceMeter(patience, used) {
  if (patience === null) return ["patience: no limit"];
  if (patience > 8) return [`patience: ${patience - used} of ${patience} left`];
  return [
    html("span", { class: "named" }, "patience "),
    ...Array.from({ length: patience }, (_, i) =>
      html("i", { class: i < patience - used ? "pip full" : "pip" }),
    ),
  ];
}

function periodOf({ periods }, round) {
  let last = 0;
  return periods.find(([, rounds]) => round <= (last += rounds))?.[0];
}

// `guess` is null where the answer was asked for without one.
function verdictOn({ options, answer, replies }, guess) {
  if (guess === answer) return [html("b", { class: "right" }, `✓ Right: ${options[answer]}`)];
  const truth = html("b", {}, `Answer: ${options[answer]}`);
  return guess === null
    ? [truth]
    : [html("b", { class: "wrong" }, `✗ ${options[guess]}. `), `${replies[guess]} `, truth];
}

export function laneView(board, lane) {
  const title = lane.label;
  const clock = html("span", { class: "clock" });
  const patience = html("span", { class: "patience" });
  const stage = svg("svg", {
    class: "stage",
    role: "img",
    "aria-label": "Buyer types on the left, items on the right",
  });
  const strip = board.order
    ? null
    : html("canvas", { class: "strip", role: "img", "aria-label": "The state of every item" });
  const census = board.items.length > MOST_UNCOUNTED && html("div", { class: "census" });
  const verdict = html("p", { class: "verdict" });
  const sentence = html("p", { class: "sentence" });
  const quiz = html("div", { class: "quiz" });
  const code = codeView(lane);
  const figures = html("div", { class: "figures" });
  const chart = svg("svg", { class: "chart", role: "img", "aria-label": "Reward over the rounds" });
  const bars = svg("svg", {
    class: "edge-bars",
    role: "img",
    "aria-label": "This edge's chances, and its target",
  });
  const node = html(
    "section",
    { class: "lane", "data-policy": lane.policy },
    html("header", {}, html("b", { class: "policy", title }, title), clock, patience),
    html("div", { class: "picture" }, html("div", { class: "frame" }, stage), strip, census),
    html("div", { class: "words" }, html("div", { "aria-live": "polite" }, verdict, sentence, quiz)),
    code.node,
    html("div", { class: "reward" }, figures, html("div", { class: "frame" }, chart, bars)),
  );
  node.style.setProperty("--policy", lane.colour);
  code.node.dataset.title = title;

  function draw(index, motion, python) {
    const step = lane.steps[index];
    const limit = board.types[lane.rounds[step.round - 1].type].patience;
    const states = itemStates(board, lane, index);
    Object.assign(node.dataset, { kind: step.kind, round: step.round });
    clock.textContent = [`Round ${step.round} of ${board.rounds}`, periodOf(board, step.round)]
      .filter(Boolean)
      .join(" · ");
    patience.replaceChildren(...(buyerHasLeft(step) ? [] : patienceMeter(limit, step.done)));
    code.draw(step, python);
    if (census) {
      const counts = ITEM_STATES.map((name) => [
        states.filter(({ state }) => state === name).length,
        board.terms[name],
      ]);
      census.textContent = `All items: ${counts
        .filter(([count]) => count)
        .map((pair) => pair.join(" "))
        .join(" · ")}`;
    }
    if (strip) drawStrip(strip, states);
    drawStage(stage, board, lane, index, states, motion);
    figures.replaceChildren(...rewardFigures(board, lane, step));
    node.classList.toggle("attenuating", Boolean(step.bars));
    if (step.bars) drawBars(bars, step.bars);
    else drawRewardChart(chart, board, lane, index);
  }

  function say(text, choices = []) {
    sentence.textContent = text;
    verdict.replaceChildren();
    quiz.replaceChildren(...choices);
  }

  const ask = (question, onAnswer) =>
    say(
      question.text,
      question.options.map((option, i) => html("button", { onclick: () => onAnswer(i) }, option)),
    );
  const respond = (question, guess) => verdict.replaceChildren(...verdictOn(question, guess));
  return { node, draw, say, ask, respond };
}

// It names only what this run holds.
export function legend(board) {
  const key = (picture, words, width = 18) =>
    html(
      "span",
      {},
      svg(
        "svg",
        { width, height: 18, viewBox: `${-width / 2} -9 ${width} 18`, "aria-hidden": true },
        picture,
      ),
      words,
    );
  const steps = board.lanes.flatMap((lane) => lane.steps);
  const seen = new Set([
    "safe",
    "sold",
    "real",
    ...steps.flatMap((step) => [step.kind, step.changes?.[0][1]]),
  ]);
  return html(
    "div",
    { class: "legend" },
    ITEM_STATES.filter((state) => seen.has(state)).map((state) =>
      key(stateGlyph(state, 7), board.terms[state]),
    ),
    ["real", "pretend"]
      .filter((kind) => seen.has(kind))
      .map((kind) => key(svg("path", { class: `spoke ${kind}`, d: "M-15,0 H15" }), board.terms[kind], 32)),
  );
}
