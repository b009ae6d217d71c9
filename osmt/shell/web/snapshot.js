// A part of the page as plain SVG shapes and text, in light colours, which other programs can open and edit.
// The pictures mix HTML with SVG, and an SVG that merely wraps their HTML would open only in a browser.

import { html, svg } from "./dom.js";

const CONTROLS = ".save, style, input, select, label:has([type=checkbox]), .actions, button.link";
const LIGHT = {
  "--dark": "0%",
  "--ink": "#1d2130",
  "--paper": "#ffffff",
  "--panel": "#f3f4f9",
  "--accent": "#5359d1",
};
const FONT = "'Source Sans 3', 'Source Sans Pro', Helvetica, Arial, 'Liberation Sans', sans-serif";
const MARGIN = 10;
const SHAPE_STYLES = [
  ...["fill", "fill-opacity", "fill-rule", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray"],
  ...["stroke-dashoffset", "stroke-linecap", "stroke-linejoin", "paint-order"],
];
const TEXT_STYLES = [
  "font-size",
  "font-weight",
  "font-style",
  "text-anchor",
  "dominant-baseline",
  "baseline-shift",
];
const SIDES = ["Top", "Right", "Bottom", "Left"];

// Writes a mixed colour as rgb(), since few programs know the color() in which a browser gives it.
function plainColour(value) {
  const [, ...numbers] = /^color\(srgb (\S+) (\S+) ([^\s)]+)(?: \/ ([^)]+))?\)$/.exec(value) ?? [];
  if (!numbers.length) return value;
  const channels = numbers.slice(0, 3).map((share) => Math.round(255 * share));
  return numbers[3] ? `rgba(${channels}, ${numbers[3]})` : `rgb(${channels})`;
}

const isClear = (colour) => /^rgba\(.*, 0\)$/.test(plainColour(colour));
const placeOf = ({ x, y, width, height }) => ({ x, y, width, height });

// Copies an SVG element with its styles as attributes. `textLength` keeps a text's width in any font.
function copyOf(element) {
  const copy = element.cloneNode(false);
  const style = getComputedStyle(element);
  const isText = element instanceof SVGTextContentElement;
  for (const name of ["class", "style", "role", "tabindex"]) copy.removeAttribute(name);
  for (const name of isText ? [...SHAPE_STYLES, ...TEXT_STYLES] : SHAPE_STYLES) {
    const value = style.getPropertyValue(name).replace(/^url\(".*(#.*)"\)$/, "url($1)");
    if (value) copy.setAttribute(name, plainColour(value));
  }
  if (isText && style.textDecorationLine !== "none")
    copy.setAttribute("text-decoration", style.textDecorationLine);
  if (element.tagName === "text") {
    copy.setAttribute("textLength", element.getComputedTextLength());
    copy.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  for (const child of element.childNodes) {
    if (child.nodeType === Node.TEXT_NODE) copy.append(child.data);
    else if (child.tagName !== "title") copy.append(copyOf(child));
  }
  return copy;
}

// A shape where it stands on the screen. A line that keeps its width however it is stretched is drawn anew through
// its points, or it would keep that width in an enlarged picture too.
function shapeOf(element) {
  const copy = copyOf(element);
  const { a, b, c, d, e, f } = element.getScreenCTM();
  const { vectorEffect } = getComputedStyle(element);
  const outline = element.hasAttribute("points") ? "points" : "d";
  const isStraight = /^[MLZ\d\s.,-]+$/.test(copy.getAttribute(outline) ?? "");
  if (isStraight && vectorEffect === "non-scaling-stroke") {
    const moved = (_, x, y) => [a * x + c * y + e, b * x + d * y + f].map((value) => value.toFixed(2));
    copy.setAttribute(outline, copy.getAttribute(outline).replace(/(-?[\d.]+)[, ](-?[\d.]+)/g, moved));
    return copy;
  }
  const isStretched = Math.abs(Math.hypot(a, b) - 1) + Math.abs(Math.hypot(c, d) - 1) > 0.1;
  if (isStretched) copy.setAttribute("vector-effect", vectorEffect);
  copy.setAttribute("transform", `matrix(${[a, b, c, d, e, f]})`);
  return copy;
}

// An HTML element's background and borders.
function boxOf(box, style) {
  const fill = isClear(style.backgroundColor) ? "none" : plainColour(style.backgroundColor);
  const length = (text, whole) => parseFloat(text) * (text.endsWith("%") ? whole / 100 : 1);
  const [, outline] = /^polygon\(([^()]*)\)$/.exec(style.clipPath) ?? [];
  if (outline) {
    const points = outline.split(", ").map((point) => point.split(" "));
    const placed = points.map(([x, y]) => [box.x + length(x, box.width), box.y + length(y, box.height)]);
    return [svg("polygon", { points: placed.join(" "), fill })];
  }
  const borders = SIDES.map((side) => {
    const [width, colour] = [parseFloat(style[`border${side}Width`]), style[`border${side}Color`]];
    const dashes = style[`border${side}Style`] === "solid" ? null : 3 * width;
    if (!width || isClear(colour)) return null;
    return { stroke: plainColour(colour), "stroke-width": width, "stroke-dasharray": dashes };
  });
  const rx = Math.min(length(style.borderTopLeftRadius, box.width), box.width / 2, box.height / 2);
  if (borders.every(Boolean)) return [svg("rect", { ...placeOf(box), rx, fill, ...borders[0] })];
  const { left, top, right, bottom } = box;
  const corners = [`${left},${top}`, `${right},${top}`, `${right},${bottom}`, `${left},${bottom}`];
  return [
    fill !== "none" && svg("rect", { ...placeOf(box), rx, fill }),
    ...borders.map(
      (look, i) => look && svg("path", { d: `M${corners[i]} ${corners[(i + 1) % 4]}`, ...look }),
    ),
  ];
}

// An HTML text, as one <text> for each line that the browser has broken it into.
function linesOf(node, style) {
  const range = new Range();
  const lines = [];
  for (const word of node.data.matchAll(/[^\s-]+-?|-/g)) {
    const end = word.index + word[0].length;
    range.setStart(node, word.index);
    range.setEnd(node, end);
    for (const { left, right, top, bottom } of [...range.getClientRects()].slice(-1)) {
      if (Math.abs(lines.at(-1)?.top - top) < 2) Object.assign(lines.at(-1), { right, end });
      else lines.push({ left, right, top, bottom, start: word.index, end });
    }
  }
  const look = {
    fill: plainColour(style.color),
    "font-size": style.fontSize,
    "font-weight": style.fontWeight,
    "font-style": style.fontStyle,
    lengthAdjust: "spacingAndGlyphs",
  };
  return lines.map(({ left, right, top, bottom, start, end }) => {
    const baseline = (top + bottom) / 2 + 0.32 * parseFloat(style.fontSize);
    return svg(
      "text",
      { x: left, y: baseline, textLength: right - left, ...look },
      node.data.slice(start, end),
    );
  });
}

class Painter {
  bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity }; // of all that is painted
  #clips = 0;

  constructor(leftOut) {
    this.leftOut = leftOut;
  }

  // Returns the SVG for an element, or null. `visible` is the part of the screen that it is cut to, if any.
  paint(element, visible) {
    const style = getComputedStyle(element);
    if (element.matches(this.leftOut) || style.display === "none" || style.opacity === "0") return null;
    if (element.matches("defs, pattern")) return copyOf(element);
    const box = element.getBoundingClientRect();
    if (visible && box.height && (box.top > visible.bottom || box.bottom < visible.top)) return null;
    const isShown = style.visibility === "visible";
    const group = svg("g", { opacity: style.opacity === "1" ? null : style.opacity });
    const add = (shapes) => {
      if (!isShown || !shapes.some(Boolean)) return;
      group.append(...shapes.filter(Boolean));
      if (box.width || box.height) this.#include(visible ?? box);
    };

    if (element instanceof SVGGeometryElement || element instanceof SVGTextElement) {
      add([shapeOf(element)]);
    } else if (element instanceof HTMLCanvasElement) {
      add([svg("image", { ...placeOf(box), href: element.toDataURL() })]);
    } else if (element.matches("svg, g") || !(element instanceof SVGElement)) {
      const isHtml = !(element instanceof SVGElement);
      const isCut = isHtml && style.overflowY !== "visible";
      if (isHtml && box.width) add(boxOf(box, style));
      const { x, y, width, height } = box;
      if (isCut) this.#cut(group, box);
      // A long name is cut only sideways.
      else if (isHtml && style.overflowX !== "visible")
        this.#cut(group, { x, y: y - height, width, height: 3 * height });
      for (const child of element.childNodes) {
        if (child.nodeType === Node.TEXT_NODE) add(linesOf(child, style));
        else if (child instanceof Element) group.append(this.paint(child, isCut ? box : visible) ?? "");
      }
    }
    if (!group.querySelector(":scope > :not(clipPath)")) return null;
    return group.hasAttributes() || group.childElementCount > 1 ? group : group.firstElementChild;
  }

  #cut(group, box) {
    const id = `clip-${++this.#clips}`;
    group.append(svg("clipPath", { id }, svg("rect", placeOf(box))));
    group.setAttribute("clip-path", `url(#${id})`);
  }

  #include(box) {
    for (const side of ["left", "top"]) this.bounds[side] = Math.min(this.bounds[side], box[side]);
    for (const side of ["right", "bottom"]) this.bounds[side] = Math.max(this.bounds[side], box[side]);
  }
}

// Does `work` while `node` has the light theme's colours. The screen is not painted meanwhile.
function inLightColours(node, work) {
  const variables = Object.entries(LIGHT).map(([name, value]) => `${name}: ${value} !important;`);
  const rules = `.osmt { ${variables.join("")} } .osmt, .osmt * { transition: none !important; }`;
  const sheet = node.appendChild(html("style", {}, rules));
  try {
    return work();
  } finally {
    sheet.remove();
  }
}

// Returns an <svg> of `node` as it now looks, without its controls and without what `without` selects.
export function snapshotOf(node, without) {
  const painter = new Painter(without ? `${CONTROLS}, ${without}` : CONTROLS);
  const content = inLightColours(node, () => painter.paint(node));
  const { left, top, right, bottom } = painter.bounds;
  const [x, y] = [left - MARGIN, top - MARGIN].map(Math.floor);
  const [width, height] = [right + MARGIN - x, bottom + MARGIN - y].map(Math.ceil);
  return svg(
    "svg",
    { width, height, viewBox: `${x} ${y} ${width} ${height}`, "font-family": FONT },
    svg("rect", { x, y, width, height, fill: "white" }),
    content,
  );
}
