// One edge is held back by a slider. Every position's exact values came with the scene, so dragging is instant.

import { html, svg } from "../../../shell/web/dom.js";
import { onClicker } from "../../../shell/web/clicker.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import "./bars.css";
import "./slider.css";

const GRID = [0, 0.25, 0.5, 0.75];
const CLICKS = 5; // of a clicker, from one end to the other
const LEAST_UNDER = 0.3; // under a lower point, its name would meet the slider or the policy's label
const asPercent = (share) => `${Math.round(100 * share)}%`;
const plotted = (share) => 100 - (100 * share) / GRID.at(-1);

function sliderScene({ label, chances, edges, ratios, landing }, { whenAnswered, signal }) {
  const last = chances.length - 1;
  const held = edges.find((edge) => edge.held);
  let lowest = last; // the curves are drawn as far as the slider has been

  const readout = html("output");
  const nudge = html("b", { class: "nudge" }, "← Drag the handle");
  const slider = html("input", {
    type: "range",
    min: 0,
    max: last,
    value: last,
    "aria-label": label,
    oninput: update,
  });
  const lines = [
    ...edges,
    { label: "Total", note: "the ratio", shares: ratios, landing: landing.ratio, total: true },
  ];
  const rows = lines.map((line) => {
    const [figure, change] = [html("b"), html("small")];
    const node = html(
      "div",
      { class: `row ${line.total ? "total" : line.held ? "held" : ""}` },
      html("div", { class: "name" }, html("b", {}, line.label), html("small", {}, line.note)),
      html(
        "div",
        { class: "track" },
        html("i", { class: "bar" }),
        styled(html("span", { class: "mark landed" }), { at: line.landing }),
      ),
      html("div", { class: "figure" }, figure, change),
    );
    return { node, figure, change, shares: line.shares };
  });

  const [totalPath, heldPath] = ["total", "held"].map((kind) => svg("polyline", { class: kind }));
  const pointAt = (node, chance, share) => styled(node, { x: 100 * chance, y: plotted(share) });
  const [totalDot, heldDot] = [
    ["total", "total"],
    ["held", held.label],
  ].map(([kind, name]) => html("span", { class: `point ${kind}` }, html("small", {}, name)));
  // The label stands at the foot of a line down to the slider, clear of the curves that meet near the point.
  const landed = [
    html("span", { class: "drop landed" }, html("small", {}, `${landing.label} ${landing.ratio.toFixed(3)}`)),
    html("span", { class: "point landed" }),
  ].map((node) => pointAt(node, landing.chance, landing.ratio));
  const sentence = html("p", { class: "caption" });

  function update() {
    const at = Number(slider.value);
    lowest = Math.min(lowest, at);
    nudge.hidden = lowest < last;
    slider.ariaValueText = readout.textContent = asPercent(chances[at]);
    for (const { node, figure, change, shares } of rows) {
      const gain = shares[at].toFixed(3) - shares[last].toFixed(3); // of the digits shown, so that they add up
      figure.textContent = shares[at].toFixed(3);
      change.textContent =
        Math.abs(gain) < 5e-4 ? "" : `${gain > 0 ? "▲" : "▼"} ${Math.abs(gain).toFixed(3)}`;
      styled(node, { value: shares[at] });
    }
    for (const [path, dot, shares] of [
      [totalPath, totalDot, ratios],
      [heldPath, heldDot, held.shares],
    ]) {
      path.setAttribute(
        "points",
        shares
          .map((share, i) => `${100 * chances[i]},${plotted(share)}`)
          .slice(lowest)
          .join(" "),
      );
      const isLower = shares[at] < Math.max(ratios[at], held.shares[at]);
      pointAt(dot, chances[at], shares[at]).classList.toggle("under", isLower && shares[at] > LEAST_UNDER);
    }
    const worst = edges.reduce((a, b) => (b.shares[at] < a.shares[at] ? b : a));
    sentence.textContent = `The worst-served edge is ${worst.label}, with ${asPercent(worst.shares[at])} of its planned probes.`;
  }
  update();
  onClicker(document, signal, (direction) => {
    const from = slider.valueAsNumber;
    slider.value = from - (direction * last) / CLICKS;
    update();
    return slider.valueAsNumber !== from;
  });

  const plot = html(
    "div",
    { class: "frame plot" },
    html("small", { class: "measure" }, "Share of the plan"),
    GRID.map((share) =>
      styled(html("span", { class: "gridline" }, html("small", {}, String(share))), { y: plotted(share) }),
    ),
    svg(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
      heldPath,
      totalPath,
    ),
    landed,
    heldDot,
    totalDot,
    nudge,
  );
  const node = html(
    "div",
    { class: "slider" },
    html(
      "div",
      { class: "control" },
      plot,
      slider,
      html(
        "div",
        { class: "asks" },
        html("small", {}, "never"),
        html("b", {}, label, readout),
        html("small", {}, "always"),
      ),
    ),
    html(
      "div",
      { class: "bars" },
      html("span", { class: "over" }, "Each edge's share of its planned probes"),
      rows.map((row) => row.node),
    ),
    html("div", { class: "words" }, sentence, html("p", { class: "caption landed" }, landing.text)),
  );
  whenAnswered(() => node.classList.add("answered"));
  return styled(node, { landing: landing.colour });
}

export const draw = (root, scene, context) => framed(root, scene, sliderScene(scene, context));
