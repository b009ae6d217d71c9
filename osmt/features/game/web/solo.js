// The game inside the app. A tab keeps its games of each instance, by seed: { moves, reviewing, skill }.

import { fillWindow, fromBytes, html, keepRunning } from "../../../shell/web/dom.js";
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
  constructor(parent, data, send) {
    Object.assign(this, { data, send, node: html("div", { class: "osmt game" }) });
    parent.append(this.node);
    this.stopFilling = fillWindow(this.node, 14, () => {});
    this.stall = new Stall(data.table, this.kept().moves ?? [], {
      title: "Be the seller",
      extra: this.classButton(),
      onMove: (moves) => {
        this.keep({ moves });
        this.askForReview();
      },
      closing: () => html("button", { type: "button", class: "primary", onclick: (event) => this.openReview(event.currentTarget) }, "How well did I play?"),
    });
    show(this.node, this.stall.node);
  }

  stop() {
    this.stall.stop();
    this.stopFilling();
    this.node.remove();
  }

  games() {
    return tabMemory.get(`games-${this.data.digest}`) ?? {};
  }

  kept() {
    return this.games()[this.data.seed] ?? {};
  }

  keep(changes) {
    tabMemory.set(`games-${this.data.digest}`, { ...this.games(), [this.data.seed]: { ...this.kept(), ...changes } });
  }

  // Called with the data of every run of the page. A restarted server has forgotten the game, and is told again.
  update(data) {
    this.data = data;
    if (this.request && data.opened?.request.at === this.request.at) this.enterRoom(data.opened);
    if (!data.review) return this.askForReview();
    this.keep({ skill: data.review.par - data.review.cost });
    if (this.kept().reviewing && this.stall.node.isConnected) this.openReview();
  }

  askForReview() {
    const { at, moves } = this.stall.game;
    if (isOver(this.data.table, at) && !this.data.failed) this.send("finished", { id: this.data.id, moves });
  }

  openReview(button) {
    this.keep({ reviewing: true });
    if (!this.data.review) return show(button, this.data.failed ? "There is no review" : "Working it out…");
    const skills = Object.values(this.games()).map((game) => game.skill).filter(Number.isFinite);
    const again = html("button", { type: "button", class: "primary", onclick: () => this.playAgain() }, "Play again");
    show(this.node, reviewOf(this.data.table, this.data.review, skills, html("div", { class: "actions" }, this.classButton(), again)));
    this.node.querySelector("h1").focus({ preventScroll: true });
  }

  playAgain() {
    let seed = this.data.seed;
    do seed = (seed + 1) % (Number.MAX_SAFE_INTEGER + 1);
    while (this.games()[seed]);
    this.send("again", { id: this.data.id, seed, at: Date.now() });
  }

  classButton() {
    const openRoom = () => this.send("open", (this.request ??= { id: this.data.id, at: Date.now() }));
    const onclick = () => this.node.appendChild(classDialog(this.data, openRoom)).showModal();
    return html("button", { type: "button", class: "class", onclick }, "Play with a class");
  }

  // The secret stays in this browser's storage. It is in no address, so it cannot reach a projector or a link.
  enterRoom({ code, secret, error }) {
    this.request = null;
    const lesson = new URLSearchParams(location.search).get("lesson");
    if (!error) rememberRoom({ code, secret, name: this.data.name, lesson });
    if (!error && deviceMemory.lasts("own-rooms")) return location.assign(`play?board=${code}`);
    this.node.querySelector(".problem")?.replaceChildren(error ?? "This browser does not let the page keep a room's secret. Allow it to store site data.");
  }
}

export default function ({ parentElement, data: bytes, setStateValue }) {
  const data = fromBytes(bytes);
  return keepRunning(parentElement, data.id, () => new Solo(parentElement, data, setStateValue), data);
}
