// What a lesson's question and its scene have in common. They are separate components of one page.

import { keepRunning } from "../../../shell/web/dom.js";

export const ANSWERED = "osmt-answered";
export const givenAnswers = () => (window.osmtAnswers ??= new Map()); // by part, so that going back shows them again

// `build(signal)` makes its node again only when `id` changes.
export function keepMounted(parent, id, build) {
  return keepRunning(parent, id, () => {
    const listening = new AbortController();
    const node = parent.appendChild(build(listening.signal));
    return {
      stop() {
        listening.abort();
        node.remove();
      },
    };
  });
}

// A clicker sends PageDown and PageUp. `step(1 or -1)` says whether it used the key. A picture listens on the document
// and the lesson on the window, so the lesson gets only those that the picture, or the player, has not used.
export function onClicker(listener, signal, step, capture = false) {
  listener.addEventListener("keydown", (event) => {
    const direction = { PageDown: 1, PageUp: -1 }[event.key];
    const taken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey
      || event.composedPath().some((node) => node.matches?.("textarea, [role=listbox], [role=menu], [role=dialog], [aria-expanded=true]"));
    if (direction && !taken && step(direction, event)) event.preventDefault();
  }, { signal, capture });
}

// Sets custom properties, from which the style sheet works out sizes and colours.
export function styled(node, properties) {
  for (const [name, value] of Object.entries(properties)) node.style.setProperty(`--${name}`, value);
  return node;
}

export const prefersCalm = () => window.matchMedia("(prefers-reduced-motion: reduce)").matches;
export const asPercent = (share) => `${Math.round(100 * share)}%`;
