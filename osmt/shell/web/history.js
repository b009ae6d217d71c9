// Streamlit adds a history entry for every change of the address, which would be every edit and setting.
// This keeps one entry for each page or part of a lesson, so that the browser's Back button means something.

const placeOf = (address) => {
  const { pathname, searchParams } = new URL(address, location.href);
  return [pathname, searchParams.get("lesson"), searchParams.get("part")].join();
};

export function keepHistoryShort() {
  if (Object.hasOwn(history, "pushState")) return;
  const push = history.pushState.bind(history);
  // One click can change the address twice, first its query and then its page. Back leads to where it began.
  let actedAt = null;
  for (const kind of ["click", "keydown"]) document.addEventListener(kind, () => { actedAt = location.href; }, true);
  addEventListener("popstate", () => { actedAt = null; });
  history.pushState = (state, unused, address) => {
    if (!actedAt || placeOf(address) === placeOf(location.href)) return history.replaceState(state, unused, address);
    history.replaceState(history.state, "", actedAt);
    actedAt = null;
    push(state, unused, address);
  };
}
