import { isCovered } from "./dom.js";

// A clicker sends PageDown and PageUp. `step(1 or -1)` says whether it used the key. A picture listens on the document
// and the course on the window, so the course gets only those that the picture has not used.
export function onClicker(listener, signal, step, capture = false) {
  listener.addEventListener(
    "keydown",
    (event) => {
      const direction = { PageDown: 1, PageUp: -1 }[event.key];
      const taken =
        event.defaultPrevented ||
        isCovered() ||
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        event
          .composedPath()
          .some((node) => node.matches?.("textarea, [role=listbox], [role=menu], [aria-expanded=true]"));
      if (direction && !taken && step(direction, event)) event.preventDefault();
    },
    { signal, capture },
  );
}
