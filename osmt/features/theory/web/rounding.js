// GKPS rounding. Each edge is a glass, and a move carries mass from one glass of a pair into the other.

import { html } from "../../../shell/web/dom.js";
import { inFull, number } from "../../../shell/web/numbers.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { stepper } from "./stepper.js";
import "./rounding.css";

const POUR_MS = 1100;

function roundingScene({ names, g, roundings, counted, tally }, { signal }) {
  let pouring = null;
  const glasses = names.map((name, e) => {
    const [liquid, figure] = [html("i", { class: "liquid" }), html("b", { class: "figure" })];
    const glass = html(
      "div",
      { class: "glass" },
      liquid,
      styled(html("span", { class: "level" }), { at: g[e] }),
    );
    return {
      liquid,
      figure,
      glass,
      node: html(
        "div",
        { class: "edge" },
        figure,
        glass,
        html("b", {}, name),
        html("small", {}, `g = ${inFull(g[e])}`),
      ),
    };
  });
  const carried = html("i", { class: "liquid carried", hidden: "" });
  const shelf = html(
    "div",
    { class: "shelf" },
    glasses.map((glass) => glass.node),
    carried,
  );

  function show(frame, before) {
    pouring?.cancel();
    carried.hidden = true;
    const { values, pair = [] } = frame;
    const outcomes = frame === tally ? {} : { 0: "dropped", 1: "picked" };
    glasses.forEach(({ node, liquid, figure }, e) => {
      const outcome = outcomes[values[e]];
      styled(liquid, { value: values[e] });
      figure.textContent = { dropped: "✗ dropped", picked: "✓ picked" }[outcome] ?? number(values[e]);
      node.className = `edge ${pair.includes(e) ? "paired" : ""} ${outcome ?? ""}`;
    });
    if (!before || pair.length < 2 || prefersCalm()) return;
    const [loser, gainer] = values[pair[0]] < before.values[pair[0]] ? pair : pair.toReversed();
    pour(loser, gainer, before.values, values);
    pouring.onfinish = () => show(frame);
  }

  // The slice that `loser` gives up rises out of its glass, crosses over, and lands on what `gainer` had.
  function pour(loser, gainer, before, after) {
    const origin = shelf.getBoundingClientRect();
    const [from, to] = [loser, gainer].map((e) => glasses[e].glass.getBoundingClientRect());
    const at = (glass, level) => ({
      translate: `${glass.left - origin.left}px ${glass.bottom - level * glass.height - origin.top}px`,
    });
    const mass = before[loser] - after[loser];
    const lift = Math.min(Math.max(before[loser], after[gainer]) + 0.12, 1);
    styled(glasses[gainer].liquid, { value: before[gainer] });
    glasses[gainer].figure.textContent = `${number(before[gainer])} + ${number(mass)}`;
    glasses[gainer].node.classList.remove("picked");
    Object.assign(carried.style, { width: `${from.width}px`, height: `${mass * from.height}px` });
    carried.hidden = false;
    const stops = [
      at(from, before[loser]),
      { ...at(from, lift), offset: 0.25 },
      { ...at(to, lift), offset: 0.75 },
      at(to, after[gainer]),
    ];
    pouring = carried.animate(stops, { duration: POUR_MS, easing: "ease-in-out" });
  }

  const labels = {
    next: "Next pair",
    again: "Round again",
    many: `Round ${counted.toLocaleString("en-US")} times`,
  };
  return html(
    "div",
    { class: "rounding" },
    shelf,
    stepper({ draws: roundings, tally, labels, show }, signal),
  );
}

export const draw = (root, scene, context) => framed(root, scene, roundingScene(scene, context));
