// A scene is a picture to work, which a lesson or a page can show. Its module exports `draw(root, scene, context)`:
// it appends to `root`, stops when `context.signal` aborts, and holds back a spoiler until `context.whenAnswered`.

import { html } from "./dom.js";
import "./base.css";
import "./scene.css";

export function framed(root, { title, caption }, picture) {
  root.append(
    html(
      "div",
      { class: "osmt scene" },
      title && html("h2", {}, title),
      picture,
      caption && html("p", { class: "caption" }, caption),
    ),
  );
}
