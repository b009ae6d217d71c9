import assert from "node:assert/strict";
import { test } from "node:test";
import { pastedBlock, withBlock } from "../../../osmt/features/editor/web/paste.js";

const model = {
  online: [
    { key: "id", usual: "" },
    { key: "rate", usual: "1" },
    { key: "timeout", usual: "" },
  ],
};

test("quotes keep tabs and line ends in a cell", () => {
  assert.deepEqual(pastedBlock('"a\tb"\t"say ""hi"""\r\n1\t\r\n'), [
    ["a b", 'say "hi"'],
    ["1", ""],
  ]);
});

test("a block writes over rows, adds more, and passes over its header", () => {
  const rows = [{ key: 4, id: "buyer 1", rate: "1", timeout: "2" }];
  const { online } = withBlock(
    rows,
    model,
    "online",
    [4],
    ["id", "rate"],
    pastedBlock("Type\tVisits\nx\t3\ny\t0,5"),
  );
  assert.deepEqual(online, [
    { key: 4, id: "x", rate: "3", timeout: "2" },
    { key: 5, id: "y", rate: "0,5", timeout: "" },
  ]);
});
