// Real runs fall into bins, one dot each, while their mean settles on the exact value.

import { clamp, html, svg } from "../../../shell/web/dom.js";
import { onClicker } from "../../../shell/web/clicker.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import { framed } from "../../../shell/web/scene.js";
import "./pile.css";

const FALL_MS = 550;
const FEWEST_FOR_ERROR = 100; // with fewer runs, the normal interval misleads

function pileLane(lane, { bins, top }) {
  const canvas = html("canvas", { "aria-hidden": true });
  const counts = bins.map(() => html("b"));
  const mean = html("b", { "data-figure": "mean" });
  const error = html("small", { title: "The 95% interval" });
  const path = svg("polyline");
  const along = (count) => (100 * Math.log(count)) / Math.log(lane.runs.length);
  const height = (reward) => 100 - (100 * reward) / top;
  const dot = html("span", { class: "point" });
  const node = html(
    "div",
    { class: "lane" },
    html("b", { class: "policy" }, lane.label),
    html("div", { class: "frame" }, canvas),
    html(
      "div",
      { class: "bins" },
      bins.map((bin, i) => html("span", {}, counts[i], bin.label)),
    ),
    html(
      "div",
      { class: "asks" },
      html("span", {}, "Mean ", mean, error),
      html("span", { class: "exact" }, `exact ${lane.exact.toFixed(1)}`),
    ),
    html(
      "div",
      { class: "frame plot" },
      svg(
        "svg",
        { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
        svg("path", { class: "exact", d: `M0,${height(lane.exact)} H100` }),
        path,
      ),
      dot,
    ),
    html(
      "div",
      { class: "scale" },
      ["1 run", "10", "100", "1,000"].map((tick) => html("span", {}, tick)),
    ),
  );

  const filled = bins.map(() => 0);
  let sum = 0,
    squares = 0;
  const runs = lane.runs.map(([fate, reward], i) => {
    const bin = bins.findIndex((other) => other.fate === fate);
    [sum, squares] = [sum + reward, squares + reward ** 2];
    const variance = Math.max(squares - sum ** 2 / (i + 1), 0) / i;
    return { bin, place: filled[bin]++, mean: sum / (i + 1), error: 1.96 * Math.sqrt(variance / (i + 1)) };
  });

  // `fallen(i)` is how far run i has come, from 0 to 1. The dots are sized for `total` runs in one bin.
  function paint(total, fallen) {
    const { width, height: depth } = canvas.getBoundingClientRect();
    [canvas.width, canvas.height] = [width * devicePixelRatio, depth * devicePixelRatio];
    const pen = canvas.getContext("2d");
    const binWidth = width / bins.length;
    let across = 3;
    while (across < 60 && (Math.ceil(total / across) * 0.86 * binWidth) / across > depth) across++;
    const pitch = (0.86 * binWidth) / across;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = lane.colour;
    pen.beginPath();
    for (const [i, { bin, place }] of runs.slice(0, total).entries()) {
      const t = fallen(i);
      if (t === 0) break;
      const slot = [
        (bin + 0.07) * binWidth + ((place % across) + 0.5) * pitch,
        depth - (Math.floor(place / across) + 0.5) * pitch,
      ];
      const [x, y] = [width / 2 + (slot[0] - width / 2) * t * (2 - t), slot[1] * t * t];
      pen.moveTo(x, y);
      pen.arc(x, y, (pitch < 3 ? 0.7 : 0.44) * pitch, 0, 2 * Math.PI);
    }
    pen.fill();

    const landed = runs.slice(0, total).filter((_, i) => fallen(i) === 1);
    counts.forEach((count, bin) => {
      count.textContent = landed.filter((run) => run.bin === bin).length.toLocaleString("en-US");
    });
    mean.textContent = landed.at(-1)?.mean.toFixed(1) ?? "–";
    error.textContent = landed.length < FEWEST_FOR_ERROR ? "" : ` ± ${landed.at(-1).error.toFixed(1)}`;
    path.setAttribute("points", landed.map((run, i) => `${along(i + 1)},${height(run.mean)}`).join(" "));
    dot.hidden = !landed.length;
    if (landed.length) styled(dot, { x: along(landed.length), y: height(landed.at(-1).mean) });
  }
  return { node: styled(node, { colour: lane.colour }), paint };
}

function pileScene(scene, { signal }) {
  const lanes = scene.lanes.map((lane) => pileLane(lane, scene));
  const most = scene.buyers.length;
  const queue = html("div", { class: "queue" });
  const targets = [
    ["One more run", () => total + 1],
    ["Ten runs", () => 10],
    ["A thousand runs", () => most],
  ];
  const buttons = targets.map(([label, target]) => html("button", { onclick: () => pour(target()) }, label));
  let total = 0,
    starts = [],
    frame = null;

  function pour(target) {
    const from = target > total ? total : 0; // asking for no more than there is starts again
    total = target > most ? 1 : target;
    const [now, count] = [performance.now(), total - from];
    const span = Math.min(250 * (count - 1), 4000);
    starts = Array.from({ length: total }, (_, i) =>
      i < from || prefersCalm() ? -Infinity : now + span * ((i - from) / count) ** 0.6,
    );
    buttons.forEach((button, i) =>
      button.classList.toggle("main", i === (total < 10 ? 1 : 2) && total < most),
    );
    animate();
  }

  function animate() {
    cancelAnimationFrame(frame);
    if (signal.aborted) return;
    const now = performance.now();
    const fallen = (i) => clamp((now - starts[i]) / FALL_MS, 0, 1);
    lanes.forEach((lane) => lane.paint(total, fallen));
    const latest = Math.max(
      starts.findLastIndex((start) => start <= now),
      0,
    );
    const buyer = (type) =>
      html(
        "i",
        { class: type === scene.dearest ? "dear" : "", title: scene.types[type] },
        type === scene.dearest ? "★" : "",
      );
    queue.replaceChildren(
      html("span", {}, `Buyers in run ${(latest + 1).toLocaleString("en-US")}`),
      ...scene.buyers[latest].map(buyer),
      html("span", {}, `★ = ${scene.types[scene.dearest]}`),
    );
    if (fallen(total - 1) < 1) frame = requestAnimationFrame(animate);
  }

  const node = html(
    "div",
    { class: "pile" },
    html("div", { class: "actions" }, buttons, queue),
    html(
      "div",
      { class: "lanes" },
      lanes.map((lane) => lane.node),
    ),
  );
  const observer = new ResizeObserver(animate);
  observer.observe(node);
  signal.addEventListener("abort", () => observer.disconnect());
  onClicker(document, signal, (direction) => {
    const sizes = [1, 10, most];
    const size =
      direction > 0 ? sizes.find((count) => count > total) : sizes.findLast((count) => count < total);
    if (size) pour(size);
    return Boolean(size);
  });
  pour(1);
  return node;
}

export const draw = (root, scene, context) => framed(root, scene, pileScene(scene, context));
