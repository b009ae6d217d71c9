// The inspector of edges, as a scene (see shell/web/scene.js) whose data comes from features/edges/scene.py.
// It needs no server. With `context.server`, it keeps its place in the address and links to the theory's pages.

import { html, svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import { styled } from "../../../shell/web/looks.js";
import { number } from "../../../shell/web/numbers.js";
import { makeSavable } from "../../../shell/web/save_picture.js";
import { edgeName, winnerColour } from "./edge.js";
import { rankingView } from "./ranking.js";
import { starPanel } from "./star_panel.js";
import "../../../shell/web/base.css";
import "./edges.css";

// A button for each side, which counts its edges and chooses the one that it wins by most.
function tally(data, choose) {
  const undecided = data.allRows - data.wins[0] - data.wins[1];
  const runs = Math.max(...data.pair.map((key) => data.policies[key].runs));
  const isExact = runs === 0;
  const count = (winner, words, row) =>
    styled(html("button", { disabled: !row, onclick: () => choose({ edge: row.number }) }, words), {
      colour: winnerColour(data, winner),
    });
  const wonBy = (winner) => data.rows.filter((row) => row.winner === winner);
  const wins = (side) => `${data.policies[data.pair[side]].label} wins ${number(data.wins[side])}`;
  return [
    count(0, wins(0), wonBy(0)[0]),
    undecided > 0 && count(-1, `${number(undecided)} ${isExact ? "tied" : "too close"}`, wonBy(-1)[0]),
    count(1, wins(1), wonBy(1).at(-1)),
    html("small", {}, isExact ? "exact" : `${number(runs, 7)} runs, with 95% intervals`),
  ].filter(Boolean);
}

function drawGraph(canvas, data, choose, onPoint) {
  const edges = data.graph.edges.map((edge, row) => ({
    type: edge.type,
    item: edge.item,
    // An edge off the LP's plan is here because a policy probes it, so it must not be hidden as unused.
    amount: edge.amount || Number.MIN_VALUE,
    colour: winnerColour(data, data.rows[row].winner),
    title: edgeName(data, row),
  }));
  const named = (side) => data.graph[side].map(({ name }) => ({ name, notes: [] }));
  // A click on a vertex chooses its edge where most is at stake.
  function onPick(subject) {
    const isOwn = (_, row) =>
      row === subject.edge || edges[row].type === subject.type || edges[row].item === subject.item;
    const [best] = data.rows.filter(isOwn).sort((a, b) => Math.abs(b.gain) - Math.abs(a.gain));
    if (best) choose({ edge: best.number });
  }
  const sides = { types: named("types"), items: named("items") };
  return new Graph(canvas, { ...data.graph, ...sides, edges }, { onPick, onPoint, between: 4 });
}

export function draw(root, first, { signal, server }) {
  let data = first;
  let place = { ...data.opening }; // the edge's number, the key of the star's policy, and the round
  let graph = null;
  const rowOf = () => data.rows.findIndex((row) => row.number === place.edge);

  // `isPassing` is for a slider that is still held, whose every step need not reach the address.
  function choose(changes, isPassing = false) {
    Object.assign(place, changes);
    show(!isPassing);
    if (!isPassing) server?.set(changes);
  }

  const ranking = rankingView(choose);
  const star = starPanel(data, choose, server, signal);
  const counts = html("div", { class: "tally" });
  const canvas = svg("svg", { role: "img", "aria-label": "The LP's graph, coloured by who wins each edge" });
  const sentence = html("p", { class: "caption" });
  const node = html(
    "div",
    { class: "inspector" },
    html(
      "section",
      { class: "duel" },
      counts,
      html("div", { class: "pictures" }, ranking.node, html("div", { class: "frame winners" }, canvas)),
      sentence,
    ),
    star.node,
  );
  const whole = root.appendChild(html("div", { class: "osmt" }, node));
  makeSavable(whole, data.pair.map((key) => data.policies[key].label).join(" against "));

  function show(isGliding) {
    if (!graph) return;
    ranking.show(data, rowOf());
    graph.show({ selected: { edge: rowOf() } });
    star.show(data, rowOf(), place, isGliding);
    Object.assign(node.dataset, place);
  }

  function layOut() {
    if (!node.isConnected || !node.clientWidth) return;
    const listed = `The ${number(data.rows.length, 6)} edges where most is at stake are drawn.`;
    sentence.textContent = data.rows.length < data.allRows ? `${data.sentence} ${listed}` : data.sentence;
    counts.replaceChildren(...tally(data, choose));
    graph = drawGraph(canvas, data, choose, (pointed) =>
      graph.show({ selected: { edge: rowOf() }, pointed }),
    );
    show(false);
  }

  const observer = new ResizeObserver(() => requestAnimationFrame(layOut));
  observer.observe(canvas.parentNode);
  observer.observe(star.frame);
  signal.addEventListener("abort", () => observer.disconnect());

  // Later data has another place after Back, and on a large instance it has the star that was asked for.
  return (later) => {
    const contents = ({ rows, stars }) => `${rows.map((row) => row.number)};${Object.keys(stars)}`;
    const hasMoved =
      JSON.stringify(later.opening) !== JSON.stringify(data.opening) && !server.isAsking("set");
    const hasChanged = contents(later) !== contents(data);
    data = later;
    if (hasMoved || rowOf() < 0) place = { ...later.opening };
    if (hasChanged) layOut();
    else if (hasMoved) show(true);
  };
}
