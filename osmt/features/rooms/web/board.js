// The teacher's board, for a projector. The secret is never drawn, and never stays in the address.

import { html, saveFile } from "../../../shell/web/dom.js";
import { facePicture } from "../../game/web/art.js";
import { meter, show } from "../../game/web/board.js";
import { forgetRoom, ownRooms, rememberRoom, tidyCode } from "../../game/web/class.js";
import { bars, markedBoard, moneyFor, panel } from "../../game/web/review.js";
import { Outage, ask, banner, keepUp, main, playAlone, request, showDoor, troubleText } from "./link.js";
import "../../../shell/web/standalone.css";
import "../../../shell/web/base.css";
import "../../game/web/game.css";
import "../../game/web/review.css";
import "./room.css";

const boardCode = tidyCode(new URLSearchParams(location.search).get("board")).slice(0, 12);
const boardAddress = `${location.pathname}?board=${encodeURIComponent(boardCode)}`;
const addressOf = (earlier) => (earlier ? `${boardAddress}&game=${earlier}` : boardAddress);
const action = (label, onclick, kind) => html("button", { type: "button", class: kind, onclick }, label);

// The QR code, address and code by which phones join, or why they cannot.
function invitationPanel({ ways, reachable, listensToOthers }) {
  const node = html("section", { class: "stage invitation" });
  const advice = listensToOthers
    ? ["Phones cannot join: this computer is on no network. Connect it to the class's Wi-Fi."]
    : [
        "Phones cannot join: the server listens on this computer alone. For a class, stop it and run ",
        html("code", {}, "osmt app --host 0.0.0.0"),
      ];
  const draw = (chosen) => {
    const { link, qr } = ways[chosen];
    const typed = link.replace(/^http:\/\//, "");
    show(
      node,
      reachable
        ? html("img", { src: qr, alt: "The QR code of the address below" })
        : html("p", { class: "advice" }, advice),
      !reachable && html("p", {}, "To try the room on this computer:"),
      html(
        "a",
        { class: "address", href: link, target: "_blank", style: `--letters:${typed.length}` },
        typed,
      ),
      html("p", { class: "code" }, "Room code ", html("b", {}, boardCode)),
      ways.length > 1 &&
        action("Phones cannot connect? Try another address", () => draw((chosen + 1) % ways.length), "quiet"),
    );
  };
  draw(0);
  return node;
}

// Everyone's reward as a dot, above the policies' bars and on their scale.
function rewardsPanel({ ranking, rivals }, money) {
  const rewards = ranking.map((row) => row.reward);
  const [least, most] = [Math.min(...rewards), Math.max(...rewards)];
  const mean = rewards.reduce((sum, reward) => sum + reward) / rewards.length;
  const rows = [{ label: "Class average", reward: mean, colour: "var(--you)" }, ...rivals];
  const top = Math.max(most, ...rivals.map((rival) => rival.reward)) || 1;
  const piles = new Map();
  const dots = ranking.map(({ nickname, reward }) => {
    const pile = Math.round((30 * reward) / top);
    piles.set(pile, (piles.get(pile) ?? 0) + 1);
    return html("i", {
      title: `${nickname}: ${money(reward)}`,
      style: `left:${(100 * reward) / top}%;--place:${piles.get(pile) - 1}`,
    });
  });
  const chart = bars(
    rows.map((row) => ({ ...row, to: row.reward, text: money(row.reward) })),
    top,
  );
  chart.prepend(
    html(
      "div",
      { class: "bar" },
      html(
        "span",
        { class: "what" },
        html("b", {}, "Each of you"),
        html("small", {}, least < most ? `${money(least)} to ${money(most)}` : money(most)),
      ),
      html("span", { class: "swarm", style: `--tallest:${Math.max(...piles.values())}` }, dots),
    ),
  );
  return panel("rewards", "Earned from the same buyers", chart);
}

const emptyGamePanel = (game) =>
  panel("roll", `Nobody finished game ${game}`, html("div", { class: "scrolls" }));

// The decision that most players got wrong, with how many chose each move.
function hardestPanel(table, { hardest, ranking }, money) {
  if (!hardest)
    return panel(
      "mistakes flawless",
      "Not one mistake",
      facePicture(0, "glad"),
      html("p", {}, "No player made a move that cost anything."),
    );
  const { at, best, cost, reason, split, moveText } = hardest;
  const count = (choices) => choices.reduce((sum, choice) => sum + choice.players, 0);
  const marks = (option) => {
    const { players = 0, cost: lost = option === best ? 0 : null } =
      split.find((choice) => choice.move === option) ?? {};
    return [
      lost !== null && {
        text: lost ? `${players} chose` : `Best: ${players} chose`,
        tone: lost ? "worse" : "better",
      },
    ];
  };
  const faced = count(split) === ranking.length ? count(split) : `the ${count(split)} who faced it`;
  const wrong = split.filter((choice) => choice.cost).sort((a, b) => b.players - a.players);
  const which =
    wrong.length === 1
      ? "The mistake"
      : wrong[0].players > wrong[1].players
        ? "The commonest mistake"
        : "One mistake";
  return panel(
    "mistakes",
    `The hardest decision: ${count(wrong)} of ${faced} got it wrong`,
    html(
      "div",
      { class: "mistake" },
      markedBoard(table, at, marks),
      html("p", { class: "reason" }, `${which}, to ${moveText}, cost ${money(cost)}. ${reason}`),
    ),
  );
}

// The board shows the current game, or the results of the earlier one numbered `earlier`.
class Board {
  constructor(secret, earlier) {
    this.earlier = earlier;
    this.caller = { code: boardCode, secret };
    [this.title, this.controls, this.body] = [
      html("h1"),
      html("div", { class: "actions" }),
      html("div", { class: "body" }),
    ];
    this.notice = html("p", { class: "notice", role: "status" });
    this.trouble = html("p", { class: "notice", role: "alert" });
    const menu = html(
      "details",
      { class: "menu" },
      html("summary", {}, "More"),
      html(
        "div",
        { onclick: () => menu.removeAttribute("open") },
        action("Download the results (CSV)", () => this.attempt(() => this.download())),
        action("Copy the teacher's link", () => this.copyLink()),
        action("Start another game", () => this.again()),
        action("Delete the room", () => this.delete()),
        html("a", { href: "play" }, "Back to the app"),
      ),
    );
    show(
      main,
      html(
        "div",
        { class: "board" },
        html("div", { class: "top" }, this.title, this.controls, menu),
        this.trouble,
        this.notice,
        this.body,
      ),
    );
    this.title.textContent = `Room ${boardCode}`;
    this.soon = keepUp(
      () => this.catchUp(),
      1000,
      (error) => this.leave(error),
    );
  }

  async catchUp() {
    // After an outage, the server may be listening elsewhere.
    if (!this.invitation || banner.textContent || !this.reachable) await this.invite();
    const { earlier } = this;
    const state = await ask("board", { ...this.caller, game: earlier });
    if (this.hasLostOrder) this.tell("The server is back. What you last asked for may not have happened.");
    this.hasLostOrder = false;
    if (state.results && this.tableOf !== state.game)
      [this.table, this.tableOf] = [await ask("table", { code: boardCode, game: state.game }), state.game];
    if (earlier !== this.earlier) return; // the teacher has chosen another meanwhile
    if (JSON.stringify(state) !== JSON.stringify(this.state)) this.draw(state);
  }

  async invite() {
    const found = await ask("invitation", { ...this.caller, page: location.origin + location.pathname });
    if (JSON.stringify(found) === this.invited) return;
    Object.assign(this, {
      invited: JSON.stringify(found),
      invitation: invitationPanel(found),
      reachable: found.reachable,
      state: null,
    });
  }

  draw(state) {
    const { game, current, players, results, trouble } = state;
    this.trouble.textContent = trouble ?? "";
    const before = this.state;
    if (game !== before?.game || current !== before.current || !results !== !before.results) {
      this.title.textContent = `${results ? "How we did" : "Be the seller"} · room ${boardCode}${game > 1 ? ` · game ${game}` : ""}`;
      show(this.controls, current > 1 && this.gameMenu(state), this.mainButton(state));
    }
    this.state = state;
    const scrolled = this.body.querySelector(".scrolls")?.scrollTop ?? 0;
    const money = results && moneyFor(results.par, ...results.ranking.map((row) => row.reward));
    const scored = results?.ranking.length > 0;
    this.body.className = `body ${scored ? "results" : "lobby"}`;
    show(
      this.body,
      scored
        ? [
            rewardsPanel(results, money),
            hardestPanel(this.table, results, money),
            this.rankingPanel(state, money),
          ]
        : [this.invitation, game < current ? emptyGamePanel(game) : this.rollPanel(players)],
    );
    this.body.querySelector(".scrolls").scrollTop = scrolled;
  }

  gameMenu({ game, current }) {
    const options = Array.from({ length: current }, (_, i) =>
      html(
        "option",
        { value: i + 1, selected: i + 1 === game && "" },
        i + 1 === current ? `Game ${current} (now)` : `Results of game ${i + 1}`,
      ),
    );
    const onchange = ({ target }) => this.showGame(target.value < current ? Number(target.value) : null);
    return html("select", { "aria-label": "Game", onchange }, options);
  }

  mainButton({ game, current, results }) {
    if (game < current) return action(`Back to game ${current}`, () => this.showGame(null), "primary");
    if (results) return action("Another game", () => this.again(), "primary");
    return action("Reveal the results", () => this.reveal(), "primary");
  }

  // Turn to an earlier game, or with null to the current one. The address keeps the choice across a reload.
  showGame(earlier) {
    this.earlier = earlier;
    history.replaceState(null, "", addressOf(earlier));
    this.soon();
  }

  removeButton({ id, nickname }) {
    const onclick = () =>
      confirm(`Remove “${nickname}” and their games?`) && this.order("remove", { player: id });
    return html(
      "button",
      { type: "button", class: "remove", "aria-label": `Remove ${nickname}`, onclick },
      "×",
    );
  }

  chips(players) {
    return html(
      "ul",
      { class: "chips" },
      players.map((player) =>
        html(
          "li",
          { class: player.finished && "finished" },
          player.finished && html("span", { class: "tick", role: "img", "aria-label": "finished" }),
          html("bdi", {}, player.nickname),
          this.removeButton(player),
        ),
      ),
    );
  }

  rollPanel(players) {
    const finished = players.filter((player) => player.finished).length;
    const size = players.length > 60 ? 0.85 : players.length > 24 ? 1.1 : 1.45;
    return panel(
      "roll",
      players.length ? `${players.length} joined · ${finished} finished` : "Waiting for the first player",
      meter(finished / (players.length || 1)),
      html("div", { class: "scrolls", style: `font-size:${size}em` }, this.chips(players)),
      html(
        "p",
        { class: "soft" },
        "Everyone gets the same buyers and the same answers. The best choices win, whatever the luck.",
      ),
      html(
        "p",
        { class: "soft" },
        "Only this browser holds the key to the room, and may forget it in a week. To keep it, copy the teacher's link under More.",
      ),
    );
  }

  rankingPanel({ game, current, players, results }, money) {
    const head = html(
      "tr",
      {},
      ["No.", "Seller", "Cost", "Earned"].map((title) => html("th", { scope: "col" }, title)),
      html("td"),
    );
    const rows = results.ranking.map((row) =>
      html(
        "tr",
        { class: row.rank === 1 && "first" },
        [
          String(row.rank),
          html("bdi", { title: row.nickname }, row.nickname),
          money(row.cost),
          money(row.reward),
          this.removeButton(row),
        ].map((cell) => html("td", {}, cell)),
      ),
    );
    const playing = game < current ? [] : players.filter((player) => !player.finished);
    return panel(
      "ranking",
      "Who chose best",
      html("p", { class: "soft" }, "Cost is what your choices gave away, on average, against the best play."),
      html(
        "div",
        { class: "scrolls" },
        html("table", {}, html("thead", {}, head), html("tbody", {}, rows)),
        playing.length > 0 && [html("p", { class: "soft" }, "Still playing"), this.chips(playing)],
      ),
    );
  }

  // Do what the teacher has asked for, or say why it failed.
  async attempt(work) {
    clearTimeout(this.telling);
    this.notice.textContent = "";
    await work().catch((error) => {
      show(this.notice, troubleText(error));
      this.hasLostOrder = error instanceof Outage;
    });
    this.soon();
  }

  order(name, fields) {
    return this.attempt(() => ask(name, { ...this.caller, game: this.state?.current, ...fields }));
  }

  reveal() {
    const playing = this.state.players.filter((player) => !player.finished).length;
    if (!this.state.players.some((player) => player.finished)) this.tell("Nobody has finished yet.");
    else if (!playing || confirm(`${playing} still playing. Reveal the results now?`))
      this.attempt(() => this.sendReveal());
  }

  // Reveal the game, and say so while it is scored, which takes some seconds on a large instance.
  async sendReveal() {
    await ask("reveal", { ...this.caller, game: this.state.game });
    if (!this.state.results) show(this.controls.lastChild, "Working it out…");
  }

  // The warning that starts a question whose yes would cut games short.
  whoWouldLose() {
    const playing = this.state?.players.filter((player) => !player.finished).length;
    return playing ? `${playing} still playing, and their unfinished games will be lost. ` : "";
  }

  again() {
    const warning = `${this.whoWouldLose()}${this.state?.revealed ? "" : "The current game has not been revealed. "}`;
    if (warning && !confirm(`${warning}Start another game, with new buyers?`)) return;
    this.order("again");
    this.showGame(null);
  }

  delete() {
    if (!confirm(`${this.whoWouldLose()}Delete this room and all its results?`)) return;
    this.attempt(async () => {
      await ask("delete", this.caller);
      forgetRoom(boardCode);
      location.assign("play");
    });
  }

  async download() {
    saveFile(await request("results", this.caller), `room-${boardCode}.csv`);
  }

  // Copy the teacher's link. Over plain http there is no navigator.clipboard, and the link must not be shown unasked.
  copyLink() {
    // At the address that the phones are given, since it is for another device.
    const page = this.invitation?.querySelector(".address").href ?? location.href;
    const link = `${new URL(boardAddress, page)}#${this.caller.secret}`;
    const oncopy = (event) => {
      event.clipboardData.setData("text/plain", link);
      event.preventDefault();
    };
    const unseen = main.appendChild(html("textarea", { class: "unseen", oncopy }, " "));
    unseen.select();
    const copied = document.execCommand("copy");
    unseen.remove();
    const reach = this.reachable ? "any device" : "any browser on this computer";
    if (copied) this.tell(`Copied. The link controls this room from ${reach}, so keep it to yourself.`);
    else if (confirm("This browser would not copy the link. Show it? Whoever sees it can control the room."))
      prompt("The teacher's link", link);
  }

  // Show a notice for a few seconds.
  tell(words) {
    this.notice.textContent = words;
    clearTimeout(this.telling);
    this.telling = setTimeout(() => show(this.notice), 6000);
  }

  leave({ message }) {
    showDoor(
      `Room ${boardCode}`,
      html("p", { class: "problem", role: "alert" }, message),
      html("a", { href: `play?room=${encodeURIComponent(boardCode)}` }, "Join as a player"),
      playAlone(),
    );
  }
}

async function openBoard() {
  const linked = location.hash.slice(1);
  const earlier = Number(new URLSearchParams(location.search).get("game")?.match(/^[1-9]\d{0,5}$/)) || null;
  history.replaceState(null, "", addressOf(earlier));
  const own = ownRooms().find((room) => room.code === boardCode);
  // A link with a wrong secret must not replace the right one.
  const works =
    linked &&
    (await ask("board", { code: boardCode, secret: linked }).then(
      () => true,
      () => false,
    ));
  if (works) rememberRoom({ ...own, code: boardCode, secret: linked });
  new Board(works ? linked : (own?.secret ?? linked), earlier);
}

addEventListener("hashchange", () => location.reload());
openBoard();
