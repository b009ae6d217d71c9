// The one drawer of a bipartite graph: buyer types on the left, and items on the right.

import { clamp, fitText, svg, textWidth } from "./dom.js";
import { placeLabels } from "./graph_labels.js";
import "./graph.css";

export const LEAST_FONT = 11;
const NOTE = 0.86; // of a name's size
const LINE = 1.08;
const MOST_LABELS = 16;

export const widest = (texts, family, weight = 700) =>
  Math.max(0, ...texts.map((text) => textWidth(text, `${weight} 100px ${family}`))) / 100;

// It lays out two sides, each a list of { name, notes, brief }, and then draws their parts. Widths are in ems until sized.
export class Graph {
  // `between` is the room that the edges need. `sizedFor` has stand-ins for a side whose texts change, so that it stays put.
  constructor(frame, sides, { between = 9, fewestRows = 2, sizedFor = sides } = {}) {
    const { width, height } = frame.getBoundingClientRect();
    const { fontSize, fontFamily } = getComputedStyle(frame);
    const rows = Math.max(sides.types.length, sides.items.length, fewestRows);
    Object.assign(this, {
      sides,
      height,
      rows,
      fewestRows,
      family: fontFamily,
      em: parseFloat(fontSize),
      rowHeight: height / rows,
    });
    const largest = Math.min(this.rowHeight * 0.62, this.em * 1.22, width / 20);
    const [types, items] = ["types", "items"].map((side) =>
      this.#measure(side, sizedFor[side], largest, width),
    );
    const fixed = between + 4; // with the vertices and their gaps
    const beside = Math.max(
      Math.min(largest, Math.max(width / (types.room + items.room + fixed), width / 36)),
      LEAST_FONT,
    );
    // In a narrow picture with tall rows, the texts can be much larger under their vertices.
    const below = Math.min(
      largest,
      this.rowHeight / (3.1 + LINE * Math.max(types.lines, items.lines)),
      width / ((types.room + items.room) / 2 + fixed - 1),
    );
    this.under = below > 1.15 * beside;
    const size = (this.size = this.under ? below : beside);
    const r = (this.r = clamp(this.rowHeight * 0.33, 4, size * 0.75));
    const scale = size * (this.under ? 1 : clamp((width / size - fixed) / (types.room + items.room), 0.3, 1));
    for (const side of [types, items])
      Object.assign(side, { room: side.room * scale, nameRoom: side.nameRoom * scale });
    const inset = ({ room }) => (this.under ? Math.max(room / 2, 1.2 * r) : room + r + 10);
    this.columns = { types: { ...types, x: inset(types) }, items: { ...items, x: width - inset(items) } };
  }

  // Notes go below a name where rows are tall enough, else after an item's name. A narrow picture has only the brief one.
  #measure(side, vertices, size, width) {
    const lines = Math.max(0, ...vertices.map(({ notes }) => notes.length));
    const name = Math.min(
      1.05 *
        widest(
          vertices.map((vertex) => vertex.name),
          this.family,
        ) +
        0.2,
      9,
    ); // small text runs wide
    const pitch = this.height / Math.max(this.sides[side].length, this.fewestRows);
    if (pitch >= size * (1.3 + LINE * lines)) {
      const room = Math.max(
        name,
        NOTE *
          widest(
            vertices.flatMap(({ notes }) => notes),
            this.family,
            400,
          ),
      );
      return { lines, room, nameRoom: room };
    }
    const after = ({ notes, brief = "" }) => (side === "types" ? "" : width < 460 ? brief : notes.join(", "));
    return {
      lines,
      room: name + NOTE * widest(vertices.map(after), this.family, 400),
      nameRoom: name,
      after,
    };
  }

  point(side, place) {
    const count = this.sides[side].length;
    const pitch = this.height / (this.under ? this.rows : Math.max(count, this.fewestRows));
    return [
      this.columns[side].x,
      this.height / 2 - (this.under ? this.size : 0) + (place - (count - 1) / 2) * pitch,
    ];
  }

  // With a `tail`, it bends, to run level for so many ems before its item.
  path(type, item, tail = 0) {
    const { x1, y1, x2, y2 } = this.#ends({ type, item });
    const bend = Math.max(x2 - tail * this.size, x1 + 20);
    return tail
      ? `M${x1},${y1} C${(x1 + bend) / 2},${y1} ${(x1 + bend) / 2},${y2} ${bend},${y2} H${x2 - this.r}`
      : `M${x1},${y1} ${x2},${y2}`;
  }

  vertex(side, place, attributes = {}, mark = svg("circle", { r: this.r })) {
    const { size, r, under } = this;
    const [vertex, column] = [this.sides[side][place], this.columns[side]];
    const { name, notes } = vertex;
    const [start, isInline] = [(side === "types" ? -1 : 1) * (r + 8), Boolean(column.after)];
    const texts = [
      fitText(name, column.nameRoom, `700 ${size}px ${this.family}`),
      ...(isInline ? [column.after(vertex)] : notes),
    ];
    const at = (line) =>
      under
        ? { y: r + size * (0.8 + line * LINE) }
        : isInline
          ? { x: start + line * (column.nameRoom + 0.2 * size) }
          : { x: start, y: (line - (texts.length - 1) / 2) * size * LINE };
    const reach = Math.max(r, isInline ? 0 : texts.length * size * 0.55);
    const target = under
      ? { x: -column.room / 2, y: -1.5 * r, width: column.room, height: 2.5 * r + 2 * reach }
      : {
          x: side === "types" ? -column.room - r - 10 : -r,
          y: -reach,
          width: column.room + 2 * r + 10,
          height: 2 * reach,
        };
    return svg(
      "g",
      {
        ...attributes,
        class: `vertex ${side} ${under ? "under" : ""} ${attributes.class ?? ""}`,
        transform: `translate(${this.point(side, place)})`,
      },
      svg("title", {}, name),
      svg("rect", { class: "target", ...target }),
      mark,
      texts.map((text, line) =>
        svg(
          "text",
          { class: line ? "note" : "name", "font-size": size * (line ? NOTE : 1), ...at(line) },
          text,
        ),
      ),
    );
  }

  // A label for each of the edges { type, item, wordings }, or null if they do not all fit. The first of the wordings
  // that fits everywhere is used. `usual` has a stand-in for each, so that labels stay put while a number is dragged.
  labels(edges, usual = []) {
    if (!edges.length || edges.length > MOST_LABELS) return null;
    const choices = edges[0].wordings.flatMap((_, wording) =>
      [1.12, 1, 0.9].map((scale) => {
        const ems = widest(
          [usual[wording] ?? "", ...edges.map(({ wordings }) => wordings[wording])],
          this.family,
          600,
        );
        return { wording, size: this.em * scale, width: (ems + 0.7) * this.em * scale };
      }),
    );
    const found = firstThatFits(
      edges.map((edge) => this.#ends(edge)),
      edges.length > 8 ? choices.slice(-3) : choices,
      this.r + 2,
    );
    return (
      found &&
      edges.map((edge, index) =>
        this.label(edge, edge.wordings[found.wording], found.shares[index], found.size),
      )
    );
  }

  label(edge, words, share = 0.5, size = this.em) {
    const { x1, y1, x2, y2 } = this.#ends(edge);
    const [width, height] = [(widest([words], this.family, 600) + 0.7) * size, size * 1.3];
    const transform = `translate(${x1 + share * (x2 - x1)},${y1 + share * (y2 - y1)}) rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
    return svg(
      "g",
      { class: "tag", transform },
      svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }),
      svg("text", { "font-size": size }, words),
    );
  }

  #ends({ type, item }) {
    const [[x1, y1], [x2, y2]] = [this.point("types", type), this.point("items", item)];
    return { x1, y1, x2, y2 };
  }
}

const lastLabelling = {}; // placing takes too long for every step of a drag

function firstThatFits(lines, choices, margin) {
  const key = JSON.stringify([lines, choices]);
  if (key === lastLabelling.key) return lastLabelling.found;
  Object.assign(lastLabelling, { key, found: null });
  for (const choice of choices) {
    const shares = placeLabels(lines, choice.width, choice.size * 1.35, margin);
    if (shares) return (lastLabelling.found = { ...choice, shares });
  }
  return null;
}
