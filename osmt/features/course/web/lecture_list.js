// The teacher's lecture as a list to order, caption and download. The browser stores every change at once.

import { component } from "../../../shell/web/component.js";
import { html, saveFile } from "../../../shell/web/dom.js";
import { LectureStore } from "../../../shell/web/lecture_store.js";
import "../../../shell/web/base.css";
import "./lecture_list.css";

const HOW =
  "Open any view of the app, set it as you want to show it, and choose Share, then Add to my lecture.";
const KEPT =
  "Only this browser holds the lecture, and Safari deletes it after seven days without a visit. " +
  "Download the lesson to keep it.";
const UNSTORED =
  "This browser's storage is full or blocked, so your last change is not kept. Download the lesson.";
const FORMULAS = String.raw`A caption may hold TeX, as in \(\gamma_t\).`;

export default component(({ parent, server, signal }) => {
  const store = new LectureStore();
  const described = new Map(); // from a view's id to its { title } or its { mistake }
  let removed = null; // the last view that was removed, for Undo

  const title = html("input", {
    placeholder: "My lecture",
    maxlength: 120,
    oninput: () => {
      store.title = title.value;
    },
  });
  const list = html("ol");
  const status = html("p", { class: "status", role: "status" });
  const kept = html("p", { class: "soft" });
  const undo = html("button", { onclick: undoRemoval }, "Undo the removal");
  const actions = [
    html("button", { class: "main", onclick: () => server.ask("present") }, "Present"),
    html("button", { onclick: () => download("page", "text/html") }, "Download for students (HTML)"),
    html("button", { onclick: () => download("lesson", "application/toml") }, "Download the lesson (TOML)"),
  ];
  const bar = html("div", { class: "bar" }, html("label", {}, "Title", title), actions);
  parent.append(html("div", { class: "osmt lecture" }, bar, status, list, undo, kept));

  const asSent = (views) => views.map(({ address, caption }) => ({ address, caption }));

  async function download(topic, type) {
    status.textContent = "Writing the file…";
    try {
      const { name, text } = await server.ask(topic, { title: store.title, views: asSent(store.views()) });
      saveFile(new Blob([text], { type }), name);
      status.textContent = `✓ Downloaded ${name}`;
    } catch (error) {
      status.textContent = error.message;
    }
  }

  async function describe() {
    const views = store.views();
    const found = await server.ask("describe", asSent(views));
    views.forEach(({ id }, place) => described.set(id, found[place]));
    showTitles();
  }

  function showTitles() {
    for (const row of list.children) {
      const { title: name, mistake } = described.get(row.dataset.id) ?? { title: "…" };
      row.querySelector("a").textContent = name ?? "This view cannot be shown";
      row.querySelector(".mistake").textContent = mistake ?? "";
    }
  }

  function showWhetherKept() {
    const views = store.views();
    const usual = views.length ? `${FORMULAS} ${KEPT}` : HOW;
    kept.textContent = views.every((view) => view.lasts) ? usual : UNSTORED;
  }

  function move(id, step, label) {
    store.move(id, step);
    draw();
    [...list.children]
      .find((row) => row.dataset.id === id)
      ?.querySelector(`[title="${label}"]`)
      .focus();
  }

  function remove(id) {
    removed = store.list.get(id);
    store.list.remove(id);
    draw();
  }

  function undoRemoval() {
    store.restore(removed);
    removed = null;
    draw();
  }

  function rowOf({ id, address, caption }, place, views) {
    const button = (sign, label, disabled, onclick) =>
      html("button", { title: label, "aria-label": `${label}: view ${place + 1}`, disabled, onclick }, sign);
    function oninput({ target }) {
      store.change(id, { caption: target.value });
      showWhetherKept();
    }
    const field = { rows: 2, placeholder: "Caption", "aria-label": `Caption of view ${place + 1}` };
    return html(
      "li",
      { "data-id": id },
      html("b", {}, place + 1),
      html("a", { href: `.${address}`, target: "_blank" }),
      html(
        "span",
        { class: "moves" },
        button("↑", "Move up", place === 0, () => move(id, -1, "Move up")),
        button("↓", "Move down", place === views.length - 1, () => move(id, 1, "Move down")),
        button("✕", "Remove", false, () => remove(id)),
      ),
      html("textarea", { ...field, oninput, onchange: describe }, caption),
      html("span", { class: "mistake" }),
    );
  }

  function draw() {
    const views = store.views();
    title.value = store.title;
    list.replaceChildren(...views.map(rowOf));
    for (const action of actions) action.disabled = !views.length;
    undo.hidden = !removed;
    status.textContent = "";
    showTitles();
    showWhetherKept();
    if (views.some(({ id }) => !described.has(id))) describe();
  }

  store.list.watch(draw, signal);
  draw();
});
