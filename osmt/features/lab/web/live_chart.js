// A chart that grows while the server works, with its progress. Streamlit's own would blink at every change.

import { component } from "../../../shell/web/component.js";
import { html } from "../../../shell/web/dom.js";

const CLEAR = "rgba(0,0,0,0)";

// The page loads Plotly for a chart of Streamlit's own, and no event says when.
async function plotly(signal) {
  while (!window.Plotly && !signal.aborted) await new Promise(requestAnimationFrame);
  return signal.aborted ? null : window.Plotly;
}

export default component(({ parent, data, server, signal }) => {
  const [plot, bar, words] = [html("div", { role: "figure" }), html("progress"), html("span")];
  const button = html("button", { type: "button" });
  const row = html("div", { class: "lab-progress" }, button, html("label", {}, words, bar));
  parent.append(plot, row);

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
    const { data: traces, layout } = JSON.parse(figure);
    const font = { ...layout.font, family: getComputedStyle(plot).fontFamily };
    Object.assign(plot, { ariaLabel: title }).style.height = `${layout.height}px`;
    const look = { ...layout, font, hovermode: "closest", paper_bgcolor: CLEAR, plot_bgcolor: CLEAR };
    await (await plotly(signal))?.react(plot, traces, look, { displayModeBar: false, responsive: true });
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
