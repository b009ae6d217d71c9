// An instance as buyer types, edges and items. A large or tangled one labels the edges of one buyer type at a time.

import { curve, html, svg } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import "./graph.css";

const MOST_LABELS = 5;

export function graphOf({ items, types, edges }) {
  const level = (index, count) => (100 * (index + 0.5)) / count;
  const ends = (edge) => [level(edge.type, types.length), level(edge.item, items.length)];
  const heightAt = (edge, t) => ends(edge)[0] + (ends(edge)[1] - ends(edge)[0]) * t * t * (3 - 2 * t);
  const forks = types.filter((_, v) => edges.filter((edge) => edge.type === v).length > 1);
  const choosing = edges.length > MOST_LABELS || forks.length > 1;
  const wires = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true });
  const labels = html("div", { class: "labels" });
  const buyers = types.map((type, v) => html(choosing ? "button" : "div", { class: "card", onclick: choosing ? () => light(v) : null },
    html("b", {}, type.name), type.notes.map((note) => html("small", {}, note))));
  const goods = items.map((name) => html("div", { class: "card" }, html("b", {}, name)));

  // Each label goes where its edge is clearest of the other labelled edges, and covers no earlier label.
  function labelsOf(lit) {
    const taken = [];
    return lit.map((edge) => {
      const spots = [0.5, 0.7, 0.3, 0.18].map((t) => {
        const [x, y] = [150 * t * (1 - t) + 100 * t ** 3, heightAt(edge, t)]; // along `curve`
        const gaps = lit.filter((other) => other !== edge).map((other) => Math.abs(heightAt(other, t) - y));
        const covers = taken.some((spot) => Math.abs(spot.x - x) < 42 && Math.abs(spot.y - y) < 11);
        return { x, y, room: covers ? 0 : Math.min(14, ...gaps) };
      });
      const { x, y } = spots.reduce((best, spot) => (spot.room > best.room + 1 ? spot : best));
      taken.push({ x, y });
      return styled(html("span", { class: "chip" }, edge.plan && html("b", {}, edge.plan), edge.terms), { x, y });
    });
  }

  function light(chosen) {
    const lit = edges.filter((edge) => !choosing || edge.type === chosen);
    const wire = (edge) => styled(
      svg("path", { class: `${lit.includes(edge) ? "lit" : ""} ${edge.g === 0 ? "unused" : ""}`, d: curve(0, ends(edge)[0], 100, ends(edge)[1]) }),
      { weight: edge.g ?? 0.3 });
    wires.replaceChildren(...[...edges.filter((edge) => !lit.includes(edge)), ...lit].map(wire));
    labels.replaceChildren(...labelsOf(lit));
    if (choosing) buyers.forEach((button, v) => { button.ariaPressed = v === chosen; });
    goods.forEach((card, u) => card.classList.toggle("lit", lit.some((edge) => edge.item === u)));
  }
  light(0);
  return html("div", { class: "graph" },
    html("span", { class: "over" }, "Buyer types"), html("span", { class: "over" }, "Chance p · price w"), html("span", { class: "over" }, "Items"),
    html("div", { class: "side" }, buyers), html("div", { class: "frame" }, wires, labels), html("div", { class: "side goods" }, goods));
}
