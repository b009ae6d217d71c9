// Pasting from a spreadsheet. Edges with their names are read by the server, as a file is. Other cells are written as they are.

import { readNumber } from "../../../shell/web/numbers.js";
import { draftFromRows, freeName, newRow, nextKey } from "./draft.js";

// Tabs part the cells and line ends the rows, unless the cell is in quotes.
export function pastedBlock(text) {
  const block = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy;
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(
    cells,
  )) {
    block.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

// The table, with the block written over the rows of these keys and then over new ones. A header is passed over.
export function withBlock(rows, model, table, keys, fields, block) {
  const isHeader =
    block.length > 1 &&
    fields.some(
      (field, at) =>
        field !== "id" &&
        block[0][at] &&
        readNumber(block[0][at]) === null &&
        readNumber(block[1][at] ?? "") !== null,
    );
  const [byKey, names] = [new Map(rows.map((row) => [row.key, row])), new Set(rows.map((row) => row.id))];
  let next = nextKey(rows);
  block.slice(Number(isHeader)).forEach((cells, place) => {
    const row =
      byKey.get(keys[place]) ??
      newRow(model, table, next++, table === "edges" ? {} : { id: freeName(table, names) });
    names.add(row.id);
    byKey.set(row.key, {
      ...row,
      ...Object.fromEntries(cells.slice(0, fields.length).map((text, at) => [fields[at], text])),
    });
  });
  return { [table]: [...byKey.values()] };
}

// The draft with the edges that the server has read. Vertices are found by their names, and made if there are none.
// A draft with no edges keeps only the vertices that are named, and not those that a blank instance starts with.
export function withEdges(draft, model, rows) {
  const read = draftFromRows(model, rows);
  const isBlank = !draft.edges.some((edge) => edge.offline !== null && edge.online !== null);
  const [tables, keys] = [{}, {}];
  for (const table of ["offline", "online"]) {
    const kept = draft[table].filter(({ id }) => !isBlank || !/^(item|buyer) \d+$/.test(id));
    const named = new Map(kept.map((row) => [row.id, row.key]));
    const first = nextKey(draft[table]);
    keys[table] = read[table].map((row) => named.get(row.id) ?? first + row.key);
    tables[table] = [
      ...kept,
      ...read[table].filter(({ id }) => !named.has(id)).map((row) => ({ ...row, key: first + row.key })),
    ];
  }
  const edges = new Map((isBlank ? [] : draft.edges).map((edge) => [`${edge.offline} ${edge.online}`, edge]));
  const first = nextKey(draft.edges);
  for (const edge of read.edges) {
    const [offline, online] = [keys.offline[edge.offline], keys.online[edge.online]];
    edges.set(`${offline} ${online}`, {
      ...edge,
      offline,
      online,
      key: edges.get(`${offline} ${online}`)?.key ?? first + edge.key,
    });
  }
  return { ...tables, edges: [...edges.values()] };
}
