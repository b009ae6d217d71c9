// Streamlit takes a chart down before it draws the next one. While results arrive that would blink,
// so a copy of the old chart stands in until the new one is there.

import { html } from "../../../shell/web/dom.js";

export default function () {
  const copies = new WeakMap();
  const figures = () => document.querySelectorAll('.st-key-page-lab [class*="st-key-figure-"]');
  const drawn = (figure) => figure.querySelector(".stPlotlyChart .js-plotly-plot:has(.subplot)");
  let frame = 0;

  function takeCopies() {
    for (const figure of figures()) {
      const chart = drawn(figure);
      if (chart) copies.set(figure, html("div", { class: "lab-stand-in", "aria-hidden": "true" }, chart.cloneNode(true)));
    }
  }

  const observer = new MutationObserver(() => {
    for (const figure of figures()) {
      const copy = copies.get(figure);
      if (drawn(figure)) copy?.remove();
      else if (copy && !copy.isConnected) figure.append(copy);
    }
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(takeCopies);
  });
  observer.observe(document.body, { childList: true, subtree: true });
  return () => observer.disconnect();
}
