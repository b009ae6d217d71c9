// Writes a paste into the draft. The server has read it (pasting.py), so no text is parsed here.

import { freeName, newRow, nextKey } from "./draft.js";

const SIDES = ["offline", "online"];

// Give the table with a block of cells written over the rows of these keys, and then over new ones.
export function withBlock(rows, model, table, keys, fields, block) {
  const byKey = new Map(rows.map((row) => [row.key, row]));
  const names = new Set(rows.map((row) => row.id));
  let next = nextKey(rows);
  block.forEach((cells, place) => {
    const row =
      byKey.get(keys[place]) ??
      newRow(model, table, next++, table === "edges" ? {} : { id: freeName(table, names) });
    const written = { ...row, ...Object.fromEntries(cells.map((text, at) => [fields[at], text])) };
    names.add(written.id);
    byKey.set(row.key, written);
  });
  return { [table]: [...byKey.values()] };
}

// Give the draft's tables with pasted records in them. A record changes only the fields that it has.
export function withRecords(draft, model, records) {
  const changes = {};
  const keyOf = {};
  for (const side of SIDES) {
    changes[side] = withVertices(draft, model, side, records[side] ?? []);
    keyOf[side] = new Map(changes[side].map((row) => [row.id, row.key]));
  }
  if (records.edges) changes.edges = withEdges(draft.edges, records.edges, keyOf);
  if (records.periods?.length) {
    changes.periods = records.periods.map(({ name, rounds, rates }, key) => {
      const rateOf = new Map(rates);
      const byType = changes.online.map((type) => [type.key, rateOf.get(type.id) ?? "0"]);
      return { key, name, rounds, rates: Object.fromEntries(byType) };
    });
  }
  if (changes.periods || records.rounds)
    changes.about = [{ ...draft.about[0], rounds: records.rounds ?? "" }];
  return changes;
}

// Tell whether the records have rates that would not count, since the draft's periods keep their own.
export function hasIdleRates(draft, records) {
  const hasRates = records.online?.some((record) => "rate" in record);
  return Boolean(hasRates && draft.periods.length && !records.periods?.length);
}

// Find each record's vertex by its name, or add it. A blank draft's placeholders make way for the new ones.
function withVertices(draft, model, side, records) {
  const named = new Set(records.map((record) => record.id));
  const isBlank = !draft.edges.some((edge) => edge.offline !== null || edge.online !== null);
  const isUntouched = (row) => model[side].every(({ key, usual }) => key === "id" || row[key] === usual);
  const makesWay = (row) => /^(item|buyer) \d+$/.test(row.id) && !named.has(row.id) && isUntouched(row);
  const rows = draft[side].filter((row) => !(isBlank && named.size && makesWay(row)));
  const placeOf = new Map(rows.map((row, place) => [row.id, place]));
  let next = nextKey(draft[side]);
  for (const record of records) {
    // A name that is pasted twice makes a second row, which the editor then flags.
    const place = placeOf.get(record.id) ?? rows.length;
    placeOf.delete(record.id);
    rows[place] = { ...(rows[place] ?? newRow(model, side, next++)), ...record };
  }
  return rows;
}

// Change the edges that have the same ends as a record, and add the other records. An empty row is dropped.
function withEdges(edges, records, keyOf) {
  const rows = edges.filter((edge) => edge.offline !== null || edge.online !== null);
  const placeOf = new Map(rows.map((edge, place) => [`${edge.offline} ${edge.online}`, place]));
  let next = nextKey(edges);
  for (const record of records) {
    const ends = { offline: keyOf.offline.get(record.offline), online: keyOf.online.get(record.online) };
    const place = placeOf.get(`${ends.offline} ${ends.online}`) ?? rows.length;
    rows[place] = { ...(rows[place] ?? { key: next++, p: "1", w: "1" }), ...record, ...ends };
  }
  return rows;
}
