// A scene: the LP written out beside its graph. Pointing at either lights the other, and a click selects.

import { html, svg } from "../../../shell/web/dom.js";
import { Graph, edgesOf, isSmall } from "../../../shell/web/graph.js";
import { number } from "../../../shell/web/numbers.js";
import { framed } from "../../../shell/web/scene.js";
import { Algebra } from "./algebra.js";
import "./program.css";

const PARTS = { solution: "The LP", dual: "Its dual", table: "Edges" };

// A subject as an address holds it, such as "item-3", and back. An address counts from 1, in the instance's order.
function textOf({ edges }, subject) {
  if (!subject) return "";
  const [[kind, place]] = Object.entries(subject);
  return `${kind}-${1 + (kind === "edge" ? edges[place].place : place)}`;
}

function subjectOf(graph, text) {
  const [kind, count] = text.split("-");
  const place = kind === "edge" ? graph.edges.findIndex((edge) => edge.place === count - 1) : count - 1;
  return graph[`${kind}s`]?.[place] ? { [kind]: place } : null;
}

function vertexMenu(graph, onChoose) {
  const options = (label, kind) =>
    html(
      "optgroup",
      { label },
      graph[`${kind}s`].map(({ name }, place) => html("option", { value: `${kind}-${place + 1}` }, name)),
    );
  return html(
    "select",
    { "aria-label": "Show the rows of", onchange: ({ target }) => onChoose(subjectOf(graph, target.value)) },
    html("option", { value: "" }, "Rows of…"),
    options("Buyer types", "type"),
    options("Items", "item"),
  );
}

export function draw(root, scene, { signal, server }) {
  const data = scene.graph;
  let graph = null,
    state = null; // { part, selected, place }, where `place` is that of the chosen constraint

  const canvas = svg("svg", { role: "img", "aria-label": "The LP's plan as a graph" });
  canvas.onclick = ({ target }) => target === canvas && choose({ selected: null });
  const frame = html("div", { class: "frame" }, canvas);
  const tabs = Object.entries(PARTS).map(([part, title]) =>
    html("button", { type: "button", "data-part": part, onclick: () => choose({ part }) }, title),
  );
  const menu = !isSmall(data.edges) && vertexMenu(data, (selected) => choose({ selected }));
  const clear = html("button", { type: "button", onclick: () => choose({ selected: null }) }, "Show all");
  const table = html("table");
  const sheet = html("div", { class: "sheet", tabindex: 0, role: "group", "aria-label": "Rows" }, table);
  const total = html("div", { class: "total" });
  const sentence = html("p", { class: "sentence", role: "status" });
  const bound = html("span", {}, "LP's value ", html("b", {}, number(scene.value, 5)));
  const picture = html(
    "div",
    { class: "plan" },
    html("div", { class: "sides" }, html("b", {}, "Buyer types"), bound, html("b", {}, "Items")),
    frame,
    html("p", { class: "sentence" }, scene.sentences.graph),
  );
  const bar = html("div", { class: "actions" }, tabs, menu, clear);
  const algebra = html("div", { class: "algebra" }, bar, sheet, total, sentence);
  framed(root, scene, html("div", { class: "program" }, picture, algebra));

  const subjectAt = ({ target }) => target.closest(".term, .row")?.subject ?? null;
  table.onpointerover = (event) => event.pointerType !== "touch" && light(subjectAt(event));
  table.onpointerleave = () => light(null);
  table.addEventListener("focusin", (event) => light(subjectAt(event)));
  table.addEventListener("focusout", () => light(null));
  table.onclick = ({ target }) => {
    const row = target.closest(".row");
    if (row) choose({ selected: row.subject, place: Number(row.dataset.place) || null });
  };

  // A small LP's table is the same whatever is selected, so it stays where it was scrolled to.
  function choose(change) {
    const before = state;
    state = { ...state, ...("selected" in change && { place: null }), ...change };
    const select = textOf(data, state.selected);
    if (state.part !== before.part || (menu && select !== textOf(data, before.selected))) write();
    light(null);
    server?.set({ view: state.part, select, constraint: state.place ?? "none" });
  }

  function write() {
    const { headings, body, total: sum } = new Algebra(scene, state.selected)[state.part]();
    const heads = headings.map((text) => (text ? html("th", { scope: "col" }, text) : html("td")));
    table.replaceChildren(html("thead", {}, html("tr", {}, heads)), ...body);
    table.className = state.part;
    total.replaceChildren(...sum);
    sheet.scrollTop = 0;
    for (const tab of tabs) tab.ariaPressed = tab.dataset.part === state.part;
  }

  // Lights what is pointed at, or else what is selected, in the graph and in the table.
  function light(pointed) {
    const { selected, part, place } = state;
    const focus = pointed ?? selected;
    const near = new Set(edgesOf(data.edges, focus));
    graph?.show({ selected, pointed });
    for (const row of table.querySelectorAll(".row")) {
      const isOwn = textOf(data, row.subject) === textOf(data, focus);
      const holdsIt = focus && "edge" in focus ? row.edges.includes(focus.edge) : near.has(row.subject.edge);
      row.classList.toggle("lit", isOwn || holdsIt);
      row.classList.toggle("chosen", Number(row.dataset.place) === place);
    }
    for (const term of table.querySelectorAll(".term")) {
      const isOwn = textOf(data, term.subject) === textOf(data, focus);
      term.classList.toggle("lit", isOwn || near.has(term.subject.edge));
    }
    clear.hidden = !selected;
    if (menu) menu.value = selected && !("edge" in selected) ? textOf(data, selected) : "";
    const isPriced = part === "solution" && place && scene.priced?.place === place;
    let words = isPriced ? scene.priced.sentence : scene.sentences[part];
    if (selected && data.edges.length === scene.edgeCount && !edgesOf(data.edges, selected).length)
      words = "The selected vertex has no edges, so it has no rows.";
    if (sentence.textContent !== words) sentence.textContent = words;
  }

  // Scrolls the table, and not the page, to the first row of this kind, unless one is in view.
  function reveal(selector) {
    const view = sheet.getBoundingClientRect();
    const boxes = [...table.querySelectorAll(selector)].map((row) => row.getBoundingClientRect());
    const top = view.top + table.tHead.offsetHeight;
    if (boxes.length && !boxes.some((box) => box.top >= top && box.bottom <= view.bottom))
      sheet.scrollTop += boxes[0].top - view.top - view.height / 3;
  }

  function drawGraph() {
    if (!frame.clientWidth) return;
    const onPoint = (subject) => {
      light(subject);
      if (subject) reveal(".row.lit");
    };
    const onPick = (selected) => {
      choose({ selected });
      reveal(".row.lit");
    };
    graph = new Graph(canvas, data, { between: 11, onPoint, onPick });
    light(null);
  }

  // Takes the part and the selection from the address, as at the start and after Back.
  function adopt({ part, select, priced }) {
    const row = priced && scene.rows.find(({ place }) => place === priced.place);
    const next = { part, selected: row?.subject ?? subjectOf(data, select), place: row?.place ?? null };
    const summary = (each) => each && [each.part, textOf(data, each.selected), each.place].join();
    if (summary(next) === summary(state)) return;
    state = next;
    write();
    light(null);
    reveal(row ? ".row.chosen" : ".row.lit");
  }

  adopt(scene);
  const resizing = new ResizeObserver(() => requestAnimationFrame(drawGraph));
  resizing.observe(frame);
  document.fonts.ready.then(drawGraph);
  signal.addEventListener("abort", () => resizing.disconnect());
  return (later) => {
    scene = later;
    if (!server?.isAsking("set")) adopt(later);
    light(null);
  };
}
