import assert from "node:assert/strict";
import { test } from "node:test";
import { Channel } from "../../osmt/shell/web/channel.js";

function connected({ mock }) {
  mock.timers.enable({ apis: ["setTimeout"] });
  const sent = [];
  const channel = new Channel("a run", (text) => sent.push(JSON.parse(text)));
  channel.connect("first");
  const answer = (topic, parts, request = sent.at(-1)) =>
    channel.receive({ channel: request.channel, topic, id: request.topics[topic].id, ...parts });
  return { channel, sent, answer, pass: (ms) => mock.timers.tick(ms) };
}

test("a request is sent until it is heard, and its answers stream", async (context) => {
  const { channel, sent, answer, pass } = connected(context);
  const partials = [];
  const asked = channel.ask("more", 7, (value) => partials.push(value));
  for (const ms of [1, 1000, 2000]) pass(ms);
  assert.equal(sent.length, 3);
  answer("more", { partial: "some" });
  pass(10_000);
  answer("more", { done: true, value: "all" });
  assert.deepEqual(
    [sent.length, partials, await asked, channel.isAsking("more")],
    [3, ["some"], "all", false],
  );
});

test("a newer request cancels the older, whose answer is ignored", async (context) => {
  const { channel, sent, answer, pass } = connected(context);
  channel.ask("edit", 1).then(() => assert.fail("It was cancelled."));
  pass(1);
  const newer = channel.ask("edit", 2);
  pass(1);
  answer("edit", { done: true, value: "old" }, sent[0]);
  answer("edit", { done: true, error: "No." });
  await assert.rejects(newer, /No\./);
});

test("settings that are not yet heard add up, and a restarted server is asked again", (context) => {
  const { channel, sent, answer, pass } = connected(context);
  channel.set({ step: 3 });
  channel.set({ speed: 2 });
  pass(1);
  answer("set", {});
  channel.connect("second");
  pass(1);
  assert.deepEqual(
    sent.map((each) => [each.channel, each.topics.set.body]),
    ["first", "second"].map((name) => [name, { step: 3, speed: 2 }]),
  );
});

test("a view that asks while it is being replaced sends nothing", (context) => {
  const { channel, sent, pass } = connected(context);
  channel.ask("edit", 1);
  pass(1);
  channel.close();
  channel.ask("edit", 1);
  for (const ms of [1, 1000, 10_000]) pass(ms);
  assert.equal(sent.length, 1);
});
