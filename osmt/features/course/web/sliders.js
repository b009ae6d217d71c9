// Sliders over a grid of settings, each of which came with its figures. `cells` runs through the last slider first.

import { onClicker } from "../../../shell/web/clicker.js";
import { html } from "../../../shell/web/dom.js";
import "./sliders.css";

const CLICKS = 10; // of a clicker, at most, from one end of a lone slider to the other

// Calls `show(cell, values)` now and at each move. `say(value, slider)` writes a slider's value.
// The node that it returns has `moveTo(i)`, which sets the sliders to those of `cells[i]`.
export function slidersOf({ sliders, cells }, { kept, signal }, say, show) {
  const controls = sliders.map((slider, i) => {
    const value = kept.get().sliders?.[i] ?? slider.start;
    const input = html("input", {
      type: "range",
      min: 0,
      max: slider.values.length - 1,
      value,
      "aria-label": slider.label,
      oninput: update,
    });
    const readout = html("b", { class: "readout" });
    return {
      input,
      readout,
      node: html("div", {}, html("div", { class: "asks" }, slider.label, readout), input),
    };
  });

  function update() {
    const places = controls.map(({ input }) => input.valueAsNumber);
    const values = places.map((place, i) => sliders[i].values[place]);
    kept.set({ sliders: places });
    controls.forEach(({ input, readout }, i) => {
      input.ariaValueText = readout.textContent = say(values[i], sliders[i]);
    });
    show(cells[places.reduce((cell, place, i) => cell * sliders[i].values.length + place, 0)], values);
  }
  update();
  if (controls.length === 1)
    onClicker(document, signal, (direction) => {
      const [{ input }] = controls;
      const from = input.valueAsNumber;
      input.value = from + direction * Math.ceil(input.max / CLICKS);
      update();
      return input.valueAsNumber !== from;
    });

  function moveTo(cell) {
    for (const [i, { input }] of [...controls.entries()].reverse()) {
      input.value = cell % sliders[i].values.length;
      cell = Math.floor(cell / sliders[i].values.length);
    }
    update();
  }
  const node = html(
    "div",
    { class: "sliders" },
    controls.map(({ node }) => node),
  );
  return Object.assign(node, { moveTo });
}
