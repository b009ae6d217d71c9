import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OwnStore } from "../../osmt/shell/web/own_store.js";
import { storageWith } from "./storage.js";

const FROZEN = JSON.parse(readFileSync(new URL("frozen_storage_1.json", import.meta.url)));

const record = { name: "Exam", size: "1 item", made: 5, data: "x" };
const add = (number, id) => ({ number, id, action: "add", record });
const listed = (store) => store.index().map(({ id, lasts }) => (lasts ? id : `(${id})`));

test("version 1 is read whole, and is what is written", () => {
  storageWith(FROZEN);
  const [{ id, name, size, made, data }] = new OwnStore().list.all();
  const written = storageWith({});
  new OwnStore().apply("visit", [{ ...add(1, id), record: { name, size, made, data } }]);
  assert.deepEqual({ ...written }, FROZEN);
});

test("entries that are damaged or of a later version are left alone", () => {
  const odd = {
    "osmt-instances/a": "{",
    "osmt-instances/b": '{"version":2}',
    "osmt-instances/c": '{"version":1}',
  };
  const storage = storageWith(odd);
  const store = new OwnStore();
  store.apply("visit", [add(1, "d")]);
  assert.deepEqual(listed(store), ["d"]);
  assert.equal(Object.keys(storage).length, 4);
});

test("a tab does not bring back what another has deleted", () => {
  storageWith({});
  const [first, second] = [new OwnStore(), new OwnStore()];
  first.apply("first", [add(1, "a")]);
  second.apply("second", [add(1, "b"), { number: 2, id: "a", action: "delete" }]);
  first.apply("first", [add(1, "a"), add(2, "c")]);
  assert.deepEqual(listed(second), ["b", "c"]);
});

test("an edit that does not fit leaves the stored version, until room is made", () => {
  storageWith({}, 1);
  const store = new OwnStore();
  store.apply("visit", [add(1, "a")]);
  store.apply("visit", [{ number: 2, id: "a", action: "supersede" }, add(3, "b")]);
  store.apply("visit", [{ number: 4, id: "b", action: "supersede" }, add(5, "c")]);
  assert.deepEqual(listed(store), ["a", "(c)"]);
  store.apply("visit", [{ number: 6, id: "a", action: "delete" }]);
  assert.deepEqual(listed(store), ["c"]);
});
