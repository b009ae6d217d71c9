// Keys work anywhere on the page, except where the focused control needs them itself.
// `actionFor(event)` gives what the key does, or nothing for a key that the player leaves to others.

import { isCovered } from "../../../shell/web/dom.js";

export function listenToKeys(signal, actionFor) {
  let tabbed = false;
  document.addEventListener(
    "pointerdown",
    () => {
      tabbed = false;
    },
    { capture: true, signal },
  );
  document.addEventListener(
    "keydown",
    (event) => {
      const target = event.composedPath()[0];
      tabbed ||= event.key === "Tab";
      const justChosen = !tabbed && target.matches?.("[role=combobox][aria-expanded=false]");
      const typing =
        !justChosen &&
        target.matches?.(
          "textarea, input:not([type=range], [type=checkbox]), [role=listbox], [role=option], [role=menuitem]",
        );
      const operating =
        tabbed &&
        target.matches?.(
          event.key === " "
            ? "button, summary, select, input[type=checkbox]"
            : "select, [role=radio], :is(.question, .size) [type=range]",
        );
      const action =
        !(typing || operating || isCovered() || event.ctrlKey || event.metaKey || event.altKey) &&
        actionFor(event);
      if (!action) return;
      event.preventDefault();
      event.stopPropagation();
      if (!tabbed) target.blur?.();
      action();
    },
    { capture: true, signal },
  );
}
