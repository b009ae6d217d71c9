// A scene is a picture to work, which a lesson or a page can show. Its module exports `draw(root, scene, context)`:
// it appends to `root`, stops when `context.signal` aborts, and holds back a spoiler until `context.whenAnswered`.

import { html } from "./dom.js";
import { makeSavable } from "./save_picture.js";
import "./base.css";
import "./scene.css";

// Puts a picture between its title and its caption, with the buttons that save it unless it has its own.
export function framed(root, { heading, title, caption }, picture, { savesItself = false } = {}) {
  const node = html(
    "div",
    { class: "osmt scene" },
    title && html("h2", {}, title),
    picture,
    caption && html("p", { class: "caption" }, caption),
  );
  if (!savesItself) makeSavable(node, heading || picture.classList[0] || "picture");
  root.append(node);
}
