// Playing: a move takes effect at once, and the buyer lingers a moment so that their answer can be seen.

import { fill, html, isCovered } from "../../../shell/web/dom.js";
import { counted, inFull, number } from "../../../shell/web/numbers.js";
import { facePicture } from "./art.js";
import { Ledger, meter, patienceText, shelfOf, show, wareCard } from "./board.js";
import { nextChange, periodName } from "./demand.js";
import { afterMove, buyerAt, gameAfter, isLegal, isOver } from "./rules.js";

const LINGER_MS = { sold: 1100, refused: 850, sent: 450 }; // each outlasts a double tap
const MOST_DOTS = 20;
const COINS = 9;

const animate = (node, frames, options) =>
  matchMedia("(prefers-reduced-motion: reduce)").matches
    ? null
    : node.animate(frames, { easing: "ease-out", ...options });

export class Stall {
  // `onMove(moves, over)` follows each move. `closing()` gives what to show once the last buyer has left.
  constructor(table, moves, { title, onMove, closing, extra }) {
    Object.assign(this, { table, onMove, closing, game: gameAfter(table, moves), lingering: null });
    this.cards = table.items.map((_, u) => html("button", { type: "button", onclick: () => this.play(u) }));
    this.till = html("b");
    this.rounds = html("div", { class: "rounds" });
    this.buyer = html("div", { class: "buyer" });
    this.speech = html("div", { class: "speech", role: "status" });
    this.foot = html("div", { class: "foot" });
    this.send = html(
      "button",
      { type: "button", class: "send", "aria-keyshortcuts": "0", onclick: () => this.play(null) },
      html("kbd", { "aria-hidden": "true" }, "0"),
      "Send this buyer away",
    );
    this.coming = html("h2");
    this.change = html("p", { class: "change" });
    this.ledger = new Ledger(table);
    this.node = html(
      "div",
      { class: `stall${table.items.length > 6 ? " wide" : ""}` },
      html(
        "div",
        { class: "top" },
        html("h1", {}, title),
        this.rounds,
        html("div", { class: "till" }, html("i", { class: "coin" }), "Earned ", this.till),
      ),
      html(
        "div",
        { class: "stage" },
        html("div", { class: "counter" }, this.buyer, this.speech),
        shelfOf(table, this.cards),
        this.foot,
      ),
      html("div", { class: "aside" }, this.coming, this.change, this.ledger.node, extra),
    );
    this.onKey = (event) => this.pressed(event);
    document.addEventListener("keydown", this.onKey);
    this.welcome(0);
  }

  stop() {
    clearTimeout(this.lingering?.timer);
    document.removeEventListener("keydown", this.onKey);
  }

  pressed(event) {
    const typing = event.composedPath().some((node) => node.matches?.("input, textarea, select, dialog"));
    if (
      typing ||
      isCovered() ||
      event.repeat ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      !/^\d$/.test(event.key)
    )
      return;
    this.play(event.key === "0" ? null : event.key - 1);
  }

  play(move) {
    // A second tap hurries the buyer out. It must not make an offer to someone not yet seen.
    if (this.lingering) return this.welcome(this.lingering.round);
    const { table, game: before } = this;
    if (!isLegal(table, before.at, move)) return;
    const game = (this.game = afterMove(table, before, move));
    const answer = move === null ? "sent" : game.sales.length > before.sales.length ? "sold" : "refused";
    const { round } = before.at;
    if (game.at.round > round)
      this.lingering = { round, timer: setTimeout(() => this.welcome(round), LINGER_MS[answer]) };
    const words = {
      sold: ["I'll take it!", `pays ${inFull(game.sales.at(-1)?.price ?? 0)}`],
      refused: [
        this.lingering ? "No, thanks. Goodbye!" : "No, thanks. What else?",
        patienceText(table, game.answered),
      ],
      sent: ["Another time, then.", "leaves"],
    }[answer];
    if (
      answer === "refused" &&
      this.lingering &&
      game.answered.refused.length !== buyerAt(table, before.at).patience
    )
      words[1] = "wants nothing else";
    this.draw(game.answered, answer === "sold" ? "glad" : "sorry", ...words);
    if (answer === "sold") this.celebrate(this.cards[move]);
    else if (answer === "sent")
      animate(this.buyer, { translate: ["0", "-3em"], opacity: [1, 0] }, { duration: LINGER_MS.sent });
    else
      for (const node of [this.cards[move], this.buyer])
        animate(node, { translate: ["0", "-0.3em", "0.3em", "-0.2em", "0"] }, { duration: 320 });
    this.onMove(game.moves, isOver(table, game.at));
  }

  // Bring on whoever follows the buyer of round `last`.
  welcome(last) {
    clearTimeout(this.lingering?.timer);
    this.lingering = null;
    const {
      table,
      game: { at, sales, reward },
    } = this;
    if (isOver(table, at)) {
      const stock = table.shelf.reduce((sum, [copies]) => sum + copies, 0);
      const soldOut = sales.length === stock;
      const passed = last && !soldOut && at.round - last - 1;
      const words = `You sold ${sales.length} of ${counted(stock, "item")} and earned ${inFull(reward)}.`;
      this.draw(at, null, soldOut ? "Sold out!" : "Closing time!", words, passed);
      show(this.foot, this.closing());
      if (last) this.foot.querySelector("button")?.focus({ preventScroll: true });
      return;
    }
    const greeting = at.refused.length
      ? "What else?"
      : this.game.moves.length
        ? "What can you offer me?"
        : "Hello! Pick something to offer me.";
    this.draw(
      at,
      "waiting",
      greeting,
      patienceText(table, at),
      (last || !this.game.moves.length) && at.round - last - 1,
    );
    if (!this.send.isConnected) show(this.foot, this.send);
    animate(this.buyer, { translate: ["-3em", "0"], opacity: [0, 1] }, { duration: 260 });
    for (const tag of last ? this.node.querySelectorAll(".price") : [])
      animate(tag, { scale: ["1 0", "1 1"] }, { duration: 220 });
  }

  draw(at, mood, said, fact, passed = 0) {
    const { table, game } = this;
    const over = isOver(table, at);
    show(
      this.buyer,
      over ? html("i", { class: "coin" }) : facePicture(table.buyers[at.round - 1], mood, at.round),
    );
    this.speech.dataset.mood = mood;
    show(
      this.speech,
      html("p", { class: "said" }, said),
      html(
        "p",
        { class: "fact" },
        !over && [html("b", {}, buyerAt(table, at).name), " "],
        fact,
        !over && mood !== "glad" && this.patience(at),
      ),
      passed > 0 &&
        html("p", { class: "passed" }, `${counted(passed, "buyer")} passed by: you had nothing for them.`),
    );
    this.cards.forEach((card, u) => {
      const { state, label, parts } = wareCard(
        table,
        at,
        u,
        game.sales.filter((sale) => sale.item === u),
      );
      const open = state === "open" && !this.lingering;
      fill(
        card,
        {
          class: `card ${state}`,
          "aria-label": label,
          "aria-disabled": String(!open),
          "aria-keyshortcuts": u < 9 && u + 1,
        },
        [],
      );
      show(card, parts, state === "open" && u < 9 && html("kbd", {}, u + 1));
    });
    this.send.setAttribute("aria-disabled", String(Boolean(this.lingering)));
    this.till.textContent = inFull(game.reward);
    this.drawRounds(at);
    const toCome = table.buyers.length - at.round;
    this.coming.textContent = over
      ? "What each kind of buyer pays"
      : toCome
        ? `Who may still come: ${counted(toCome, "more buyer")}`
        : "Last buyer: nobody else will come";
    this.change.textContent = nextChange(table, at);
    this.ledger.mark(at);
  }

  patience(at) {
    const { patience } = buyerAt(this.table, at);
    const pip = (_, i) => html("i", { class: i >= patience - at.refused.length && "spent" });
    return patience <= 6 && html("span", { class: "pips" }, Array.from({ length: patience }, pip));
  }

  drawRounds(at) {
    const count = this.table.buyers.length;
    const dot = (_, i) => {
      const sold = this.game.sales.some((sale) => sale.round === i + 1);
      return html("i", { class: sold ? "coin" : i + 1 < at.round ? "past" : i + 1 === at.round && "now" });
    };
    show(
      this.rounds,
      html("span", {}, at.round > count ? "Closed" : `Buyer ${at.round} of ${number(count)}`),
      periodName(this.table, at) && html("b", { class: "period" }, periodName(this.table, at)),
      count > MOST_DOTS
        ? meter((at.round - 1) / count)
        : html("span", { class: "dots" }, this.table.buyers.map(dot)),
    );
  }

  // The stamp comes down, the buyer hops, and coins fly from the item to the till.
  celebrate(card) {
    if (
      !animate(card.querySelector(".stamp"), { scale: [2.6, 0.92, 1], opacity: [0, 1, 1] }, { duration: 280 })
    )
      return;
    animate(this.buyer, { translate: ["0 0", "0 -0.8em", "0 0", "0 -0.4em", "0 0"] }, { duration: 600 });
    animate(
      card.querySelector(".ware"),
      { scale: [1, 1.3, 0.9], opacity: [1, 1, 0.3], filter: ["none", "none"] },
      { duration: 800 },
    );
    animate(this.till.parentNode, { scale: [1, 1.22, 1] }, { duration: 420, delay: 520 });
    navigator.vibrate?.(30);
    const [frame, from, to] = [this.node, card, this.till.previousElementSibling].map((node) =>
      node.getBoundingClientRect(),
    );
    const place = (box, dx = 0, dy = 0) =>
      `${box.left + box.width / 2 - frame.left + dx}px ${box.top + box.height / 2 - frame.top + dy}px`;
    for (let i = 0; i < COINS; i++) {
      const coin = this.node.appendChild(html("i", { class: "coin flying" }));
      const angle = (Math.PI * i) / (COINS - 1);
      const burst = place(from, Math.cos(angle) * from.width * 0.8, -Math.sin(angle) * from.height * 0.6);
      const flight = {
        translate: [place(from), burst, place(to)],
        opacity: [1, 1, 0.8],
        easing: ["ease-out", "ease-in"],
      };
      animate(coin, flight, { duration: 640, delay: i * 22, easing: "linear" }).onfinish = () =>
        coin.remove();
    }
  }
}
