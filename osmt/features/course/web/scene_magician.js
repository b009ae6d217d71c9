// All runs at once, by how many copies they have sold. The magician's real offers go to those on the left.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { columnsOf } from "./columns.js";
import { slidersOf } from "./sliders.js";

export function draw(root, scene, context) {
  const { columns, node: chart } = columnsOf(
    scene.cells[0].runs.length,
    ["Runs in which a planned offer is real", "Runs in which it only pretends"],
    "Copies sold so far",
  );
  const caption = html("p", { class: "caption", role: "status" });
  const say = (round) => [round, scene.cells[round - 1].period].filter(Boolean).join(" · ");
  const sliders = slidersOf(scene, context, say, ({ runs, real, share }, [round]) => {
    const top = Math.max(...runs);
    columns.forEach((column, sold) =>
      column.show(
        real[sold] / top,
        runs[sold] / top,
        runs[sold] < 0.005 ? "" : `${Math.round(100 * runs[sold])}%`,
      ),
    );
    caption.replaceChildren(
      `In round ${round}, a planned offer is real in `,
      html("b", {}, share),
      " of all runs.",
    );
  });
  const node = html("div", { class: "stock" }, chart, sliders, caption);
  framed(root, scene, styled(node, { first: scene.colour, second: "var(--line)" }));
}
