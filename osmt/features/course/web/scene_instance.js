// The graph as Build shows it. Pointing at a vertex or an edge, or choosing one, brings it into focus.

import { html, svg } from "../../../shell/web/dom.js";
import { Graph } from "../../../shell/web/graph.js";
import { framed } from "../../../shell/web/scene.js";
import "./graph.css";

export function draw(root, scene, { signal }) {
  let selected = null;
  let graph = null;
  const canvas = svg("svg", { role: "img", "aria-label": "The instance as a graph" });
  const frame = html("div", { class: "frame" }, canvas);

  function onPick(subject) {
    selected = subject;
    graph.show({ selected });
  }
  canvas.onclick = ({ target }) => target === canvas && onPick(null);

  function layOut() {
    if (!frame.clientWidth) return;
    const onPoint = (pointed) => graph.show({ selected, pointed });
    graph = new Graph(canvas, scene.graph, { between: 14, onPick, onPoint });
    graph.show({ selected });
  }

  const heads = ["Buyer types", `Width: ${scene.width}`, "Items"].map((text) => html("span", {}, text));
  framed(root, scene, html("div", { class: "graph" }, html("div", { class: "scale" }, heads), frame));
  const observer = new ResizeObserver(layOut);
  observer.observe(frame);
  document.fonts.ready.then(layOut);
  signal.addEventListener("abort", () => observer.disconnect());
}
