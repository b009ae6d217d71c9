import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { LectureStore } from "../../../osmt/shell/web/lecture_store.js";
import { storageWith } from "../../shell/storage.js";

const FROZEN = JSON.parse(readFileSync(new URL("frozen_lecture_1.json", import.meta.url)));
const addresses = (store) => store.views().map(({ address }) => address);

test("version 1 is read whole and in order, and is what is written", () => {
  storageWith(FROZEN);
  const store = new LectureStore();
  const [views, title] = [store.views(), store.title];
  assert.deepEqual(
    views.map(({ id }) => id),
    ["b", "a"],
  );
  const written = storageWith({});
  views.forEach((view) => store.restore(view));
  store.title = title;
  assert.deepEqual({ ...written }, FROZEN);
});

test("views are added at the end, and move one place within the list", () => {
  storageWith({});
  const store = new LectureStore();
  for (const address of ["/a", "/b", "/c"]) store.add(address);
  const [a, , c] = store.views();
  store.move(c.id, -1);
  store.move(a.id, -1);
  assert.deepEqual(addresses(store), ["/a", "/c", "/b"]);
});

test("a view that a full storage refuses is not added", () => {
  storageWith({}, 1);
  const store = new LectureStore();
  assert.deepEqual([store.add("/a"), store.add("/b")], [true, false]);
  assert.deepEqual(addresses(store), ["/a"]);
});

test("a caption does not bring back a view that another tab has removed", () => {
  const later = { "osmt-lecture/z": '{"version":2,"address":"/z"}' };
  const storage = storageWith({ ...FROZEN, ...later });
  const store = new LectureStore();
  new LectureStore().list.remove("a");
  store.change("a", { caption: "Gone" });
  assert.equal(store.views().length, 1);
  assert.equal(storage["osmt-lecture/z"], later["osmt-lecture/z"]);
});
