// Who comes when: a column for each period, and in it a bar for each buyer type, which can be dragged.

import { html } from "../../../shell/web/dom.js";
import { counted, number, readNumber } from "../../../shell/web/numbers.js";
import { freeName, newRow, nextKey, rateIn } from "./draft.js";
import { show } from "./sheet.js";
import "./periods.css";

const MOST_BARS = 400;
const STEPS = 20;
const LONGEST_SHOWN = 8; // a longer number is one that was worked out, and shows only its first digits

const visitsIn = (period, type) => readNumber(rateIn(period, type)) ?? 0;
const totalOf = (draft, period) => draft.online.reduce((sum, { key }) => sum + visitsIn(period, key), 0);
const lengthOf = (period) => readNumber(period.rounds) ?? 0;
// Visits that pass a period's rounds are scaled down. Those that fall short leave rounds in which nobody comes.
const shareIn = (draft, period, type) =>
  visitsIn(period, type) / Math.max(totalOf(draft, period), lengthOf(period)) || 0;
const written = (value, digits = 12) => String(Number(value.toPrecision(digits)));
const ratesOf = (draft, rate) =>
  Object.fromEntries(draft.online.map((type) => [type.key, written(rate(type))]));
const following = (draft) => [{ ...draft.about[0], rounds: "" }];

// The rounds of a period that its visits leave empty, or less than 0 if there are too many visits.
function emptyRounds(draft, period) {
  const empty = lengthOf(period) - totalOf(draft, period);
  return Math.abs(empty) > 1e-9 * lengthOf(period) ? empty : 0;
}

export const visitsOf = (draft, type) =>
  number(draft.periods.reduce((sum, period) => sum + shareIn(draft, period, type) * lengthOf(period), 0));

// The first splits the rounds in two. Each later one repeats the last.
export function withAnotherPeriod(draft, rounds) {
  const { periods, online } = draft;
  if (periods.length) {
    const key = nextKey(periods);
    return {
      about: following(draft),
      periods: [...periods, { ...periods.at(-1), key, name: `period ${key + 1}` }],
    };
  }
  const total = online.reduce((sum, type) => sum + readNumber(type.rate), 0) || 1;
  const half = (name, key) => {
    const length = Math.max(Math.floor((rounds + 1 - key) / 2), 1);
    return {
      key,
      name,
      rounds: String(length),
      rates: ratesOf(draft, (type) => (readNumber(type.rate) * length) / total),
    };
  };
  return { about: following(draft), periods: ["early", "late"].map(half) };
}

// A single period is no change: its shares become the buyer types' rates, over all the rounds that there were.
function withoutPeriod(draft, model, key) {
  const periods = draft.periods.filter((period) => period.key !== key);
  if (periods.length > 1) return { about: following(draft), periods };
  const [last] = periods.length ? periods : draft.periods;
  const rounds = draft.periods.reduce((sum, period) => sum + lengthOf(period), 0);
  const rateOf = (share) => written(share * rounds, 10);
  const online = draft.online.map((type) => ({ ...type, rate: rateOf(shareIn(draft, last, type.key)) }));
  // Without periods, only a buyer type with no edges can stand for the empty rounds.
  const empty = emptyRounds(draft, last);
  if (empty > 0) {
    const names = new Set(online.map(({ id }) => id));
    const id = names.has("nobody") ? freeName("online", names) : "nobody";
    online.push(
      newRow(model, "online", nextKey(online), { id, rate: rateOf(empty / lengthOf(last)), timeout: "1" }),
    );
  }
  return { about: [{ ...draft.about[0], rounds: String(rounds) }], periods: [], online };
}

// The period's visits when one type has this share of it. The others, and the empty rounds, divide the rest as before.
function ratesWithShare(draft, period, type, share) {
  const [rest, rounds] = [1 - shareIn(draft, period, type), lengthOf(period) || 1];
  const ofRest = (key) => (rest > 1e-9 ? shareIn(draft, period, key) / rest : 1 / (draft.online.length - 1));
  return ratesOf(draft, ({ key }) => rounds * (key === type ? share : (1 - share) * ofRest(key)));
}

export function periodsPane(store, view, { onEdit, onDrag, onRelease, onChange }) {
  const node = html("div", {
    class: "pane periods",
    tabindex: 0,
    role: "group",
    "aria-label": "Who comes when",
  });
  let shape = null,
    updates = [];

  function column(key) {
    const period = () => store.shown.periods.find((row) => row.key === key);
    const set = (field, value) => onEdit("periods", key, field, value);
    const box = (field, label, read, write) => {
      const input = html("input", {
        "aria-label": label,
        "data-period": field,
        autocomplete: "off",
        onfocus: () => store.endStep(),
        oninput: () => write(input.value),
      });
      updates.push((problems) => {
        const text = read();
        const isBeingTyped = input.matches(":focus") && input.value === text;
        const isLong = field === "rates" && text.length > LONGEST_SHOWN && Number.isFinite(Number(text));
        show(input, isLong && !isBeingTyped ? written(Number(text), 3) : text);
        input.ariaInvalid = problems.some(
          (problem) => problem.table === "periods" && problem.key === key && problem.field === field,
        );
      });
      return input;
    };
    const bar = ({ key: type, id }) => {
      const track = html("input", {
        type: "range",
        min: 0,
        max: STEPS,
        onchange: onRelease,
        onpointerdown: () => store.endStep(),
        oninput: () =>
          onDrag(
            { table: "periods", key, field: "rates" },
            ratesWithShare(store.draft, period(), type, track.value / STEPS),
          ),
      });
      updates.push(() => {
        const share = shareIn(store.draft, period(), type);
        Object.assign(track, {
          value: share * STEPS,
          ariaLabel: `Drag: ${id} in ${period().name}`,
        }).style.setProperty("--share", share);
      });
      return html(
        "div",
        { class: "rate" },
        track,
        box(
          "rates",
          `Visits of ${id}`,
          () => rateIn(period(), type),
          (text) => set("rates", { ...period().rates, [type]: text }),
        ),
      );
    };
    const [span, empty] = [html("small"), html("div", { class: "empty" })];
    updates.push((_, spans) => {
      span.textContent = spans[store.draft.periods.findIndex((row) => row.key === key)] ?? "";
      const left = emptyRounds(store.draft, period());
      empty.textContent = left < 0 ? "0: visits are scaled down" : number(left);
    });
    const remove = html(
      "button",
      {
        class: "delete",
        "aria-label": "Delete this period",
        onclick: (event) => event.detail < 2 && onChange(withoutPeriod(store.shown, store.model, key)),
      },
      "✕",
    );
    const length = box(
      "rounds",
      "Rounds of the period",
      () => period().rounds,
      (text) => set("rounds", text),
    );
    return html(
      "div",
      { class: "period" },
      html(
        "div",
        { class: "bar" },
        box(
          "name",
          "Name of the period",
          () => period().name,
          (text) => set("name", text),
        ),
        remove,
      ),
      html("div", { class: "bar" }, length, "rounds", span),
      store.draft.online.map(bar),
      empty,
    );
  }

  function build() {
    const { periods, online } = store.draft;
    updates = [];
    if (periods.length * online.length > MOST_BARS) {
      return node.replaceChildren(
        `${counted(periods.length, "period")} of ${counted(online.length, "buyer type")} are too many to draw. Change them in the JSON file.`,
      );
    }
    const names = html(
      "div",
      { class: "comers" },
      html("span"),
      html("b", {}, "Visits of"),
      online.map(({ id }) => html("span", { title: id }, id)),
      html("i", { title: "Rounds in which nobody comes" }, "nobody"),
    );
    node.replaceChildren(
      html(
        "div",
        { class: "timeline" },
        names,
        periods.map(({ key }) => column(key)),
      ),
    );
  }

  // In place while the rows stay the same, so that a drag goes on.
  function draw(problems, spans) {
    node.hidden = view.pane !== "periods";
    if (node.hidden) return;
    const now = JSON.stringify([
      store.draft.periods.map(({ key }) => key),
      store.draft.online.map(({ key, id }) => [key, id]),
    ]);
    if (now !== shape) build();
    shape = now;
    for (const update of updates) update(problems, spans);
  }

  return { node, draw };
}
