// The range over which a number is dragged.

import { clamp } from "../../../shell/web/dom.js";
import { inFull, readNumber } from "../../../shell/web/numbers.js";

const WIDEST_LINEAR_SPREAD = 20;

// A cell's text as a picture shows it.
export const asShown = (text) => (readNumber(text) === null ? text.trim() && "?" : inFull(readNumber(text)));

// The nearest of 1, 2, 5, 10, 20… that is not below `value`.
function roundUp(value) {
  const power = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((lead) => Number(`${lead}e${power}`)).find((round) => round >= value);
}

export class Scale {
  // `open`: the high end stands for no limit.
  constructor(low, high, { log = false, whole = false, open = false } = {}) {
    Object.assign(this, { low, high, log, whole, open });
    const decades = Math.log10(high / low);
    this.steps = whole && !log ? high - low : log ? Math.min(Math.round(decades * 40), 400) : 100;
  }

  // It covers the number and the others of its kind, with room on both sides.
  static around(draft, { table, field }, text, rounds) {
    const value = clamp(readNumber(text), 0, 1e99);
    if (field === "p")
      return value > 0 && value < 0.02 ? new Scale(roundUp(value / 20), 1, { log: true }) : new Scale(0, 1);
    if (field === "rounds" || field === "copies") {
      const high = clamp(
        roundUp(4 * Math.max(value, 1)),
        field === "rounds" ? 20 : 10,
        Math.max(value, 10000),
      );
      return new Scale(1, high, { whole: true, log: high > 100 });
    }
    if (field === "timeout") {
      const useful = table === "online" ? draft.offline.length : rounds;
      const high = Math.max(clamp(useful, 3, 10), Math.min(Math.round(value), 1e9 - 1) + 1) + 1;
      return new Scale(1, high, { whole: true, open: true, log: high > 100 });
    }
    const values = draft[table]
      .map((row) => readNumber(row[field]))
      .filter((other) => other > 0 && other < 1e99);
    const [least, most] = [Math.min, Math.max].map((pick) =>
      values.reduce((a, b) => pick(a, b), values[0] ?? 1),
    );
    return most <= WIDEST_LINEAR_SPREAD * least
      ? new Scale(0, roundUp(2 * most))
      : new Scale(roundUp(least / 10), roundUp(4 * most), { log: true });
  }

  read(text) {
    return this.open && !text.trim() ? this.high : (readNumber(text) ?? 0);
  }

  holds(text) {
    const value = this.read(text);
    return value <= 0 || (value >= this.low && value <= this.high - (this.open && text.trim() ? 1 : 0));
  }

  // From 0 at the low end to 1 at the high end.
  share(value) {
    const stretch = this.log ? Math.log : Number;
    return (
      (stretch(clamp(value, this.low, this.high)) - stretch(this.low)) /
      (stretch(this.high) - stretch(this.low))
    );
  }

  textAt(share) {
    const value = this.log
      ? this.low * (this.high / this.low) ** share
      : this.low + (this.high - this.low) * share;
    if (this.whole) return this.open && Math.round(value) >= this.high ? "" : String(Math.round(value));
    const unit = this.log ? 0 : this.high / 100;
    return String(Number((unit ? Math.round(value / unit) * unit : value).toPrecision(3)));
  }

  ticks() {
    const { low, high } = this;
    if (!this.log) {
      const unit = Math.max(roundUp(high / (this.whole ? 10 : 5)), this.whole ? 1 : 0);
      const inner = Array.from({ length: Math.floor(high / unit + 1e-9) + 1 }, (_, count) => count * unit);
      return [low, ...inner.filter((tick) => this.share(tick) > 0.06 && this.share(tick) < 0.9), high];
    }
    const [first, last] = [low, high].map((end) => Math.floor(Math.log10(end)));
    const leads = last - first <= 3 ? [1, 2, 5] : [1];
    const powers = Array.from({ length: last - first + 1 }, (_, count) => first + count);
    const all = powers
      .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
      .filter((tick) => tick >= low && tick <= high);
    return all.filter((_, place) => place % Math.ceil(all.length / 12) === 0);
  }
}
