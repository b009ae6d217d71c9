// The instance as it is being typed: rows of text, with undo. Python judges whether it is valid.
// An edge points at its vertices by key, so a rename carries through by itself.

const STORAGE_KEY = "osmt-draft-3";
const UNDO_DEPTH = 100;

// `model` lists the fields of each table, as the server states them.
export function newRow(model, table, key, given) {
  const cells = model[table].map((field) => [field.key, field.kind === "reference" ? null : field.usual]);
  return { key, ...Object.fromEntries(cells), ...(table === "edges" && { p: "0.5" }), ...given };
}

export const nextKey = (rows) => rows.reduce((most, row) => Math.max(most, row.key), -1) + 1;

export function freeName(table, names) {
  const noun = table === "offline" ? "item" : "buyer";
  let count = names.size + 1;
  while (names.has(`${noun} ${count}`)) count++;
  return `${noun} ${count}`;
}

// A period's rates go by the types' keys, which start as their places.
export function draftFromRows(model, { name, description, rounds, ...tables }) {
  const rowsOf = (fields, rows) =>
    rows.map((cells, key) =>
      fields.reduce((row, field, at) => Object.assign(row, { [field.key]: cells[at] }), { key }),
    );
  return {
    about: [{ key: 0, name, description, rounds }],
    ...Object.fromEntries(
      Object.entries(model).map(([table, fields]) => [table, rowsOf(fields, tables[table])]),
    ),
  };
}

// A type that was added after the period comes once.
export const rateIn = (period, type) => period.rates[type] ?? "1";

export function rowsFromDraft(model, draft) {
  const [offline, online] = [draft.offline, draft.online].map(
    (rows) => new Map(rows.map((row, place) => [row.key, place])),
  );
  const cell = (row, { key, kind }) =>
    kind === "reference"
      ? ({ offline, online }[key].get(row[key]) ?? null)
      : kind === "rates"
        ? draft.online.map((type) => rateIn(row, type.key))
        : row[key];
  const tables = Object.entries(model).map(([table, fields]) => [
    table,
    draft[table].map((row) => fields.map((field) => cell(row, field))),
  ]);
  return { ...draft.about[0], ...Object.fromEntries(tables) };
}

// Drafts are never changed in place, so the history shares their rows and stays small. It runs on across the
// opening of another instance, so each draft has an `origin`: a name for the opening that it comes from.
export class DraftStore {
  #stretched = null; // { typed, periods }: the draft's periods, and what the server has made of them

  constructor() {
    Object.assign(this, {
      draft: null,
      past: [],
      future: [],
      name: null,
      digest: null,
      originInUse: null,
      revision: null,
      step: 0,
      lastCell: null,
    });
    try {
      Object.assign(this, JSON.parse(sessionStorage.getItem(STORAGE_KEY)));
    } catch {
      /* storage is off or damaged: start from what the server sends */
    }
  }

  // The tab's storage is what carries a half-typed edit across a refresh.
  save() {
    const { draft, digest, originInUse, revision } = this;
    try {
      const past = draft.edges.length < 500 ? this.past.slice(-20) : [];
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ draft, digest, originInUse, revision, past }));
    } catch {
      try {
        sessionStorage.removeItem(STORAGE_KEY);
      } catch {
        /* the server still has the last valid instance */
      }
    }
  }

  // Go on with the draft that the server names, or start on its rows.
  receive({ draft: name, digest, rows, from_address, model }) {
    this.model = model;
    // Every visit's first draft has the same name, so only its instance tells whether it is this one.
    const continues = from_address ? digest === this.digest : name === this.name;
    if (!continues && rows) {
      if (this.draft) this.past = [...this.past, this.draft].slice(-UNDO_DEPTH);
      const origin = `${name} ${Date.now()}`;
      const draft = { ...draftFromRows(model, rows), origin };
      Object.assign(this, { draft, originInUse: origin, future: [], revision: null, lastCell: null });
    }
    this.name = name;
  }

  // The instance that the address holds, by which a refresh knows this draft.
  inUse({ digest, origin }) {
    this.digest = digest;
    this.originInUse = origin ?? this.originInUse;
    this.save();
  }

  // Takes the rows of the periods as the server has stretched them to the rounds of the present draft.
  takeStretched(rows) {
    const { periods: typed, online } = this.draft;
    if (rows?.length !== typed.length) return;
    const periods = rows.map(([, rounds, rates], place) => ({
      ...typed[place],
      rounds,
      rates: Object.fromEntries(online.map(({ key }, at) => [key, rates[at]])),
    }));
    this.#stretched = { typed, periods };
  }

  // The draft as it is shown. Its own periods stay as typed, so that dragging the rounds to and fro loses nothing.
  get shown() {
    const isStretched = this.draft.about[0].rounds.trim() && this.#stretched?.typed === this.draft.periods;
    return isStretched ? { ...this.draft, periods: this.#stretched.periods } : this.draft;
  }

  // Keystrokes in one cell, or one drag, make one step of undo.
  commit(changes, cell = null) {
    if (cell === null || cell !== this.lastCell) this.past = [...this.past, this.draft].slice(-UNDO_DEPTH);
    this.future = [];
    this.become({ ...this.draft, ...changes }, cell);
  }

  become(draft, lastCell = null) {
    if (lastCell === null || lastCell !== this.lastCell) this.step++;
    Object.assign(this, { draft, lastCell, revision: Math.max(Date.now(), this.revision + 1) });
    this.save();
  }

  endStep() {
    this.lastCell = null;
  }

  row({ table, key }) {
    return this.draft[table].find((row) => row.key === key);
  }

  undo() {
    if (!this.past.length) return;
    this.future.push(this.draft);
    this.become(this.past.pop());
  }

  redo() {
    if (!this.future.length) return;
    this.past.push(this.draft);
    this.become(this.future.pop());
  }

  set(table, key, field, value) {
    const rows = this.shown[table].map((row) => (row.key === key ? { ...row, [field]: value } : row));
    // A period's numbers mean what they say only while the instance's rounds follow them.
    const about = table === "periods" && { about: [{ ...this.draft.about[0], rounds: "" }] };
    this.commit({ [table]: rows, ...about }, `${table} ${key} ${field}`);
  }

  add(table, fields) {
    const key = nextKey(this.draft[table]);
    this.commit({ [table]: [...this.draft[table], newRow(this.model, table, key, fields)] });
    return key;
  }

  addVertex(table) {
    return this.add(table, { id: freeName(table, new Set(this.draft[table].map((row) => row.id))) });
  }

  // The edge between two vertices, made if need be. Either end may be null, to be chosen later.
  connect(item, type) {
    const existing = this.draft.edges.find((edge) => edge.offline === item && edge.online === type);
    return existing?.key ?? this.add("edges", { offline: item, online: type });
  }

  remove(table, key) {
    const edges = table === "edges" ? {} : { edges: this.draft.edges.filter((edge) => edge[table] !== key) };
    const periods = this.draft.periods.map((period) =>
      table === "online" ? { ...period, rates: { ...period.rates, [key]: null } } : period,
    );
    this.commit({ [table]: this.draft[table].filter((row) => row.key !== key), ...edges, periods });
  }
}
