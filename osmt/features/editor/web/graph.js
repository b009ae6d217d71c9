// The editor's picture: a clickable graph, or a heat map where a graph would be a tangle.

import { clamp, html, svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import { readNumber } from "../../../shell/web/numbers.js";
import { visitsOf } from "./periods.js";
import { asShown } from "./scale.js";

const MAX_GRAPH_VERTICES = 30;
const SIDES = { online: "types", offline: "items" };
const USUAL_WORDINGS = ["p 0.00 · w 00.0", "0.00 · 00.0"];

export const fitsAsGraph = (draft) =>
  Math.max(draft.offline.length, draft.online.length) <= MAX_GRAPH_VERTICES;

function sidesOf(draft) {
  const rate = (row) => (draft.periods.length ? visitsOf(draft, row.key) : asShown(row.rate));
  const notes = ({ copies, timeout }) => [
    readNumber(copies) !== 1 && `${asShown(copies)} copies`,
    timeout.trim() && `timeout ${asShown(timeout)}`,
  ];
  return {
    types: draft.online.map((row) => ({
      name: row.id,
      notes: [`rate ${rate(row)}`, `patience ${asShown(row.timeout) || "∞"}`],
    })),
    items: draft.offline.map((row) => ({ name: row.id, notes: notes(row).filter(Boolean) })),
  };
}

export function drawEditorGraph(frame, draft, selected, { onPick, onRename, onConnect }) {
  const graph = new Graph(frame, sidesOf(draft), { between: draft.edges.length > 8 ? 13 : 10 });
  const [types, items] = [draft.online, draft.offline].map(
    (rows) => new Map(rows.map((row, place) => [row.key, place])),
  );
  const isSelected = (table, key) => selected?.table === table && selected.key === key;

  const edges = draft.edges
    .filter((row) => items.has(row.offline) && types.has(row.online))
    .map((row) => {
      const [p, w] = [asShown(row.p), asShown(row.w)];
      return {
        row,
        type: types.get(row.online),
        item: items.get(row.offline),
        wordings: [`p ${p} · w ${w}`, `${p} · ${w}`],
      };
    });
  const tags = graph.labels(edges, USUAL_WORDINGS);
  const [links, labels] = [[], []];
  edges.forEach((edge, index) => {
    const {
      row,
      wordings: [words],
    } = edge;
    const own = isSelected("edges", row.key);
    const near = isSelected("offline", row.offline) || isSelected("online", row.online);
    const group = (...children) =>
      svg(
        "g",
        {
          class: `link ${own ? "lit" : near ? "near" : ""}`,
          "data-edge": row.key,
          onclick: () => onPick("edges", row.key),
        },
        children,
      );
    const d = graph.path(edge.type, edge.item);
    links.push(
      group(svg("title", {}, words), svg("path", { class: "target", d }), svg("path", { class: "wire", d })),
    );
    if (tags || own) labels.push(group(tags?.[index] ?? graph.label(edge, words)));
  });

  // Dragging from a vertex to one on the other side connects the two.
  const band = svg("path", { class: "band" });
  let start = null;
  const vertices = Object.entries(SIDES).flatMap(([table, side]) =>
    draft[table].map(({ key }, place) =>
      graph.vertex(side, place, {
        class: `${table} ${isSelected(table, key) ? "lit" : ""}`,
        onclick: (event) => (event.detail === 2 ? onRename : onPick)(table, key),
        onpointerdown: (event) => {
          start = { table, key, point: graph.point(side, place) };
          event.target.releasePointerCapture(event.pointerId); // or a finger's release would come back to this vertex
        },
        onpointerup: () =>
          start && start.table !== table && onConnect({ [start.table]: start.key, [table]: key }),
      }),
    ),
  );
  const letGo = () => {
    start = null;
    band.removeAttribute("d");
  };
  const onpointermove = (event) => {
    const { left, top } = frame.getBoundingClientRect();
    if (start) band.setAttribute("d", `M${start.point} ${event.clientX - left},${event.clientY - top}`);
  };
  const attributes = {
    role: "img",
    "aria-label": "The instance as a graph",
    style: `--thickest: ${Math.min(graph.r * 0.6, 50 / edges.length ** 0.8)}px`,
  };
  const canvas = svg(
    "svg",
    { ...attributes, onpointermove, onpointerup: letGo, onpointerleave: letGo },
    svg("g", { class: "wires" }, links),
    band,
    labels,
    vertices,
  );
  canvas.addEventListener("touchmove", (event) => start && event.preventDefault(), { passive: false }); // or the page would scroll
  frame.replaceChildren(canvas);
}

// In place, so that results never replace an edge between the press and the release of a click.
// `plan` maps an edge's key to how often the LP offers it. Without one, an edge's width is its chance.
export function paintEdges(frame, draft, plan) {
  const amounts = plan ?? new Map(draft.edges.map((edge) => [edge.key, clamp(readNumber(edge.p), 0, 1)]));
  const most = plan ? Math.max(...plan.values()) || 1 : 1;
  for (const link of frame.querySelectorAll(".link")) {
    const amount = amounts.get(Number(link.dataset.edge)) ?? 0;
    link.dataset.plan = !plan ? "" : amount > 0 ? "used" : "unused";
    link.style.setProperty("--amount", amount / most);
  }
}

export function drawEditorHeatMap(frame, draft) {
  const [columns, rows] = [draft.offline, draft.online].map((vertices) => clamp(vertices.length, 1, 200));
  const bins = (vertices, count) =>
    new Map(vertices.map((row, place) => [row.key, Math.floor((place * count) / vertices.length)]));
  const [column, row] = [bins(draft.offline, columns), bins(draft.online, rows)];
  const heat = new Float64Array(columns * rows);
  for (const edge of draft.edges)
    heat[row.get(edge.online) * columns + column.get(edge.offline)] += readNumber(edge.p);
  const hottest = heat.reduce((most, value) => Math.max(most, value), 0);
  const canvas = html("canvas", {
    width: columns,
    height: rows,
    role: "img",
    "aria-label": "A heat map of the edges",
  });
  frame.replaceChildren(canvas);
  const pen = canvas.getContext("2d");
  pen.fillStyle = getComputedStyle(frame).getPropertyValue("--accent");
  heat.forEach((value, cell) => {
    if (!(value > 0)) return;
    pen.globalAlpha = 0.15 + 0.85 * Math.sqrt(value / hottest);
    pen.fillRect(cell % columns, Math.floor(cell / columns), 1, 1);
  });
}
