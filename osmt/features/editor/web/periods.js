// Who comes when: a column for each period, and in it a bar for each buyer type, which can be dragged.

import { html } from "../../../shell/web/dom.js";
import { counted, number, readNumber } from "../../../shell/web/numbers.js";
import { nextKey, rateIn } from "./draft.js";
import { show } from "./sheet.js";
import "./periods.css";

const MOST_BARS = 400;
const STEPS = 20;

const totalOf = (draft, period) =>
  draft.online.reduce((sum, { key }) => sum + readNumber(rateIn(period, key)), 0);
const shareIn = (draft, period, type) => readNumber(rateIn(period, type)) / totalOf(draft, period) || 0;
const visits = (draft, type) =>
  draft.periods.reduce((sum, period) => sum + shareIn(draft, period, type) * readNumber(period.rounds), 0);
const written = (value) => String(Number(value.toPrecision(3)));
const ratesOf = (draft, rate) =>
  Object.fromEntries(draft.online.map((type) => [type.key, written(rate(type))]));
const following = (draft) => [{ ...draft.about[0], rounds: "" }];

export const visitsOf = (draft, type) => number(visits(draft, type));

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

// A single period is no change, so its rates go back to the buyer types.
function withoutPeriod(draft, key) {
  const periods = draft.periods.filter((period) => period.key !== key);
  if (periods.length > 1) return { about: following(draft), periods };
  const [last] = periods.length ? periods : draft.periods;
  const online = draft.online.map((type) => ({ ...type, rate: rateIn(last, type.key) }));
  return { about: [{ ...draft.about[0], rounds: last.rounds }], periods: [], online };
}

// The others share the rest as they did before, so that the rates are visits, and add up to the period's rounds.
function ratesWithShare(draft, period, type, share) {
  const [rest, rounds] = [1 - shareIn(draft, period, type), readNumber(period.rounds) || 1];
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
    const [period, set] = [
      () => store.row({ table: "periods", key }),
      (field, value) => onEdit("periods", key, field, value),
    ];
    const box = (field, label, read, write) => {
      const input = html("input", {
        "aria-label": label,
        "data-period": field,
        autocomplete: "off",
        onfocus: () => store.endStep(),
        oninput: () => write(input.value),
      });
      updates.push((problems) => {
        show(input, read());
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
    const span = html("small");
    updates.push((_, spans) => {
      span.textContent = spans[store.draft.periods.indexOf(period())] ?? "";
    });
    const remove = html(
      "button",
      {
        class: "delete",
        "aria-label": "Delete this period",
        onclick: (event) => event.detail < 2 && onChange(withoutPeriod(store.draft, key)),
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
