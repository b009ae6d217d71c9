// Streamlit adds a history entry for every change of the address, which would be every edit and setting.
// This keeps one entry for each page or part of a lesson, so that the browser's Back button means something.

export function keepHistoryShort() {
  if (window.osmtHistory) return;
  window.osmtHistory = true;
  const push = history.pushState.bind(history);
  const placeOf = ({ pathname, searchParams }) => [pathname, searchParams.get("lesson"), searchParams.get("part")].join();
  let acted = false; // one click can change the address twice: first its query, then its page
  for (const kind of ["click", "keydown"]) document.addEventListener(kind, () => { acted = true; }, true);
  history.pushState = (state, unused, url) => {
    const moves = placeOf(new URL(url, location.href)) !== placeOf(new URL(location.href));
    if (!(acted && moves)) return history.replaceState(state, unused, url);
    acted = false;
    push(state, unused, url);
  };
}
