// The button in Share that keeps the view in the browser's lecture. Its data says why it cannot, or is null.

import { component } from "./component.js";
import { html } from "./dom.js";
import { LectureStore, MOST_VIEWS } from "./lecture_store.js";
import { counted } from "./numbers.js";
import "./base.css";
import "./add_to_lecture.css";

// Adds a view, and says what came of it.
function add(store, address) {
  const views = store.views();
  const place = views.findIndex((view) => view.address === address);
  if (place >= 0) return `✓ It is view ${place + 1} of ${views.length}.`;
  if (views.length >= MOST_VIEWS) return `A lecture holds up to ${MOST_VIEWS} views.`;
  if (store.add(address)) return `✓ Added as view ${views.length + 1}.`;
  return "It was not added: this browser's storage is full or blocked.";
}

export default component(({ parent, data, server }) => {
  const store = new LectureStore();
  const outcome = html("span", { role: "status" });
  const onclick = async () => outcome.replaceChildren(add(store, await server.ask("address")));
  const button = html("button", { onclick }, "Add to my lecture");
  parent.append(html("div", { class: "osmt adding" }, button, outcome));

  let shown;
  function update(obstacle) {
    if (obstacle === shown) return;
    shown = obstacle;
    const count = store.views().length;
    button.disabled = Boolean(obstacle);
    outcome.textContent = obstacle ?? (count ? `It has ${counted(count, "view")}.` : "");
  }
  update(data);
  return update;
});
