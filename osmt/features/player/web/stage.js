// Draws one lane's graph at one step. It decides nothing: the storyboard says what happened.

import { clamp, curve, fitText, svg, textWidth } from "../../../shell/web/dom.js";

export const ITEM_STATES = ["safe", "sold", "discarded", "exhausted"];
const BEFORE_ORDER = ["arrive", "star", "round"];
export const buyerHasLeft = (step) => step.kind === "discard" && !step.attended;

export function stateGlyph(state, r) {
  const d = r * 0.5;
  const shapes = {
    safe: [svg("circle", { r })],
    sold: [svg("rect", { x: -r, y: -r, width: 2 * r, height: 2 * r, rx: r / 3 }), svg("path", { d: `M${-d},0 L${-d / 4},${d * 0.8} L${d},${-d * 0.8}` })],
    discarded: [svg("path", { d: `M${-1.4 * d},${-1.4 * d} L${1.4 * d},${1.4 * d} M${1.4 * d},${-1.4 * d} L${-1.4 * d},${1.4 * d}` })],
    exhausted: [svg("circle", { r: r * 0.9 }), svg("path", { d: `M${-1.3 * d},${1.3 * d} L${1.3 * d},${-1.3 * d}` })],
  };
  return svg("g", { class: `glyph ${state}` }, shapes[state]);
}

export function itemStates(board, lane, index) {
  const states = board.items.map((item) => ({ state: "safe", left: item.timeout }));
  for (let i = 0; i <= index; i++) {
    for (const [item, state, left] of lane.steps[i].changes || []) states[item] = { state, left };
  }
  return states;
}

function statusWords({ state, left }, terms) {
  if (state !== "safe") return terms[state];
  return left === null ? "" : `${left} ${terms.probe}${left === 1 ? "" : "s"} left`;
}

const isOffered = (spoke, step) => spoke.rank !== null && spoke.rank < step.done;

// How one edge of the arriving star looks at this step. Without a plan, nothing is known of an edge until it is offered.
function spokeLook(spoke, round, step, planned, terms) {
  if (step.kind === "star") return { look: "lit", label: spoke.label };
  if (spoke.rank === null && planned) return { look: "dropped", label: spoke.label };
  if (isOffered(spoke, step)) {
    const { real, success } = round.probes[spoke.rank];
    const label = real ? (success ? "✓ bought" : "✗ refused") : `pretend ${success ? "✓" : "✗"}`;
    const current = spoke.rank === step.done - 1 && ["probe", "pretend"].includes(step.kind);
    return { look: `${real ? "real" : "pretend"} ${success ? "success" : "failure"}`, label, current };
  }
  if (["sale", "leave"].includes(step.kind)) return { look: "dropped", label: planned ? terms.unreached : "not offered" };
  if (!planned) return { look: "lit", label: spoke.label };
  return { look: "chosen", label: spoke.label, current: step.kind === "reach" && spoke.rank === step.done };
}

// Where the whole graph does not fit: the part of the star around the edge being probed.
function itemsInView(round, step, height) {
  if (step.kind === "discard") return step.changes.slice(0, Math.floor(height / 30)).map(([item]) => item);
  const room = Math.max(Math.floor(height / 30), 1);
  const rank = step.kind === "reach" ? step.done : Math.max(step.done - 1, 0);
  const distance = (spoke) => (spoke.rank === null ? Infinity : Math.abs(Math.floor(spoke.rank / room) - Math.floor(rank / room)));
  const nearest = [...round.star].sort((a, b) => distance(a) - distance(b) || 0).slice(0, room);
  return nearest.map((spoke) => spoke.item).sort((a, b) => a - b);
}

const LEAST_FONT = 11;
const PILL_FONT = 0.85; // of the names' size
const OUTCOMES = ["not reached", "not offered", "pretend ✓"];

const longest = (texts) => [...new Set(texts)].sort((a, b) => b.length - a.length).slice(0, 20);
const widest = (texts, family) => Math.max(...texts.map((text) => textWidth(text, `600 100px ${family}`))) / 100;

// The longest text of each column, in the whole run and both lanes, so that the columns stay put from step to step.
function longestTexts(board) {
  return (board.longestTexts ??= {
    types: longest(board.types.map((type) => type.name)),
    items: longest(board.items.map((item) => item.name)),
    labels: longest([...OUTCOMES, ...board.lanes.flatMap((lane) => lane.rounds.flatMap((round) => round.star.map((spoke) => spoke.label)))]),
  });
}

// The largest text at which the columns fit side by side. Where none does, the names are cut short. Widths are in ems.
// A narrow picture with `tallRows` pixels to a row has its names `under` their vertices, if they are much larger there.
function fitColumns(board, width, largest, family, tallRows) {
  const texts = longestTexts(board);
  const [types, items] = [texts.types, texts.items].map((names) => Math.min(widest(names, family) + 0.2, 9));
  const pill = widest(texts.labels, family) * PILL_FONT + 0.8;
  const statusWidth = board.items.some((item) => item.timeout) ? 5.6 : 0.47 * board.terms.discarded.length;
  const status = width < 460 ? 1.2 : statusWidth;
  const fixed = pill + status + 10; // with the vertices, the gaps, and room for the edges to bend
  const size = Math.max(Math.min(largest, Math.max(width / (types + items + fixed), width / 38)), LEAST_FONT);
  const itemsUnder = Math.max(items, statusWidth);
  const sizeUnder = Math.min(largest, tallRows / 4.2, width / ((types + itemsUnder) / 2 + pill + 9));
  if (sizeUnder > 1.15 * size) return { size: sizeUnder, typeRoom: types * sizeUnder, itemRoom: itemsUnder * sizeUnder, under: true };
  const share = clamp((width / size - fixed) / (types + items), 0.3, 1);
  return { size, typeRoom: types * share * size, itemRoom: items * share * size, statusRoom: status * size };
}

export function drawStage(canvas, board, lane, index, states, motion) {
  const step = lane.steps[index];
  const round = lane.rounds[step.round - 1];
  const { width, height } = canvas.getBoundingClientRect();
  const whole = board.edges && height >= LEAST_FONT * Math.max(board.types.length, board.items.length);
  const types = whole ? board.types.map((_, type) => type) : [round.type];
  const items = whole ? board.items.map((_, item) => item) : itemsInView(round, step, height);
  const rowHeight = height / Math.max(types.length, items.length, 4);
  const { fontSize, fontFamily } = getComputedStyle(canvas);
  const largest = Math.min(rowHeight * 0.62, parseFloat(fontSize) * 1.25);
  const { size, typeRoom, itemRoom, statusRoom, under } = fitColumns(board, width, largest, fontFamily, whole ? rowHeight : 0);
  const font = `600 ${size}px ${fontFamily}`;
  const r = clamp(rowHeight * 0.34, 5, size * 0.8);
  const typeX = under ? Math.max(typeRoom / 2, 1.2 * r) : typeRoom + r + 12;
  const itemX = width - (under ? itemRoom / 2 : itemRoom + statusRoom + r + 16);
  const pillWidth = (widest([...OUTCOMES, ...round.star.map((spoke) => spoke.label)], fontFamily) * PILL_FONT + 0.8) * size;
  const pillX = itemX - r - 8 - pillWidth;
  const middle = height / 2 - (under ? size : 0);
  const rowOf = (column) => {
    const rows = under ? Math.max(types.length, items.length, 3) : Math.max(column.length, 4);
    return (vertex) => middle + (column.indexOf(vertex) - (column.length - 1) / 2) * (height / rows);
  };
  const [typeY, itemY] = [rowOf(types), rowOf(items)];
  const place = (x, line = 0) => (under ? { y: r + size * (0.8 + line) } : { x });
  const bend = Math.max(itemX - size * 7.2, typeX + 20);
  const route = (type, item) => `${curve(typeX, typeY(type), bend, itemY(item))} H${itemX - r}`;

  const background = (whole ? board.edges : []).map(([item, type]) =>
    svg("path", { class: `edge ${states[item].state === "safe" ? "" : "gone"}`, d: route(type, item) }));
  const spokes = [], pills = [], moving = [];
  const isInPlay = (spoke) => (lane.planned ? !(spoke.gone && step.kind === "star") : states[spoke.item].state === "safe" || isOffered(spoke, step));
  const inPlay = step.kind === "arrive" || buyerHasLeft(step) ? [] : round.star.filter(isInPlay);
  const star = inPlay.filter((spoke) => items.includes(spoke.item));
  for (const spoke of star) {
    const { look, label, current } = spokeLook(spoke, round, step, lane.planned, board.terms);
    const path = route(round.type, spoke.item);
    const classes = `${look} ${current ? "current" : ""}`;
    const ranked = lane.planned ? spoke.rank !== null && !BEFORE_ORDER.includes(step.kind) : isOffered(spoke, step);
    const line = svg("path", { class: `spoke ${classes}`, d: path, "data-item": spoke.item });
    const pillHeight = Math.min(size * 1.45, rowHeight - 2);
    const pill = svg("g", { class: `pill ${classes}`, transform: `translate(${pillX},${itemY(spoke.item)})`, "data-item": spoke.item },
      svg("rect", { y: -pillHeight / 2, width: pillWidth, height: pillHeight, rx: pillHeight / 2 }),
      svg("text", { x: pillWidth / 2, "font-size": size * PILL_FONT }, label),
      ranked && svg("g", { class: "rank", transform: `translate(${-size * 0.8},0)` },
        svg("circle", { r: Math.min(size * 0.65, rowHeight / 2 - 1) }), svg("text", { "font-size": size * 0.8 }, String(spoke.rank + 1))));
    spokes.push(line);
    pills.push(pill);
    if (!motion) continue;
    if (["star", "round", "order"].includes(step.kind)) {
      for (const node of step.kind === "order" ? pill.querySelectorAll(".rank") : [line, pill]) {
        node.animate([{ opacity: step.kind === "round" ? 0.6 : 0, offset: 0 }], { duration: motion, easing: "ease-out" });
      }
    } else if (current && step.kind !== "reach") {
      const token = svg("circle", { class: `token ${look}`, r: r * 0.7 });
      token.style.offsetPath = `path("${path}")`;
      token.animate([{ offsetDistance: "0%", opacity: 1 }, { offsetDistance: "100%", opacity: 1 }], { duration: motion * 1.6, easing: "ease-in-out" });
      pill.animate([{ opacity: 0 }, { opacity: 0, offset: 0.8 }, { opacity: 1 }], motion * 1.8);
      moving.push(token);
    }
  }

  const pop = (node) => motion && node.animate([{ transform: "scale(1.9)" }, { transform: "scale(1)" }], { duration: motion * 1.4, easing: "ease-out" });
  const buyers = types.map((type) => {
    const here = type === round.type && !buyerHasLeft(step);
    const dot = svg("circle", { r: here ? r * 1.15 : r * 0.75 });
    if (here && step.kind === "arrive") pop(dot);
    const name = board.types[type].name;
    return svg("g", { class: `buyer ${here ? "here" : ""}`, transform: `translate(${typeX},${typeY(type)})`, "data-type": type },
      svg("title", {}, name), dot, svg("text", place(-r - 9), fitText(name, typeRoom, font)));
  });
  const goods = items.map((item) => {
    const { state, left } = states[item];
    const glyph = stateGlyph(state, r);
    if (step.changes?.some(([changed]) => changed === item)) pop(glyph);
    const name = board.items[item].name;
    const status = width < 460 && !under ? (state === "safe" && left !== null ? String(left) : "") : statusWords(states[item], board.terms);
    return svg("g", { class: `item ${state}`, transform: `translate(${itemX},${itemY(item)})`, "data-item": item, "data-state": state },
      svg("title", {}, name), glyph,
      svg("text", { class: "name", ...place(r + 8) }, fitText(name, itemRoom, font)),
      svg("text", { class: "status", ...place(r + 14 + itemRoom, 1), "font-size": size * 0.85 }, status));
  });
  const unseen = whole || !star.length ? 0 : round.hidden + inPlay.length - star.length;
  const more = unseen > 0 && svg("text", { class: "more", x: 0, y: height - size, "font-size": size * 0.85 }, `${unseen} more not shown`);
  canvas.replaceChildren(svg("g", { class: under && "under", "font-size": size }, background, spokes, pills, moving, buyers, goods, more));
}

// Every item of a large instance as one cell. Size and shape tell the states apart as well as colour.
export function drawStrip(canvas, states) {
  const { width, height } = canvas.getBoundingClientRect();
  if (!width || !height) return;
  const scale = window.devicePixelRatio;
  [canvas.width, canvas.height] = [width * scale, height * scale];
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  let rows = 1;
  while (Math.ceil(states.length / rows) * (height / rows) > width) rows++;
  const cell = Math.min(height / rows, 22);
  const style = getComputedStyle(canvas);
  const colours = Object.fromEntries(ITEM_STATES.map((state) => [state, style.getPropertyValue(`--${state}`)]));
  states.forEach(({ state }, item) => {
    const tall = state === "safe" || state === "sold" ? 0.8 : 0.3;
    pen.fillStyle = colours[state];
    pen.globalAlpha = state === "safe" ? 0.55 : 1;
    pen.fillRect(Math.floor(item / rows) * cell, ((item % rows) + (0.8 - tall) / 2) * cell, cell * 0.8, cell * tall);
  });
}
