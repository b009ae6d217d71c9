// The bars of the edge whose probe may be pretended.

import { probeBars, probeKey } from "../../../shell/web/probe_bars.js";

export function drawBars(canvas, chances) {
  const { width, height } = canvas.getBoundingClientRect();
  const usual = parseFloat(getComputedStyle(canvas).fontSize);
  const em = Math.min(1.05 * usual, Math.max(height / 4.2, 0.75 * usual), width / 14);
  const keyHeight = height >= 4.1 * em ? 1.15 * em : 0;
  const tall = Math.min(height - keyHeight, 5.4 * em);
  const y = (height - keyHeight - tall) / 2;
  const top = Math.max(chances.g, chances.reached, chances.target);
  const parts = [probeBars(chances, { x: 0, y, width, height: tall, em, top })];
  const key = { isPretended: chances.reached - chances.probed > 1e-9, targetName: "target" };
  if (keyHeight) parts.push(probeKey(key, { x: width, y: y + tall + 0.65 * em, em: 0.92 * em }));
  canvas.replaceChildren(...parts);
}
