import assert from "node:assert/strict";
import { test } from "node:test";

import { Playback } from "../../../osmt/features/runs/web/playback.js";
import {
  START,
  buyerMs,
  readPosition,
  shelfAfter,
  writePosition,
} from "../../../osmt/features/runs/web/position.js";
import { Reel } from "../../../osmt/features/runs/web/reel.js";

const STOPS = [1, 2, 3, 5, 10, 100];
const settle = () => new Promise(setImmediate);

// A playback of runs of 3 rounds, whose server answers at once unless it has been told to refuse.
function playbackWith({ hasServer }) {
  const frames = (counts) => counts.map((count) => ({ count }));
  const board = { n: 3, stops: STOPS, framesAtOnce: 2, frames: frames(hasServer ? [100] : STOPS) };
  const asked = [];
  const ask = async (_, body) => {
    if (body.counts.some((count) => count > 50_000)) throw new Error("Too many.");
    asked.push(body);
    return frames(body.counts);
  };
  const playback = new Playback(
    board,
    new Reel(board, hasServer && { ask }),
    new AbortController().signal,
    () => {},
  );
  playback.goTo({ count: 100, round: 3 });
  return { playback, asked, place: () => writePosition(playback.shown, 3) };
}

test("an address's position reads back, and nonsense is none", () => {
  for (const text of ["0", "12", "12.2"]) assert.equal(writePosition(readPosition(text, 3), 3), text);
  assert.deepEqual(readPosition("5.99", 3), { count: 5, round: 3 });
  for (const text of ["", "x", "-1", null]) assert.equal(readPosition(text, 3), null);
});

test("stepping starts at the first buyer, crosses runs, and goes back the same way", async () => {
  const { playback, place } = playbackWith({ hasServer: true });
  const seen = [];
  for (const move of ["step", "step", "step", "step", "back", "back", "back", "back", "back"]) {
    playback[move]();
    await settle();
    seen.push(place());
  }
  assert.deepEqual(seen, ["1.1", "1.2", "1", "2.1", "1", "1.2", "1.1", "0", "0"]);
});

test("quick presses all count, and each request goes on from the last", async () => {
  const { playback, asked, place } = playbackWith({ hasServer: true });
  for (const more of [10_000, 10_000, 100, 1]) playback.addRuns(more);
  await settle();
  assert.equal(place(), "20201");
  assert.deepEqual(asked.at(-1), { counts: [20_201], since: 10_100 });
});

test("a refusal leaves the picture as it was, and says why", async () => {
  const { playback, place } = playbackWith({ hasServer: true });
  playback.addRuns(60_000);
  await settle();
  assert.deepEqual([place(), playback.trouble, playback.isWaiting], ["100", "Too many.", false]);
});

test("Play passes every stop, ever faster, and ends on the last", async () => {
  const { playback, place } = playbackWith({ hasServer: true });
  let tick = null;
  globalThis.requestAnimationFrame = (next) => (tick = next);
  playback.togglePlay();
  const counts = new Set();
  for (let time = performance.now(); playback.isPlaying; time += 16) {
    tick(time);
    await settle();
    counts.add(playback.shown.count);
  }
  counts.delete(0);
  assert.deepEqual([[...counts], place()], [STOPS, "100"]);
  assert.ok(buyerMs(1, STOPS, 3) > 1000 && buyerMs(100, STOPS, 3) < 150);
});

test("with no server, only the stops are shown", () => {
  const { playback, place } = playbackWith({ hasServer: false });
  playback.jump({ count: 3, round: 3 });
  playback.step();
  assert.deepEqual([place(), playback.shown.earlier], ["5.1", 3]);
  playback.jump(START);
  playback.addRuns(1_000);
  assert.equal(place(), "100");
});

test("the shelf counts only the rounds that are over", () => {
  const moves = [
    [1, 0, "sale", 1],
    [1, 1, "pretend", 0],
    [2, 0, "discard", 2],
    [3, 1, "sale", 1],
  ];
  assert.deepEqual(shelfAfter(moves, 2, 2), [
    { sold: 1, lost: 2 },
    { sold: 0, lost: 0 },
  ]);
});
