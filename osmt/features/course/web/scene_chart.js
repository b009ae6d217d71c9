// A view's charts, drawn by Plotly as the app draws them. chart_scene.py makes the data.

import { html } from "../../../shell/web/dom.js";
import { drawFigure } from "../../../shell/web/plotly.js";
import { saveChartButtons } from "../../../shell/web/save_picture.js";
import { framed } from "../../../shell/web/scene.js";
import { slidersOf } from "./sliders.js";
import "./chart.css";

const NARROW_EMS = 30;
const USUAL_FONT = 16; // pixels, at the size that the figures are laid out for
// A plot has a shadow root, since Plotly's classes are also the scenes'. Plotly's own rules do not reach into it.
// A chart's text is in figures.theme.INK, which stands for the theme's own colour.
const PLOT_STYLES = `
  [role="figure"] { position: absolute; transform-origin: 0 0; }
  .main-svg { position: absolute; top: 0; left: 0; pointer-events: none; }
  .main-svg .draglayer { pointer-events: all; }
  .js-line { filter: brightness(calc(100% + 0.2 * var(--dark))); }
  .crisp { shape-rendering: crispEdges; }
  text[style*="fill: rgb(29, 33, 48)"], .colorbar text { fill: var(--ink) !important; }`;

// Puts a figure together from its pieces. Plotly changes what it is given, so it gets a copy.
function figureOf(pieces, { data, layout }) {
  const settings = Object.entries(layout).map(([key, place]) => [key, pieces[place]]);
  return structuredClone({ data: data.map((place) => pieces[place]), layout: Object.fromEntries(settings) });
}

// One chart's frame. It is laid out at the usual size and then magnified, so that its text grows with the page's.
function chartView(pieces, title, signal) {
  let chart = null;
  const plot = html("div", { role: "figure" });
  const frame = html("div", { class: "frame" });
  frame.attachShadow({ mode: "open" }).append(html("style", {}, PLOT_STYLES), plot);
  const saving = saveChartButtons(title, () => figureOf(pieces, chart.paper));

  function redraw() {
    if (!chart || !frame.clientWidth || !frame.clientHeight) return;
    const pageScale = Math.max(
      parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_FONT,
      1,
    );
    const isNarrow = frame.clientWidth < NARROW_EMS * USUAL_FONT * pageScale;
    const { data, layout } = figureOf(pieces, isNarrow ? chart.narrow : chart.wide);
    frame.style.setProperty("--own-height", `${layout.height}px`);
    // The labels are spread for the figure's own height, and would overlap in a lower one.
    const scale = Math.min(pageScale, frame.clientHeight / layout.height);
    const [width, height] = [frame.clientWidth / scale, frame.clientHeight / scale];
    plot.ariaLabel = chart.title;
    Object.assign(plot.style, { width: `${width}px`, height: `${height}px`, transform: `scale(${scale})` });
    drawFigure(plot, { data, layout: { ...layout, width, height } });
  }

  const observer = new ResizeObserver(() => requestAnimationFrame(() => signal.aborted || redraw()));
  observer.observe(frame);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    window.Plotly.purge(plot);
  });
  function show(next) {
    chart = next;
    redraw();
  }
  return { node: html("div", { class: "chart" }, frame, saving), show };
}

function tableOf([header, ...rows]) {
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  return html(
    "table",
    {},
    row("th", header),
    rows.map((cells) => row("td", cells)),
  );
}

export function draw(root, scene, context) {
  const [{ charts, table }] = scene.cells;
  const views = charts.map(({ title }) => chartView(scene.pieces, title, context.signal));
  const [remarks, sentences] = [html("p", { class: "remarks" }), html("p", { class: "caption" })];
  const sliders = slidersOf(scene, context, String, (cell) => {
    remarks.textContent = cell.notes.join(" ");
    sentences.textContent = cell.sentences;
    views.forEach((view, place) => view.show(cell.charts[place]));
  });
  const picture = html(
    "div",
    { class: "exhibit" },
    table.length > 0 && tableOf(table),
    html(
      "div",
      { class: "charts" },
      views.map((view) => view.node),
    ),
    scene.sliders.length > 0 && sliders,
    remarks,
    sentences,
  );
  framed(root, scene, picture, { savesItself: true });
}
