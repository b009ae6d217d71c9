// Sliders change an instance, and every setting of them came with its exact ratios.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { graphOf } from "./graph.js";
import { slidersOf } from "./sliders.js";
import "./bars.css";
import "./challenge.css";

export function draw(root, scene, context) {
  const { solve, hasApp, kept, whenAnswered } = context;
  const { meters, under, cells } = scene;
  const rows = meters.map(({ label, colour }, i) => {
    const figure = html("b", { class: "figure" });
    const mark =
      i === 0 && styled(html("span", { class: "mark" }, html("small", {}, `under ${under}`)), { at: under });
    const node = html(
      "div",
      { class: "row" },
      html("b", {}, label),
      html("div", { class: "track" }, html("i", { class: "bar" }), mark),
      figure,
    );
    return { figure, node: styled(node, { colour }) };
  });
  const [picture, verdict] = [html("div", { class: "instance" }), html("b", { role: "status" })];
  const link = html("a", { target: "_blank" }, "Open it in the app");

  const say = (value, { field }) =>
    `${field} = ${value.toLocaleString("en-US", { maximumSignificantDigits: 15 })}`;
  const sliders = slidersOf(scene, context, say, ({ ratios, edges, inApp }) => {
    link.href = inApp;
    rows.forEach(({ node, figure }, i) => {
      figure.textContent = ratios[i].toFixed(4);
      styled(node, { value: ratios[i] });
    });
    picture.replaceChildren(graphOf({ ...scene, edges }));
    verdict.textContent =
      ratios[0] < under
        ? `✓ Under ${under}.`
        : `Not yet: ${Number((ratios[0] - under).toPrecision(2))} to go.`;
    if (ratios[0] < under) solve();
  });

  // Asked for the answer, the sliders go to the lowest ratio. After a reload they stay where they were left.
  const ratios = cells.map((cell) => cell.ratios[0]);
  if (!("given" in kept.get()))
    whenAnswered(() => kept.get().given === null && sliders.moveTo(ratios.indexOf(Math.min(...ratios))));

  const search = html("a", { href: scene.search, target: "_blank" }, "let it hunt for such traps");
  const rest = hasApp
    ? [link, " to change any number, or ", search, "."]
    : [
        "The full app, ",
        html("code", {}, "osmt app"),
        ", lets you change any number, and hunts for such traps.",
      ];
  framed(
    root,
    scene,
    html(
      "div",
      { class: "challenge" },
      picture,
      sliders,
      html(
        "div",
        { class: "bars" },
        rows.map(({ node }) => node),
      ),
      html("p", { class: "caption" }, verdict, " ", rest),
    ),
  );
}
