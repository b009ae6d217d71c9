// The buttons that save a picture as SVG or PNG. Charts and the scripts' own pictures differ only in how they give SVG.

import { html, saveFile, svg } from "./dom.js";
import { snapshotOf } from "./snapshot.js";
import "./save_picture.css";

const PNG_SCALE = 3; // over 400 dots an inch, across a page of text
const MOST_PIXELS = 16e6; // Safari draws no larger canvas

export const fileNameOf = (title) =>
  title
    .toLowerCase()
    .match(/[\p{L}\p{N}_]+/gu)
    ?.join("-")
    .slice(0, 60) ?? "picture";

async function asPng(text) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  await image.decode();
  const scale = Math.min(PNG_SCALE, Math.sqrt(MOST_PIXELS / (image.width * image.height)));
  const [width, height] = [image.width, image.height].map((side) => Math.floor(side * scale));
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((done) => canvas.toBlob(done, "image/png"));
}

// `makeSvg()` gives, or promises, an <svg> element that stands by itself.
export function saveButtons(title, makeSvg) {
  async function save(format) {
    const text = new XMLSerializer().serializeToString(await makeSvg());
    const file = format === "PNG" ? await asPng(text) : new Blob([text], { type: "image/svg+xml" });
    saveFile(file, `${fileNameOf(title)}.${format.toLowerCase()}`);
  }
  const arrow = svg("path", { d: "M6 1v7M3 5l3 3 3-3M2 11h8" });
  return html(
    "aside",
    { class: "save", role: "none" },
    svg("svg", { viewBox: "0 0 12 12", "aria-hidden": "true" }, arrow),
    ["SVG", "PNG"].map((format) =>
      html(
        "button",
        { type: "button", title: `Save “${title}” as ${format}`, onclick: () => save(format) },
        format,
      ),
    ),
  );
}

// Puts the buttons under the corner of `node`, to save it as it then looks. `without` selects what to leave out.
export function makeSavable(node, title, without) {
  node.classList.add("savable");
  node.append(saveButtons(title, () => snapshotOf(node, without)));
}

// The buttons that save a chart. Plotly draws `makeFigure()`, which figures/paper.py has laid out, off the screen.
export const saveChartButtons = (title, makeFigure) =>
  saveButtons(title, async () => {
    const figure = makeFigure();
    const { width, height } = figure.layout;
    const text = await window.Plotly.toImage(figure, { width, height, format: "svg", imageDataOnly: true });
    const picture = new DOMParser().parseFromString(text, "image/svg+xml");
    // Plotly clips a legend to its width here, which would cut it wherever the font is wider.
    for (const legend of picture.querySelectorAll(".scrollbox")) legend.removeAttribute("clip-path");
    return picture.documentElement;
  });
