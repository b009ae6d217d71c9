// The editor's picture: a clickable graph, or a heat map where a graph would be a tangle.

const MAX_GRAPH_VERTICES = 30;

const fitsAsGraph = (draft) => Math.max(draft.offline.length, draft.online.length) <= MAX_GRAPH_VERTICES;
const roughNumber = (text) => parseFloat(text.replace(",", ".")) / (text.includes("%") ? 100 : 1) || 0;

function drawEditorGraph(frame, draft, selected, onPick) {
  const { width, height } = frame.getBoundingClientRect();
  const style = getComputedStyle(frame);
  const rowHeight = height / Math.max(draft.offline.length, draft.online.length, 4);
  const size = clamp(Math.min(rowHeight * 0.65, width / 24), 10, parseFloat(style.fontSize) * 1.2);
  const font = `600 ${size}px ${style.fontFamily}`;
  const r = clamp(rowHeight * 0.33, 4, size * 0.75);
  const room = (rows) => Math.min(Math.max(size * 2, ...rows.map((row) => textWidth(row.id, font))) + 2, width * 0.27);
  const rooms = { online: room(draft.online), offline: room(draft.offline) };
  const x = { online: rooms.online + r + 14, offline: width - rooms.offline - r - 14 };
  const places = (rows) => new Map(rows.map((row, place) => [row.key, rowY(place, rows.length, height)]));
  const y = { online: places(draft.online), offline: places(draft.offline) };
  const isSelected = (table, key) => selected?.table === table && selected.key === key;

  const labels = [];
  const edges = draft.edges.filter((edge) => y.offline.has(edge.offline) && y.online.has(edge.online)).map((edge) => {
    const ends = [y.online.get(edge.online), y.offline.get(edge.offline)];
    const d = curve(x.online, ends[0], x.offline, ends[1]);
    const lit = isSelected("edges", edge.key) || isSelected("offline", edge.offline) || isSelected("online", edge.online);
    const words = `p ${edge.p} · w ${edge.w}`;
    if (lit) {
      const byType = selected.table === "offline";
      const place = { x: byType ? x.online + r + 8 : x.offline - r - 8, y: ends[byType ? 0 : 1] };
      labels.push(svg("text", { class: "tag", ...place, "text-anchor": byType ? "start" : "end", "font-size": size * 0.9 }, words));
    }
    return svg("g", { class: `link ${lit ? "lit" : ""}`, "data-edge": edge.key, onclick: () => onPick("edges", edge.key) },
      svg("title", {}, words), svg("path", { class: "target", d }),
      svg("path", { d, "stroke-width": (0.1 + 0.55 * clamp(roughNumber(edge.p), 0, 1)) * r }));
  });
  const vertices = ["online", "offline"].flatMap((table) => draft[table].map((row) => {
    const side = table === "online" ? -1 : 1;
    const attributes = { class: `vertex ${table} ${isSelected(table, row.key) ? "lit" : ""}`, transform: `translate(${x[table]},${y[table].get(row.key)})` };
    return svg("g", { ...attributes, onclick: () => onPick(table, row.key) },
      svg("title", {}, row.id),
      svg("rect", { x: side < 0 ? -x.online : -r, y: -r, width: rooms[table] + 2 * r + 14, height: 2 * r }), svg("circle", { r }),
      svg("text", { x: side * (r + 9), "text-anchor": side < 0 ? "end" : "start" }, fitText(row.id, rooms[table], font)));
  }));
  const background = (event) => event.target === event.currentTarget && onPick(null);
  frame.replaceChildren(svg("svg", { "font-size": size, role: "img", "aria-label": "The instance as a graph", onclick: background }, edges, labels, vertices));
}

function drawEditorHeatMap(frame, draft) {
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
