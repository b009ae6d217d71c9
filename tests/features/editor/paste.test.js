import assert from "node:assert/strict";
import { test } from "node:test";
import { hasIdleRates, withBlock, withRecords } from "../../../osmt/features/editor/web/paste.js";

const fields = (usual) => Object.entries(usual).map(([key, text]) => ({ key, usual: text }));
const model = {
  offline: fields({ id: "", timeout: "", copies: "1" }),
  online: fields({ id: "", rate: "1", timeout: "" }),
};
const item = { key: 0, id: "item 1", timeout: "", copies: "1" };
const buyer = { key: 0, id: "buyer 1", rate: "1", timeout: "" };
const blank = { about: [{ rounds: "" }], offline: [item], online: [buyer], edges: [], periods: [] };
const edgeBetween = (offline, online) => ({
  offline: [{ id: offline }],
  online: [{ id: online }],
  edges: [{ offline, online, p: "0.5", w: "10" }],
});

test("a block writes over rows, and adds more", () => {
  const rows = [{ ...buyer, key: 4, timeout: "2" }];
  const { online } = withBlock(rows, model, "online", [4], ["id", "rate"], [["x", "3"], ["y"]]);
  assert.deepEqual(online, [
    { key: 4, id: "x", rate: "3", timeout: "2" },
    { key: 5, id: "y", rate: "1", timeout: "" },
  ]);
});

test("what was typed for a placeholder survives a paste of edges, and an untouched one makes way", () => {
  const typed = { ...blank, offline: [{ ...item, copies: "5" }], online: [{ ...buyer, rate: "7" }] };
  const same = withRecords(typed, model, edgeBetween("item 1", "buyer 1"));
  assert.deepEqual([same.offline, same.online], [typed.offline, typed.online]);
  assert.deepEqual(same.edges, [{ key: 0, offline: 0, online: 0, p: "0.5", w: "10" }]);
  const other = withRecords({ ...typed, online: [buyer] }, model, edgeBetween("lamp", "x"));
  assert.deepEqual(
    [...other.offline, ...other.online].map((row) => row.id),
    ["item 1", "lamp", "x"],
  );
});

test("a record changes the fields that it has, of a name that exists", () => {
  const draft = { ...blank, offline: [{ ...item, timeout: "2" }] };
  const { offline, online } = withRecords(draft, model, { offline: [{ id: "item 1", copies: "3" }] });
  assert.deepEqual([offline, online], [[{ ...item, timeout: "2", copies: "3" }], [buyer]]);
});

test("an edge keeps the numbers that its record lacks, and a new one has 1", () => {
  const records = { edges: [{ offline: "item 1", online: "buyer 1", w: "99" }] };
  const edge = { key: 0, offline: 0, online: 0, p: "0.4", w: "17" };
  assert.deepEqual(withRecords({ ...blank, edges: [edge] }, model, records).edges, [{ ...edge, w: "99" }]);
  assert.deepEqual(withRecords(blank, model, records).edges, [{ ...edge, p: "1", w: "99" }]);
});

test("pasted periods replace the draft's, and pasted rates alone cannot", () => {
  const records = { online: [{ id: "x", rate: "2" }] };
  const draft = { ...blank, online: [{ ...buyer, timeout: "1" }], periods: [{ key: 0 }] };
  assert.ok(hasIdleRates(draft, records));
  records.periods = [{ name: "early", rounds: "2", rates: [["x", "2"]] }];
  assert.deepEqual(withRecords(draft, model, records).periods[0].rates, { 0: "0", 1: "2" });
  assert.ok(!hasIdleRates(draft, records));
});
