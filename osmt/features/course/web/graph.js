// An instance as buyer types, edges and items. A large or tangled one labels the edges of one buyer type at a time.

import { html, svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import { styled } from "../../../shell/web/looks.js";
import "./graph.css";

const MOST_LABELS = 5;

export function graphOf({ items, types, edges }) {
  const forks = types.filter((_, v) => edges.filter((edge) => edge.type === v).length > 1);
  const choosing = edges.length > MOST_LABELS || forks.length > 1;
  const frame = html("div", { class: "frame" });
  const buttons = choosing
    ? types.map(({ name }, v) => html("button", { type: "button", onclick: () => choose(v) }, name))
    : [];
  let chosen = 0;

  function choose(v) {
    chosen = v;
    draw();
  }

  function draw() {
    if (!frame.clientWidth) return;
    const graph = new Graph(
      frame,
      { types, items: items.map((name) => ({ name, notes: [] })) },
      { between: 14 },
    );
    const lit = edges
      .filter((edge) => !choosing || edge.type === chosen)
      .map((edge) => ({ ...edge, wordings: [edge.plan ? `${edge.terms} (${edge.plan})` : edge.terms] }));
    const wire = (edge, kind) =>
      styled(
        svg("path", {
          class: `${kind} ${edge.g === 0 ? "unused" : ""}`,
          d: graph.path(edge.type, edge.item),
        }),
        { weight: edge.g ?? 0.3 },
      );
    frame.replaceChildren(
      svg(
        "svg",
        {},
        edges.map((edge) => wire(edge, "")),
        lit.map((edge) => wire(edge, "lit")),
        graph.labels(lit) ?? lit.map((edge) => graph.label(edge, edge.wordings[0], 0.55, 0.8 * graph.em)),
        types.map((_, v) =>
          graph.vertex(
            "types",
            v,
            choosing ? { class: v === chosen ? "lit" : "", onclick: () => choose(v) } : {},
          ),
        ),
        items.map((_, u) => graph.vertex("items", u)),
      ),
    );
    buttons.forEach((button, v) => {
      button.ariaPressed = v === chosen;
    });
  }

  new ResizeObserver(draw).observe(frame);
  document.fonts.ready.then(draw);
  const heads = ["Buyer types", "Chance p · price w", "Items"].map((text) => html("span", {}, text));
  return html(
    "div",
    { class: "graph" },
    html("div", { class: "scale" }, heads),
    frame,
    choosing && html("div", { class: "actions" }, buttons),
  );
}
