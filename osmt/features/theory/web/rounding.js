// GKPS rounding. Each edge is a glass, and a move carries mass from one glass of a pair into the other.

import { html } from "../../../shell/web/dom.js";
import { inFull, number } from "../../../shell/web/numbers.js";
import { onClicker } from "../../../shell/web/clicker.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import "./rounding.css";

const POUR_MS = 1100;

function roundingScene({ names, g, roundings, counted, tally }, { signal }) {
  let rounding = 0,
    move = 0,
    pouring = null;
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
  const sentence = html("p", { class: "caption", "aria-live": "polite" });
  const frames = () => roundings[rounding % roundings.length];
  const isDone = () => move >= frames().length - 1;

  const back = html("button", { onclick: () => goTo(move - 1) }, "Undo");
  const next = html("button", { class: "main", onclick: advance });
  const many = html(
    "button",
    { onclick: () => goTo(frames().length) },
    `Round ${counted.toLocaleString("en-US")} times`,
  );

  function goTo(index) {
    pouring?.cancel();
    carried.hidden = true;
    move = index;
    const { values, pair = [], text } = frames()[move] ?? tally;
    const words = move < frames().length ? { 0: "✗ dropped", 1: "✓ picked" } : {};
    glasses.forEach(({ node, liquid, figure }, e) => {
      styled(liquid, { value: values[e] });
      figure.textContent = words[values[e]] ?? number(values[e]);
      node.className = `edge ${pair.includes(e) ? "paired" : ""} ${words[values[e]] ? (values[e] ? "picked" : "dropped") : ""}`;
    });
    sentence.textContent = text;
    back.disabled = move === 0;
    next.textContent = isDone() ? "Round again" : "Next pair";
  }

  function advance() {
    if (isDone()) {
      rounding++;
      return goTo(0);
    }
    const [before, { values: after, pair }] = [frames()[move].values, frames()[move + 1]];
    goTo(move + 1);
    if (pair.length === 2 && !prefersCalm())
      pour(...pair.toSorted((a, b) => after[a] - before[a] - (after[b] - before[b])), before, after);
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
    pouring.onfinish = () => goTo(move);
  }
  onClicker(document, signal, (direction) => {
    if (move + direction < 0 || move + direction > frames().length) return false;
    if (direction > 0 && !isDone()) advance();
    else goTo(move + direction);
    return true;
  });
  goTo(0);
  return html(
    "div",
    { class: "rounding" },
    shelf,
    html("div", { class: "actions" }, next, back, many),
    sentence,
  );
}

export const draw = (root, scene, context) => framed(root, scene, roundingScene(scene, context));
