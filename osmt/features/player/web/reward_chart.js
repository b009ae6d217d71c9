// This run's reward so far, against the policy's expected path and the LP.

import { html, svg } from "../../../shell/web/dom.js";
import { inFull, number } from "../../../shell/web/numbers.js";

export function drawRewardChart(canvas, board, lane, index) {
  const { width, height } = canvas.getBoundingClientRect();
  const step = lane.steps[index];
  const top = Math.max(board.pace.at(-1), step.reward) || 1;
  const x = (round) => 6 + (round / board.rounds) * (width - 12);
  const y = (reward) => height - 6 - (reward / top) * (height - 12);
  const stride = Math.ceil(board.rounds / 200);
  const points = (rewards) =>
    rewards
      .flatMap((reward, round) => (round % stride && round < board.rounds ? [] : `${x(round)},${y(reward)}`))
      .join(" ");
  let earned = `M${x(0)},${y(0)}`;
  for (let i = 0; i <= index; i++) {
    if (lane.steps[i].kind === "sale") earned += ` H${x(lane.steps[i].round)} V${y(lane.steps[i].reward)}`;
  }
  canvas.replaceChildren(
    svg("path", { class: "axis", d: `M${x(0)},${y(top)} V${y(0)} H${x(board.rounds)}` }),
    board.terms.lp && svg("polyline", { class: "lp", points: points(board.pace) }),
    svg("polyline", { class: "expected", points: points(lane.expected) }),
    svg("path", { class: "earned", d: `${earned} H${x(step.round)}` }),
    svg("circle", { cx: x(step.round), cy: y(step.reward), r: 5 }),
  );
}

export function rewardFigures(board, lane, step) {
  const figure = (kind, label, value, title) =>
    html(
      "span",
      { class: "figure", title },
      svg("svg", { width: 20, height: 8, "aria-hidden": true }, svg("path", { class: kind, d: "M1,4 H19" })),
      `${label} `,
      html("b", { "data-figure": kind }, (kind === "earned" ? inFull : number)(value)),
    );
  return [
    figure("earned", "This run", step.reward, "The reward so far"),
    figure(
      "expected",
      board.terms.expected,
      lane.expected[step.round],
      `The average reward by the end of this round (${lane.method})`,
    ),
    board.terms.lp &&
      figure(
        "lp",
        board.terms.lp,
        board.pace[step.round],
        "What the LP's plan counts on from the rounds so far",
      ),
  ].filter(Boolean);
}
