// The instance editor: a graph beside tables, both showing the draft, which goes to Python after each edit.

const TYPING_PAUSE_MS = 350;

function mountEditor(parent, store) {
  const view = { table: "edges", page: 0, search: "", selected: null, linking: false };
  let server = null, problems = [], sent = null, timer = null, heldLink = null;

  const about = (field, label) => html("label", { class: field }, label,
    html("input", { "data-about": field, autocomplete: "off", oninput: (event) => edit("about", 0, field, event.target.value) }));
  const action = (label, work) => html("button", { onclick: () => { work(); changed(); } }, label);
  const [undo, redo] = [action("↶ Undo", () => store.undo()), action("↷ Redo", () => store.redo())];
  const fields = html("div", { class: "about" }, about("name", "Name"), about("rounds", "Rounds (n)"), about("description", "Description"));
  const tabs = Object.keys(TABLES).map((table) => html("button", { "data-table": table, onclick: () => { Object.assign(view, { table, page: 0, search: "" }); drawTable(); } }));
  const search = html("input", { type: "search", placeholder: "Find a name", "aria-label": "Find a name", oninput: () => { Object.assign(view, { search: search.value, page: 0 }); drawTable(); } });
  const [picture, hint, sheet, pager] = ["frame", "hint", "sheet", "pager"].map((name) => html("div", { class: name }));
  const status = html("div", { class: "status", role: "status" });
  const add = html("button", { class: "add", onclick: addRow });
  const root = html("div", { class: "osmt editor", onkeydown: onKey }, html("div", { class: "panes" },
    html("div", { class: "left" }, html("div", { class: "sides" }, html("span", {}, "Buyer types"), html("span", {}, "Items")), picture, hint),
    html("div", { class: "right" }, fields, html("div", { class: "bar" }, tabs, html("span", { class: "gap" }), undo, redo), sheet, html("div", { class: "bar" }, add, search, pager))),
    status);
  parent.append(root);

  const unsaved = () => store.revision !== null && store.revision !== server.data.revision;

  function send() {
    clearTimeout(timer);
    if (!unsaved() || sent === `${store.epoch} ${store.revision}`) return;
    sent = `${store.epoch} ${store.revision}`;
    server.setStateValue("draft", JSON.stringify({ epoch: store.epoch, revision: store.revision, rows: rowsFromDraft(store.draft) }));
  }

  function edit(table, key, field, value) {
    store.set(table, key, field, value);
    view.linking = false; // the click was to rename, not to connect
    clearTimeout(timer);
    timer = setTimeout(send, TYPING_PAUSE_MS);
    drawPicture();
    drawStatus();
  }

  function changed() {
    problems = [];
    drawAll();
    send();
  }

  function addRow() {
    const key = view.table === "edges" ? store.connect(null, null) : store.addVertex(view.table);
    changed();
    reveal(view.table, key, view.table === "edges" ? "online" : "id");
    view.linking = false;
    drawPicture();
  }

  function pick(table, key) {
    const first = view.linking && view.selected;
    if (!table) {
      Object.assign(view, { selected: null, linking: false });
      return drawPicture();
    }
    if (first && table !== "edges" && table !== first.table) {
      const ends = { [first.table]: first.key, [table]: key };
      [table, key] = ["edges", store.connect(ends.offline, ends.online)];
      changed();
    }
    reveal(table, key, table === "edges" ? "p" : "id");
    view.linking = table !== "edges";
    drawPicture();
  }

  function reveal(table, key, field) {
    const page = Math.floor(store.draft[table].findIndex((row) => row.key === key) / PAGE_ROWS);
    Object.assign(view, { table, page, search: "", selected: { table, key } });
    drawTable();
    const input = sheet.querySelector(`[data-key="${key}"] [data-field="${field}"]`);
    input?.focus();
    input?.select?.();
  }

  function select(table, key) {
    if (view.selected?.table === table && view.selected.key === key) return;
    Object.assign(view, { selected: { table, key }, linking: false });
    drawPicture();
    drawStatus();
  }

  function onKey(event) {
    if (event.key === "Escape") pick(null);
    if (event.key === "Enter") send();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(event.key.toLowerCase())) return;
    event.preventDefault();
    if (event.key.toLowerCase() === "y" || event.shiftKey) store.redo();
    else store.undo();
    changed();
    tabs[0].focus();
  }

  function drawPicture() {
    const asGraph = fitsAsGraph(store.draft);
    root.classList.toggle("large", !asGraph);
    if (asGraph) drawEditorGraph(picture, store.draft, view.selected, pick);
    else drawEditorHeatMap(picture, store.draft);
    const other = view.selected?.table === "offline" ? "a buyer type" : "an item";
    hint.textContent = !asGraph ? "Too large to draw as a graph. Rows are buyer types and columns are items; stronger colour means likelier sales."
      : view.linking ? `Now click ${other} to connect the two, or press Esc.`
      : "Click anything to edit it, or a buyer type and then an item to connect them. A thicker edge is a likelier sale.";
  }

  function drawTable() {
    const rows = matchingRows(store.draft, view.table, view.search);
    const pages = Math.ceil(rows.length / PAGE_ROWS);
    view.page = clamp(view.page, 0, Math.max(pages - 1, 0));
    const first = view.page * PAGE_ROWS;
    const onDelete = (table, key) => { store.remove(table, key); view.selected = null; view.linking = false; changed(); add.focus(); };
    sheet.replaceChildren(buildTable(store.draft, view.table, rows.slice(first, first + PAGE_ROWS), { onEdit: edit, onDelete, onFocus: select }));
    const turn = (label, by, disabled) => html("button", { disabled, "aria-label": by < 0 ? "Previous page" : "Next page", onclick: () => { view.page += by; drawTable(); } }, label);
    const range = `${(first + 1).toLocaleString("en-US")}–${Math.min(first + PAGE_ROWS, rows.length).toLocaleString("en-US")}`;
    pager.replaceChildren(...(pages > 1 ? [turn("‹", -1, view.page === 0), range, turn("›", 1, view.page === pages - 1)] : []));
    search.hidden = store.draft[view.table].length <= 20 && !view.search;
    search.value = view.search;
    add.textContent = `+ Add ${TABLES[view.table].noun}`;
    drawStatus();
  }

  // Updates in place, so that it never disturbs the cell being typed in.
  function drawStatus() {
    [undo.disabled, redo.disabled] = [!store.past.length, !store.future.length];
    for (const tab of tabs) {
      const table = tab.dataset.table;
      tab.textContent = `${problems.some((problem) => problem.table === table) ? "⚠ " : ""}${TABLES[table].title} · ${store.draft[table].length.toLocaleString("en-US")}`;
      tab.setAttribute("aria-pressed", table === view.table);
    }
    for (const group of sheet.querySelectorAll("tbody")) {
      const key = Number(group.dataset.key);
      const own = problems.filter((problem) => problem.table === view.table && problem.key === key);
      group.classList.toggle("lit", view.selected?.table === view.table && view.selected.key === key);
      group.querySelector(".problem").textContent = own.map((problem) => problem.cause).join(" ");
      for (const input of group.querySelectorAll("[data-field]")) input.ariaInvalid = own.some((problem) => problem.field === input.dataset.field);
    }
    for (const input of fields.querySelectorAll("input")) input.ariaInvalid = problems.some((problem) => !problem.table && problem.field === input.dataset.about);
    const [first] = problems;
    root.dataset.state = unsaved() ? "saving" : first ? "invalid" : "saved";
    const show = first?.key !== undefined && html("button", { onclick: () => reveal(first.table, first.key, first.field) }, "Show me");
    status.replaceChildren(...(first ? [`⚠ ${first.cause} The last valid instance stays in use. `, show || ""] : [server.data.summary]));
  }

  function drawAll() {
    for (const input of fields.querySelectorAll("input")) input.value = store.draft.about[0][input.dataset.about];
    drawPicture();
    drawTable();
  }

  // Leaving the page waits for an edit that is still on its way.
  const listening = new AbortController();
  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link || !unsaved() || heldLink) return;
    event.preventDefault();
    event.stopPropagation();
    heldLink = link;
    send();
  }, { capture: true, signal: listening.signal });
  root.addEventListener("focusout", send);
  const stopWatching = fillWindow(root, 8, drawPicture);

  return {
    update(component) {
      const isFirst = server === null;
      server = component;
      const replaced = store.receive(server.data);
      if (replaced) Object.assign(view, { page: 0, search: "", selected: null, linking: false });
      if (!unsaved()) problems = server.data.problems.map((problem) => ({ ...problem, key: store.draft[problem.table]?.[problem.row]?.key }));
      if (replaced || isFirst) drawAll();
      else drawStatus();
      if (isFirst || replaced) send();
      if (heldLink && !unsaved()) {
        heldLink.click();
        heldLink = null;
      }
    },
    stop() {
      clearTimeout(timer);
      listening.abort();
      stopWatching();
      root.remove();
    },
  };
}

export default function (component) {
  const { parentElement } = component;
  if (!parentElement.isConnected) return; // the call can arrive after the page has moved on
  window.osmtDraft ??= new DraftStore(); // outlives page switches, which unmount the editor
  parentElement.editor ??= mountEditor(parentElement, window.osmtDraft);
  parentElement.editor.update({ ...component, data: fromBytes(component.data) });
  return () => {
    parentElement.editor?.stop();
    parentElement.editor = null;
  };
}
