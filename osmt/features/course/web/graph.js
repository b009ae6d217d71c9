// An instance as buyer types, edges and items. A large or tangled one labels the edges of one buyer type at a time.

import { html, svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import "./graph.css";

const MOST_LABELS = 5;

export function graphOf({ items, types, edges }) {
  const forks = types.filter((_, v) => edges.filter((edge) => edge.type === v).length > 1);
  const choosing = edges.length > MOST_LABELS || forks.length > 1;
  const canvas = svg("svg");
  const frame = html("div", { class: "frame" }, canvas);
  const buttons = choosing
    ? types.map(({ name }, v) => html("button", { type: "button", onclick: () => choose({ type: v }) }, name))
    : [];
  const data = {
    types,
    items: items.map((name) => ({ name, notes: [] })),
    edges: edges.map((edge) => ({
      ...edge,
      amount: edge.g ?? 1,
      wordings: [edge.plan ? `${edge.terms} (${edge.plan})` : edge.terms],
    })),
  };
  let selected = choosing ? { type: 0 } : null;

  function choose(subject) {
    selected = subject;
    draw();
  }

  function draw() {
    if (!frame.clientWidth) return;
    const options = { between: 14, labelsAll: !choosing, onPick: choose };
    new Graph(canvas, data, options).show({ selected });
    buttons.forEach((button, v) => {
      button.ariaPressed = v === selected.type;
    });
  }

  new ResizeObserver(draw).observe(frame);
  document.fonts.ready.then(draw);
  const heads = ["Buyer types", "Chance p, price w", "Items"].map((text) => html("span", {}, text));
  return html(
    "div",
    { class: "graph" },
    html("div", { class: "scale" }, heads),
    frame,
    choosing && html("div", { class: "actions" }, buttons),
  );
}
