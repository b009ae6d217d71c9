// How many copies wait for the buyers who pay most. A column appears once it has been tried.

import { html } from "../../../shell/web/dom.js";
import { styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import { columnsOf } from "./columns.js";
import { slidersOf } from "./sliders.js";

export function draw(root, scene, context) {
  const { kept, whenAnswered } = context;
  const { cells, buyers, best } = scene;
  const top = cells[best].mean || 1;
  const digits = top < 100 ? 2 : 0;
  const written = (value) =>
    value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  const { columns, node: chart } = columnsOf(
    cells.length,
    buyers.map((name) => `Mean reward from ${name}`),
    scene.sliders[0].label,
  );
  const seats = ["lower", "upper"].map((part) => html("i", { class: part }));
  const caption = html("p", { class: "caption", role: "status" });
  const reveal = (i) =>
    columns[i].show((cells[i].mean - cells[i].fromDear) / top, cells[i].mean / top, written(cells[i].mean));

  const sliders = slidersOf(scene, context, String, ({ sold }, [level]) => {
    const tried = [...new Set([...(kept.get().tried ?? []), level])];
    kept.set({ tried });
    tried.forEach(reveal);
    columns.forEach(({ node }, i) => node.classList.toggle("chosen", i === level));
    seats.forEach((seat, i) => styled(seat, { value: sold[i] / (cells.length - 1) }));
    const [cheap, dear, unsold] = sold.map((count) => count.toFixed(1));
    caption.textContent = `On average, ${cheap} go to ${buyers[0]}, ${dear} go to ${buyers[1]}, and ${unsold} stay unsold.`;
  });
  whenAnswered(() => cells.forEach((_, i) => reveal(i)));
  const node = html(
    "div",
    { class: "stock" },
    chart,
    sliders,
    styled(html("div", { class: "seats" }, seats), { count: cells.length - 1 }),
    caption,
  );
  framed(root, scene, styled(node, { first: "#858b98", second: "var(--accent)" }));
}
