// The first rows of an upload, with a menu of roles above each column. The server reads the file; this only asks.

import { component } from "../../../shell/web/component.js";
import { html } from "../../../shell/web/dom.js";
import "../../../shell/web/base.css";
import "./import_table.css";

const OPPOSITE_SIDE = { offline: "online", online: "offline" };

// Gives `role` to a column. `roles` holds a position from 0 for each field, or null for "no column".
function assignRole(roles, position, role, undecided) {
  const former = Object.keys(roles).find((field) => roles[field] === position);
  if (former) roles[former] = OPPOSITE_SIDE[former] === role ? (roles[role] ?? null) : null;
  if (role) roles[role] = position;
  else if (undecided) roles[undecided] = null;
}

function roleMenu(data, position, choose) {
  const role = Object.keys(data.roles).find((field) => data.roles[field] === position) ?? "";
  const undecided = Object.keys(data.rivals).find((field) => data.rivals[field].includes(position));
  const menu = html(
    "select",
    {
      class: undecided ? "undecided" : role && "used",
      "aria-label": `Role of ${data.headers[position]}`,
      "data-position": position,
      onchange: () => choose(position, menu.value, undecided),
    },
    undecided && html("option", { value: "?", disabled: "" }, `${data.words[undecided]}?`),
    html("option", { value: "" }, "Not used"),
    Object.entries(data.words).map(([field, word]) => html("option", { value: field }, word)),
  );
  menu.value = undecided ? "?" : role;
  return menu;
}

function roleCells(data, choose) {
  if (!data.matrix)
    return data.headers.map((_, position) => html("td", {}, roleMenu(data, position, choose)));
  const spans = data.matrix.length > 1 ? [1, data.headers.length - 1] : [data.headers.length];
  return data.matrix.map((word, place) =>
    html("td", { colspan: spans[place] }, html("b", { class: "used" }, word)),
  );
}

function previewTable(data, choose) {
  const used = Object.values(data.roles);
  const look = (row, position) => {
    const fault = data.faults.find(([at, column]) => at === row && (column ?? position) === position);
    return fault
      ? { class: "bad", title: fault[2] }
      : { class: !data.matrix && !used.includes(position) && "unused" };
  };
  const line = ([row, cells]) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, row),
      data.headers.map((_, at) => html("td", look(row, at), cells[at])),
    );
  const headers = data.headers.map((header, at) =>
    html("th", { scope: "col", title: header, ...look(0, at) }, header),
  );
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      html("tr", { class: "roles" }, html("td"), roleCells(data, choose)),
      html("tr", {}, html("th", { scope: "col" }, "Row"), headers),
    ),
    html("tbody", {}, data.rows.map(line)),
  );
}

export default component(({ parent, data: first, server }) => {
  const root = parent.appendChild(
    html("div", {
      class: "osmt import-table",
      tabindex: 0,
      role: "region",
      "aria-label": "The file's first rows",
    }),
  );
  const columns = {}; // every choice so far, since a newer request replaces one that is still on its way
  function draw(data) {
    // The server swaps the sides after it has applied these choices.
    const unswapped = (field) => (data.is_swapped && OPPOSITE_SIDE[field]) || field;
    const choose = (position, role, undecided) => {
      assignRole(data.roles, position, role, undecided);
      for (const [field, at] of Object.entries(data.roles))
        columns[unswapped(field)] = at === null ? null : at + 1;
      server.ask("columns", columns);
    };
    for (const field of Object.keys(columns)) if (unswapped(field) in data.roles) delete columns[field];
    const focused = root.querySelector("select:focus")?.dataset.position;
    const { scrollLeft } = root;
    root.replaceChildren(previewTable(data, choose));
    root.scrollLeft = scrollLeft;
    root.querySelector(`select[data-position="${focused}"]`)?.focus({ preventScroll: true });
  }
  draw(first);
  return draw;
});
