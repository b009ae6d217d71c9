// Ratios side by side. A hidden row waits for the answer. On an axis that starts above 0, bars become dots.

import { fill, html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import "./bars.css";

function barsScene({ rows, marks, axis: [low, high], digits, measure }, { whenAnswered }) {
  const at = (value) => (value - low) / (high - low);
  const mark = (label, value) =>
    styled(html("span", { class: "mark" }, html("small", {}, `${label} ${value.toFixed(digits)}`)), {
      at: at(value),
    });

  function rowView(row, i) {
    const figure = html("b", { class: "figure" }, "?");
    const track = html(
      "div",
      { class: "track" },
      html("i", { class: low ? "dot" : "bar" }),
      row.high > row.value && html("i", { class: "maybe" }),
      row.guarantee !== null && mark(row.proved ? "guarantee" : "the paper's ratio", row.guarantee),
      marks.map((line) => fill(mark(line.label, line.value), { "data-again": i > 0 }, [])),
    );
    const node = html(
      "div",
      { class: "row veiled" },
      html("div", { class: "name" }, html("b", {}, row.label), html("small", {}, row.note)),
      track,
      figure,
    );
    const reveal = () => {
      figure.textContent = [...new Set([row.value, row.high].map((end) => end.toFixed(digits)))].join(" to ");
      styled(node, { value: at(row.value), high: at(row.high) }).classList.remove("veiled");
    };
    if (row.hidden) whenAnswered(reveal);
    else reveal();
    return styled(node, { colour: row.colour });
  }
  const scale = html(
    "div",
    { class: "scale" },
    html("span", {}, String(low)),
    html("span", {}, measure),
    html("span", {}, String(high)),
  );
  return html("div", { class: "bars" }, rows.map(rowView), html("div", { class: "row foot" }, scale));
}

export const draw = (root, scene, context) => framed(root, scene, barsScene(scene, context));
