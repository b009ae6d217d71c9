// The proofs as one picture, with the steps of the chosen one beside it.

import { onClicker } from "../../../shell/web/clicker.js";
import { html, svg } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { areaPlot, formula, pathOf, productOf } from "./area.js";
import "./proof.css";

const SHARE = "An edge's share of its plan is the [area|area] under [safe|safe] × [probed|probed]";
const CURVES =
  ": the chance that its item is still for sale, times the chance that it is then probed, as a share of g.";

// In a lesson, the clicker belongs to the lesson, and the step that fails waits for the answer.
export function draw(root, first, { signal, server, whenAnswered }) {
  let scene = first,
    chosen = first.chosen,
    isRevealed = false;
  const names = Object.keys(scene.proofs);
  const plot = areaPlot();
  const tabs = names.map((name) => html("button", { onclick: () => choose(name) }));
  const [steps, caption] = [html("ol", { class: "steps" }), html("p", { class: "caption" })];

  function stepView({ formula: text, sentence, isGap, failure }, place, { steps: all, area }) {
    const fails = isRevealed && failure;
    const isCause = fails && all.findIndex((step) => step.failure) === place;
    return html(
      "li",
      { class: isCause ? "fails" : fails && "follows" },
      html(
        "span",
        { class: "formula" },
        formula(place === all.length - 1 ? `${text} = [area|${area.toFixed(3)}]` : text),
      ),
      html(
        "span",
        {},
        (!fails || isCause) && `${sentence} `,
        isGap && isRevealed && !fails && html("b", { class: "gap" }, "This is the gap: it can fail."),
        fails && html("b", {}, `✗ ${isCause ? "Not here" : "So this fails too"}. ${failure}`),
      ),
    );
  }

  // The repair is named only once a lesson's question has been answered.
  function aboutTheGap() {
    if (!isRevealed) return ["This area is the paper's ratio."];
    const repair = html(
      "button",
      { class: "link repair", onclick: () => choose("attn3-repaired") },
      "See the repair",
    );
    return ["Because of the gap, this area is the paper's ratio, and no guarantee. ", repair];
  }

  function show() {
    const proof = scene.proofs[chosen];
    const { own, bounds, pinned, labels } = proof;
    const largest = Math.max(...names.map((name) => scene.proofs[name].area), 1e-9);
    tabs.forEach((tab, i) => {
      const { title, area, colour } = scene.proofs[names[i]];
      tab.replaceChildren(title, html("b", {}, area.toFixed(3)), html("i"));
      styled(tab, { colour, value: area / largest }).ariaPressed = names[i] === chosen;
    });
    plot.show(bounds, proof.area, pinned);
    plot.key.replaceChildren(
      ...["safe", "probed"].map((term) =>
        html(
          "span",
          {},
          formula(`[${term}|${labels[term]}]`),
          html("small", {}, pinned.includes(term) ? "● pinned" : "▲ at least"),
        ),
      ),
    );
    const line = (kind, xs, ys) => svg("path", { class: kind, d: pathOf(xs, ys) });
    const unheld = scene.proofs.plain.bounds;
    plot.under.replaceChildren();
    if (own)
      plot.under.append(
        line("own safe", own.x, own.safe),
        line("own probed", own.x, own.probed),
        line("own area", own.x, productOf(own)),
      );
    else if (chosen !== "plain") plot.under.append(line("before", unheld.x, productOf(unheld)));
    steps.replaceChildren(...proof.steps.map((step, place) => stepView(step, place, proof)));
    const holds = own && isRevealed && !proof.steps.some((step) => step.failure) ? " Every step holds." : "";
    const finite = scene.rounds
      ? ` The bounds are for its n = ${scene.rounds.toLocaleString("en-US")}, so e^(−x) is (1\u00a0−\u00a01/n)^(t), and ∫ is a sum.`
      : "";
    const dotted = own || chosen === "plain" ? "" : " The dotted line is that product with no attenuation.";
    caption.replaceChildren(
      ...formula(SHARE + (own ? "." : CURVES) + dotted),
      own ? ` Solid: ${own.about}${holds}` : "",
      ...formula(finite),
      ` ${proof.remark}`,
      ...(proof.steps.some((step) => step.isGap) ? aboutTheGap() : []),
    );
  }

  function choose(name) {
    chosen = name;
    server?.set({ proof: name });
    show();
  }
  if (server)
    onClicker(document, signal, (direction) => {
      const name = names[names.indexOf(chosen) + direction];
      if (name) choose(name);
      return Boolean(name);
    });
  show();
  whenAnswered(() => {
    isRevealed = true;
    show();
  });
  framed(
    root,
    scene,
    styled(
      html("div", { class: "proof" }, html("div", { class: "tabs" }, tabs), plot.node, steps, caption),
      scene.colours,
    ),
  );
  return (news) => {
    scene = news;
    if (!server.isAsking("set")) chosen = news.chosen;
    show();
  };
}
