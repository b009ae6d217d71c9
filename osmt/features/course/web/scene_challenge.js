// Sliders change an instance, and every setting of them came with its exact ratios.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { graphOf } from "./graph.js";
import "./bars.css";
import "./challenge.css";

export function draw(root, scene, { kept, settle, inApp }) {
  const { sliders, meters, cells, under } = scene;
  const controls = sliders.map((slider, i) => {
    const value = kept.get().sliders?.[i] ?? slider.start;
    const input = html("input", { type: "range", min: 0, max: slider.values.length - 1, value, "aria-label": slider.label, oninput: update });
    const readout = html("b", { class: "readout" });
    return { input, readout, node: html("div", {}, html("div", { class: "asks" }, slider.label, readout), input) };
  });
  const rows = meters.map(({ label, colour }, i) => {
    const figure = html("b", { class: "figure" });
    const mark = i === 0 && styled(html("span", { class: "mark" }, html("small", {}, `under ${under}`)), { at: under });
    const node = html("div", { class: "row" }, html("b", {}, label), html("div", { class: "track" }, html("i", { class: "bar" }), mark), figure);
    return { figure, node: styled(node, { colour }) };
  });
  const [picture, verdict] = [html("div", { class: "instance" }), html("b", { role: "status" })];

  function update() {
    const places = controls.map(({ input }) => input.valueAsNumber);
    const { ratios, edges } = cells[places.reduce((cell, place, i) => cell * sliders[i].values.length + place, 0)];
    kept.set({ sliders: places });
    controls.forEach(({ input, readout }, i) => {
      const value = sliders[i].values[places[i]].toLocaleString("en-US", { maximumSignificantDigits: 15 });
      input.ariaValueText = readout.textContent = `${sliders[i].field} = ${value}`;
    });
    rows.forEach(({ node, figure }, i) => {
      figure.textContent = ratios[i].toFixed(4);
      styled(node, { value: ratios[i] });
    });
    picture.replaceChildren(graphOf({ ...scene, edges }));
    verdict.textContent = ratios[0] < under ? `✓ Under ${under}.` : `Not yet: ${Number((ratios[0] - under).toPrecision(2))} to go.`;
    if (ratios[0] < under) settle();
  }
  update();
  const rest = inApp
    ? [html("a", { href: inApp, target: "_blank" }, "Open it in the app"), " to change any number."]
    : ["The full app, ", html("code", {}, "osmt app"), ", lets you change any number."];
  framed(root, scene, html("div", { class: "challenge" }, picture,
    html("div", { class: "controls" }, controls.map(({ node }) => node)),
    html("div", { class: "bars" }, rows.map(({ node }) => node)),
    html("p", { class: "caption" }, verdict, " ", rest)));
}
