// Draws one lane's graph at one step. It decides nothing: the storyboard says what happened.

import { svg } from "../../../shell/web/dom.js";
import { Graph, LEAST_FONT, widest } from "../../../shell/web/graph.js";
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

// Where the whole graph does not fit: the part of the star around the edge being probed.
function itemsInView(round, step, height) {
  if (step.kind === "discard") return step.changes.slice(0, Math.floor(height / 30)).map(([item]) => item);
  const room = Math.max(Math.floor(height / 30), 1);
  const rank = step.kind === "reach" ? step.done : Math.max(step.done - 1, 0);
  const distance = (spoke) =>
    spoke.rank === null ? Infinity : Math.abs(Math.floor(spoke.rank / room) - Math.floor(rank / room));
  const nearest = [...round.star].sort((a, b) => distance(a) - distance(b) || 0).slice(0, room);
  return nearest.map((spoke) => spoke.item).sort((a, b) => a - b);
}

const PILL_FONT = 0.85; // of the names' size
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

export function drawStage(canvas, board, lane, index, states, motion) {
  const step = lane.steps[index];
  const round = lane.rounds[step.round - 1];
  const { height } = canvas.getBoundingClientRect();
  const whole = board.edges && height >= LEAST_FONT * Math.max(board.types.length, board.items.length);
  const types = whole ? board.types.map((_, type) => type) : [round.type];
  const items = whole ? board.items.map((_, item) => item) : itemsInView(round, step, height);
  const sides = {
    types: types.map((type) => ({ name: board.types[type].name, notes: [] })),
    items: items.map((item) => ({
      name: board.items[item].name,
      ...statusOf(board.items[item], states[item], board.terms),
    })),
  };
  const sizedFor = (board.longestTexts ??= longestTexts(board));
  const pillEms = (labels) => widest(labels, getComputedStyle(canvas).fontFamily, 600) * PILL_FONT + 0.8;
  const graph = new Graph(canvas, sides, { between: pillEms(sizedFor.labels) + 6, fewestRows: 4, sizedFor });
  const { size, r, rowHeight } = graph;
  const pillWidth = pillEms([...OUTCOMES, ...round.star.map((spoke) => spoke.label)]) * size;
  const pillX = graph.columns.items.x - r - 8 - pillWidth;
  const itemY = (item) => graph.point("items", items.indexOf(item))[1];
  const route = (type, item) => graph.path(types.indexOf(type), items.indexOf(item), 7.2);

  const background = (whole ? board.edges : []).map(([item, type]) =>
    svg("path", { class: `edge ${states[item].state === "safe" ? "" : "gone"}`, d: route(type, item) }),
  );
  const spokes = [],
    pills = [],
    moving = [];
  const isInPlay = (spoke) =>
    lane.planned
      ? !(spoke.gone && step.kind === "star")
      : states[spoke.item].state === "safe" || isOffered(spoke, step);
  const inPlay = step.kind === "arrive" || buyerHasLeft(step) ? [] : round.star.filter(isInPlay);
  const star = inPlay.filter((spoke) => items.includes(spoke.item));
  for (const spoke of star) {
    const { look, label, current } = spokeLook(spoke, round, step, lane.planned, board.terms);
    const path = route(round.type, spoke.item);
    const classes = `${look} ${current ? "current" : ""}`;
    const ranked = lane.planned
      ? spoke.rank !== null && !BEFORE_ORDER.includes(step.kind)
      : isOffered(spoke, step);
    const line = svg("path", { class: `spoke ${classes}`, d: path, "data-item": spoke.item });
    const pillHeight = Math.min(size * 1.45, rowHeight - 2);
    const pill = svg(
      "g",
      {
        class: `pill ${classes}`,
        transform: `translate(${pillX},${itemY(spoke.item)})`,
        "data-item": spoke.item,
      },
      svg("rect", { y: -pillHeight / 2, width: pillWidth, height: pillHeight, rx: pillHeight / 2 }),
      svg("text", { x: pillWidth / 2, "font-size": size * PILL_FONT }, label),
      ranked &&
        svg(
          "g",
          { class: "rank", transform: `translate(${-size * 0.8},0)` },
          svg("circle", { r: Math.min(size * 0.65, rowHeight / 2 - 1) }),
          svg("text", { "font-size": size * 0.8 }, String(spoke.rank + 1)),
        ),
    );
    spokes.push(line);
    pills.push(pill);
    if (!motion) continue;
    if (["star", "round", "order"].includes(step.kind)) {
      for (const node of step.kind === "order" ? pill.querySelectorAll(".rank") : [line, pill]) {
        node.animate([{ opacity: step.kind === "round" ? 0.6 : 0, offset: 0 }], {
          duration: motion,
          easing: "ease-out",
        });
      }
    } else if (current && step.kind !== "reach") {
      const token = svg("circle", { class: `token ${look}`, r: r * 0.7 });
      token.style.offsetPath = `path("${path}")`;
      token.animate(
        [
          { offsetDistance: "0%", opacity: 1 },
          { offsetDistance: "100%", opacity: 1 },
        ],
        { duration: motion * 1.6, easing: "ease-in-out" },
      );
      pill.animate([{ opacity: 0 }, { opacity: 0, offset: 0.8 }, { opacity: 1 }], motion * 1.8);
      moving.push(token);
    }
  }

  const pop = (node) =>
    motion &&
    node.animate([{ transform: "scale(1.9)" }, { transform: "scale(1)" }], {
      duration: motion * 1.4,
      easing: "ease-out",
    });
  const buyers = types.map((type, place) => {
    const here = type === round.type && !buyerHasLeft(step);
    const dot = svg("circle", { r: here ? r * 1.15 : r * 0.75 });
    if (here && step.kind === "arrive") pop(dot);
    return graph.vertex("types", place, { class: `buyer ${here ? "here" : ""}`, "data-type": type }, dot);
  });
  const goods = items.map((item, place) => {
    const { state, copies } = states[item];
    const glyph = stateGlyph(state, r);
    if (step.changes?.some(([changed]) => changed === item)) pop(glyph);
    return graph.vertex(
      "items",
      place,
      { class: `item ${state}`, "data-item": item, "data-state": state, "data-copies": copies },
      glyph,
    );
  });
  const unseen = whole || !star.length ? 0 : round.hidden + inPlay.length - star.length;
  const more =
    unseen > 0 &&
    svg(
      "text",
      { class: "more", x: 0, y: height - size, "font-size": size * 0.85 },
      `${unseen} more not shown`,
    );
  canvas.replaceChildren(
    svg("g", { "font-size": size }, background, spokes, pills, moving, buyers, goods, more),
  );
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
