// The game inside the app. A tab keeps its games of each instance, by seed: { moves, reviewing, skill }.

import { component } from "../../../shell/web/component.js";
import { fillWindow, html } from "../../../shell/web/dom.js";
import { show } from "./board.js";
import { classDialog, rememberRoom } from "./class.js";
import { deviceMemory, tabMemory } from "./memory.js";
import { reviewOf } from "./review.js";
import { isOver } from "./rules.js";
import { Stall } from "./stall.js";
import "../../../shell/web/base.css";
import "./game.css";
import "./review.css";

class Solo {
  constructor(parent, data, server) {
    Object.assign(this, { data, server, review: null, node: html("div", { class: "osmt game" }) });
    parent.append(this.node);
    this.stopFilling = fillWindow(this.node, 14, () => {});
    this.stall = new Stall(data.table, this.kept().moves ?? [], {
      title: "Play",
      extra: this.classButton(),
      onMove: (moves) => {
        this.keep({ moves });
        this.askForReview();
      },
      closing: () =>
        html(
          "button",
          { type: "button", class: "primary", onclick: (event) => this.openReview(event.currentTarget) },
          "How well did I play?",
        ),
    });
    show(this.node, this.stall.node);
    this.askForReview();
  }

  stop() {
    this.stall.stop();
    this.stopFilling();
  }

  games() {
    return tabMemory.get(`games-${this.data.digest}`) ?? {};
  }

  kept() {
    return this.games()[this.data.seed] ?? {};
  }

  keep(changes) {
    tabMemory.set(`games-${this.data.digest}`, {
      ...this.games(),
      [this.data.seed]: { ...this.kept(), ...changes },
    });
  }

  async askForReview() {
    const { at, moves } = this.stall.game;
    if (!isOver(this.data.table, at)) return;
    try {
      this.review = await this.server.ask("review", moves);
    } catch ({ message }) {
      return this.node.prepend(
        html("p", { class: "problem", role: "alert" }, `There is no review. ${message}`),
      );
    }
    this.keep({ skill: this.review.par - this.review.cost });
    if (this.kept().reviewing) this.openReview();
  }

  openReview(button) {
    this.keep({ reviewing: true });
    if (!this.review)
      return show(button, this.server.isAsking("review") ? "Working it out…" : "There is no review");
    const skills = Object.values(this.games())
      .map((game) => game.skill)
      .filter(Number.isFinite);
    const again = html(
      "button",
      { type: "button", class: "primary", onclick: () => this.playAgain() },
      "Play again",
    );
    show(
      this.node,
      reviewOf(
        this.data.table,
        this.review,
        skills,
        html("div", { class: "actions" }, this.classButton(), again),
      ),
    );
    this.node.querySelector("h1").focus({ preventScroll: true });
  }

  playAgain() {
    let seed = this.data.seed;
    do seed = (seed + 1) % (Number.MAX_SAFE_INTEGER + 1);
    while (this.games()[seed]);
    this.server.set({ seed });
  }

  classButton() {
    const openRoom = () =>
      this.server.isAsking("room") ||
      this.server
        .ask("room")
        .catch(({ message }) => ({ error: message }))
        .then((room) => this.enterRoom(room));
    const onclick = () => this.node.appendChild(classDialog(this.data, openRoom)).showModal();
    return html("button", { type: "button", class: "class", onclick }, "Play with a class");
  }

  // The secret stays in this browser's storage. It is in no address, so it cannot reach a projector or a link.
  enterRoom({ code, secret, error }) {
    if (!error) rememberRoom({ code, secret, name: this.data.name });
    if (!error && deviceMemory.lasts("own-rooms")) return location.assign(`play?board=${code}`);
    this.node
      .querySelector(".problem")
      ?.replaceChildren(
        error ?? "This browser does not let the page keep a room's secret. Allow it to store site data.",
      );
  }
}

export default component(({ parent, data, server, signal }) => {
  const solo = new Solo(parent, data, server);
  signal.addEventListener("abort", () => solo.stop());
});
