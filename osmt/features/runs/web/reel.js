// The frames that the browser has, and the way to get more. A frame is the picture after some number of runs.

const MOST_KEPT = 120;
const MOST_RUNS = 99_999_999;

// With no `server`, as in a published lesson, it has the frames that came with the board and no others.
export class Reel {
  #frames = new Map();
  #summed = [0]; // the counts whose sums the server may still have

  constructor(board, server) {
    this.server = server;
    this.stops = board.stops;
    this.#keep(board.frames);
  }

  get(count) {
    return this.#frames.get(count);
  }

  lacks(counts) {
    return counts.filter((count) => count && !this.#frames.has(count));
  }

  // The count after `more` further runs, or the nearest one that there is.
  after(count, more = 1) {
    if (this.server) return Math.min(count + more, MOST_RUNS);
    return this.stops.find((stop) => stop >= count + more) ?? this.stops.at(-1);
  }

  before(count) {
    return this.server ? count - 1 : (this.stops.findLast((stop) => stop < count) ?? 0);
  }

  async fetch(counts) {
    const since = Math.max(...this.#summed.filter((count) => count <= Math.min(...counts)));
    this.#keep(await this.server.ask("frames", { counts, since }));
  }

  #keep(frames) {
    for (const frame of frames) this.#frames.set(frame.count, frame);
    this.#summed.push(frames.at(-1).count);
    for (const count of [...this.#frames.keys()].slice(0, -MOST_KEPT)) this.#frames.delete(count);
  }
}
