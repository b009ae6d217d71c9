// The instance as it is being typed: rows of text, with undo. Python judges whether it is valid.
// An edge points at its vertices by key, so a rename carries through by itself.

const STORAGE_KEY = "osmt-draft-1";
const UNDO_DEPTH = 100;
export const NEW_ROWS = {
  offline: { timeout: "" },
  online: { rate: "1", timeout: "" },
  edges: { offline: null, online: null, p: "0.5", w: "1" },
};

export const nextKey = (rows) => rows.reduce((most, row) => Math.max(most, row.key), -1) + 1;

export function freeName(table, names) {
  const noun = table === "offline" ? "item" : "buyer";
  let count = names.size + 1;
  while (names.has(`${noun} ${count}`)) count++;
  return `${noun} ${count}`;
}

function draftFromRows({ name, description, rounds, offline, online, edges }) {
  return {
    about: [{ key: 0, name, description, rounds }],
    offline: offline.map(([id, timeout], key) => ({ key, id, timeout })),
    online: online.map(([id, rate, timeout], key) => ({ key, id, rate, timeout })),
    edges: edges.map(([item, type, p, w], key) => ({ key, offline: item, online: type, p, w })),
  };
}

export function rowsFromDraft(draft) {
  const [items, types] = [draft.offline, draft.online].map((rows) => new Map(rows.map((row, place) => [row.key, place])));
  const { name, description, rounds } = draft.about[0];
  return {
    name, description, rounds,
    offline: draft.offline.map((row) => [row.id, row.timeout]),
    online: draft.online.map((row) => [row.id, row.rate, row.timeout]),
    edges: draft.edges.map((row) => [items.get(row.offline) ?? null, types.get(row.online) ?? null, row.p, row.w]),
  };
}

// Drafts are never changed in place, so the history shares their rows and stays small.
export class DraftStore {
  constructor() {
    Object.assign(this, { draft: null, past: [], future: [], name: null, digest: null, revision: null, step: 0, lastCell: null });
    try {
      Object.assign(this, JSON.parse(sessionStorage.getItem(STORAGE_KEY)));
    } catch { /* storage is off or damaged: start from what the server sends */ }
  }

  // The tab's storage is what carries a half-typed edit across a refresh.
  save() {
    const { draft, digest, revision } = this;
    try {
      const past = draft.edges.length < 500 ? this.past.slice(-20) : [];
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ draft, digest, revision, past }));
    } catch {
      try { sessionStorage.removeItem(STORAGE_KEY); } catch { /* the server still has the last valid instance */ }
    }
  }

  // Go on with the draft that the server names, or start on its rows.
  receive({ draft: name, digest, rows, from_address }) {
    const continues = name === this.name || (from_address && digest === this.digest);
    if (!continues && rows) {
      if (this.draft) this.past = [...this.past, this.draft].slice(-UNDO_DEPTH);
      Object.assign(this, { draft: draftFromRows(rows), future: [], revision: null, lastCell: null });
    }
    this.name = name;
  }

  // The instance that the address holds, by which a refresh knows this draft.
  inUse(digest) {
    this.digest = digest;
    this.save();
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
    this.commit({ [table]: this.draft[table].map((row) => (row.key === key ? { ...row, [field]: value } : row)) }, `${table} ${key} ${field}`);
  }

  add(table, fields) {
    const key = nextKey(this.draft[table]);
    this.commit({ [table]: [...this.draft[table], { key, ...NEW_ROWS[table], ...fields }] });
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
    this.commit({ [table]: this.draft[table].filter((row) => row.key !== key), ...edges });
  }
}
