// Pasting from a spreadsheet: tabs part the cells and line ends the rows, unless the cell is in quotes.

import { NEW_ROWS, freeName, nextKey } from "./draft.js";

export function pastedBlock(text) {
  const block = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy;
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(cells)) {
    block.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

// The draft's tables, with the block written over the rows of these keys and then over new ones.
// An edge's end is found by its name, and made if there is none.
export function withBlock(draft, table, keys, fields, block) {
  const tables = {};
  for (const name of Object.keys(NEW_ROWS)) {
    tables[name] = { rows: new Map(draft[name].map((row) => [row.key, row])), named: new Map(draft[name].map((row) => [row.id, row.key])), next: nextKey(draft[name]) };
  }
  const add = (name, id) => {
    const { rows, named } = tables[name];
    const row = { key: tables[name].next++, ...NEW_ROWS[name], ...(name !== "edges" && { id: id ?? freeName(name, named) }) };
    rows.set(row.key, row);
    named.set(row.id, row.key);
    return row.key;
  };
  const valueOf = (field, text) => (!(field in tables) ? text : text ? (tables[field].named.get(text) ?? add(field, text)) : null);
  block.forEach((cells, place) => {
    const key = keys[place] ?? add(table);
    const changes = cells.slice(0, fields.length).map((text, column) => [fields[column], valueOf(fields[column], text)]);
    tables[table].rows.set(key, { ...tables[table].rows.get(key), ...Object.fromEntries(changes) });
  });
  return Object.fromEntries(Object.entries(tables).map(([name, { rows }]) => [name, [...rows.values()]]));
}
