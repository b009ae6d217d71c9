// The visitor's own instances, each with a box to tick, and one button that deletes those that are ticked.

import { component } from "./component.js";
import { html } from "./dom.js";
import { counted } from "./numbers.js";
import "./base.css";
import "./own_list.css";

const dateOf = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export default component(({ parent, data, server }) => {
  const ticked = new Set();
  const list = html("div", { class: "entries" });
  const button = html("button", { onclick: () => server.ask("delete", [...ticked]) });
  parent.append(html("div", { class: "osmt own" }, list, button));

  function labelButton() {
    button.disabled = !ticked.size;
    button.textContent = ticked.size ? `Delete ${counted(ticked.size, "instance")}` : "Tick those to delete";
  }

  function row({ id, title, size, made, lasts }) {
    const onchange = ({ target }) => {
      if (target.checked) ticked.add(id);
      else ticked.delete(id);
      labelButton();
    };
    return html(
      "label",
      {},
      html("input", { type: "checkbox", checked: ticked.has(id), onchange }),
      html("b", {}, title),
      html("span", {}, `${size} · ${dateOf(made)}`),
      !lasts && html("span", { class: "unstored" }, "Not stored: download it before you leave."),
    );
  }

  function draw(entries) {
    for (const id of ticked) {
      if (!entries.some((entry) => entry.id === id)) ticked.delete(id);
    }
    list.replaceChildren(...entries.map(row));
    labelButton();
  }

  draw(data);
  return draw;
});
