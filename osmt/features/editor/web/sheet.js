// The tables' pane: one page of a table, with search, or the instance's name and description.

import { clamp, html } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";
import { PAGE_ROWS, TABLES, buildTable, matchingRows } from "./table.js";

export function sheetPane(store, view, actions) {
  let page = 0;
  const [sheet, pager] = ["sheet", "pager"].map((name) => html("div", { class: name }));
  const search = html("input", {
    type: "search",
    placeholder: "Find a name",
    "aria-label": "Find a name",
    oninput: () => {
      page = 0;
      draw();
    },
  });
  const add = html("button", { class: "add", onclick: actions.onAdd });
  const tables = html("div", { class: "pane" }, sheet, html("div", { class: "bar" }, add, search, pager));
  const wording = (tag, field, label) =>
    html(
      "label",
      {},
      label,
      html(tag, {
        "data-about": field,
        autocomplete: "off",
        oninput: (event) => actions.onEdit("about", 0, field, event.target.value),
      }),
    );
  const about = html(
    "div",
    { class: "pane about" },
    wording("input", "name", "Name"),
    wording("textarea", "description", "Description"),
  );

  const shownRows = (table) => matchingRows(store.draft, table, table === view.pane ? search.value : "");
  const cellOf = (key, field) => sheet.querySelector(`[data-key="${key}"] [data-field="${field}"]`);

  function draw() {
    [tables.hidden, about.hidden] = [!(view.pane in TABLES), view.pane !== "about"];
    for (const input of about.querySelectorAll("[data-about]"))
      input.value = store.draft.about[0][input.dataset.about];
    if (tables.hidden) return sheet.replaceChildren();
    const rows = shownRows(view.pane);
    const pages = Math.ceil(rows.length / PAGE_ROWS);
    page = clamp(page, 0, Math.max(pages - 1, 0));
    const first = page * PAGE_ROWS;
    const onDelete = (table, key) => {
      actions.onDelete(table, key);
      add.focus();
    };
    sheet.replaceChildren(
      buildTable(store, view.pane, rows.slice(first, first + PAGE_ROWS), { ...actions, onDelete }),
    );
    const turn = (label, by, disabled) =>
      html(
        "button",
        {
          disabled,
          "aria-label": by < 0 ? "Previous page" : "Next page",
          onclick: () => {
            page += by;
            draw();
            actions.onTurn();
          },
        },
        label,
      );
    const range = `${number(first + 1)}–${number(Math.min(first + PAGE_ROWS, rows.length))}`;
    pager.replaceChildren(
      ...(pages > 1 ? [turn("‹", -1, page === 0), range, turn("›", 1, page === pages - 1)] : []),
    );
    search.hidden = store.draft[view.pane].length <= 20 && !search.value;
    add.textContent = `+ Add ${TABLES[view.pane].noun}`;
  }

  return {
    nodes: [tables, about],
    draw,
    shownRows,

    // Turn to the row, if its table is open. With a field, start typing in that cell.
    reveal(key, field) {
      search.value = "";
      page = Math.floor((store.draft[view.pane]?.findIndex((row) => row.key === key) ?? 0) / PAGE_ROWS);
      draw();
      const row = sheet.querySelector(`[data-key="${key}"]`);
      sheet.scrollTop = row ? row.offsetTop - sheet.clientHeight / 2 : 0;
      const input =
        view.pane === "about" ? about.querySelector(`[data-about="${field}"]`) : cellOf(key, field);
      input?.focus();
      input?.select?.();
    },

    // In place, so that it never disturbs the cell being typed in.
    mark(problems) {
      const selected = view.selected?.table === view.pane && store.row(view.selected);
      for (const group of sheet.querySelectorAll("tbody")) {
        const key = Number(group.dataset.key);
        const own = problems.filter((problem) => problem.table === view.pane && problem.key === key);
        group.classList.toggle("lit", selected?.key === key);
        group.querySelector(".problem").textContent = own.map((problem) => problem.cause).join(" ");
        for (const input of group.querySelectorAll("[data-field]")) {
          const invalid = own.some((problem) => problem.field === input.dataset.field);
          if (invalid || input.ariaInvalid) input.ariaInvalid = invalid || null;
          if (selected?.key === key && input.matches("input")) show(input, selected[input.dataset.field]);
        }
      }
      for (const input of about.querySelectorAll("[data-about]"))
        input.ariaInvalid = problems.some(
          (problem) => !problem.table && problem.field === input.dataset.about,
        );
    },
  };
}

// Setting the same text again would move the caret.
export function show(input, text) {
  if (input.value !== text) input.value = text;
}
