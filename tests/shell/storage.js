// Gives the scripts a localStorage that has these entries, and room for so many in all.
export function storageWith(entries, room = Infinity) {
  const methods = {
    getItem: (key) => storage[key] ?? null,
    removeItem: (key) => delete storage[key],
    setItem(key, value) {
      if (!(key in storage) && Object.keys(storage).length >= room) throw new Error("Full");
      storage[key] = value;
    },
  };
  const storage = Object.assign(Object.create(methods), entries);
  Object.defineProperty(globalThis, "localStorage", { value: storage, configurable: true });
  return storage;
}
