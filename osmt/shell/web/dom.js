// Small DOM helpers. Text only ever enters the page as text nodes, so no name can become markup.

export function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const fromBytes = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

let ruler = null;

export function textWidth(text, font) {
  ruler ??= document.createElement("canvas").getContext("2d");
  ruler.font = font;
  return ruler.measureText(text).width;
}

export function fitText(text, width, font) {
  if (textWidth(text, font) <= width) return text;
  const letters = [...text].slice(0, 60);
  while (letters.length > 1 && textWidth(letters.join("") + "…", font) > width) letters.pop();
  return letters.join("") + "…";
}

// Stretch `node` to the bottom of the window, or to any --fixed-height, and call `redraw` whenever its size changes.
export function fillWindow(node, reserve, redraw) {
  const stretch = () => {
    let scrolled = 0;
    for (let up = node; up; up = up.parentElement || up.getRootNode().host) scrolled += up.scrollTop;
    const free = window.innerHeight - node.getBoundingClientRect().top - scrolled - reserve;
    node.style.setProperty("--height", `var(--fixed-height, ${Math.max(Math.floor(free), 440)}px)`);
  };
  // By the next frame the node may have left the page, and then it has no measurements.
  const observer = new ResizeObserver(() => requestAnimationFrame(() => node.isConnected && redraw()));
  observer.observe(node);
  stretch();
  // What is above the node can move it without any event.
  const timer = setInterval(stretch, 250);
  return () => {
    observer.disconnect();
    clearInterval(timer);
  };
}

// Keys belong to a popover or a dialog for as long as it covers the page.
export const isCovered = () => Boolean(document.querySelector("[role=dialog]"));
