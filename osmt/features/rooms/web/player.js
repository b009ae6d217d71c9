// A player's page. The device keeps { secret, game, moves, over } for each seat, so no refresh or outage loses a game.

import { html } from "../../../shell/web/dom.js";
import { show } from "../../game/web/board.js";
import { codeForm, oneField, tidyCode } from "../../game/web/class.js";
import { deviceMemory, tabMemory } from "../../game/web/memory.js";
import { reviewOf } from "../../game/web/review.js";
import { isOver } from "../../game/web/rules.js";
import { Stall } from "../../game/web/stall.js";
import { Refusal, ask, keepUp, main, playAlone, showDoor, troubleText } from "./link.js";
import "../../../shell/web/standalone.css";
import "../../../shell/web/base.css";
import "../../game/web/game.css";
import "../../game/web/review.css";
import "./room.css";

const roomCode = tidyCode(new URLSearchParams(location.search).get("room")).slice(0, 12);
const seatKey = `seat-${roomCode}`;
const joiningKey = `joining-${roomCode}`;
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

// A tab has a seat of its own, as two tabs may join under two nicknames. A new tab takes the device's latest.
const keptSecret = () => (tabMemory.get(seatKey) ?? deviceMemory.get(seatKey))?.secret;

function takeSeat(secret) {
  for (const memory of [tabMemory, deviceMemory]) memory.set(seatKey, { secret });
}

// The secret to join with. It is made here and kept until the server confirms, so a lost reply can be asked for again.
function secretForJoining() {
  const bytes = crypto.getRandomValues(new Uint8Array(24));
  const secret = deviceMemory.get(joiningKey) ?? btoa(String.fromCharCode(...bytes));
  deviceMemory.set(joiningKey, secret);
  return secret;
}

// The secret of the seat that another tab has taken under this nickname since the form was drawn, if it has.
async function secretOfOtherTab(nickname) {
  const secret = deviceMemory.get(seatKey)?.secret;
  const seat = secret && (await ask("seat", { code: roomCode, secret }).catch(() => null));
  return seat?.nickname.toLowerCase() === nickname.trim().toLowerCase() ? secret : null;
}

const showClosed = (message) =>
  showDoor("The room is closed", html("p", { role: "alert" }, message), codeForm(), playAlone());

function askForCode(problem) {
  showDoor(
    "Join a room",
    problem && html("p", { class: "problem", role: "alert" }, problem),
    codeForm(),
    playAlone(),
  );
}

async function askForNickname(notice) {
  const problem = html("p", { class: "problem", role: "alert" }, notice);
  let joining = false;
  const join = async (nickname) => {
    if (joining) return;
    joining = true;
    try {
      const secret = (await secretOfOtherTab(nickname)) ?? secretForJoining();
      await ask("join", { code: roomCode, nickname, secret });
      new Seat(secret);
      deviceMemory.set(joiningKey, null);
    } catch (error) {
      if (error.status === 404) return showClosed(error.message);
      problem.textContent = troubleText(error);
      joining = false;
    }
  };
  try {
    const { name } = await ask("about", { code: roomCode });
    showDoor(
      "Be the seller",
      html("p", {}, `Room ${roomCode}: ${name}`),
      oneField("Your nickname", "Play", { maxlength: 48 }, join),
      problem,
      html("p", { class: "soft" }, "The class will see your nickname and your score."),
    );
  } catch (error) {
    askForCode(troubleText(error));
  }
}

// One player's place in the room. Several tabs may show it, so its game is always read from the device's memory.
class Seat {
  constructor(secret) {
    takeSeat(secret);
    this.caller = { code: roomCode, secret };
    this.key = `${seatKey}-${secret}`;
    this.onStorage = () => this.followOtherTab();
    addEventListener("storage", this.onStorage);
    this.waiting = html("p", { class: "waiting", role: "status" });
    this.rank = html("div", { class: "rank" });
    this.soon = keepUp(
      () => this.catchUp(),
      2000,
      (error) => this.leave(error),
    );
  }

  // The latest game, as any tab has left it. If the memory was emptied, it is the one that this tab shows.
  get kept() {
    return deviceMemory.get(this.key) ?? this.shown ?? {};
  }

  keep(game, moves, over) {
    this.shown = { secret: this.caller.secret, game, moves, over };
    deviceMemory.set(this.key, this.shown);
    if (over) this.soon();
  }

  // Show what another tab with this seat has played, if it has. Returns whether this tab was behind.
  followOtherTab() {
    const { game, moves, over } = this.kept;
    if (!this.shown || (game === this.game && isSame(moves, this.shown.moves))) return false;
    if (game === this.game) this.start(this.seat, this.table, moves, over ? this.finishedElsewhere() : "");
    else this.soon();
    return true;
  }

  async catchUp() {
    // A finished game goes in first, even if the class has moved on to the next.
    const { game, moves, over } = this.kept;
    if (over && this.handedIn !== game) {
      await ask("finish", { ...this.caller, game, moves });
      this.handedIn = game;
    }
    const seat = await ask("seat", this.caller);
    const table =
      seat.game === this.game ? this.table : await ask("table", { code: roomCode, game: seat.game });
    // While the server was answering, this tab or another may have finished the game or begun the next.
    if (this.kept.game !== game || (this.kept.over && this.handedIn !== game)) return this.soon();
    const latest = seat.moves ?? (game === seat.game ? this.kept.moves : []);
    if (seat.game !== this.game || !isSame(latest, this.shown.moves))
      this.start(seat, table, latest, this.news(seat));
    if (!seat.moves) return;
    const words = `Handed in. ${seat.finished} of ${seat.joined} finished. Your review opens when the teacher reveals the results.`;
    if (this.waiting.textContent !== words) this.waiting.textContent = words;
    if (seat.revealed && this.rankedAmong !== seat.finished && !this.stall.lingering) await this.showReview();
  }

  finishedElsewhere({ nickname } = this.seat) {
    return `Another tab finished as ${nickname} first. This is that game, and it is the one that counts.`;
  }

  // Why the game that this tab last showed is being replaced. The server knows whether it was handed in.
  news(seat) {
    const { game, moves } = this.shown ?? this.kept;
    if (!game) return "";
    if (game === seat.game)
      return seat.moves && !isSame(seat.moves, moves) ? this.finishedElsewhere(seat) : "";
    const fate = seat.handed_in.includes(game)
      ? "was handed in"
      : "ended before you finished it, and does not count";
    return `Your teacher has started a new game. Game ${game} ${fate}.`;
  }

  // Put the seat's game on the screen, after these moves.
  start(seat, table, moves, news) {
    const { game, nickname } = seat;
    const notice = html("p", { class: "notice news", role: "status" }, news);
    this.stall?.stop();
    const onMove = (made, over) => {
      notice.remove();
      // A move on a screen that another tab has left behind is dropped.
      if (!this.followOtherTab()) this.keep(game, made, over);
    };
    const title = game > 1 ? `Game ${game}: ${nickname}` : nickname;
    this.waiting.textContent = "Handing in your game…";
    Object.assign(this, {
      seat,
      game,
      table,
      rankedAmong: null,
      stall: new Stall(table, moves, { title, onMove, closing: () => this.waiting }),
    });
    show(main, notice, this.stall.node);
    scrollTo(0, 0);
    this.keep(game, moves, isOver(table, this.stall.game.at)); // a game with no move to make is over at once
  }

  async showReview() {
    // Refused if the teacher has just started another game, which the next look at the seat will show.
    const found = await ask("review", this.caller).catch((error) =>
      error instanceof Refusal ? null : Promise.reject(error),
    );
    if (!found) return;
    this.rankedAmong = found.finished;
    show(this.rank, html("b", {}, `No. ${found.rank}`), ` of ${found.finished} by skill`);
    if (this.rank.isConnected) return; // someone has finished late, or been removed, which changes only the rank
    show(main, reviewOf(this.table, found.review, found.skills, this.rank));
    main.querySelector("h1").focus();
  }

  leave({ status, message }) {
    removeEventListener("storage", this.onStorage);
    this.stall?.stop();
    // A server that was started with the wrong file knows no room. The seat is kept for when it does.
    if (status === 404) return showClosed(message);
    for (const memory of [tabMemory, deviceMemory])
      if (memory.get(seatKey)?.secret === this.caller.secret) memory.set(seatKey, {});
    askForNickname(message);
  }
}

if (!roomCode) askForCode();
else if (keptSecret()) new Seat(keptSecret());
else askForNickname();
