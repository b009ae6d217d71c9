// The LP's three parts as tables: its rows, the rows of its dual, and its edges. scene.py makes their numbers.
//
// A row has a `subject` (see shell/web/graph.js) and the places of its `edges`. A term has a `subject` too.

import { html } from "../../../shell/web/dom.js";
import { edgesOf, isSmall } from "../../../shell/web/graph.js";
import { counted, inFull, number, percent } from "../../../shell/web/numbers.js";

// A small LP is written whole. A large one has so many rows of a kind, and terms in a sum.
const GLANCE = { rows: 3, terms: 3 };
const SELECTION = { rows: 100, terms: 40 };
const WHOLE = { rows: Infinity, terms: Infinity };
const TERMS_IN_TOTAL = 3;

const byFalling = (things, size) => [...things].sort((a, b) => size(b) - size(a));
const valueOf = (edge) => edge.w * edge.p * edge.amount;
const figure = (value) => number(value, 4);

export class Algebra {
  constructor(scene, selected) {
    const { edges } = scene.graph;
    const isFiltered = Boolean(selected) && !isSmall(edges);
    const most = isSmall(edges) ? WHOLE : isFiltered ? SELECTION : GLANCE;
    const bounds = edges.map((edge, e) => ({
      family: scene.boundFamily,
      subject: { edge: e },
      termCount: 1,
      capacity: edge.rate,
      slack: edge.slack,
      dual: edge.dual,
    }));
    Object.assign(this, { scene, edges, most, isFiltered, constraints: [...scene.rows, ...bounds] });
    this.places = isFiltered ? edgesOf(edges, selected) : [...edges.keys()];
    const near = new Set(this.places);
    const ends = selected && "edge" in selected ? edges[selected.edge] : selected;
    this.inScope = this.constraints.filter(
      ({ subject, termCount }) =>
        termCount && (!isFiltered || near.has(subject.edge) || isEnd(subject, ends)),
    );
  }

  // Each part is { headings, body, total }.
  solution() {
    const objective = this.#sum(
      this.#most(this.places, "terms", (e) => valueOf(this.edges[e])).map((e) =>
        this.#f(this.edges[e].w * this.edges[e].p, e),
      ),
      this.scene.edgeCount,
    );
    const groups = Object.entries(this.scene.rules).flatMap(([family, rule]) => {
      const all = this.inScope.filter((row) => row.family === family);
      const shown = this.#most(all, "rows", (row) => row.capacity * row.dual);
      const rows = shown.map((row) => this.#primalRow(row, rule));
      return all.length ? [group(rule.words, rule.formula, rows, all.length)] : [];
    });
    const products = byFalling(this.edges, valueOf)
      .filter(valueOf)
      .map((edge) => [edge.w * edge.p, edge.amount]);
    return {
      headings: ["", "", "", "Slack", "Dual"],
      body: [group("Maximise the reward", "Σ w p f", [wideRow(objective)]), ...groups],
      total: total("Σ w p × f", products, this.scene.usedCount, this.scene.value),
    };
  }

  dual() {
    const cost = (row) => row.capacity * row.dual;
    const objective = this.#sum(
      this.#most(this.inScope, "terms", cost).map((row) => this.#price(row.capacity, row)),
      this.scene.rows.filter((row) => row.termCount).length + this.scene.edgeCount,
    );
    const shown = this.#edgesToList();
    const rows = shown.map((e) => this.#dualRow(e));
    const prices = byFalling(this.inScope, cost)
      .filter((row) => row.dual)
      .slice(0, 4 * this.most.rows)
      .flatMap((row) => [
        html("span", { class: "addend found" }, this.#price(1, row), `= ${figure(row.dual)}`),
        " ",
      ]);
    const products = byFalling(this.constraints, cost)
      .filter(cost)
      .map((row) => [row.capacity, row.dual]);
    return {
      headings: ["", "", "", "Slack", "f"],
      body: [
        group("Minimise the price of all capacity", "Σ capacity × price", [wideRow(objective, this.#key())]),
        group("Prices cover what a probe earns", "p a + b + p c + d + z ≥ w p", rows, this.#edgeCount()),
        ...(prices.length
          ? [
              group(
                this.most === WHOLE ? "The best prices; the others are 0" : "Some of the best prices",
                "",
                [wideRow(...prices)],
              ),
            ]
          : []),
      ],
      total: total("Σ capacity × price", products, this.scene.pricedCount, this.scene.dualValue),
    };
  }

  table() {
    const rows = byFalling(this.#edgesToList(SELECTION.rows), (e) => valueOf(this.edges[e])).map((e) => {
      const edge = this.edges[e];
      const share = this.scene.value ? percent(valueOf(edge) / this.scene.value) : "–";
      const figures = [inFull(edge.p), inFull(edge.w), ...[edge.amount, edge.g, valueOf(edge)].map(figure)];
      const cells = [...figures, share].map((text) => html("td", { class: "figure" }, text));
      return this.#row({ subject: { edge: e } }, edge.amount ? "" : "idle", cells);
    });
    return {
      headings: ["Edge", "p", "w", "f", "g = f / r", "w p f", "Share"],
      body: [group(null, null, rows, this.#edgeCount())],
      total: this.solution().total,
    };
  }

  #namesOf(subject) {
    const { types, items } = this.scene.graph;
    const { type, item } = "edge" in subject ? this.edges[subject.edge] : subject;
    return [types[type], items[item]].flatMap((vertex) => vertex?.name ?? []);
  }

  #nameOf(subject) {
    return this.#namesOf(subject).join(" → ");
  }

  #edgeCount() {
    return this.isFiltered ? this.places.length : this.scene.edgeCount;
  }

  #edgesToList(limit = 4 * this.most.rows) {
    if (this.most === WHOLE) return this.places;
    return byFalling(this.places, (e) => valueOf(this.edges[e])).slice(0, limit);
  }

  // All of a small LP's things in their order, and of a large one's those that are largest by `size`.
  #most(things, kind, size) {
    return this.most === WHOLE ? things : byFalling(things, size).slice(0, this.most[kind]);
  }

  #primalRow(row, rule) {
    const own = this.#most(edgesOf(this.edges, row.subject), "terms", (e) => this.edges[e].amount);
    const terms = own.map((e) => this.#f(rule.counts_sales ? this.edges[e].p : 1, e));
    const sum = this.#sum(terms, row.termCount);
    return this.#inequality(row, sum, `≤ ${inFull(row.capacity)}`, row.slack, row.dual);
  }

  #dualRow(e) {
    const edge = this.edges[e];
    const terms = this.constraints
      .filter(({ subject }) => subject.edge === e || isEnd(subject, edge))
      .map((row) => this.#price(this.scene.rules[row.family].counts_sales ? edge.p : 1, row));
    const [row, least] = [{ subject: { edge: e } }, `≥ ${inFull(edge.w * edge.p)}`];
    return this.#inequality(row, this.#sum(terms, terms.length), least, edge.excess, edge.amount);
  }

  #inequality(row, sum, limit, slack, price) {
    return this.#row(row, slack ? "" : "binds", [
      html("td", { class: "sum" }, sum),
      html("td", { class: "limit" }, limit),
      html("td", { class: "figure slack" }, figure(slack)),
      html("td", { class: `figure ${price ? "price" : "idle"}` }, figure(price)),
    ]);
  }

  #row({ subject, place }, look, cells) {
    const lines = this.#namesOf(subject).map((name, index) => html("span", {}, index > 0 && " → ", name));
    const heading = html(
      "th",
      { scope: "row" },
      html("button", { type: "button", title: this.#nameOf(subject) }, lines),
    );
    const row = html("tr", { class: `row ${look}`, "data-place": place }, heading, cells);
    return Object.assign(row, { subject, edges: edgesOf(this.edges, subject) });
  }

  #f(coefficient, e) {
    return this.#term(coefficient, "f", { edge: e }, this.edges[e].amount);
  }

  #price(coefficient, row) {
    return this.#term(coefficient, this.scene.rules[row.family].letter, row.subject, row.dual);
  }

  // A variable has its buyer type above and its item below. One that is 0 at the optimum is faint.
  #term(coefficient, letter, subject, value) {
    const title = `${letter} of ${this.#nameOf(subject)} is ${figure(value)}`;
    const term = html(
      "span",
      { class: `term ${value ? "" : "idle"}`, title },
      coefficient !== 1 && `${inFull(coefficient)} `,
      html("var", {}, letter),
      html(
        "span",
        { class: "names" },
        this.#namesOf(subject).map((name) => html("span", {}, name)),
      ),
    );
    return Object.assign(term, { subject });
  }

  // `count` is the number of terms in the whole sum.
  #sum(terms, count) {
    const rest = count > terms.length ? [html("small", {}, `${inFull(count - terms.length)} more`)] : [];
    const parts = [...terms, ...rest].flatMap((term, index) => [
      html("span", { class: "addend" }, index > 0 && "+ ", term),
      " ",
    ]);
    return parts.length ? parts : ["0"];
  }

  // What each letter of the dual is the price of.
  #key() {
    const rules = Object.entries(this.scene.rules).filter(([family]) =>
      this.constraints.some((row) => row.family === family),
    );
    const meanings = rules.flatMap(([, { letter, limit }], index) => [
      index ? ", " : "Prices, all ≥ 0: ",
      html("var", {}, letter),
      ` of ${limit}`,
    ]);
    return html("p", { class: "key" }, meanings, ".");
  }
}

// Whether a subject is the buyer type or the item that `ends` has.
function isEnd(subject, ends) {
  return ["type", "item"].some((end) => end in subject && subject[end] === ends[end]);
}

const wideRow = (...content) => html("tr", {}, html("td", { class: "sum", colspan: 5 }, ...content));

// Rows under a heading, with a word on those of the `count` that are left out.
function group(words, formula, rows, count = rows.length) {
  const heading = html("th", { colspan: 5, scope: "rowgroup" }, words, html("i", {}, formula));
  const rest = html("td", { class: "rest", colspan: 5 }, `and ${counted(count - rows.length, "more row")}`);
  return html(
    "tbody",
    {},
    words && html("tr", { class: "rule" }, heading),
    rows,
    count > rows.length && html("tr", {}, rest),
  );
}

// The largest of `count` products, and what they all add up to.
function total(formula, products, count, value) {
  const terms = products.slice(0, TERMS_IN_TOTAL).map((pair) => pair.map((x) => number(x)).join(" × "));
  if (count > terms.length) terms.push(`${inFull(count - terms.length)} more`);
  return [
    html("i", {}, formula),
    html("span", {}, terms.length > 0 && `= ${terms.join(" + ")}`),
    html("b", {}, `= ${number(value, 5)}`),
  ];
}
