// The instance editor: a graph with sliders, beside results and tables. The draft goes to Python after each edit.

import { component } from "../../../shell/web/component.js";
import { fillWindow, html, isCovered } from "../../../shell/web/dom.js";
import { isSmall } from "../../../shell/web/graph.js";
import { inFull } from "../../../shell/web/numbers.js";
import { saveButtons } from "../../../shell/web/save_picture.js";
import { snapshotOf } from "../../../shell/web/snapshot.js";
import { ROUNDS, controlsPane, numbersOf, sameNumber, titleOf } from "./controls.js";
import { DraftStore } from "./draft.js";
import { drawEditorGraph } from "./graph.js";
import { Line } from "./line.js";
import { hasIdleRates, withBlock, withRecords } from "./paste.js";
import { periodsPane, withAnotherPeriod } from "./periods.js";
import { rangePane } from "./range.js";
import { resultsPane } from "./results.js";
import { sheetPane } from "./sheet.js";
import { TABLES, fieldsOf } from "./table.js";
import "../../../shell/web/base.css";
import "./editor.css";
import "./results.css";

const PANES = {
  range: "Whole range",
  ...Object.fromEntries(Object.entries(TABLES).map(([table, { title }]) => [table, title])),
  periods: "Periods",
  about: "About",
};

const store = new DraftStore(); // it outlives page switches

function mountEditor({ parent, data: first, server, signal }) {
  // `number` is the one whose whole range is drawn. `variant` changes whenever anything else does.
  const view = (store.view ??= {
    pane: "edges",
    selected: null,
    number: ROUNDS,
    variant: 0,
  });
  const requested = { results: null, range: null };
  let problems = [],
    plan = null,
    planned = null, // the answer that the plan is from
    orderedKeys = null, // from the first plan, so that the vertices stay put through later edits
    drawn = null,
    reshaped = null,
    notice = "";

  const line = new Line(store, server, first, questions, refresh);
  const edits = { onEdit: type, onDrag: drag, onRelease: () => line.send(), onConnect: connect };
  const controls = controlsPane(store, view, {
    ...edits,
    onChoose: choose,
    onRange: showRange,
    rounds: () => line.data.rounds,
  });
  const sheet = sheetPane(store, view, {
    ...edits,
    onAdd: addRow,
    onDelete: remove,
    onFocus: focusRow,
    onTurn: refresh,
  });
  const range = rangePane(store, view, line, {
    ...edits,
    sliderOf: controls.of,
    onRequest: () => request("range", question()),
  });
  const periods = periodsPane(store, view, { ...edits, onChange: change });
  const want = (name, value) => {
    line.choose(name, value);
    refresh();
  };
  const results = resultsPane(line, {
    onPin: (pinned) => want("pinned", pinned),
    onRestore: () => server.isAsking("restore") || server.ask("restore"),
    onPolicies: (policies) => {
      view.variant++;
      want("policies", policies);
    },
    onRequest: () => request("results", line.version),
  });

  const action = (label, work) =>
    html(
      "button",
      {
        onclick: () => {
          work();
          changed();
        },
      },
      label,
    );
  const [undo, redo] = [action("↶ Undo", () => store.undo()), action("↷ Redo", () => store.redo())];
  const addPeriod = html(
    "button",
    {
      onclick: (event) =>
        event.detail < 2 && change(withAnotherPeriod(store.shown, line.data.rounds), "periods"),
    },
    "+ Add a period",
  );
  const tabs = Object.keys(PANES).map((pane) =>
    html("button", { "data-table": pane, onclick: () => open(pane) }),
  );
  const planBox = html("input", {
    type: "checkbox",
    checked: first.showsPlan,
    onchange: () => {
      server.set({ plan: planBox.checked ? "1" : "0" });
      refresh();
    },
  });
  const [picture, key] = ["frame picture", "key"].map((name) => html("div", { class: name }));
  const status = html("div", { class: "status", role: "status" });
  const sides = html(
    "div",
    { class: "sides" },
    html("b", {}, "Buyer types"),
    key,
    html("label", { title: "A thicker edge is probed more often" }, planBox, "LP's plan"),
    html("b", {}, "Items"),
  );
  const saving = saveButtons("The graph", () => snapshotOf(picture));
  const root = html(
    "div",
    { class: "osmt editor" },
    html(
      "div",
      { class: "panes" },
      html("div", { class: "left" }, sides, picture, controls.node),
      html(
        "div",
        { class: "right" },
        results.node,
        html("div", { class: "bar tabs" }, tabs),
        range.node,
        periods.node,
        sheet.nodes,
      ),
    ),
    html("div", { class: "bar" }, saving, status, addPeriod, undo, redo),
  );
  parent.append(root);

  const question = () =>
    JSON.stringify([store.name, view.variant, view.number, controls.of(view.number).scale]);

  function questions() {
    const { table, key, field } = view.number;
    const number = [
      table === "about" ? "" : table,
      store.draft[table].findIndex((row) => row.key === key),
      field,
    ];
    const curves = {
      ...controls.of(view.number).scale,
      number,
      question: question(),
      requested: requested.range === question(),
      rounds_follow: !store.draft.about[0].rounds.trim(),
    };
    return {
      results: { requested: requested.results === line.version },
      range: view.pane === "range" ? curves : null,
    };
  }

  function request(part, about) {
    requested[part] = about;
    line.send();
    refresh();
  }

  function set(number, value) {
    store.set(number.table, number.key, number.field, value);
    if (!sameNumber(view.number, number)) view.variant++;
    notice = "";
    drawPicture();
  }

  function type(table, key, field, value) {
    set({ table, key, field }, value);
    line.sendAfterTyping();
  }

  function drag(number, value) {
    if (store.row(number)[number.field] === value) return;
    set(number, value);
    line.sendWhileDragging();
  }

  // After any change that is more than one cell.
  function changed(afresh = false) {
    [problems, notice, reshaped] = [[], "", store.revision];
    view.variant++;
    if (view.pane === "periods" && !store.draft.periods.length) view.pane = "online";
    select(view.selected && store.row(view.selected) ? view.selected : null, afresh);
    sheet.draw();
    refresh();
    line.send();
  }

  function change(tables, pane) {
    store.commit(tables);
    changed();
    if (pane) open(pane);
  }

  function select(selected, afresh) {
    view.selected = selected;
    controls.build(afresh);
    if (!controls.of(view.number)) {
      const fields = Object.keys(numbersOf(store, selected?.table));
      view.number = selected
        ? {
            ...selected,
            field: fields.includes(view.number.field)
              ? view.number.field
              : fields.at(selected.table === "edges" ? -1 : 0),
          }
        : ROUNDS;
    }
    drawPicture();
  }

  function choose(number) {
    view.number = number;
    refresh();
    if (view.pane === "range") line.send();
  }

  function showRange(number) {
    view.number = number;
    open("range");
  }

  // With a field, typing goes on in that cell of the selected row.
  function open(pane, field) {
    view.pane = pane;
    sheet.reveal(view.selected?.table === pane ? view.selected.key : null, field);
    refresh();
    line.send();
  }

  function pick(table, key, field) {
    select({ table, key });
    if (view.number === ROUNDS)
      view.number = { table, key, field: Object.keys(numbersOf(store, table)).at(0) };
    open(view.pane === "range" && !field ? "range" : table, field);
  }

  function focusRow(table, key) {
    store.endStep();
    if (view.selected?.table !== table || view.selected.key !== key) select({ table, key });
  }

  function addRow() {
    const table = view.pane;
    const key = table === "edges" ? store.connect(null, null) : store.addVertex(table);
    changed();
    pick(table, key, table === "edges" ? "offline" : "id");
  }

  function connect({ offline, online }) {
    const key = store.connect(offline, online);
    changed();
    pick("edges", key, "p");
  }

  function remove(table, key) {
    store.remove(table, key);
    changed();
  }

  function showMistake() {
    const [{ table, key, field }] = problems;
    if (table === "periods") open(table);
    else if (key !== undefined) pick(table, key, field);
    else if (field === "rounds") controls.of(ROUNDS).box.focus();
    else open(table || "about", field);
  }

  function onKey(event) {
    if (isCovered() || event.target.matches("input, textarea")) return; // one of the page's own
    if (event.key === "Enter") line.send();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(event.key.toLowerCase())) return;
    event.preventDefault();
    if (event.key.toLowerCase() === "y" || event.shiftKey) store.redo();
    else store.undo();
    changed();
    if (!root.matches(":focus-within")) tabs[0].focus();
  }

  function onPaste(event) {
    const [cell, text] = [root.getRootNode().activeElement, event.clipboardData.getData("text/plain")];
    const field = cell?.dataset.field ?? cell?.dataset.number;
    const isInText = (cell ?? event.target).matches("input, textarea");
    const isBlock = /[\t\r\n]/.test(text.trimEnd());
    if (isCovered() || (isInText && (!field || !isBlock || field === "rounds"))) return;
    event.preventDefault();
    if (!isInText) return paste(text, {});
    const { table, key } = view.selected;
    const fields = fieldsOf(store, table).map((each) => each.key);
    const keys = (cell.dataset.field ? sheet.shownRows(table) : store.draft[table]).map((row) => row.key);
    paste(text, { table, fields: fields.slice(fields.indexOf(field)) }, keys.slice(keys.indexOf(key)));
  }

  // Have the server read a paste, and write it into the draft. `keys` are those of the rows from the cursor down.
  async function paste(text, target, keys) {
    const { block, fields, records, words, message } = await server
      .ask("paste", { text, ...target })
      .catch((error) => error);
    if (block) {
      change(withBlock(store.draft[target.table], store.model, target.table, keys, fields, block));
      open(target.table, target.fields[0]);
    } else if (records) {
      const pane = records.edges ? "edges" : Object.keys(records)[0];
      change(withRecords(store.draft, store.model, records), pane);
    }
    notice = block || records ? words && `${words} ` : `Nothing was pasted. ${message} `;
    if (records && hasIdleRates(store.draft, records))
      notice += "The pasted visits are not used, since the periods have their own. ";
    refresh();
  }

  function drawPicture() {
    root.classList.toggle("large", !isSmall(store.draft.edges));
    drawn = drawEditorGraph(picture, store.shown, orderedKeys, {
      onPick: pick,
      onRename: (table, key) => pick(table, key, "id"),
      onConnect: connect,
    });
    refresh();
  }

  function hint(shownPlan) {
    const { edges } = store.draft;
    if (!edges.length) return "Drag from a type to an item, or paste edges";
    if (drawn.graph.isLabelled) return "chance p, reward w";
    if (isSmall(edges)) return "Click an edge to see its numbers";
    if (!shownPlan) return "Click a vertex to see its edges";
    const used = [...shownPlan.values()].filter(Boolean).length;
    return `${inFull(used)} of ${inFull(edges.length)} edges; click a vertex for more`;
  }

  // Updates in place, so that it never disturbs a cell being typed in or a slider being dragged.
  function refresh() {
    const [[first], answer] = [problems, line.answers.results];
    // A plan lists the edges by place, so it must be no older than their latest addition or removal.
    if (answer && answer !== planned && answer.revision >= reshaped && !first) {
      planned = answer;
      const keyOf = (table, row) => store.draft[table][row]?.key;
      plan = answer.plan ? new Map(answer.plan.map((probes, row) => [keyOf("edges", row), probes])) : null;
      if (answer.order && !orderedKeys) {
        orderedKeys = {
          types: answer.order.types.map((row) => keyOf("online", row)),
          items: answer.order.items.map((row) => keyOf("offline", row)),
        };
        return drawPicture();
      }
    }
    drawn.paint(view.selected, planBox.checked ? plan : null);
    key.textContent = hint(planBox.checked && plan);
    controls.draw(plan, problems);
    results.draw(Boolean(first), requested.results === line.version);
    range.draw(question(), Boolean(first), requested.range === question());
    sheet.mark(problems);
    periods.draw(problems, line.data.spans);
    [undo.disabled, redo.disabled] = [!store.past.length, !store.future.length];
    for (const tab of tabs) {
      const pane = tab.dataset.table;
      tab.hidden = pane === "periods" && !store.draft.periods.length;
      if (pane in TABLES) tab.dataset.count = inFull(store.draft[pane].length);
      const words = `${problems.some((problem) => problem.table === pane) ? "⚠ " : ""}${PANES[pane]}`;
      if (tab.textContent !== words) tab.textContent = words;
      tab.ariaPressed = pane === view.pane;
    }
    root.dataset.state = line.unsaved ? "saving" : first ? "invalid" : "saved";
    picture.parentNode.classList.toggle("stale", Boolean(plan && (first || answer.version !== line.version)));
    const words = first
      ? `⚠ ${first.cause} The last valid instance stays in use. `
      : notice + line.data.summary;
    if (status.firstChild?.data !== words)
      status.replaceChildren(words, first ? html("button", { onclick: showMistake }, "Show me") : "");
  }

  // A row stays selected through a restore, which numbers the rows afresh.
  function takeDraft(data) {
    const before = store.draft && view.selected && store.row(view.selected) && titleOf(store, view.selected);
    const table = view.selected?.table;
    store.receive(data);
    const same =
      before &&
      store.draft[table].length < 5000 &&
      store.draft[table].find(({ key }) => titleOf(store, { table, key }) === before);
    const [first] = store.draft.edges;
    if (!first || (view.pane === "periods" && !store.draft.periods.length)) view.pane = "edges";
    view.selected = same ? { table, key: same.key } : first ? { table: "edges", key: first.key } : null;
    if (view.number.table !== "about" || !same)
      view.number = same ? { ...view.number, key: same.key } : { table: "edges", key: -1, field: "w" };
    [plan, planned, orderedKeys, problems, reshaped] = [null, null, null, [], store.revision];
    select(view.selected, true);
    sheet.reveal(view.selected?.table === view.pane ? view.selected.key : null);
  }

  document.addEventListener("keydown", onKey, { signal });
  document.addEventListener("paste", onPaste, { signal }); // a drop-down's paste goes straight to the document
  root.addEventListener("focusout", () => line.unsaved && line.send());
  const stopWatching = fillWindow(root, 8, () => {});
  const resizing = new ResizeObserver(() => requestAnimationFrame(() => root.isConnected && drawPicture()));
  for (const frame of [picture, range.frame]) resizing.observe(frame);
  signal.addEventListener("abort", () => {
    line.stop();
    stopWatching();
    resizing.disconnect();
  });
  let seeksMistake = true;

  function update(data) {
    const isForgotten = data.revision === null && line.data.revision !== null; // by a server that has restarted
    line.data = data;
    store.inUse(data);
    if (!server.isAsking("set")) planBox.checked = data.showsPlan; // as after Back
    if (isForgotten) line.send();
    if (!line.unsaved)
      problems = data.problems.map((problem) => ({
        ...problem,
        key: store.draft[problem.table]?.[problem.row]?.key,
      }));
    if (!line.unsaved && !data.invalid && data.stretched?.length) {
      const before = JSON.stringify(store.shown.periods);
      store.takeStretched(data.stretched);
      if (JSON.stringify(store.shown.periods) !== before) drawPicture();
    }
    if (seeksMistake && !line.unsaved) {
      seeksMistake = false;
      if (problems.length) showMistake();
    }
    refresh();
  }

  takeDraft(first);
  if (first.invalid && !first.revision) store.become(store.draft); // only an edit can find the mistake again, or clear it
  update(first);
  line.send();
  return update;
}

export default component(mountEditor);
