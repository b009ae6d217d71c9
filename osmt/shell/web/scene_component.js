// A scene by itself, as a component of a page. See scene.js. If `draw` returns a function, that gets later data.

import { component } from "./component.js";
import { fillWindow, html } from "./dom.js";

export const sceneComponent = (draw) =>
  component(({ parent, data, server, signal }) => {
    const root = parent.appendChild(html("div"));
    signal.addEventListener(
      "abort",
      fillWindow(root, 22, () => {}),
    );
    return draw(root, data, { signal, server, whenAnswered: (reveal) => reveal() });
  });
