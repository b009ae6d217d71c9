// Two curves over a run, and the shaded area under their product. An outline is { x, safe, probed }.

import { html, svg } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import "./area.css";

const MARKS = [0.1, 0.3, 0.5, 0.7, 0.9];

export const pathOf = (xs, ys) =>
  `M${xs.map((x, i) => `${100 * x},${(100 - 100 * ys[i]).toFixed(2)}`).join(" L")}`;
export const productOf = ({ safe, probed }) => safe.map((chance, i) => chance * probed[i]);

// [term|text] takes the colour of that part of the picture, and ^(…) is raised.
export function formula(text) {
  const raised = (piece) =>
    piece.split(/\^\((.*?)\)/).map((part, i) => (i % 2 ? html("sup", {}, part) : part));
  return text.split(/\[(.*?)\]/).flatMap((piece, i) => {
    const [term, words] = piece.split("|");
    return i % 2 ? html("b", { class: term }, raised(words)) : raised(piece);
  });
}

export function areaPlot() {
  const paths = Object.fromEntries(
    ["area", "safe", "probed"].map((term) => [term, svg("path", { class: term })]),
  );
  const [under, over] = [svg("g"), svg("g")];
  const marks = ["safe", "probed"].flatMap((term) =>
    MARKS.map((x) => ({ term, x, node: html("span", { class: `point ${term}`, hidden: "" }) })),
  );
  const figure = html("b", { class: "total area" });
  const key = html("div", { class: "key" });
  const node = html(
    "div",
    { class: "curves" },
    key,
    html(
      "div",
      { class: "frame plot" },
      [0.5, 1].map((y) =>
        styled(html("span", { class: "level" }, html("small", {}, String(y))), { y: 100 - 100 * y }),
      ),
      svg(
        "svg",
        { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
        paths.area,
        under,
        paths.safe,
        paths.probed,
        over,
      ),
      marks.map((mark) => mark.node),
      figure,
    ),
    html(
      "div",
      { class: "scale" },
      html("span", {}, "first round"),
      html("span", {}, "time, x"),
      html("span", {}, "last round"),
    ),
  );

  // With `pinned`, those curves get pins, and the others arrows, since the truth may lie above them.
  function show(outline, area, pinned) {
    paths.area.setAttribute("d", `${pathOf(outline.x, productOf(outline))} L100,100 L0,100Z`);
    for (const term of ["safe", "probed"]) paths[term].setAttribute("d", pathOf(outline.x, outline[term]));
    for (const { term, x, node } of pinned ? marks : []) {
      const after = outline.x.findIndex((other) => other >= x);
      styled(node, { x: 100 * x, y: 100 - 100 * outline[term][after] }).classList.toggle(
        "floor",
        !pinned.includes(term),
      );
      node.hidden = false;
    }
    figure.replaceChildren(html("small", {}, "area "), area.toFixed(3));
  }
  return { node, key, under, over, show };
}
