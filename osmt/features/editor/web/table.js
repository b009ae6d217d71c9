// One page of one of the editor's tables.

import { html } from "../../../shell/web/dom.js";

export const PAGE_ROWS = 100;
const MAX_OPTIONS_AT_ONCE = 40;
export const TABLES = {
  edges: { title: "Edges", noun: "edge" },
  online: { title: "Buyer types", noun: "buyer type" },
  offline: { title: "Items", noun: "item" },
};

// With periods, a type's rate is their total, and not a number to change.
export const fieldsOf = ({ model, draft }, table) =>
  model[table].filter(({ key }) => key !== "rate" || !draft.periods.length);
export const isNumber = ({ kind }) => !["name", "reference"].includes(kind);

export function vertexPicker(vertices, key, attributes, invitation = "choose…") {
  const option = (row) => html("option", { value: row.key, selected: row.key === key }, row.id);
  const current = vertices.find((row) => row.key === key);
  const prompt = current ? [] : [html("option", { value: "", selected: true, disabled: true }, invitation)];
  if (vertices.length <= MAX_OPTIONS_AT_ONCE) return html("select", attributes, prompt, vertices.map(option));
  // Thousands of names in every row would be slow, so the list is filled when it is first used.
  const picker = html("select", attributes, current ? option(current) : prompt);
  picker.onfocus = picker.onpointerdown = () => {
    picker.onfocus = picker.onpointerdown = null;
    picker.replaceChildren(...prompt, ...vertices.map(option));
  };
  return picker;
}

export function matchingRows(draft, table, search) {
  if (!search) return draft[table];
  const matches = (row) => row.id.toLowerCase().includes(search.toLowerCase());
  if (table !== "edges") return draft[table].filter(matches);
  const [items, types] = [draft.offline, draft.online].map(
    (rows) => new Set(rows.filter(matches).map((row) => row.key)),
  );
  return draft.edges.filter((edge) => items.has(edge.offline) || types.has(edge.online));
}

export function buildTable(store, table, rows, { onEdit, onDelete, onFocus }) {
  const [fields, { noun }] = [fieldsOf(store, table), TABLES[table]];
  const cell = (row, { key: field, label, kind }) => {
    const attributes = { "data-field": field, "aria-label": label };
    if (kind === "reference") {
      return vertexPicker(store.draft[field], row[field], {
        ...attributes,
        onchange: (event) => onEdit(table, row.key, field, Number(event.target.value)),
      });
    }
    const placeholder = kind === "limit" ? "no limit" : null;
    return html("input", {
      ...attributes,
      value: row[field],
      placeholder,
      autocomplete: "off",
      oninput: (event) => onEdit(table, row.key, field, event.target.value),
    });
  };
  // Where room is short, it is the names that give way.
  const heading = (field) =>
    html(
      "th",
      isNumber(field)
        ? { class: "number", style: `--letters:${Math.max(...rows.map((row) => row[field.key].length), 0)}` }
        : {},
      field.label,
    );
  // The next row moves up under the pointer, where the second click of a double click would delete it too.
  const body = rows.map((row) => {
    const group = html(
      "tbody",
      { "data-key": row.key },
      html(
        "tr",
        {},
        fields.map((field) => html("td", {}, cell(row, field))),
        html(
          "td",
          {},
          html(
            "button",
            {
              class: "delete",
              "aria-label": `Delete this ${noun}`,
              title: `Delete this ${noun}`,
              onclick: (event) => event.detail < 2 && onDelete(table, row.key),
            },
            "✕",
          ),
        ),
      ),
      html("tr", {}, html("td", { class: "problem", colspan: fields.length + 1 })),
    );
    group.addEventListener("focusin", () => onFocus(table, row.key));
    return group;
  });
  return html("table", {}, html("thead", {}, html("tr", {}, fields.map(heading), html("th"))), body);
}
