// What a browser keeps across a refresh. Where storage is full or forbidden, it lasts as long as the page.

function memoryIn(storage) {
  const spare = new Map();
  return {
    get(key) {
      try {
        return spare.get(key) ?? JSON.parse(window[storage].getItem(`osmt-${key}`));
      } catch {
        return null;
      }
    },
    lasts: (key) => !spare.has(key),
    set(key, value) {
      try {
        window[storage].setItem(`osmt-${key}`, JSON.stringify(value));
        spare.delete(key);
      } catch {
        spare.set(key, value);
      }
    },
  };
}

export const tabMemory = memoryIn("sessionStorage");
export const deviceMemory = memoryIn("localStorage");
