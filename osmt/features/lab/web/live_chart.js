// A chart that grows while the server works, with its progress. Streamlit's own would blink at every change.

import { component } from "../../../shell/web/component.js";
import { html } from "../../../shell/web/dom.js";
import { drawFigure, waitForPlotly } from "../../../shell/web/plotly.js";

export default component(({ parent, data, server, signal }) => {
  const [plot, bar, words] = [html("div", { role: "figure" }), html("progress"), html("span")];
  const button = html("button", { type: "button" });
  const row = html("div", { class: "lab-progress" }, button, html("label", {}, words, bar));
  parent.append(plot, row);
  let latest = null;

  async function draw({ title, figure, done, expected, progress, running }) {
    row.hidden = !progress;
    [words.textContent, bar.value, bar.max, button.textContent] = [
      progress,
      done,
      expected,
      running ? "Stop" : "Go on",
    ];
    button.onclick = ({ detail }) => {
      if (detail > 1) return; // the second of two clicks would meet the opposite button
      server.cancel("more");
      server.set({ stopped: running ? done : "none" });
    };
    const chart = JSON.parse(figure);
    Object.assign(plot, { ariaLabel: title }).style.height = `${chart.layout.height}px`;
    latest = chart;
    await waitForPlotly(signal);
    if (signal.aborted || chart !== latest) return; // a newer chart may have been drawn meanwhile
    await drawFigure(plot, chart, { responsive: true });
    plot.removeAllListeners?.("plotly_click");
    plot.on?.(
      "plotly_click",
      ({ points: [{ customdata }] }) => customdata && server.ask("open", customdata[0]),
    );
  }

  function update(view) {
    draw(view);
    // Once there is no more, the rest of the page is drawn again.
    if (view.running && !server.isAsking("more"))
      server.ask("more", null, draw).finally(() => server.set({}));
  }
  signal.addEventListener("abort", () => window.Plotly?.purge(plot));
  update(data);
  return update;
});
