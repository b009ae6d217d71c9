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

// A tab has a seat of its own, as two tabs may join under two nicknames. A new tab takes the device's latest.
function keptSeat() {
  const seat = tabMemory.get(seatKey) ?? deviceMemory.get(seatKey) ?? {};
  return deviceMemory.get(`${seatKey}-${seat.secret}`) ?? seat;
}

function keepSeat(seat) {
  for (const memory of [tabMemory, deviceMemory]) memory.set(seatKey, { secret: seat.secret });
  if (seat.secret) deviceMemory.set(`${seatKey}-${seat.secret}`, seat);
}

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
      new Seat(await ask("join", { code: roomCode, nickname }));
    } catch (error) {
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

class Seat {
  constructor(kept) {
    this.keep(kept);
    this.caller = { code: roomCode, secret: kept.secret };
    this.waiting = html("p", { class: "waiting", role: "status" });
    this.rank = html("div", { class: "rank" });
    this.soon = keepUp(
      () => this.catchUp(),
      2000,
      (error) => this.leave(error),
    );
  }

  keep(changes) {
    keepSeat((this.kept = { ...this.kept, ...changes }));
  }

  async catchUp() {
    // A finished game goes in first, even if the class has moved on to the next.
    const { game, moves, over } = this.kept;
    if (over && this.handedIn !== game) {
      await ask("finish", { ...this.caller, game, moves });
      this.handedIn = game;
    }
    const seat = await ask("seat", this.caller);
    if (seat.game !== this.game || this.isOvertaken(seat)) {
      if (this.kept.over && this.handedIn !== this.kept.game) return this.soon();
      this.start(seat, await ask("table", { code: roomCode, game: seat.game }));
    }
    if (!seat.moves) return;
    const words = `Handed in. ${seat.finished} of ${seat.joined} finished. Your review opens when the teacher reveals the results.`;
    if (this.waiting.textContent !== words) this.waiting.textContent = words;
    if (seat.revealed && this.rankedAmong !== seat.finished && !this.stall.lingering) await this.showReview();
  }

  // Whether another tab with the same seat has handed in other moves for this game.
  isOvertaken({ game, moves }) {
    return moves && game === this.kept.game && JSON.stringify(moves) !== JSON.stringify(this.kept.moves);
  }

  // Why the game on the screen is being replaced.
  news(seat) {
    const { game, over } = this.kept;
    if (this.isOvertaken(seat))
      return `Another tab finished as ${seat.nickname} first. This is that game, and it is the one that counts.`;
    if (!game || game === seat.game) return "";
    return `Your teacher has started a new game. Game ${game} ${over ? "was handed in" : "ended before you finished it, and does not count"}.`;
  }

  start(seat, table) {
    const { game, nickname, moves: handedIn } = seat;
    const notice = html("p", { class: "notice news", role: "status" }, this.news(seat));
    this.stall?.stop();
    const moves = handedIn ?? (this.kept.game === game ? this.kept.moves : []);
    const keepMoves = (made, over) => {
      this.keep({ game, moves: made, over });
      if (over) this.soon();
    };
    const onMove = (made, over) => {
      notice.remove();
      keepMoves(made, over);
    };
    const title = game > 1 ? `Game ${game}: ${nickname}` : nickname;
    this.waiting.textContent = "Handing in your game…";
    Object.assign(this, {
      game,
      table,
      rankedAmong: null,
      stall: new Stall(table, moves, { title, onMove, closing: () => this.waiting }),
    });
    show(main, notice, this.stall.node);
    scrollTo(0, 0);
    keepMoves(moves, isOver(table, this.stall.game.at)); // a game with no move to make is over at once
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
    this.stall?.stop();
    // A server that was started with the wrong file knows no room. The seat is kept for when it does.
    if (status === 404)
      return showDoor("The room is closed", html("p", { role: "alert" }, message), codeForm(), playAlone());
    keepSeat({});
    askForNickname(message);
  }
}

if (!roomCode) askForCode();
else if (keptSeat().secret) new Seat(keptSeat());
else askForNickname();
