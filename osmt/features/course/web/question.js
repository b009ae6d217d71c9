// A lesson's question. It takes a choice or a number before it gives its answer, and responds to it.

import { fill, html } from "../../../shell/web/dom.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import "./question.css";

const CLOSE = 0.04; // of the range that a guess may take

// A term is *starred* where it is first explained.
export const withTerms = (text) => text.split("*").map((piece, i) => (i % 2 ? html("b", {}, piece) : piece));

function choiceForm(question, give) {
  return html(
    "div",
    { class: "choices" },
    question.choices.map((choice, i) => html("button", { onclick: () => give(i) }, choice.text)),
  );
}

function choiceResponse({ choices }, chosen) {
  const right = choices.find((choice) => choice.right);
  const mistake = chosen !== null && !choices[chosen].right && choices[chosen];
  return [
    mistake && html("p", { class: "wrong" }, html("b", {}, `✗ ${mistake.text}. `), mistake.reply),
    html(
      "p",
      { class: "right" },
      html("b", {}, `${chosen === null || mistake ? "Answer:" : "✓ Right:"} ${right.text}`),
    ),
  ];
}

function guessForm({ guess }, give) {
  const [min, max] = guess.range;
  const limits = { min, max, step: 10 ** -guess.digits };
  const field = html("input", {
    type: "number",
    ...limits,
    step: "any",
    required: "",
    placeholder: "?",
    "aria-label": "Your guess",
  });
  const slider = html("input", {
    type: "range",
    ...limits,
    value: min,
    "aria-label": "Your guess, on a slider",
  });
  slider.oninput = () => {
    field.value = slider.value;
  };
  field.oninput = () => {
    slider.value = field.value || min;
  };
  const onsubmit = (event) => {
    event.preventDefault();
    give(field.valueAsNumber);
  };
  return html(
    "form",
    { class: "guess", onsubmit },
    slider,
    html("label", {}, field, guess.unit),
    html("button", {}, "Check"),
  );
}

function guessResponse({ guess }, guessed) {
  const [low, high] = guess.range;
  const truth = `${guess.value.toFixed(guess.digits)}${guess.unit}`;
  if (guessed === null) return [html("p", { class: "right" }, html("b", {}, `Answer: ${truth}`))];
  const close = Math.abs(guessed - guess.value) <= CLOSE * (high - low);
  const verdict =
    guessed === guess.value
      ? "✓ Exactly"
      : close
        ? "✓ Close"
        : guessed > guess.value
          ? "✗ Too high"
          : "✗ Too low";
  const pin = (kind, value, label) =>
    styled(html("span", { class: `pin ${kind}` }, label), { at: (value - low) / (high - low) });
  return [
    html("p", { class: close ? "right" : "wrong" }, html("b", {}, `${verdict}: it is ${truth}`)),
    html(
      "div",
      { class: "number-line" },
      pin("yours", guessed, `you: ${guessed}${guess.unit}`),
      pin("truth", guess.value, truth),
    ),
  ];
}

// A challenge is answered in its picture, so its form only gives hints.
function hintsForm({ hints }, kept) {
  const hint = html("p", { class: "hint" });
  const more = html("button", { class: "quiet", onclick: () => showHints((kept.get().hints ?? 0) + 1) });
  function showHints(count) {
    kept.set({ hints: count });
    hint.textContent = hints[count - 1] ?? "";
    more.textContent = count ? "Another hint" : "A hint, please";
    more.hidden = count >= hints.length;
  }
  showHints(kept.get().hints ?? 0);
  return [hint, more];
}

const challengeResponse = () => [html("p", { class: "right" }, html("b", {}, "✓ You did it"))];

// `kept.get().given` is the choice's number or the guess; null if the answer was shown without one.
export function questionOf(part, kept) {
  const body = html("div", { class: "body", tabindex: -1, "aria-live": "polite" });
  const isChallenge = part.hints.length > 0;
  const [form, response] = part.guess
    ? [guessForm, guessResponse]
    : part.choices.length
      ? [choiceForm, choiceResponse]
      : [null, isChallenge ? challengeResponse : null];
  const isAnswered = () => "given" in kept.get();
  const spoilers = [];

  function showAnswer() {
    body.replaceChildren();
    fill(body, {}, [
      response?.(part, kept.get().given),
      html("p", { class: "answer" }, withTerms(part.answer)),
    ]);
  }

  function give(given) {
    kept.set({ given });
    showAnswer();
    spoilers.forEach((reveal) => reveal());
    if (isChallenge) return; // the student's hand is still on a slider
    body.focus({ preventScroll: true });
    body.scrollIntoView({ block: "nearest", behavior: prefersCalm() ? "auto" : "smooth" });
  }

  if (isAnswered()) showAnswer();
  else if (isChallenge) fill(body, {}, hintsForm(part, kept));
  else
    fill(body, {}, [
      form?.(part, give),
      html("button", { class: "quiet", onclick: () => give(null) }, "Show the answer"),
    ]);
  return {
    node: html("div", { class: "question" }, html("p", { class: "asked" }, part.question), body),
    isWaiting: () => !isChallenge && !isAnswered(),
    // With the number that has been typed, if any.
    settle: () => isAnswered() || give(body.querySelector("input[type=number]:valid")?.valueAsNumber ?? null),
    whenAnswered: (reveal) => (isAnswered() ? reveal() : spoilers.push(reveal)),
  };
}
