// Mounts one of the lessons' scenes. osmt/teaching/scenes.py makes their data.

import { fillWindow, fromBytes, html } from "../../../shell/web/dom.js";
import { barsScene } from "./scene_bars.js";
import { graphScene } from "./scene_graph.js";
import { pileScene } from "./scene_pile.js";
import { roundingScene } from "./scene_rounding.js";
import { sliderScene } from "./scene_slider.js";
import { ANSWERED, givenAnswers, keepMounted } from "./shared.js";
import "../../../shell/web/base.css";
import "./scenes.css";

const SCENES = { graph: graphScene, bars: barsScene, slider: sliderScene, pile: pileScene, rounding: roundingScene };

export default function ({ parentElement, data: bytes }) {
  const { part, scene } = fromBytes(bytes);
  return keepMounted(parentElement, JSON.stringify([part, scene]), (signal) => {
    // What would give the answer away waits for it.
    const whenAnswered = (reveal) => {
      const check = () => givenAnswers().has(part) && reveal();
      document.addEventListener(ANSWERED, check, { signal });
      check();
    };
    const root = html("div", { class: "osmt scene" },
      scene.title && html("h2", {}, scene.title), SCENES[scene.name](scene, { whenAnswered, signal }), scene.caption && html("p", { class: "caption" }, scene.caption));
    requestAnimationFrame(() => signal.aborted || signal.addEventListener("abort", fillWindow(root, 20, () => {})));
    return root;
  });
}
