// A teacher's text as nodes. Only its formulas and its *starred* terms are more than text.

import { fill, html } from "../../../shell/web/dom.js";

const FORMULA = /(\\\(.+?\\\))/;
// A star inside a word or beside a space, as in 2*3 or 2 * 3, stays a star.
const TERM = /(?<![\p{L}\p{N}*])\*([^\s*](?:[^*]*[^\s*])?)\*/u;

function mathOf([tag, attributes, ...children]) {
  const node = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  return fill(
    node,
    attributes,
    children.map((child) => (Array.isArray(child) ? mathOf(child) : child)),
  );
}

// `math` has each formula's MathML, from mathematics.py.
export const withFormulas = (text, math) =>
  text.split(FORMULA).map((piece) => (Object.hasOwn(math, piece) ? mathOf(math[piece]) : piece));

// A term is starred where it is first explained. A star in a formula is TeX's.
export function withTerms(text, math) {
  const hidden = "\u{e000}";
  const masked = text.replace(new RegExp(FORMULA, "g"), (formula) => formula.replaceAll("*", hidden));
  return masked.split(TERM).flatMap((piece, i) => {
    const nodes = withFormulas(piece.replaceAll(hidden, "*"), math);
    return i % 2 ? html("b", {}, nodes) : nodes;
  });
}
