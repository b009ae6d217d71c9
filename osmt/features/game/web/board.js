// One position, drawn: the shelf as this buyer sees it, and who may still come. The review uses it too.

import { fill, html } from "../../../shell/web/dom.js";
import { counted, inFull, number, percent } from "../../../shell/web/numbers.js";
import { facePicture, warePicture } from "./art.js";
import { demandPicture, shareWords } from "./demand.js";
import { buyerAt, isOver } from "./rules.js";

const triesLeft = (count) => `${counted(count, "try", "tries")} left`;
// A long price is set smaller, and never cut.
const priceTag = (tag, w, kind) =>
  html(tag, { class: kind, style: `--letters:${inFull(w).length}` }, inFull(w));

export const meter = (share) =>
  html("span", { class: "meter" }, html("i", { style: `width:${100 * share}%` }));

// Long names often differ only at the end, so it is their middle that gives way.
function nameTag(kind, name) {
  const letters = [...name];
  const tail =
    letters.length > 12 && /^[\p{Script=Latin}\p{N}\p{P}\p{S} ]+$/u.test(name) ? letters.splice(-3) : [];
  return html(
    "span",
    { class: `${kind} elided`, title: name },
    html("span", {}, letters.join("")),
    tail.join(""),
  );
}

export function patienceText(table, at) {
  const { patience } = buyerAt(table, at);
  if (patience === null) return "will hear every offer";
  const left = patience - at.refused.length;
  return left
    ? `will hear ${counted(left, at.refused.length ? "more offer" : "offer")}`
    : "has run out of patience";
}

// What is drawn for one item, and the same in words. `sales` are those of it that are known to have happened.
export function wareCard(table, at, u, sales = []) {
  const edge = isOver(table, at) ? null : buyerAt(table, at).edges[u];
  const [[copies, left], [stocked]] = [at.shelf[u], table.shelf[u]];
  const stock = stocked > 1 && copies > 0 && `${number(copies)} left`;
  const name = stock ? `${table.items[u]} (${stock})` : table.items[u];
  const top = [
    warePicture(table, u),
    nameTag("name", table.items[u]),
    stock && html("span", { class: "stock" }, stock),
  ];
  const tries = left > 0 && html("span", { class: "tries" }, triesLeft(left));
  const idle = (state, words) => ({
    state,
    label: `${name}: ${words}`,
    parts: [...top, html("span", { class: "fate" }, words), tries],
  });
  const isFresh = sales.at(-1)?.round === at.round;
  if (sales.length && (isFresh || !copies || isOver(table, at))) {
    const stamped = isFresh ? sales.slice(-1) : sales;
    const [sold, price] = [
      stamped.length > 1 ? `Sold ${number(stamped.length)}` : "Sold",
      stamped.reduce((sum, sale) => sum + sale.price, 0),
    ];
    return {
      state: "sold",
      label: `${name}: ${sold.toLowerCase()} for ${inFull(price)}`,
      parts: [...top, html("span", { class: "stamp" }, sold, priceTag("b", price))],
    };
  }
  if (at.refused.includes(u)) return idle("refused", "refused");
  if (!copies) return idle("gone", "gone");
  if (!edge) return idle("unwanted", isOver(table, at) ? "unsold" : "not wanted");
  const chance = html("span", { class: "chance" }, meter(edge.p), html("b", {}, percent(edge.p)), " chance");
  return {
    state: "open",
    label: `Offer ${name} for ${inFull(edge.w)}: ${percent(edge.p)} chance${left ? `, ${triesLeft(left)}` : ""}`,
    parts: [...top, priceTag("span", edge.w, "price"), chance, tries],
  };
}

export function shelfOf(table, cards) {
  const rows = Math.ceil(table.items.length / 6);
  return html(
    "div",
    {
      class: `shelf${rows > 1 ? " crowded" : ""}`,
      style: `--columns:${Math.ceil(table.items.length / rows)}`,
    },
    cards,
  );
}

// Every buyer's price and chance for every item. It is built once, since it is the largest thing on the page.
export class Ledger {
  constructor(table) {
    Object.assign(this, { table, demands: new Map() });
    this.columns = table.items.map((name, u) => [
      html("th", { scope: "col" }, warePicture(table, u), nameTag("label", name)),
    ]);
    const head = html("tr", {}, html("td", {}, html("small", {}, "price, chance")), this.columns.flat());
    this.rows = table.listed.map((v) => this.row(v));
    this.node = html(
      "div",
      { class: "ledger", tabindex: 0, role: "group", "aria-label": "What each kind of buyer pays" },
      html(
        "table",
        { style: `--items:${table.items.length};--types:${table.listed.length}` },
        html("thead", {}, head),
        html("tbody", {}, this.rows),
      ),
      table.unlisted > 0 &&
        html(
          "p",
          { class: "soft" },
          `And ${counted(table.unlisted, "other kind")} of buyer, none more common than these.`,
        ),
    );
  }

  row(v) {
    const { name, edges, patience } = this.table.types[v];
    const about = [
      this.demands.set(v, html("span", { class: "demand" })).get(v),
      patience && html("span", { class: "hears" }, `hears ${counted(patience, "offer")}`),
    ];
    const who = html(
      "div",
      { class: "who" },
      facePicture(v),
      html("div", {}, nameTag("kind", name), html("small", {}, about)),
    );
    const cells = this.columns.map((_, u) =>
      html("td", {}, edges[u] && [html("b", {}, inFull(edges[u].w)), html("small", {}, percent(edges[u].p))]),
    );
    cells.forEach((cell, u) => this.columns[u].push(cell));
    return html("tr", {}, html("th", { scope: "row" }, who), cells);
  }

  // Items that are gone drop out, and come back once the game is over.
  mark(at) {
    const { table } = this;
    this.columns.forEach((cells, u) =>
      cells.forEach((cell) => cell.classList.toggle("gone", !at.shelf[u][0] && !isOver(table, at))),
    );
    for (const [v, node] of this.demands) {
      // Any change lays the whole table out again, and only periods bring one.
      if (table.periods.length || !node.firstChild)
        show(node, demandPicture(table, v, at), shareWords(table, v, at));
    }
    this.rows.forEach((row, i) =>
      row.classList.toggle("here", table.listed[i] === table.buyers[at.round - 1]),
    );
  }
}

// Replace a node's children. As in `html`, lists are flattened and what is false is left out.
export function show(node, ...children) {
  node.replaceChildren();
  return fill(node, {}, children);
}
