// The table of why an edge gets what it gets under each policy, and of what that policy earns on all the edges.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { counted, number } from "../../../shell/web/numbers.js";
import { inDecimals } from "./edge.js";

const COLUMNS = [
  ["safe", "safe", "The chance that the buyer finds the item safe"],
  ["reached", "× reached", "The chance that the probes then get as far as this edge"],
  ["real", "× real", "The chance that the probe is then not pretended"],
];

function shareCell(share, margin, top) {
  const title = margin ? `± ${number(margin, 2)}, at 95%` : null;
  const cell = html("td", { class: "share", title }, inDecimals(share));
  return styled(cell, { length: Math.min((share ?? 0) / top, 1) });
}

export function factorRows(data, row, chosenKey, choose) {
  const policies = Object.entries(data.policies);
  const topShare = Math.max(...policies.map(([, { share }]) => share[row] ?? 0)) || 1;
  const topRatio = Math.max(...policies.map(([, { ratio }]) => ratio)) || 1;
  const heading = (words, title) => html("th", { title }, words);
  const head = html(
    "thead",
    {},
    html(
      "tr",
      { class: "groups" },
      html("td"),
      html("th", { colspan: 4 }, "This edge, over a whole run"),
      html("th", {}, "All edges"),
    ),
    html(
      "tr",
      {},
      html("td"),
      COLUMNS.map(([, words, title]) => heading(words, title)),
      heading("÷ g = share", "The edge's real probes, as a share of the LP's plan f"),
      heading("ratio", "The whole reward, as a share of the LP"),
    ),
  );
  const lines = policies.map(([key, policy]) => {
    const line = html(
      "tr",
      { class: key === chosenKey ? "chosen" : "", "data-policy": key, onclick: () => choose(key) },
      html(
        "th",
        {},
        html(
          "button",
          { title: `${policy.label}: ${policy.runs ? counted(policy.runs, "run") : "exact"}` },
          policy.label,
        ),
      ),
      COLUMNS.map(([name]) => html("td", {}, inDecimals(policy[name][row], 2))),
      shareCell(policy.share[row], policy.margin[row], topShare),
      shareCell(policy.ratio, policy.ratioMargin, topRatio),
    );
    return styled(line, { colour: policy.colour });
  });
  return [head, html("tbody", {}, lines)];
}
