// Keeps a second tap from pressing a control that has only just appeared under the finger.
//
// After each click or tap, that spot is watched. When the control there is replaced or changes its name, however late
// the server makes that happen, an unseen shield covers the spot for a moment. A control that has not changed, any
// other spot and every key work at once.

const SHIELD_MS = 450; // about the time that it takes to see a change
const WATCH_MS = 8000;
const RADIUS = { finger: 30, mouse: 14 }; // in pixels: how far a second tap may stray
const CONTROLS =
  "button, a[href], summary, label, select, input, textarea, [role=button], [role=tab], [role=radio], [role=option], " +
  "[role=menuitem], [role=checkbox], [role=switch]";
// A second click in one of these only places the caret.
const TEXT_FIELDS = "textarea, input:not([type]), input[type=text], input[type=number]";
const PRESSES = ["pointerdown", "pointerup", "mousedown", "mouseup", "touchstart", "click", "dblclick"];
const INSTALLED = Symbol.for("osmt second tap"); // on the window, since each component has its own copy of this script

// The innermost element at a point, inside components too. It looks through the shield.
function elementAt({ x, y }, shield) {
  const topIn = (root) => root.elementsFromPoint(x, y).find((element) => element !== shield);
  let element = topIn(document);
  while (element?.shadowRoot && element.shadowRoot.contains(topIn(element.shadowRoot) ?? null))
    element = topIn(element.shadowRoot);
  return element;
}

function controlAt(spot, shield) {
  const control = elementAt(spot, shield)?.closest(CONTROLS) ?? null;
  return { control, label: control?.getAttribute("aria-label") ?? control?.textContent };
}

// Lay the shield over a spot. Within a modal dialog, only the dialog's own children can be on top.
function cover(spot, shield) {
  const { x, y, radius } = spot;
  shield.style.cssText = `position: fixed; z-index: 2147483647; left: ${x - radius}px; top: ${y - radius}px;
    width: ${2 * radius}px; height: ${2 * radius}px; cursor: pointer; -webkit-tap-highlight-color: transparent`;
  (elementAt(spot, shield)?.closest("dialog[open]") ?? document.body).append(shield);
}

// Start guarding this page. Later calls do nothing.
export function guardSecondTaps() {
  if (window[INSTALLED]) return;
  window[INSTALLED] = true;
  const shield = document.createElement("div");
  shield.className = "second-tap";
  shield.onclick = () => {}; // or a phone would move the tap to the nearest thing that can be clicked
  let spot = null; // the last tap: { x, y, radius, until, control, label }
  let lifting = null;
  let isFinger = false;

  function liftShieldLater() {
    clearTimeout(lifting);
    lifting = setTimeout(() => shield.remove(), SHIELD_MS);
  }

  function watch(tap) {
    if (tap !== spot || performance.now() > tap.until) return;
    const now = controlAt(tap, shield);
    const hasChanged = now.control !== tap.control || now.label !== tap.label;
    if (hasChanged && !now.control?.matches(TEXT_FIELDS)) {
      cover(tap, shield);
      liftShieldLater();
    }
    Object.assign(tap, now);
    requestAnimationFrame(() => watch(tap));
  }

  function onPress(event) {
    if (event.type === "pointerdown") isFinger = event.pointerType !== "mouse";
    if (event.composedPath().includes(shield)) {
      event.stopImmediatePropagation(); // a menu would take it for a click outside, and close
      if (event.type === "mousedown") event.preventDefault(); // which keeps the focus where it is
    } else if (event.type === "click" && event.isTrusted && event.detail > 0) {
      const radius = isFinger ? RADIUS.finger : RADIUS.mouse;
      const tap = { x: event.clientX, y: event.clientY, radius, until: performance.now() + WATCH_MS };
      spot = Object.assign(tap, controlAt(tap, shield));
      requestAnimationFrame(() => watch(tap));
    }
  }

  function stopIfMovedAway({ clientX, clientY, pointerType }) {
    if (spot && pointerType === "mouse" && Math.hypot(clientX - spot.x, clientY - spot.y) > 2 * spot.radius) {
      spot = null;
      shield.remove();
    }
  }

  for (const kind of PRESSES) addEventListener(kind, onPress, true);
  addEventListener("pointermove", stopIfMovedAway, true);
}
