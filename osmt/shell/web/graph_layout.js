// Where the parts of a bipartite graph go, and how large they are. graph.js puts them together.

import { clamp, fitText, svg, textWidth } from "./dom.js";
import { placeLabels } from "./graph_labels.js";

const LEAST_FONT = 11;
const LEAST_PITCH = 12; // closer than this, a side is crowded: it zigzags, and names only what is in focus
const ZIGZAG_PITCH = 24;
const ZIGZAG_WIDTH = 0.15; // of the picture's
const NOTE = 0.86; // of a name's size
const LINE = 1.08;
const MOST_LABELS = 16;
const SIDES = ["types", "items"];

export const widest = (texts, family, weight = 700) =>
  Math.max(0, ...texts.map((text) => textWidth(text, `${weight} 100px ${family}`))) / 100;

// Moves heights apart until they are `gap` from each other, between 0 and `height`, and keeps their order.
export function spreadApart(heights, gap, height) {
  const rising = heights.map((_, index) => index).sort((a, b) => heights[a] - heights[b]);
  const top = ({ sum, count }) => clamp(sum / count - (count * gap) / 2, 0, height - count * gap);
  const clusters = [];
  for (const index of rising) {
    let cluster = { sum: heights[index], count: 1 };
    while (clusters.length && top(clusters.at(-1)) + clusters.at(-1).count * gap > top(cluster)) {
      const above = clusters.pop();
      cluster = { sum: above.sum + cluster.sum, count: above.count + cluster.count };
    }
    clusters.push(cluster);
  }
  const spread = [];
  for (const cluster of clusters)
    for (let row = 0; row < cluster.count; row++) spread[rising.shift()] = top(cluster) + (row + 0.5) * gap;
  return spread;
}

// Lays out two sides, each a list of { name, notes, brief }, and draws their parts. Widths are in ems until sized.
export class Layout {
  // `order` lists each side's vertices from the top. `between` is the room that the edges need.
  // `sizedFor` has stand-ins for a side whose texts change, so that it stays put.
  constructor(canvas, sides, { order, between = 9, fewestRows = 2, sizedFor = sides } = {}) {
    const { width, height } = canvas.getBoundingClientRect();
    const { fontSize, fontFamily } = getComputedStyle(canvas);
    const isCrowded = (side) => sides[side].length * LEAST_PITCH > height;
    const rows = Math.max(...SIDES.map((side) => (isCrowded(side) ? 0 : sides[side].length)), fewestRows);
    const em = parseFloat(fontSize);
    Object.assign(this, { sides, height, rows, fewestRows, family: fontFamily, em });
    const rowHeight = height / rows;
    const hasCrowd = SIDES.some(isCrowded);
    const largest = Math.min(
      Math.max(rowHeight * 0.62, Math.min(rowHeight * 0.85, 0.9 * em)),
      em * (hasCrowd ? 1 : 1.22),
      width / 20,
    );
    const [types, items] = SIDES.map((side) => ({
      ...this.#measure(side, sizedFor[side], largest, width),
      isCrowded: isCrowded(side),
      places: order && new Map(order[side].map((vertex, place) => [vertex, place])),
    }));
    const fixed = between + 4 + 5 * SIDES.filter(isCrowded).length; // with the vertices and their gaps
    const beside = Math.max(
      Math.min(largest, Math.max(width / (types.room + items.room + fixed), width / 36)),
      LEAST_FONT,
    );
    // In a narrow picture with tall rows, the texts can be much larger under their vertices.
    const below = Math.min(
      largest,
      rowHeight / (3.1 + LINE * Math.max(types.lines, items.lines)),
      width / ((types.room + items.room) / 2 + fixed - 1),
    );
    this.under = !hasCrowd && below > 1.15 * beside;
    const size = (this.size = this.under ? below : beside);
    this.r = clamp(rowHeight * 0.36, 4, size * 0.75);
    const scale = size * (this.under ? 1 : clamp((width / size - fixed) / (types.room + items.room), 0.3, 1));
    this.columns = {
      types: this.#column("types", types, scale, width),
      items: this.#column("items", items, scale, width),
    };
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

  // A side in pixels. `x` is its inner edge, from which it zigzags `outward` in so many `files`, `step` apart.
  #column(side, measured, scale, width) {
    const pitch = this.height / this.sides[side].length;
    const breadth = ZIGZAG_WIDTH * width;
    const fitting = Math.round(Math.min(ZIGZAG_PITCH / pitch, Math.sqrt(breadth / pitch)));
    const files = measured.isCrowded ? Math.max(fitting, 1) : 1;
    const step = measured.isCrowded ? Math.min(pitch * files, breadth / files) : 0;
    const r = measured.isCrowded ? Math.max(0.38 * step, 1) : this.r;
    // A crowded side has only its names to go by, so they are not squeezed.
    const nameRoom = measured.isCrowded
      ? Math.min(measured.nameRoom * this.size, breadth)
      : measured.nameRoom * scale;
    const room = Math.max(measured.room * scale, nameRoom);
    const nameGap = (files - 1) * step + r + (measured.isCrowded ? this.size : 8);
    const inset = this.under ? Math.max(room / 2, 1.2 * r) : room + nameGap + 2;
    const [x, outward] = side === "types" ? [inset, -1] : [width - inset, 1];
    return { ...measured, room, nameRoom, nameGap, files, step, r, x, outward };
  }

  point(side, vertex) {
    const { x, r, outward, files, step, places, isCrowded } = this.columns[side];
    const [count, place] = [this.sides[side].length, places?.get(vertex) ?? vertex];
    const height = this.height - (isCrowded ? 2 * r : 0);
    const pitch = height / (this.under ? this.rows : Math.max(count, this.fewestRows));
    return [
      x + outward * (place % files) * step,
      this.height / 2 - (this.under ? this.size : 0) + (place - (count - 1) / 2) * pitch,
    ];
  }

  path({ type, item }) {
    return `M${this.point("types", type)} ${this.point("items", item)}`;
  }

  // A vertex's mark, with its texts unless its side is crowded.
  vertex(side, vertex, attributes = {}, mark = svg("circle", { r: this.columns[side].r })) {
    const { size, under } = this;
    const { r, room, outward, nameGap, isCrowded, after } = this.columns[side];
    const { name, notes } = this.sides[side][vertex];
    const reach = Math.max(r, after ? 0 : (1 + notes.length) * size * 0.55);
    const target = under
      ? { x: -room / 2, y: -1.5 * r, width: room, height: 2.5 * r + 2 * reach }
      : { x: outward < 0 ? -room - r - 10 : -r, y: -reach, width: room + 2 * r + 10, height: 2 * reach };
    return svg(
      "g",
      {
        ...attributes,
        class: `vertex ${side} ${under ? "under" : ""} ${isCrowded ? "crowded" : ""} ${attributes.class ?? ""}`,
        transform: `translate(${this.point(side, vertex)})`,
      },
      svg("title", {}, name),
      !isCrowded && svg("rect", { class: "target", ...target }),
      mark,
      !isCrowded && this.#texts(side, vertex, outward * nameGap),
    );
  }

  // The names of some vertices of a crowded side, each with a line to its vertex. Those with no room are left out.
  callouts(side, vertices) {
    const { x, r, outward, nameGap, isCrowded } = this.columns[side];
    if (!isCrowded) return [];
    const gap = this.size * 1.2;
    const named = vertices.slice(0, Math.floor(this.height / gap));
    const points = named.map((vertex) => this.point(side, vertex));
    const heights = spreadApart(
      points.map(([, y]) => y),
      gap,
      this.height,
    );
    const start = x + outward * nameGap;
    return named.map((vertex, index) =>
      svg(
        "g",
        { class: `callout ${side}` },
        svg("circle", { cx: points[index][0], cy: points[index][1], r: 1.3 * r }),
        svg("path", { d: `M${points[index]} ${start - outward * 3},${heights[index]}` }),
        svg("g", { transform: `translate(0,${heights[index]})` }, this.#texts(side, vertex, start)),
      ),
    );
  }

  // A vertex's name and notes: under it, or from `start` in one line or in several.
  #texts(side, vertex, start) {
    const { size, r, under } = this;
    const [own, { nameRoom, after }] = [this.sides[side][vertex], this.columns[side]];
    const texts = [
      fitText(own.name, nameRoom, `700 ${size}px ${this.family}`),
      ...(after ? [after(own)] : own.notes),
    ];
    function placeOf(line) {
      if (under) return { y: r + size * (0.8 + line * LINE) };
      if (after) return { x: start + line * (nameRoom + 0.2 * size) };
      return { x: start, y: (line - (texts.length - 1) / 2) * size * LINE };
    }
    return texts.map((text, line) =>
      svg(
        "text",
        { class: line ? "note" : "name", "font-size": size * (line ? NOTE : 1), ...placeOf(line) },
        text,
      ),
    );
  }

  // A label for each of the edges { type, item, wordings }, or null if they do not all fit. The first of the wordings
  // that fits everywhere is used. `usual` has a stand-in for each, so that labels stay put while a number is dragged.
  labels(edges, usual = [], scales = [1.12, 1, 0.9, 0.82]) {
    if (!edges.length || edges.length > MOST_LABELS) return null;
    const choices = edges[0].wordings.flatMap((_, wording) =>
      scales.map((scale) => {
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
      edges.length > 8 ? choices.slice(-4) : choices,
      Math.max(...Object.values(this.columns).map(({ r, files, step }) => r + (files - 1) * step)) + 2,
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
