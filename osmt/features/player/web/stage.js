// Draws one lane's graph at one step. It decides nothing: the storyboard says what happened.

import { svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import { spreadApart, widest } from "../../../shell/web/graph_layout.js";
import { counted, number } from "../../../shell/web/numbers.js";

export const ITEM_STATES = ["safe", "sold", "discarded", "exhausted"];
const BEFORE_ORDER = ["arrive", "star", "round"];
export const buyerHasLeft = (step) => step.kind === "discard" && !step.attended;

export function stateGlyph(state, r) {
  const d = r * 0.5;
  const shapes = {
    safe: [svg("circle", { r })],
    sold: [
      svg("rect", { x: -r, y: -r, width: 2 * r, height: 2 * r, rx: r / 3 }),
      svg("path", { d: `M${-d},0 L${-d / 4},${d * 0.8} L${d},${-d * 0.8}` }),
    ],
    discarded: [
      svg("path", {
        d: `M${-1.4 * d},${-1.4 * d} L${1.4 * d},${1.4 * d} M${1.4 * d},${-1.4 * d} L${-1.4 * d},${1.4 * d}`,
      }),
    ],
    exhausted: [
      svg("circle", { r: r * 0.9 }),
      svg("path", { d: `M${-1.3 * d},${1.3 * d} L${1.3 * d},${-1.3 * d}` }),
    ],
  };
  return svg("g", { class: `glyph ${state}` }, shapes[state]);
}

export function itemStates(board, lane, index) {
  const states = board.items.map((item) => ({ state: "safe", left: item.timeout, copies: item.copies }));
  for (let i = 0; i <= index; i++) {
    for (const [item, state, left, copies] of lane.steps[i].changes || [])
      states[item] = { state, left, copies };
  }
  return states;
}

function statusOf(item, { state, left, copies }, terms) {
  const hasStock = item.copies > 1;
  if (state !== "safe") return { notes: [hasStock && state !== "exhausted" ? "none left" : terms[state]] };
  const notes = [
    hasStock && `${number(copies)} of ${number(item.copies)} left`,
    left !== null && `${counted(left, terms.probe)} left`,
  ];
  return { notes: notes.filter(Boolean), brief: hasStock ? `×${copies}` : String(left ?? "") };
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
  if (["sale", "leave"].includes(step.kind))
    return { look: "dropped", label: planned ? terms.unreached : "not offered" };
  if (!planned) return { look: "lit", label: spoke.label };
  return { look: "chosen", label: spoke.label, current: step.kind === "reach" && spoke.rank === step.done };
}

// As many items of the star as there is `room` for, around the edge being probed.
function itemsInView(round, step, room) {
  if (step.kind === "discard" && !step.attended) return step.changes.slice(0, room).map(([item]) => item);
  const rank = step.kind === "reach" ? step.done : Math.max(step.done - 1, 0);
  const distance = (spoke) =>
    spoke.rank === null ? Infinity : Math.abs(Math.floor(spoke.rank / room) - Math.floor(rank / room));
  const nearest = [...round.star].sort((a, b) => distance(a) - distance(b) || 0).slice(0, room);
  return nearest.map((spoke) => spoke.item).sort((a, b) => a - b);
}

const PILL_FONT = 0.85; // of the names' size
const LEAST_ROW = 30; // in pixels, where only the star is drawn
const LEAST_PILL = 0.8; // the least font of a label, in ems, where the labels have room to spread
const GONE = "color-mix(in srgb, var(--ink) 30%, var(--paper))";
const OUTCOMES = ["not reached", "not offered", "pretend ✓"];

const longest = (texts) => [...new Set(texts)].sort((a, b) => b.length - a.length).slice(0, 20);

// The longest texts of each column, in the whole run and both lanes, so that the columns stay put from step to step.
function longestTexts(board) {
  const statuses = board.items.map((item) =>
    statusOf(item, { state: "safe", left: item.timeout, copies: item.copies }, board.terms),
  );
  const fullest = statuses.reduce(
    (most, own) => (own.notes.join().length > most.notes.join().length ? own : most),
    { notes: [board.terms.discarded], brief: "0" },
  );
  const standIns = (rows, status) =>
    longest(rows.map((row) => row.name)).map((name) => ({ name, ...status }));
  return {
    types: standIns(board.types, { notes: [] }),
    items: standIns(board.items, fullest),
    labels: longest([
      ...OUTCOMES,
      ...board.lanes.flatMap((lane) =>
        lane.rounds.flatMap((round) => round.star.map((spoke) => spoke.label)),
      ),
    ]),
  };
}

const pop = (node, motion) =>
  motion &&
  node.animate([{ transform: "scale(1.9)" }, { transform: "scale(1)" }], {
    duration: motion * 1.4,
    easing: "ease-out",
  });

// The spokes of the arriving star that take part in this step.
function spokesInPlay(lane, round, step, states) {
  if (step.kind === "arrive" || buyerHasLeft(step)) return [];
  if (lane.planned) return round.star.filter((spoke) => !(spoke.gone && step.kind === "star"));
  return round.star.filter((spoke) => states[spoke.item].state === "safe" || isOffered(spoke, step));
}

export function drawStage(canvas, board, lane, index, states, motion) {
  const step = lane.steps[index];
  const round = lane.rounds[step.round - 1];
  const { height } = canvas.getBoundingClientRect();
  const { fontFamily, fontSize } = getComputedStyle(canvas);
  const whole = Boolean(board.order);
  const row = whole ? 1.5 * LEAST_PILL * parseFloat(fontSize) : LEAST_ROW;
  const inView = itemsInView(round, step, Math.max(Math.floor(height / row), 1));
  const types = whole ? [...board.types.keys()] : [round.type];
  const items = whole ? [...board.items.keys()] : inView;
  const inPlay = spokesInPlay(lane, round, step, states);
  const star = inPlay.filter((spoke) => inView.includes(spoke.item));
  const changed = (step.changes ?? []).map(([item]) => item);

  function vertex(side, place, layout) {
    const { r, isCrowded } = layout.columns[side];
    if (side === "types") {
      const here = types[place] === round.type && !buyerHasLeft(step);
      const mark = svg("circle", { r: here ? 1.15 * r : (isCrowded ? 0.75 : 0.85) * r });
      if (here && step.kind === "arrive") pop(mark, motion);
      return { mark, attributes: { class: `buyer ${here ? "here" : ""}`, "data-type": types[place] } };
    }
    const item = items[place];
    const { state, copies } = states[item];
    const mark = stateGlyph(state, r);
    if (changed.includes(item)) pop(mark, motion);
    const marks = { "data-item": item, "data-state": state, "data-copies": copies };
    return { mark, attributes: { class: `item ${state}`, ...marks } };
  }
  function colourOf({ type, item }) {
    if (type === round.type && star.length) return "transparent"; // its spokes stand for it
    return states[item].state === "safe" ? null : GONE;
  }
  const data = {
    types: types.map((type) => ({ name: board.types[type].name, notes: [] })),
    items: items.map((item) => ({
      name: board.items[item].name,
      ...statusOf(board.items[item], states[item], board.terms),
    })),
    edges: lane.edges.map((edge) => ({ ...edge, colour: colourOf(edge) })),
    order: board.order,
  };
  const sizedFor = (board.longestTexts ??= longestTexts(board));
  const between = widest(sizedFor.labels, fontFamily, 600) * PILL_FONT + 6.8;
  const graph = new Graph(canvas, data, { between, fewestRows: 4, sizedFor, vertex }).show();
  const { layout } = graph;
  const named = [...new Set([...changed, ...star.map((spoke) => spoke.item)])];
  graph.callOut({
    types: buyerHasLeft(step) ? [] : [types.indexOf(round.type)],
    items: named.map((item) => items.indexOf(item)).filter((place) => place >= 0),
  });

  const ends = {
    buyer: layout.point("types", types.indexOf(round.type)),
    items: star.map((spoke) => layout.point("items", items.indexOf(spoke.item))),
  };
  graph.overlay.append(...drawStar(layout, ends, star, { board, lane, round, step, motion }));
  const unseen = star.length ? round.hidden + inPlay.length - star.length : 0;
  if (unseen > 0) {
    const place = { x: layout.columns.types.x + layout.size, y: height - layout.size / 2 };
    const look = { class: "more", "font-size": layout.size * PILL_FONT };
    graph.overlay.append(svg("text", { ...look, ...place }, `${unseen} more not shown`));
  }
}

// The arriving buyer's edges, each through a label beside its item. Labels move apart where their items are close.
function drawStar(layout, ends, star, { board, lane, round, step, motion }) {
  const { size, em, height, family, columns } = layout;
  const font = Math.max(size * PILL_FONT, Math.min(LEAST_PILL * em, size));
  const pillHeight = Math.min(font * 1.65, height / star.length - 1);
  const labels = [...OUTCOMES, ...round.star.map((spoke) => spoke.label)];
  const pillWidth = (widest(labels, family, 600) + 0.95) * font;
  const pillX = columns.items.x - columns.items.r - size - pillWidth;
  const heights = spreadApart(
    ends.items.map(([, y]) => y),
    pillHeight + 1,
    height,
  );
  const [lines, pills, tokens] = [[], [], []];
  star.forEach((spoke, place) => {
    const { look, label, current } = spokeLook(spoke, round, step, lane.planned, board.terms);
    const y = heights[place];
    const path = `M${ends.buyer} ${pillX - 0.9 * font},${y} H${pillX + pillWidth} L${ends.items[place]}`;
    const classes = `${look} ${current ? "current" : ""}`;
    const ranked = lane.planned
      ? spoke.rank !== null && !BEFORE_ORDER.includes(step.kind)
      : isOffered(spoke, step);
    const line = svg("path", { class: `spoke ${classes}`, d: path, "data-item": spoke.item });
    const pill = svg(
      "g",
      { class: `pill ${classes}`, transform: `translate(${pillX},${y})`, "data-item": spoke.item },
      svg("rect", { y: -pillHeight / 2, width: pillWidth, height: pillHeight, rx: pillHeight / 2 }),
      svg("text", { x: pillWidth / 2, "font-size": font }, label),
      ranked &&
        svg(
          "g",
          { class: "rank", transform: `translate(${-0.9 * font},0)` },
          svg("circle", { r: Math.min(0.75 * font, pillHeight / 2) }),
          svg("text", { "font-size": 0.95 * font }, String(spoke.rank + 1)),
        ),
    );
    lines.push(line);
    pills.push(pill);
    if (!motion) return;
    if (["star", "round", "order"].includes(step.kind)) {
      const fadingIn = [{ opacity: step.kind === "round" ? 0.6 : 0, offset: 0 }];
      for (const node of step.kind === "order" ? pill.querySelectorAll(".rank") : [line, pill])
        node.animate(fadingIn, { duration: motion, easing: "ease-out" });
    } else if (current && step.kind !== "reach") {
      tokens.push(travellingToken(path, look, 0.5 * size, motion));
      pill.animate([{ opacity: 0 }, { opacity: 0, offset: 0.8 }, { opacity: 1 }], motion * 1.8);
    }
  });
  return [...lines, ...pills, ...tokens];
}

// A probe, on its way from the buyer to the item.
function travellingToken(path, look, r, motion) {
  const token = svg("circle", { class: `token ${look}`, r });
  token.style.offsetPath = `path("${path}")`;
  token.animate(
    [
      { offsetDistance: "0%", opacity: 1 },
      { offsetDistance: "100%", opacity: 1 },
    ],
    { duration: motion * 1.6, easing: "ease-in-out" },
  );
  return token;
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
  const colours = Object.fromEntries(
    ITEM_STATES.map((state) => [state, style.getPropertyValue(`--${state}`)]),
  );
  states.forEach(({ state }, item) => {
    const tall = state === "safe" || state === "sold" ? 0.8 : 0.3;
    pen.fillStyle = colours[state];
    pen.globalAlpha = state === "safe" ? 0.55 : 1;
    pen.fillRect(
      Math.floor(item / rows) * cell,
      ((item % rows) + (0.8 - tall) / 2) * cell,
      cell * 0.8,
      cell * tall,
    );
  });
}
