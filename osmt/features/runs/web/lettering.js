// Text for the picture.

import { svg } from "../../../shell/web/dom.js";

export const label = (x, y, kind, ...content) => svg("text", { x, y, class: kind }, ...content);

// Gives a label a definition, which shows when it is pointed at.
export function defined(node, definition) {
  node.classList.add("defined");
  node.prepend(svg("title", {}, definition));
  return node;
}

export const threeDigits = (share) => share.toFixed(3);

// Sets one of our formulas, in which ^{...} is a superscript.
export function formula(text) {
  return text.split(/\^\{(.*?)\}/).map((part, place) => {
    if (place % 2) return svg("tspan", { dy: "-0.42em", "font-size": "74%" }, part);
    return svg("tspan", place ? { dy: "0.31em" } : {}, part);
  });
}
