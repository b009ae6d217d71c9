// The student sets the probed curve, and sees what it does to the safe curve and to the area.

import { html, svg } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { areaPlot, formula, pathOf } from "../../theory/web/area.js";
import { slidersOf } from "./sliders.js";
import "./by_hand.css";

export function draw(root, scene, context) {
  const { kept, whenAnswered } = context;
  const { x, best } = scene;
  const plot = areaPlot();
  const [forbidden, verdict] = [
    svg("path", { class: "forbidden" }),
    html("p", { class: "caption", role: "status" }),
  ];
  const node = html("div", { class: "by-hand" });
  plot.under.append(forbidden);
  plot.key.append(
    ...["[safe|safe]: the item is still there", "[probed|probed]: your choice"].map((words) =>
      html("span", {}, formula(words)),
    ),
    html("span", { class: "beyond" }, "more than the box can give"),
  );

  const sliders = slidersOf(
    scene,
    context,
    (value) => value.toFixed(2),
    ({ safe, most, area, holds }, [start, end]) => {
      const record = Math.max(kept.get().record ?? 0, holds ? area : 0);
      kept.set({ record });
      plot.show({ x, safe, probed: x.map((time) => start + (end - start) * time) }, area);
      forbidden.setAttribute("d", `${pathOf(x, most)} L100,0 L0,0Z`);
      node.classList.toggle("broken", !holds);
      verdict.replaceChildren(
        html(
          "b",
          {},
          holds ? "✓ The box can give this." : "✗ The box cannot give this, so it does not count.",
        ),
        ` Your best: ${record.toFixed(3)}.`,
      );
    },
  );
  whenAnswered(() => {
    plot.over.append(svg("path", { class: "best", d: pathOf(x, best.probed) }));
    plot.key.append(html("span", { class: "best" }, `the best curve: ${best.area.toFixed(3)}`));
  });
  node.append(plot.node, sliders, verdict);
  framed(root, scene, styled(node, scene.colours));
}
