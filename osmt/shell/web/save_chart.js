// Saves a chart as SVG or PNG. The Plotly that Streamlit has loaded draws the figure again, off the screen.

import { component } from "./component.js";
import { html, saveFile, svg } from "./dom.js";
import "./save_chart.css";

const PNG_SCALE = 3; // over 400 dots an inch, across a page of text

async function pictureOf(figure, format) {
  const size = { width: figure.layout.width, height: figure.layout.height };
  if (format === "png") {
    const encoded = await window.Plotly.toImage(figure, {
      ...size,
      format,
      scale: PNG_SCALE,
      imageDataOnly: true,
    });
    return new Blob([Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0))], {
      type: "image/png",
    });
  }
  const text = await window.Plotly.toImage(figure, { ...size, format, imageDataOnly: true });
  const picture = new DOMParser().parseFromString(text, "image/svg+xml");
  // Plotly clips a legend to its width here, which would cut it wherever the font is wider.
  for (const legend of picture.querySelectorAll(".scrollbox")) legend.removeAttribute("clip-path");
  return new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
}

export default component(({ parent, data }) => {
  const arrow = svg(
    "svg",
    { viewBox: "0 0 12 12", "aria-hidden": "true" },
    svg("path", { d: "M6 1v7M3 5l3 3 3-3M2 11h8" }),
  );
  const buttons = ["SVG", "PNG"].map((format) => html("button", {}, format));
  parent.append(html("div", { class: "save" }, arrow, buttons));
  const offer = ({ title, name, figure }) => {
    for (const button of buttons) {
      const format = button.textContent.toLowerCase();
      button.title = `Save “${title}” as ${button.textContent}`;
      button.onclick = async () => saveFile(await pictureOf(JSON.parse(figure), format), `${name}.${format}`);
    }
  };
  offer(data);
  return offer;
});
