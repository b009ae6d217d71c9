// The results beside the editor, with the earlier ones as outlines. Updated in place, so bars glide and clicks land.

import { clamp, html } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";

const RESULT_COLUMNS = {
  policy: "Policy",
  gauge: "",
  ratio: "Share of LP",
  reward: "Reward",
  guarantee: "Theory",
  before: "Before",
  change: "Change",
};

const signed = (value, digits) => `${value < 0 ? "▼ −" : "▲ +"}${digits}`;
const lpNumber = (value) => number(value, 5);

// A change is the difference of the two figures on show, unless it is too small for them.
function changeWords({ ratio, before }) {
  const { change, verdict } = before;
  if (verdict !== "real") return verdict;
  return signed(
    change,
    Math.abs(change) < 0.001
      ? Math.abs(change).toPrecision(1)
      : Math.abs(ratio.toFixed(3) - before.ratio.toFixed(3)).toFixed(3),
  );
}

function resultRow({ label, colour }, onRemove) {
  const cells = Object.fromEntries(
    Object.keys(RESULT_COLUMNS).map((name) => [name, html("td", { class: name })]),
  );
  const marks = Object.fromEntries(
    ["fill", "outline", "floor"].map((name) => [name, html("i", { class: name })]),
  );
  const reason = html("td", { class: "reason", colspan: 6 });
  cells.policy.append(html("span", { title: label }, html("i", { class: "dot" }), label));
  cells.gauge.append(html("div", {}, Object.values(marks)));
  const remove = html(
    "td",
    {},
    html(
      "button",
      {
        class: "delete",
        "aria-label": `Hide ${label}`,
        title: `Hide ${label}`,
        onclick: (event) => event.detail < 2 && onRemove(),
      },
      "✕",
    ),
  );
  const node = html("tr", { style: `--colour: ${colour}` }, Object.values(cells), reason, remove);
  const draw = (row = {}) => {
    node.classList.toggle("left-out", Boolean(row.left_out));
    reason.textContent = row.left_out ? `Left out. ${row.left_out}` : "";
    for (const [name, share] of [
      ["fill", row.ratio],
      ["outline", row.before?.ratio],
      ["floor", row.guarantee],
    ]) {
      marks[name].hidden = typeof share !== "number";
      marks[name].style.setProperty("--share", `${clamp(share ?? 0, 0, 1) * 100}%`);
    }
    const known = row.ratio !== undefined;
    const doubt =
      known &&
      !row.exact &&
      html("small", {}, row.warning ? " ⚠" : ` ±${Math.max(row.margin, 0.001).toFixed(3)}`);
    cells.ratio.replaceChildren(known ? row.ratio.toFixed(3) : "", doubt || "");
    cells.reward.textContent = known ? number(row.mean, 4) : "";
    cells.guarantee.textContent = known ? (row.guarantee?.toFixed(3) ?? "none") : "";
    cells.guarantee.title = row.verdict ?? "";
    cells.guarantee.classList.toggle("claimed", Boolean(known && row.isClaim));
    cells.guarantee.classList.toggle("missed", row.verdict === "below");
    cells.before.textContent = row.before?.ratio.toFixed(3) ?? "";
    cells.change.textContent = row.before ? changeWords(row) : "";
    cells.change.classList.toggle("real", row.before?.verdict === "real");
  };
  return { node, draw };
}

// The one sentence, if any, that must be read with the figures on show.
function messageOf({ message, lp, rows = {} }, waits) {
  if (message) return message;
  if (waits && lp === undefined) return "This takes a while here, so results wait until you ask.";
  const doubted = Object.values(rows).find((row) => row.warning);
  if (doubted) return `⚠ ${doubted.warning}`;
  const isBelow = Object.values(rows).some((row) => row.verdict === "below");
  return isBelow ? "⚠ A ratio is below its theory here. The Compare page says why." : "";
}

export function resultsPane(line, { onPolicies, onPin, onRestore, onRequest }) {
  const [value, moved, state, message, earlier] = ["value", "moved", "state", "message", "earlier"].map(
    (name) => html("span", { class: name }),
  );
  const more = html("select", {
    "aria-label": "Add a policy",
    onchange: () => onPolicies([...chosen(), more.value]),
  });
  const request = html("button", { class: "primary", onclick: onRequest }, "Compute the results");
  const pin = html("button", { onclick: () => onPin(!line.pinned) });
  const restore = html(
    "button",
    { title: "Go back to the earlier instance", onclick: ({ detail }) => detail < 2 && onRestore() },
    "Restore",
  );
  const footnote = html(
    "small",
    { class: "footnote" },
    "* The paper's ratio, and no guarantee. ",
    html("a", { href: "theory?view=proofs&proof=attn3", target: "_blank" }, "The gap, and a repair"),
  );
  const body = html("tbody");
  const head = html(
    "thead",
    {},
    html(
      "tr",
      {},
      Object.entries(RESULT_COLUMNS).map(([name, title]) =>
        html(title ? "th" : "td", { class: name }, html("span", {}, title)),
      ),
      html("td"),
    ),
  );
  const node = html(
    "div",
    { class: "outcome" },
    html("div", { class: "bar" }, html("span", { class: "lp" }, "LP's value ", value, moved), state, request),
    html("div", { class: "policies" }, html("table", {}, head, body), footnote),
    message,
    html("div", { class: "bar" }, more, earlier, pin, restore),
  );
  const chosen = () => Object.keys(line.data.policies).filter((name) => line.policies.includes(name));
  let rows = new Map(),
    shown = {};

  function listPolicies() {
    const [names, { policies }] = [chosen(), line.data];
    if (more.length && String(names) === String([...rows.keys()])) return;
    rows = new Map(
      names.map((name) => [
        name,
        resultRow(policies[name], () => onPolicies(names.filter((other) => other !== name))),
      ]),
    );
    body.replaceChildren(...[...rows.values()].map((row) => row.node));
    const others = Object.keys(policies).filter((name) => !rows.has(name));
    more.replaceChildren(
      html("option", { value: "", selected: true, disabled: true }, "+ Add a policy"),
      ...others.map((name) => html("option", { value: name }, policies[name].label)),
    );
    more.disabled = !others.length;
  }

  function draw(invalid, requested) {
    const answer = line.answers.results;
    const waits = answer?.on_request && !requested;
    // Figures stay, dimmed, until there are new ones.
    if (answer && !answer.on_request) shown = answer;
    const current = answer?.version === line.version && !answer.on_request && !invalid;
    node.dataset.state = current ? "current" : waits ? "on request" : "stale";
    listPolicies();
    for (const [name, row] of rows) row.draw(shown.rows?.[name]);
    const { lp, before } = shown;
    value.textContent = lp === undefined ? "–" : lpNumber(lp);
    const gain = before ? lp - before.lp : 0;
    moved.textContent = !before
      ? ""
      : Math.abs(gain) <= 1e-9 * lp
        ? "as before"
        : `${signed(gain, lpNumber(Math.abs(Number(lp.toPrecision(5)) - Number(before.lp.toPrecision(5)) || gain)))} from ${lpNumber(before.lp)}`;
    const lag = invalid ? "Out of date" : waits ? (lp === undefined ? "" : "Out of date") : "Updating…";
    state.replaceChildren(
      html("span", { class: "fresh" }, shown.method ?? ""),
      html("span", { class: "lag" }, lag),
    );
    request.hidden = !waits || invalid;
    message.textContent = messageOf(shown, waits);
    earlier.replaceChildren(
      ...(before
        ? [html("i", { class: "outline" }), `Before: ${before.words}`]
        : [line.pinned ? "Pinned. Now change a number." : ""]),
    );
    earlier.title = earlier.textContent;
    node.classList.toggle("compared", Boolean(before));
    pin.textContent = line.pinned ? "Pinned" : "Pin";
    pin.title = `Keep ${before ? "the earlier" : "these"} results to compare with, whatever you change`;
    [pin.ariaPressed, restore.disabled] = [line.pinned, !before];
  }

  return { node, draw };
}
