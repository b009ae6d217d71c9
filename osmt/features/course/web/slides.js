// Parts laid out for printing, one to a page, each with its answer.

import { html } from "../../../shell/web/dom.js";
import { drawPart, loadPart } from "./course.js";
import "./slides.css";

const SETTLING_MS = 700; // pictures lay themselves out over a few frames

// Draws the parts of one lesson, or with none named of all, and then opens the browser's dialog for printing.
export function showSlides(parent, outline, host, lesson) {
  const showing = new AbortController();
  const { signal } = showing;
  const places = Object.entries(outline.lessons)
    .filter(([name]) => !lesson || name === lesson)
    .flatMap(([name, { scenes }]) =>
      scenes.map((_, i) => ({ lesson: name, part: i + 1, route: "", deal: null })),
    );
  const status = html("span", { role: "status" });
  const again = html("button", { disabled: "", onclick: () => print() }, "Print");
  const back = html("button", { onclick: () => (lesson ? host.go(places[0]) : host.leave()) }, "Back");
  const sheets = html("div", { class: "sheets", inert: "" });
  parent.append(html("div", { class: "osmt printing" }, again, back, status), sheets);
  document.documentElement.classList.add("slides");
  // Every picture listens for keys, and here none may move.
  addEventListener("keydown", (event) => event.stopImmediatePropagation(), { capture: true, signal });

  async function drawAll() {
    for (const [done, place] of places.entries()) {
      status.textContent = `Drawing part ${done + 1} of ${places.length}…`;
      const loaded = await loadPart(host, place);
      if (signal.aborted) return;
      const sheet = sheets.appendChild(html("div", { class: "osmt course sheet" }));
      drawPart(sheet, outline, { ...place, embed: true, isPrinted: true }, host, loaded, signal);
    }
    await new Promise((done) => setTimeout(done, SETTLING_MS));
    if (signal.aborted) return;
    status.textContent = "Choose “Save as PDF” as the printer to get slides.";
    again.disabled = false;
    print();
  }
  drawAll().catch((error) => status.replaceChildren(`A part did not load. ${error.message}`));

  function stop() {
    showing.abort();
    document.documentElement.classList.remove("slides");
  }
  return { stop };
}
