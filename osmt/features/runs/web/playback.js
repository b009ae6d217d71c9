// Moving through the runs: stepping, playing, and waiting for frames. It needs no DOM but the browser's clock.

import { START, buyerMs, stepBack, stepOn } from "./position.js";

const SLOW_MS = 250; // a buyer who is shown this long has their probes told in words

export class Playback {
  shown = { ...START, earlier: 0 }; // a position, and the count of the frame that its lines grow from
  isPlaying = false;
  isUntouched = true; // still the finished picture that the page opened on
  trouble = "";
  #wanted = this.shown;
  #isFetching = false;

  // `onChange(hasRested)` is called whenever there is something new to draw.
  constructor(board, reel, signal, onChange) {
    Object.assign(this, {
      n: board.n,
      stops: board.stops,
      atOnce: board.framesAtOnce,
      reel,
      signal,
      onChange,
    });
  }

  get isWaiting() {
    return this.#wanted !== this.shown;
  }

  get isSlow() {
    return !this.isPlaying || buyerMs(this.shown.count, this.stops, this.n) >= SLOW_MS;
  }

  // Whether Play would start again from the first run.
  get isAtEnd() {
    return this.#wanted.count >= this.stops.at(-1) && this.#wanted.round === this.n;
  }

  // Shows a position as soon as its frames are here.
  goTo(position, earlier = this.reel.before(position.count)) {
    this.#wanted = { ...position, earlier: position.count && position.round < this.n ? earlier : 0 };
    this.trouble = "";
    this.#catchUp();
  }

  // Stops playing, and goes where the visitor asks.
  jump(position) {
    this.isPlaying = this.isUntouched = false;
    this.goTo(position);
  }

  step() {
    const next = (count) => (this.reel.after(count) > count ? this.reel.after(count) : null);
    this.jump(stepOn(this.isUntouched ? START : this.#wanted, this.n, next));
  }

  back() {
    this.jump(stepBack(this.#wanted, this.n, (count) => this.reel.before(count)));
  }

  // Finishes the run at hand, which counts as the first of so many more.
  addRuns(more) {
    const { count, round } = this.#wanted;
    const finished = count && round < this.n ? this.reel.before(count) : count;
    this.jump({ count: this.reel.after(finished, more), round: this.n });
  }

  finish() {
    this.jump({ count: Math.max(this.stops.at(-1), this.#wanted.count), round: this.n });
  }

  togglePlay() {
    if (this.isPlaying) return this.jump(this.shown);
    if (this.isAtEnd) this.goTo(START);
    this.isUntouched = false;
    const session = (this.isPlaying = {}); // so that a loop from before a pause ends
    let due = performance.now();
    const tick = (time) => {
      if (this.isPlaying !== session || this.signal.aborted) return;
      due = this.isWaiting ? time : this.#playUntil(time, Math.max(due, time - 100));
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
    this.#catchUp();
  }

  // Moves on by the buyers that are due, within one run, and returns when the next is.
  #playUntil(time, due) {
    if (time < due) return due;
    const { count, round, earlier } = this.shown;
    if (count && round < this.n) {
      const each = buyerMs(count, this.stops, this.n);
      const buyers = 1 + Math.floor((time - due) / each);
      this.goTo({ count, round: Math.min(round + buyers, this.n) }, earlier);
      return due + buyers * each;
    }
    const next = this.stops.find((stop) => stop > count);
    if (!next) this.jump(this.shown);
    else this.goTo({ count: next, round: 1 }, count);
    return time + buyerMs(next, this.stops, this.n);
  }

  // The frames to ask for: those that are needed now, or else those that soon will be.
  #lacking() {
    const { count, earlier } = this.#wanted;
    const needed = this.reel.lacks([earlier, count]);
    if (!this.isPlaying) return needed;
    const ahead = this.stops.filter((stop) => stop > count);
    if (!needed.length && !this.reel.lacks(ahead.slice(0, this.atOnce + 1)).length) return [];
    // Counts close together cost little, so the early ones come in one request and the late ones in several.
    const coming = this.reel.lacks(ahead).slice(0, this.atOnce);
    return [...needed, ...coming.filter((stop) => stop <= Math.max(100, 10 * coming[0]))];
  }

  async #catchUp() {
    if (!this.reel.lacks([this.#wanted.earlier, this.#wanted.count]).length) this.shown = this.#wanted;
    this.onChange(!this.isPlaying && !this.isWaiting);
    const counts = this.#lacking();
    if (this.#isFetching || !counts.length) return;
    this.#isFetching = true;
    try {
      await this.reel.fetch(counts);
    } catch (error) {
      this.#wanted = this.shown;
      this.isPlaying = false;
      this.trouble = error.message;
    }
    this.#isFetching = false;
    this.#catchUp();
  }
}
