// A lesson's question. It takes a choice or a number before it gives its answer, and responds to it.

import { fill, html } from "../../../shell/web/dom.js";
import { prefersCalm, styled } from "../../../shell/web/looks.js";
import { scrollToShow } from "./scrolling.js";
import { withFormulas, withTerms } from "./words.js";
import "./question.css";

const CLOSE = 0.04; // of the range that a guess may take
const SOLVED = "solved";
const NO_QUESTION = { node: null, isWaiting: () => false, whenAnswered: (reveal) => reveal() };

function choiceForm(question, give) {
  return html(
    "div",
    { class: "choices" },
    question.choices.map((choice, i) =>
      html("button", { onclick: () => give(i) }, withFormulas(choice.text, question.math)),
    ),
  );
}

function choiceResponse({ choices, math }, chosen) {
  const right = choices.find((choice) => choice.right);
  const mistake = chosen !== null && !choices[chosen].right && choices[chosen];
  return [
    mistake &&
      html(
        "p",
        { class: "wrong" },
        html("b", {}, withFormulas(`✗ ${mistake.text}. `, math)),
        withFormulas(mistake.reply, math),
      ),
    html(
      "p",
      { class: "right" },
      html(
        "b",
        {},
        withFormulas(`${chosen === null || mistake ? "Answer:" : "✓ Right:"} ${right.text}`, math),
      ),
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
function hintsForm({ hints, math }, _, kept) {
  const hint = html("p", { class: "hint" });
  const more = html("button", { class: "quiet", onclick: () => showHints((kept.get().hints ?? 0) + 1) });
  function showHints(count) {
    kept.set({ hints: count });
    hint.replaceChildren(...withFormulas(hints[count - 1] ?? "", math));
    more.textContent = count ? "Another hint" : "A hint, please";
    more.hidden = count >= hints.length;
  }
  showHints(kept.get().hints ?? 0);
  return [hint, more];
}

function challengeResponse(_, given) {
  return [
    html(
      "p",
      { class: "right" },
      html("b", {}, given === SOLVED ? "✓ You did it" : "Answer: see the sliders"),
    ),
  ];
}

// The form that takes the answer to a part's question, and the response to it. An open question has neither.
function kindOf(part) {
  if (part.guess) return { form: guessForm, response: guessResponse };
  if (part.choices.length) return { form: choiceForm, response: choiceResponse };
  if (part.hints.length) return { form: hintsForm, response: challengeResponse };
  return {};
}

// `kept.get().given` is the choice's number, the guess or SOLVED; null if the answer was shown without one.
export function questionOf(part, kept) {
  if (!part.question) return NO_QUESTION;
  const body = html("div", { class: "body", tabindex: -1, "aria-live": "polite" });
  const { form, response } = kindOf(part);
  const isAnswered = () => "given" in kept.get();
  const spoilers = [];

  function showAnswer() {
    body.replaceChildren();
    fill(body, {}, [
      response?.(part, kept.get().given),
      html("p", { class: "answer" }, withTerms(part.answer, part.math)),
    ]);
  }

  function give(given) {
    kept.set({ given });
    showAnswer();
    spoilers.forEach((reveal) => reveal());
    if (given === SOLVED) return; // the student's hand is still on a slider
    body.focus({ preventScroll: true });
    scrollToShow(body, prefersCalm() ? "auto" : "smooth");
  }

  if (isAnswered()) showAnswer();
  else
    fill(body, {}, [
      form?.(part, give, kept),
      html("button", { class: "quiet", onclick: () => give(null) }, "Show the answer"),
    ]);
  return {
    node: html(
      "div",
      { class: "question" },
      html("p", { class: "asked" }, withFormulas(part.question, part.math)),
      body,
    ),
    isWaiting: () => !isAnswered(),
    solve: () => isAnswered() || give(SOLVED),
    // With the number that has been typed, if any.
    settle: () => isAnswered() || give(body.querySelector("input[type=number]:valid")?.valueAsNumber ?? null),
    whenAnswered: (reveal) => (isAnswered() ? reveal() : spoilers.push(reveal)),
  };
}
