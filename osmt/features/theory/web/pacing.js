// Pacing. Each edge is a glass, whose width is shared between the lists that are behind and those that are ahead.
// The liquid in each part stands at its chance of picking the edge, so the whole glass holds just the edge's g.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { inFull, number } from "../../../shell/web/numbers.js";
import { framed } from "../../../shell/web/scene.js";
import { stepper } from "./stepper.js";
import "./rounding.css";
import "./pacing.css";

const SIDES = ["behind", "ahead"];

function glassOf(glass, isCurrent, { names, g }) {
  const { edge, q, picked, wasAhead, share } = glass;
  const isPaced = picked !== undefined;
  const part = (side, i) =>
    styled(
      html(
        "div",
        { class: `part ${side} ${isPaced && side === SIDES[Number(wasAhead)] ? "own" : ""}` },
        styled(html("i", { class: "liquid" }), { value: glass[side] ?? 0 }),
        isPaced && html("small", {}, side),
      ),
      { width: i ? 1 - q : q },
    );
  let [outcome, figure] = ["", share === undefined ? "\u00a0" : number(share)];
  if (isPaced) [outcome, figure] = picked ? ["picked", "✓ picked"] : ["dropped", "✗ passed"];
  return html(
    "div",
    { class: `edge ${outcome} ${isCurrent ? "paired" : ""}` },
    html("b", { class: "figure" }, figure),
    html(
      "div",
      { class: "glass" },
      SIDES.map(part),
      styled(html("span", { class: "level" }), { at: g[edge] }),
    ),
    html("b", {}, names[edge]),
    html("small", {}, `g = ${inFull(g[edge])}`),
  );
}

export function draw(root, scene, { signal }) {
  const shelf = html("div", { class: "shelf" });
  const show = ({ glasses, current }) =>
    shelf.replaceChildren(...glasses.map((glass, place) => glassOf(glass, place === current, scene)));
  const labels = {
    next: "Next edge",
    again: "Pace again",
    many: `Pace ${scene.counted.toLocaleString("en-US")} times`,
  };
  const controls = stepper({ draws: scene.lists, tally: scene.tally, labels, show }, signal);
  // The first class names the saved picture.
  framed(root, scene, html("div", { class: "pacing rounding" }, shelf, controls));
}
