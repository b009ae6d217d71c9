// A view as a Streamlit component: `export default component(({ parent, data, server, signal }) => update)`.
// It draws into `parent`, asks through `server` (see channel.js), and ends its timers and listeners on `signal`.
// If it returns a function, that gets the data of each later run of the page.

import { Channel } from "./channel.js";
import { fromBytes, html } from "./dom.js";
import { guardSecondTaps } from "./second_tap.js";

const views = new WeakMap();

// Streamlit drops a request that a change of page overtakes. A second click does not wait.
function holdLinks(server, signal) {
  let held = null;
  document.addEventListener(
    "click",
    (event) => {
      const link = event.target.closest?.("a[href]");
      if (!link || server.allHeard || held) return;
      event.preventDefault();
      event.stopPropagation();
      held = link;
      server.whenAllHeard(() => {
        held.click();
        held = null;
      });
    },
    { capture: true, signal },
  );
}

function started(start, host, { about, data }, send) {
  const life = new AbortController();
  const { signal } = life;
  const mark = (busy) => (host.host ?? host).setAttribute("data-view", busy ? "asking" : "ready");
  mark(false);
  const [server, parent] = [
    new Channel(about, send, mark),
    host.appendChild(html("div", { style: "display: contents" })),
  ];
  document.addEventListener("osmt-answer", ({ detail }) => server.receive(detail), { signal });
  holdLinks(server, signal);
  guardSecondTaps(); // for the whole page, Streamlit's own controls too
  const update = start({ parent, data, server, signal });
  const stop = () => {
    life.abort();
    server.close();
    parent.remove();
    views.delete(host);
  };
  return { server, update, stop };
}

export const component =
  (start) =>
  ({ parentElement: host, data: bytes, setStateValue }) => {
    if (!host.isConnected) return; // the call can arrive after the page has moved on
    const news = fromBytes(bytes);
    const view = views.get(host);
    if (view?.server.about === news.about) view.update?.(news.data);
    else {
      view?.stop();
      views.set(
        host,
        started(start, host, news, (text) => setStateValue("requests", text)),
      );
    }
    views.get(host).server.connect(news.channel);
    // Streamlit also cleans up after a call that the next one overtook, while the view is still in use.
    return () => host.isConnected || views.get(host)?.stop();
  };
