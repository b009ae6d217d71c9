// The editor's picture: a clickable graph, or a heat map where a graph would be a tangle.

import { clamp, fitText, html, svg, textWidth } from "../../../shell/web/dom.js";
import { placeLabels } from "./labels.js";
import { briefNumber, roughNumber } from "./scale.js";

const MAX_GRAPH_VERTICES = 30;
const MAX_LABELLED_EDGES = 16;

export const fitsAsGraph = (draft) => Math.max(draft.offline.length, draft.online.length) <= MAX_GRAPH_VERTICES;

// The fullest wording comes first. `usual` reserves room, so that labels stay put while a number is dragged.
const EDGE_WORDINGS = [
  { write: (p, w) => `p ${p} · w ${w}`, usual: "p 0.00 · w 00.0", sizes: [1.15, 1] },
  { write: (p, w) => `${p} · ${w}`, usual: "0.00 · 00.0", sizes: [1.1, 1, 0.9] },
];
const edgeWords = (wording, edge) => wording.write(briefNumber(edge.p), briefNumber(edge.w));

function vertexNumbers(table, row) {
  const timeout = briefNumber(row.timeout.trim());
  if (table === "offline") return timeout ? [`timeout ${timeout}`] : [];
  return [`rate ${briefNumber(row.rate)}`, `patience ${timeout || "∞"}`];
}

const lastLabelling = {};

// The largest wording that fits on every edge, and each label's place. Null if there is none.
function edgeLabelling(edges, lines, em, family, margin) {
  if (edges.length > MAX_LABELLED_EDGES) return null;
  const choices = EDGE_WORDINGS.flatMap((wording) => wording.sizes.map((scale) => {
    const size = em * scale;
    const widths = [wording.usual, ...edges.map((edge) => edgeWords(wording, edge))].map((words) => textWidth(words, `600 ${size}px ${family}`));
    return { wording, size, width: Math.max(...widths) + size * 0.7 };
  }));
  const key = JSON.stringify([lines, choices.map((choice) => choice.width)]);
  if (key !== lastLabelling.key) {
    Object.assign(lastLabelling, { key, found: null });
    for (const choice of edges.length > 8 ? choices.slice(2) : choices) {
      const shares = placeLabels(lines, choice.width, choice.size * 1.35, margin);
      if (shares) return (lastLabelling.found = { ...choice, shares });
    }
  }
  return lastLabelling.found;
}

function edgeLabel([x1, y1, x2, y2], share, words, size, family) {
  const [width, height] = [textWidth(words, `600 ${size}px ${family}`) + size * 0.7, size * 1.3];
  const transform = `translate(${x1 + share * (x2 - x1)},${y1 + share * (y2 - y1)}) rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
  return svg("g", { class: "tag", transform },
    svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }), svg("text", { "font-size": size }, words));
}

export function drawEditorGraph(frame, draft, selected, { onPick, onRename, onConnect }) {
  const { width, height } = frame.getBoundingClientRect();
  const { fontFamily, fontSize } = getComputedStyle(frame);
  const em = parseFloat(fontSize);
  const rowHeight = height / Math.max(draft.offline.length, draft.online.length, 2);
  const size = clamp(Math.min(rowHeight * 0.65, width / 26), 10, em * 1.2);
  const [font, small] = [`600 ${size}px ${fontFamily}`, size * 0.88];
  const r = clamp(rowHeight * 0.33, 4, size * 0.65);
  const sides = {};
  for (const table of ["online", "offline"]) {
    const rows = draft[table];
    const pitch = height / Math.max(rows.length, 2);
    const numbered = pitch >= size * (table === "online" ? 3.5 : 2.4);
    const widths = rows.map((row) => textWidth(row.id, font));
    const least = numbered && rows.some((row) => vertexNumbers(table, row).length) ? textWidth("patience 00", `${small}px ${fontFamily}`) : size * 2;
    const room = Math.max(Math.min(Math.max(...widths) + 2, width * (draft.edges.length > 8 ? 0.24 : 0.3)), least);
    const y = new Map(rows.map((row, place) => [row.key, height / 2 + (place - (rows.length - 1) / 2) * pitch]));
    sides[table] = { room, numbered, y, x: table === "online" ? room + r + 10 : width - room - r - 10 };
  }
  const pointOf = (table, key) => [sides[table].x, sides[table].y.get(key)];
  const isSelected = (table, key) => selected?.table === table && selected.key === key;

  const drawn = draft.edges.filter((edge) => sides.offline.y.has(edge.offline) && sides.online.y.has(edge.online));
  const lines = drawn.map((edge) => [...pointOf("online", edge.online), ...pointOf("offline", edge.offline)]);
  const labelling = edgeLabelling(drawn, lines, em, fontFamily, r + 2);
  const [links, labels] = [[], []];
  drawn.forEach((edge, index) => {
    const [line, own] = [lines[index], isSelected("edges", edge.key)];
    const lit = own || isSelected("offline", edge.offline) || isSelected("online", edge.online);
    const group = (...children) => svg("g", { class: `link ${own ? "lit" : lit ? "near" : ""}`, "data-edge": edge.key, onclick: () => onPick("edges", edge.key) }, children);
    const [d, words] = [`M${line.join(" ")}`, edgeWords(EDGE_WORDINGS[0], edge)];
    links.push(group(svg("title", {}, words), svg("path", { class: "target", d }), svg("path", { class: "wire", d })));
    if (labelling) labels.push(group(edgeLabel(line, labelling.shares[index], edgeWords(labelling.wording, edge), labelling.size, fontFamily)));
    else if (own) labels.push(group(edgeLabel(line, 0.5, words, em, fontFamily)));
  });

  // Dragging from a vertex to one on the other side connects the two.
  const band = svg("path", { class: "band" });
  let start = null;
  const vertices = Object.entries(sides).flatMap(([table, { room, numbered }]) => draft[table].map((row) => {
    const side = table === "online" ? -1 : 1;
    const texts = [fitText(row.id, room, font), ...(numbered ? vertexNumbers(table, row) : [])];
    const reach = Math.max(r, texts.length * size * 0.55);
    const attributes = {
      class: `vertex ${table} ${isSelected(table, row.key) ? "lit" : ""}`,
      transform: `translate(${pointOf(table, row.key)})`,
      onclick: (event) => (event.detail === 2 ? onRename : onPick)(table, row.key),
      onpointerdown: () => { start = { table, key: row.key }; },
      onpointerup: () => start && start.table !== table && onConnect({ [start.table]: start.key, [table]: row.key }),
    };
    return svg("g", attributes, svg("title", {}, row.id),
      svg("rect", { x: side < 0 ? -room - r - 10 : -r, y: -reach, width: room + 2 * r + 10, height: 2 * reach }), svg("circle", { r }),
      texts.map((text, place) => svg("text", {
        class: place ? "numbers" : "name", x: side * (r + 8), y: (place - (texts.length - 1) / 2) * size * 1.08,
        "font-size": place ? small : size, "text-anchor": side < 0 ? "end" : "start",
      }, text)));
  }));
  const letGo = () => { start = null; band.removeAttribute("d"); };
  const onpointermove = (event) => {
    const { left, top } = frame.getBoundingClientRect();
    if (start) band.setAttribute("d", `M${pointOf(start.table, start.key)} ${event.clientX - left},${event.clientY - top}`);
  };
  const attributes = { role: "img", "aria-label": "The instance as a graph", style: `--thickest: ${Math.min(r * 0.7, 50 / drawn.length ** 0.8)}px` };
  frame.replaceChildren(svg("svg", { ...attributes, onpointermove, onpointerup: letGo, onpointerleave: letGo }, svg("g", { class: "wires" }, links), band, labels, vertices));
}

// In place, so that results never replace an edge between the press and the release of a click.
// `plan` maps an edge's key to how often the LP offers it. Without one, an edge's width is its chance.
export function paintEdges(frame, draft, plan) {
  const amounts = plan ?? new Map(draft.edges.map((edge) => [edge.key, clamp(roughNumber(edge.p), 0, 1)]));
  const most = plan ? Math.max(...plan.values()) || 1 : 1;
  for (const link of frame.querySelectorAll(".link")) {
    const amount = amounts.get(Number(link.dataset.edge)) ?? 0;
    link.dataset.plan = !plan ? "" : amount > 0 ? "used" : "unused";
    link.style.setProperty("--amount", amount / most);
  }
}

export function drawEditorHeatMap(frame, draft) {
  const [columns, rows] = [draft.offline, draft.online].map((vertices) => clamp(vertices.length, 1, 200));
  const bins = (vertices, count) => new Map(vertices.map((row, place) => [row.key, Math.floor((place * count) / vertices.length)]));
  const [column, row] = [bins(draft.offline, columns), bins(draft.online, rows)];
  const heat = new Float64Array(columns * rows);
  for (const edge of draft.edges) heat[row.get(edge.online) * columns + column.get(edge.offline)] += roughNumber(edge.p);
  const hottest = heat.reduce((most, value) => Math.max(most, value), 0);
  const canvas = html("canvas", { width: columns, height: rows, role: "img", "aria-label": "A heat map of the edges" });
  frame.replaceChildren(canvas);
  const pen = canvas.getContext("2d");
  pen.fillStyle = getComputedStyle(frame).getPropertyValue("--accent");
  heat.forEach((value, cell) => {
    if (!(value > 0)) return;
    pen.globalAlpha = 0.15 + 0.85 * Math.sqrt(value / hottest);
    pen.fillRect(cell % columns, Math.floor(cell / columns), 1, 1);
  });
}
