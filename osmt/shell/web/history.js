// Streamlit adds a history entry for every change of the address, which would be every edit and setting.
// This keeps one entry for each page or part of a lesson, so that the browser's Back button means something.

const placeOf = (address) => {
  const { pathname, searchParams } = new URL(address, location.href);
  return [pathname, searchParams.get("lesson"), searchParams.get("part")].join();
};

function keepHistoryShort() {
  const push = history.pushState.bind(history);
  // One click can change the address twice, first its query and then its page. Back leads to where it began.
  let actedAt = null;
  for (const kind of ["click", "keydown"])
    document.addEventListener(
      kind,
      () => {
        actedAt = location.href;
      },
      true,
    );
  addEventListener("popstate", () => {
    actedAt = null;
  });
  history.pushState = (state, unused, address) => {
    if (!actedAt || placeOf(address) === placeOf(location.href))
      return history.replaceState(state, unused, address);
    history.replaceState(history.state, "", actedAt);
    actedAt = null;
    push(state, unused, address);
  };
}

// Streamlit tells the server of Back only once, so it is lost while a page loads or the connection is down.
// Within a page, it therefore goes through the channel too.
export function watchHistory(server, signal) {
  const page = location.pathname;
  const report = () => location.pathname === page && server.ask("history", location.search);
  addEventListener("popstate", report, { signal });
  if (Object.hasOwn(history, "pushState")) return;
  keepHistoryShort();
  const loaded = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
  if (loaded.pathname === page && placeOf(loaded) !== placeOf(location.href)) report();
}
