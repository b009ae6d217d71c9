// Numbered columns, each of a lower part and an upper one.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import "./columns.css";

export function columnsOf(count, names, axis) {
  const columns = Array.from({ length: count }, (_, i) => {
    const figure = html("b");
    const node = html(
      "div",
      { class: "column" },
      html("div", {}, figure, html("i", { class: "upper" }), html("i", { class: "lower" })),
      html("span", {}, i),
    );
    // The heights are shares of the picture's.
    const show = (lower, whole, text) => {
      figure.textContent = text;
      return styled(node, { lower, upper: whole - lower });
    };
    return { node, show };
  });
  const key = html(
    "div",
    { class: "key" },
    ["lower", "upper"].map((part, i) => html("span", {}, html("i", { class: part }), names[i])),
  );
  return {
    columns,
    node: html(
      "div",
      { class: "columns" },
      key,
      html(
        "div",
        { class: "all" },
        columns.map(({ node }) => node),
      ),
      html("span", { class: "over" }, axis),
    ),
  };
}
