// The sliders under the graph: the numbers of whatever is selected, and the rounds.

import { html, svg } from "../../../shell/web/dom.js";
import { counted } from "../../../shell/web/numbers.js";
import { Scale } from "./scale.js";
import { show } from "./sheet.js";
import { TABLES, fieldsOf, isNumber, vertexPicker } from "./table.js";

// The numbers of a table's rows, each with its short label.
export function numbersOf(store, table) {
  if (table === "about") return { rounds: "Rounds (n)" };
  return Object.fromEntries(
    (table ? fieldsOf(store, table) : [])
      .filter(isNumber)
      .map(({ key, label }) => [key, label.replace(" (timeout)", "")]),
  );
}
export const ROUNDS = { table: "about", key: 0, field: "rounds" };

export const sameNumber = (a, b) => a?.table === b.table && a.key === b.key && a.field === b.field;

export function titleOf(store, { table, key }) {
  const row = store.row({ table, key });
  const end = (side) => store.row({ table: side, key: row[side] })?.id ?? "?";
  return table === "edges" ? `${end("online")} → ${end("offline")}` : row.id;
}

function slider(store, number, { onEdit, onDrag, onRelease, onChoose, onRange, rounds }) {
  const { table, key, field } = number;
  const label = numbersOf(store, table)[field];
  const typed = () => store.row(number)[field];
  const follows = () => field === "rounds" && !typed().trim();
  const text = () => (follows() ? String(rounds()) : typed());
  const fitted = () => Scale.around(store.draft, number, text(), rounds());
  const begin = () => {
    store.endStep();
    onChoose(number);
  };
  // A press moves the thumb before it gives the focus, which must not split the drag into two steps.
  let pressed = false;
  const track = html("input", {
    type: "range",
    min: 0,
    "aria-label": `Drag: ${label}`,
    onchange: onRelease,
    onpointerdown: () => {
      pressed = true;
      begin();
    },
    onblur: () => {
      pressed = false;
    },
    onfocus: () => pressed || begin(),
    oninput: () => onDrag(number, self.scale.textAt(track.value / track.max)),
  });
  const box = html("input", {
    "aria-label": `Type: ${label}`,
    "data-number": field,
    autocomplete: "off",
    onfocus: begin,
    oninput: () => onEdit(table, key, field, box.value),
  });
  const range = html(
    "button",
    {
      "aria-label": `${label} across its whole range`,
      title: "Across its whole range",
      onclick: () => onRange(number),
    },
    svg(
      "svg",
      { viewBox: "0 0 16 16", "aria-hidden": true },
      svg("path", { d: "M1 1V15H15M4 4C8 4 8 11 14 11" }),
    ),
    html("span", {}, "Range"),
  );
  const self = {
    number,
    text,
    box,
    track,
    scale: fitted(),
    node: html("div", { class: "slider", "data-slider": field }, html("span", {}, label), track, box, range),
    draw(active, problems) {
      if (!self.scale.holds(text())) self.scale = fitted();
      track.max = self.scale.steps;
      // Several steps can give one value, and an arrow key must be able to pass them.
      if (self.scale.textAt(track.value / track.max) !== text())
        track.value = Math.round(self.scale.share(self.scale.read(text())) * track.max);
      track.ariaValueText = text() || "no limit";
      show(box, typed());
      box.style.setProperty("--letters", typed().length);
      box.placeholder = field === "timeout" ? "no limit" : follows() ? String(rounds()) : "";
      box.title =
        field === "rounds" ? "Left empty, the rounds follow the sum of the rates, or of the periods." : "";
      box.ariaInvalid = problems.some((problem) =>
        sameNumber(problem.table ? problem : { ...ROUNDS, field: problem.field }, number),
      );
      range.ariaPressed = sameNumber(active, number);
    },
  };
  return self;
}

export function controlsPane(store, view, actions) {
  const [title, planned, numbers, linking] = ["title", "planned", "numbers", "linking"].map((name) =>
    html("div", { class: name }),
  );
  const forRounds = html("div", { class: "rounds" });
  let sliders = [];

  function connector({ table, key }) {
    const other = table === "online" ? "offline" : "online";
    const joined = new Set(
      store.draft.edges.filter((edge) => edge[table] === key).map((edge) => edge[other]),
    );
    const free = store.draft[other].filter((row) => !joined.has(row.key));
    const picker = vertexPicker(
      free,
      null,
      {
        "aria-label": "Connect to",
        onchange: (event) => actions.onConnect({ [table]: key, [other]: Number(event.target.value) }),
      },
      "Connect to…",
    );
    return free.length ? [picker] : [];
  }

  return {
    node: html(
      "div",
      { class: "controls" },
      html("div", { class: "bar" }, title, planned, linking),
      numbers,
      forRounds,
    ),
    of: (number) => sliders.find((each) => sameNumber(number, each.number)),

    // A slider keeps its range for as long as it is on show.
    build(afresh) {
      const { selected } = view;
      const wanted = [
        ...Object.keys(numbersOf(store, selected?.table)).map((field) => ({ ...selected, field })),
        ROUNDS,
      ];
      sliders = wanted.map((number) => (!afresh && this.of(number)) || slider(store, number, actions));
      const nodes = sliders.map((each) => each.node);
      if (!nodes.at(-1).isConnected) forRounds.replaceChildren(nodes.at(-1));
      if (nodes.some((node) => !node.isConnected) || numbers.children.length !== nodes.length - 1)
        numbers.replaceChildren(...nodes.slice(0, -1));
      linking.replaceChildren(...(selected && selected.table !== "edges" ? connector(selected) : []));
    },

    draw(plan, problems) {
      const { selected } = view;
      title.textContent = selected ? titleOf(store, selected) : "Select an edge, a buyer type or an item";
      const offers = selected?.table === "edges" ? plan?.get(selected.key) : undefined;
      planned.textContent = !selected
        ? ""
        : selected.table !== "edges"
          ? TABLES[selected.table].noun
          : offers === undefined
            ? ""
            : offers
              ? `LP's plan: ${counted(Number(offers.toPrecision(3)), "probe")} a run`
              : "not in the LP's plan";
      for (const each of sliders) each.draw(view.pane === "range" ? view.number : null, problems);
    },
  };
}
