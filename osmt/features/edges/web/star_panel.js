// The chosen edge's star, with its two switches, its slider for the round, and the table of its factors.

import { html, svg } from "../../../shell/web/dom.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import { inFull, number } from "../../../shell/web/numbers.js";
import { buyerOf, edgeName, itemOf } from "./edge.js";
import { factorRows } from "./factors.js";
import { drawStar } from "./star.js";

// By 1 for edge attenuation, plus 2 for vertex attenuation.
const LADDER = ["plain", "attn1", "attn2", "attn3"];
const GLIDE_MS = 450;
const MOVING = ["safe", "reached", "probed", "target"];

// The star's spokes under one policy, in the i-th reported round.
function spokesOf(data, chosen, key, i) {
  const { target } = data.policies[key];
  return data.stars[data.graph.edges[chosen].type]?.map(({ row, chances }) => {
    const { g, number: edge } = data.rows[row];
    const { safe, reached, probed } = chances[key];
    return {
      ...{ edge, name: itemOf(data, row), isChosen: row === chosen, weight: g || probed[i] / 1e3 },
      ...{ g, safe: safe[i], reached: reached[i], probed: probed[i] },
      target: target[i] === null || !g ? null : target[i] * g,
      isIdle: !g && row !== chosen && !reached.some(Boolean),
      top: Math.max(g, ...Object.values(chances).flatMap((own) => own.reached)),
    };
  });
}

function between(from, to, share) {
  return to.map((spoke, place) => {
    const moved = MOVING.filter((name) => spoke[name] !== null && from[place][name] !== null);
    const mixed = moved.map((name) => [name, share * spoke[name] + (1 - share) * from[place][name]]);
    return { ...spoke, ...Object.fromEntries(mixed) };
  });
}

function toggle(words, title, onchange) {
  const input = html("input", { type: "checkbox", role: "switch", onchange });
  return { input, node: html("label", { class: "switch", title }, input, words) };
}

export function starPanel({ rounds, n }, choose, server, signal) {
  const flip = () => choose({ star: LADDER[switches[0].input.checked + 2 * switches[1].input.checked] });
  const switches = [
    toggle("Edge attenuation", "Pretend some probes, so that each edge gets its target and no more", flip),
    toggle("Vertex attenuation", "Discard items at random, so that each is safe with chance γ", flip),
  ];
  const slide = (isPassing) => () => choose({ round: rounds[slider.value] }, isPassing);
  const slider = html("input", {
    type: "range",
    "aria-label": "Round",
    max: rounds.length - 1,
    disabled: rounds.length < 2,
    oninput: slide(true),
    onchange: slide(false),
  });
  const [title, numbers, policyName] = [html("h2"), html("small"), html("b", { class: "star-policy" })];
  const [clock, gamma] = [html("span", { class: "clock" }), html("span", { class: "gamma" })];
  const proof = html("button", { class: "link", onclick: () => server.ask("proof") }, "Over its proof ▸");
  const box = html("button", { class: "link", onclick: () => server.ask("box") }, "In the black box ▸");
  const canvas = svg("svg", {
    role: "img",
    "aria-label": "The buyer's star, with each edge's chances as bars",
  });
  const frame = html("div", { class: "frame" }, canvas);
  const [table, sentence] = [html("table"), html("p", { class: "caption", role: "status" })];
  const node = html(
    "section",
    { class: "star" },
    html("header", {}, title, numbers, server && html("span", { class: "links" }, proof, box)),
    html(
      "div",
      { class: "switches" },
      switches.map((each) => each.node),
      policyName,
    ),
    frame,
    html("div", { class: "round" }, clock, slider, gamma),
    table,
    sentence,
  );

  let drawn = []; // the spokes as they now stand
  let glide = 0;
  signal.addEventListener("abort", () => cancelAnimationFrame(glide));

  function showStar(spokes, about, isGliding) {
    cancelAnimationFrame(glide);
    const [from, start] = [drawn, performance.now()];
    const isSameStar = String(from.map(({ edge }) => edge)) === String(spokes.map(({ edge }) => edge));
    function step() {
      const share = isGliding && isSameStar && !prefersCalm() ? (performance.now() - start) / GLIDE_MS : 1;
      drawn = share < 1 ? between(from, spokes, share * (2 - share)) : spokes;
      drawStar(canvas, drawn, about);
      if (share < 1) glide = requestAnimationFrame(step);
    }
    step();
  }

  function showWords(data, row, place, i) {
    const [policy, { g, p, w }, rung] = [
      data.policies[place.star],
      data.rows[row],
      LADDER.indexOf(place.star),
    ];
    styled(node, { colour: policy.colour });
    title.textContent = title.title = edgeName(data, row);
    numbers.textContent = `p = ${inFull(Number(p.toPrecision(3)))}, w = ${number(w)}`;
    policyName.textContent = policy.label;
    switches.forEach(({ input }, bit) => {
      input.checked = rung >= 0 && Boolean(rung & (1 << bit));
      input.indeterminate = rung < 0;
    });
    slider.value = i;
    slider.ariaValueText = clock.textContent = `Round ${number(rounds[i], 6)} of ${number(n, 6)}`;
    gamma.textContent = policy.gamma[i] === null ? "" : `γ = ${policy.gamma[i].toFixed(2)}`;
    sentence.textContent = policy.sentence;
    const offPlan = g ? "" : "The LP plans no probe of this edge.";
    proof.title =
      data.noProof || offPlan || (policy.hasProof ? "" : `There is no proof of ${policy.label} here.`);
    box.title = offPlan;
    for (const link of [proof, box]) link.disabled = Boolean(link.title);
    const hadFocus = table.matches(":focus-within");
    table.replaceChildren(...factorRows(data, row, place.star, (star) => choose({ star })));
    if (hadFocus) table.querySelector(".chosen button").focus({ preventScroll: true });
  }

  function show(data, row, place, isGliding) {
    const i = rounds.indexOf(place.round);
    showWords(data, row, place, i);
    const spokes = spokesOf(data, row, place.star, i)?.filter((spoke) => !spoke.isIdle);
    if (!spokes) {
      cancelAnimationFrame(glide);
      const words = server ? `Fetching the star of ${buyerOf(data, row)}…` : "Only the app has this star.";
      return canvas.replaceChildren(svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, words));
    }
    const target = data.policies[place.star].target[i];
    const about = {
      top: Math.max(...spokes.map((spoke) => spoke.top)) || 1,
      safeWord: data.hasCopies ? "left" : "safe",
      targetName: target === null ? "" : `target ${target.toFixed(2)} × g`,
      onPick: (edge) => choose({ edge }),
    };
    showStar(spokes, about, isGliding);
  }

  return { node, frame, show };
}
