// The editor's picture: the draft as a graph in which to select, and to connect by dragging.

import { clamp, svg } from "../../../shell/web/dom.js";
import { Graph, isSmall } from "../../../shell/web/graph.js";
import { readNumber } from "../../../shell/web/numbers.js";
import { visitsOf } from "./periods.js";
import { asShown } from "./scale.js";

const TABLE_OF = { types: "online", items: "offline", type: "online", item: "offline", edge: "edges" };
const USUAL_WORDINGS = ["p = 0.00, w = 00.0", "p=0.00, w=00"];
const UNPLANNED = "color-mix(in srgb, var(--ink) 42%, var(--paper))";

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

// An edge of the draft, as the graph takes it. Few of a large graph's labels are ever read, so each is written then.
class DraftEdge {
  constructor(row, type, item) {
    Object.assign(this, { row, type, item });
  }

  get wordings() {
    const [p, w] = [asShown(this.row.p), asShown(this.row.w)];
    return [`p = ${p}, w = ${w}`, `p=${p}, w=${w}`];
  }
}

// Each side's places from the top. `keys` has the rows' keys in that order; rows that are new since then come last.
function orderOf(draft, keys) {
  const places = (side) => {
    const rank = new Map(keys[side].map((key, place) => [key, place]));
    const rankOf = (place) => rank.get(draft[TABLE_OF[side]][place].key) ?? rank.size;
    return [...draft[TABLE_OF[side]].keys()].sort((a, b) => rankOf(a) - rankOf(b));
  };
  return keys && { types: places("types"), items: places("items") };
}

// Draws the draft, and returns the graph with a function that paints it for a selection and a plan.
export function drawEditorGraph(frame, draft, orderedKeys, { onPick, onRename, onConnect }) {
  const [types, items] = [draft.online, draft.offline].map(
    (rows) => new Map(rows.map((row, place) => [row.key, place])),
  );
  const rows = draft.edges.filter((row) => items.has(row.offline) && types.has(row.online));
  const edges = rows.map((row) => new DraftEdge(row, types.get(row.online), items.get(row.offline)));
  const tables = { ...draft, edges: rows };

  // Dragging from a vertex to one on the other side connects the two.
  const band = svg("path", { class: "band" });
  let start = null;
  function vertex(side, place, layout) {
    const table = TABLE_OF[side];
    const { key } = draft[table][place];
    const onpointerdown = (event) => {
      start = { table, key, point: layout.point(side, place) };
      event.target.releasePointerCapture(event.pointerId); // or a finger's release would come back to this vertex
    };
    const onpointerup = () =>
      start && start.table !== table && onConnect({ [start.table]: start.key, [table]: key });
    return { attributes: { class: table, onpointerdown, onpointerup } };
  }
  const letGo = () => {
    start = null;
    band.removeAttribute("d");
  };
  const onpointermove = (event) => {
    const { left, top } = frame.getBoundingClientRect();
    if (start) band.setAttribute("d", `M${start.point} ${event.clientX - left},${event.clientY - top}`);
  };
  const canvas = svg("svg", {
    role: "img",
    "aria-label": "The instance as a graph",
    onpointermove,
    onpointerup: letGo,
    onpointerleave: letGo,
  });
  canvas.addEventListener("touchmove", (event) => start && event.preventDefault(), { passive: false }); // or the page would scroll
  frame.replaceChildren(canvas);

  function pick(subject, event) {
    const [[kind, place]] = Object.entries(subject);
    const act = event.detail === 2 && kind !== "edge" ? onRename : onPick;
    act(TABLE_OF[kind], tables[TABLE_OF[kind]][place].key);
  }
  const graph = new Graph(
    canvas,
    { ...sidesOf(draft), edges, order: isSmall(edges) ? null : orderOf(draft, orderedKeys) },
    { between: edges.length > 8 ? 13 : 10, usualWordings: USUAL_WORDINGS, vertex, onPick: pick },
  );
  graph.overlay.append(band);

  // `plan` maps an edge's key to how often the LP probes it. Without one, an edge's width is its chance.
  let painted = null;
  function paint(selected, plan) {
    if (painted?.selected === selected && painted.plan === plan) return;
    painted = { selected, plan };
    for (const edge of edges) {
      edge.amount = plan ? (plan.get(edge.row.key) ?? 0) : clamp(readNumber(edge.row.p), 0, 1);
      edge.colour = plan ? null : UNPLANNED;
    }
    const kind = ["type", "item", "edge"].find((each) => TABLE_OF[each] === selected?.table);
    const place = kind ? tables[selected.table].findIndex((row) => row.key === selected.key) : -1;
    graph.show({ selected: place < 0 ? null : { [kind]: place } });
  }
  return { graph, paint };
}
