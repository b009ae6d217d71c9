// The visitor's own instances as the browser stores them. shell/own.py describes the exchange with the server.
// A record is { name, size, made, data }, where `data` is the instance as a share link holds it.

import { StoredList } from "./stored_list.js";

const VERSION = 1;

export class OwnStore {
  list = new StoredList("instances", VERSION);
  #applied = new Map(); // from a visit's name to the number of its last change that was applied

  // Applies each of a visit's changes once. A second time could bring back what another tab has deleted.
  apply(visit, changes) {
    const fresh = changes.filter(({ number }) => number > this.applied(visit));
    let isAllStored = true;
    for (const { id, record } of fresh) {
      if (record && !this.list.get(id) && !this.list.put(id, record)) isAllStored = false;
    }
    for (const { id, action } of fresh) {
      // An edit that could not be stored must not take away the version that was.
      const isSuperseded = action === "supersede" && (isAllStored || !this.list.get(id)?.lasts);
      if (isSuperseded || action === "delete") this.list.remove(id);
    }
    this.#applied.set(visit, Math.max(this.applied(visit), ...fresh.map(({ number }) => number)));
  }

  applied(visit) {
    return this.#applied.get(visit) ?? 0;
  }

  // What the server needs for its menu, in the order of the ids: all but the instances themselves.
  index() {
    const isWhole = ({ name, size, made, data }) =>
      [name, size, data].every((text) => typeof text === "string") && Number.isSafeInteger(made);
    return this.list
      .all()
      .filter(isWhole)
      .sort((a, b) => (a.id < b.id ? -1 : 1))
      .map(({ id, name, size, made, lasts }) => ({ id, name, size, made, lasts }));
  }
}
