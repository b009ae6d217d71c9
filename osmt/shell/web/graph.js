// The one drawing of a bipartite graph: buyer types on the left, and items on the right. figures/graph.py makes its data.
//
// The data is { types, items, edges, order }. A vertex is { name, notes }, and `order` may list each side from the top.
// An edge is { type, item, amount }, and may have a `colour`, a `title`, and `wordings` for its label, longest first.
// It is as wide as its amount. One whose amount is 0 is unused: dashed, and in a large graph hidden until it is in focus.
// A subject is a part of the graph: { type }, { item } or { edge }, each by its place in its list.

import { clamp, svg } from "./dom.js";
import { Layout } from "./graph_layout.js";
import "./graph.css";

const SMALL_EDGES = 30; // as in figures/graph.py
const MOST_WIRES = 2000;
const MOST_FOCUS_LABELS = 6;
const ENDS = { types: "type", items: "item" };

export const isSmall = (edges) => edges.length <= SMALL_EDGES;

// The places of a subject's edges.
export function edgesOf(edges, subject) {
  if (!subject) return [];
  if ("edge" in subject) return [subject.edge];
  return edges.flatMap(({ type, item }, e) => (type === subject.type || item === subject.item ? [e] : []));
}

export class Graph {
  #links = new Map(); // from the place of each edge on show to its node
  #vertices = {};
  #layers = Object.fromEntries(
    ["wires", "overlay", "labels", "callouts"].map((name) => [name, svg("g", { class: name })]),
  );

  // Draws into the <svg> `canvas`, at its present size. Call `show` next. The options are those of Layout, and:
  //   onPick(subject, event), onPoint(subject)   a click, and the pointer's coming and going (then with null)
  //   vertex(side, place, layout)                a vertex's own { attributes, mark }
  //   labelsAll, usualWordings                   whether to label every edge if they fit, and stand-ins for the labels
  constructor(canvas, data, options = {}) {
    const { labelsAll = true, usualWordings, vertex, onPick } = options;
    const layout = new Layout(canvas, data, { order: data.order, ...options });
    Object.assign(this, { data, options, layout, overlay: this.#layers.overlay });
    for (const [side, end] of Object.entries(ENDS))
      this.#vertices[side] = data[side].map((_, place) => {
        const { attributes, mark } = vertex?.(side, place, layout) ?? {};
        return layout.vertex(side, place, { ...this.#listeners({ [end]: place }), ...attributes }, mark);
      });
    const tags = labelsAll && data.edges[0]?.wordings && layout.labels(data.edges, usualWordings);
    this.isLabelled = Boolean(tags);
    const { wires, overlay, labels, callouts } = this.#layers;
    if (tags) labels.append(...tags.map((tag, e) => this.#link(e, tag)));
    this.node = svg(
      "g",
      { class: `bipartite ${onPick ? "clickable" : ""}`, "font-size": layout.size },
      [wires, overlay, callouts, labels],
      this.#vertices.types,
      this.#vertices.items,
    );
    canvas.replaceChildren(this.node);
  }

  // Paints the edges as their amounts and colours now are, and brings two subjects into focus. An edge that stays on
  // show keeps its node, so that this may come between the press and the release of a click.
  show({ selected = null, pointed = null } = {}) {
    const { edges } = this.data;
    const focus = pointed ?? selected;
    const heaviestFirst = (places) => places.sort((a, b) => edges[b].amount - edges[a].amount);
    const near = heaviestFirst(edgesOf(edges, focus));
    const usual = heaviestFirst([...edges.keys()].filter((e) => isSmall(edges) || edges[e].amount > 0));
    const drawn = [usual, edgesOf(edges, selected), near].flatMap((places) => places.slice(0, MOST_WIRES));
    this.#drawWires(new Set(drawn));
    if (!this.isLabelled) this.#drawLabels(near);
    this.#drawVertices(focus, selected, near);

    const [most, isNear] = [edges[usual[0]]?.amount || 1, new Set(near)];
    for (const link of this.node.querySelectorAll(".link")) {
      const e = Number(link.dataset.edge);
      link.dataset.plan = edges[e].amount > 0 ? "used" : "unused";
      link.style.setProperty("--amount", edges[e].amount / most);
      link.style.setProperty("--own", edges[e].colour ?? "");
      link.classList.toggle("near", isNear.has(e));
      link.classList.toggle("lit", e === selected?.edge);
    }
    const count = Math.max(usual.length, 1);
    this.node.style.setProperty("--thinnest", `${clamp(9 / count ** 0.5, 0.5, 1.5)}px`);
    this.node.style.setProperty("--thickest", `${Math.min(this.layout.r * 0.6, 20 / count ** 0.5)}px`);
    this.node.style.setProperty("--strength", clamp(6.5 / count ** 0.5, 0.2, 1));
    this.node.classList.toggle("focused", Boolean(pointed ?? (selected && !("edge" in selected))));
    return this;
  }

  // Names these vertices, if their side is too crowded to name them all.
  callOut({ types = [], items = [] }) {
    const { layout } = this;
    this.#layers.callouts.replaceChildren(
      ...layout.callouts("types", types),
      ...layout.callouts("items", items),
    );
  }

  #drawWires(drawn) {
    for (const [e, link] of this.#links) {
      if (drawn.has(e)) continue;
      link.remove();
      this.#links.delete(e);
    }
    for (const e of drawn) {
      if (this.#links.has(e)) continue;
      const edge = this.data.edges[e];
      const [d, title] = [this.layout.path(edge), edge.title ?? edge.wordings?.[0]];
      const link = this.#link(
        e,
        title && svg("title", {}, title),
        svg("path", { class: "target", d }),
        svg("path", { class: "wire", d }),
      );
      this.#links.set(e, this.#layers.wires.appendChild(link));
    }
  }

  // Labels the edges in focus, or if they are many, those of them that are used.
  #drawLabels(near) {
    const { layout, data } = this;
    const places = near.filter(
      (e) => data.edges[e].wordings && (near.length <= MOST_FOCUS_LABELS || data.edges[e].amount > 0),
    );
    const edges = places.length <= MOST_FOCUS_LABELS ? places.map((e) => data.edges[e]) : [];
    const tags =
      layout.labels(edges, [], isSmall(data.edges) ? undefined : [0.82]) ??
      (edges.length === 1 ? [layout.label(edges[0], edges[0].wordings.at(-1), 0.5, 0.82 * layout.em)] : []);
    const links = tags.map((tag, index) => this.#link(places[index], tag));
    this.#layers.labels.replaceChildren(...links);
    this.#layers.labels.classList.add("passing");
  }

  #drawVertices(focus, selected, near) {
    const named = {};
    for (const [side, end] of Object.entries(ENDS)) {
      const ends = new Set(near.map((e) => this.data.edges[e][end]));
      if (focus && end in focus) ends.add(focus[end]);
      this.#vertices[side].forEach((vertex, place) => {
        vertex.classList.toggle("near", ends.has(place));
        vertex.classList.toggle("lit", place === selected?.[end]);
      });
      named[side] = [...ends];
    }
    this.callOut(named);
  }

  #link(e, ...children) {
    return svg("g", { class: "link", "data-edge": e, ...this.#listeners({ edge: e }) }, children);
  }

  #listeners(subject) {
    const { onPick, onPoint } = this.options;
    return {
      onclick: (event) => onPick?.(subject, event),
      // A finger points at nothing: it would leave its last tap lit.
      onpointerenter: (event) => event.pointerType !== "touch" && onPoint?.(subject),
      onpointerleave: () => onPoint?.(null),
    };
  }
}
