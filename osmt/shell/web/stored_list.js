// A list of records that a browser keeps until they are removed, and that all its tabs share.
//
// Each record has an entry of its own in localStorage, so two tabs never overwrite each other's additions. The entry's
// key is "osmt-NAME/ID", and its value is a JSON object with a `version`. An entry that is damaged, or that a later
// release wrote, is left as it is and is not listed.

export class StoredList {
  #prefix;
  #version;
  #unstored = new Map(); // records that a full or blocked storage refused, which last as long as the page

  constructor(name, version) {
    this.#prefix = `osmt-${name}/`;
    this.#version = version;
  }

  // Every record, with its `id`, and with `lasts`, which says whether it will outlast the page.
  all() {
    const ids = new Set([...this.#storedIds(), ...this.#unstored.keys()]);
    return [...ids].map((id) => this.get(id)).filter(Boolean);
  }

  // One record, as `all` gives it, or null.
  get(id) {
    if (this.#unstored.has(id)) return { ...this.#unstored.get(id), id, lasts: false };
    try {
      const { version, ...record } = JSON.parse(localStorage.getItem(this.#prefix + id));
      return version === this.#version ? { ...record, id, lasts: true } : null;
    } catch {
      return null;
    }
  }

  // Adds or replaces a record, and returns whether it will outlast the page.
  put(id, record) {
    try {
      localStorage.setItem(this.#prefix + id, JSON.stringify({ version: this.#version, ...record }));
      this.#unstored.delete(id);
      return true;
    } catch {
      this.#unstored.set(id, record);
      return false;
    }
  }

  // Removes a record, and uses the room that this makes for any that did not fit.
  remove(id) {
    this.#unstored.delete(id);
    if (this.#storedIds().includes(id)) localStorage.removeItem(this.#prefix + id);
    for (const [other, record] of [...this.#unstored]) this.put(other, record);
  }

  // Calls `listener` whenever another tab changes the list, until `signal` aborts.
  watch(listener, signal) {
    const isOurs = (key) => key === null || key.startsWith(this.#prefix); // null: all of the storage was cleared
    addEventListener("storage", ({ key }) => isOurs(key) && listener(), { signal });
  }

  #storedIds() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix));
      return keys.map((key) => key.slice(this.#prefix.length));
    } catch {
      return []; // a browser that blocks storage throws at the first touch
    }
  }
}
