// A lesson's question. It takes a choice or a number before it gives its answer, and responds to it.

import { fill, fromBytes, html } from "../../../shell/web/dom.js";
import { ANSWERED, givenAnswers, keepMounted, onClicker, prefersCalm, styled } from "./shared.js";
import "../../../shell/web/base.css";
import "./question.css";

const CLOSE = 0.04; // of the range that a guess may take
const TURN_MS = 2000; // a second press, while the next part is on its way, must not skip that part

// A term is *starred* where it is first explained.
const withTerms = (text) => text.split("*").map((piece, i) => (i % 2 ? html("b", {}, piece) : piece));

function choiceForm(question, give) {
  return html("div", { class: "choices" }, question.choices.map((choice, i) => html("button", { onclick: () => give(i) }, choice.text)));
}

function choiceResponse({ choices }, chosen) {
  const right = choices.find((choice) => choice.right);
  const mistake = chosen !== null && !choices[chosen].right && choices[chosen];
  return [
    mistake && html("p", { class: "wrong" }, html("b", {}, `✗ ${mistake.text}. `), mistake.reply),
    html("p", { class: "right" }, html("b", {}, `${chosen === null || mistake ? "Answer:" : "✓ Right:"} ${right.text}`)),
  ];
}

function guessForm({ guess }, give) {
  const [min, max] = guess.range;
  const limits = { min, max, step: 10 ** -guess.digits };
  const field = html("input", { type: "number", ...limits, step: "any", required: "", placeholder: "?", "aria-label": "Your guess" });
  const slider = html("input", { type: "range", ...limits, value: min, "aria-label": "Your guess, on a slider" });
  slider.oninput = () => { field.value = slider.value; };
  field.oninput = () => { slider.value = field.value || min; };
  const onsubmit = (event) => {
    event.preventDefault();
    give(field.valueAsNumber);
  };
  return html("form", { class: "guess", onsubmit }, slider, html("label", {}, field, guess.unit), html("button", {}, "Check"));
}

function guessResponse({ guess }, guessed) {
  const [low, high] = guess.range;
  const truth = `${guess.value.toFixed(guess.digits)}${guess.unit}`;
  if (guessed === null) return [html("p", { class: "right" }, html("b", {}, `Answer: ${truth}`))];
  const close = Math.abs(guessed - guess.value) <= CLOSE * (high - low);
  const verdict = guessed === guess.value ? "✓ Exactly" : close ? "✓ Close" : guessed > guess.value ? "✗ Too high" : "✗ Too low";
  const pin = (kind, value, label) => styled(html("span", { class: `pin ${kind}` }, label), { at: (value - low) / (high - low) });
  return [
    html("p", { class: close ? "right" : "wrong" }, html("b", {}, `${verdict}: it is ${truth}`)),
    html("div", { class: "number-line" }, pin("yours", guessed, `you: ${guessed}${guess.unit}`), pin("truth", guess.value, truth)),
  ];
}

function challengeView({ challenge, answer }, part) {
  const meter = (row) => styled(
    html("div", { class: "meter" }, html("span", {}, row.label), html("b", {}, row.value.toFixed(4)), html("div", { class: "track" }, html("i"))),
    { colour: row.colour, at: row.value, mark: challenge.under });
  const hint = html("p", { class: "hint" });
  const more = html("button", { class: "quiet", onclick: () => showHints(hintsShown() + 1) });
  const hintsShown = () => givenAnswers().get(part) ?? 0;
  function showHints(count) {
    givenAnswers().set(part, count);
    hint.textContent = challenge.hints[count - 1] ?? "";
    more.textContent = count ? "Another hint" : "A hint, please";
    more.hidden = count >= challenge.hints.length;
  }
  showHints(hintsShown());
  const verdict = html("p", { class: challenge.met ? "right" : "pending" }, html("b", {}, `${challenge.met ? "✓ " : ""}${challenge.text}`));
  return [...challenge.rows.map(meter), verdict, ...(challenge.met ? [html("p", { class: "answer" }, withTerms(answer))] : [hint, more])];
}

// Whether the page has a player with no sale, pretend probe or discard still to come.
function playerHasShownAll() {
  const player = [...document.querySelectorAll(".st-key-player *")].find((node) => node.shadowRoot)?.shadowRoot;
  const jumps = [...(player?.querySelectorAll(".jumps button") ?? [])];
  return jumps.length > 0 && jumps.every((jump) => jump.getAttribute("aria-disabled") === "true");
}

function questionView(question, part, signal) {
  const body = html("div", { class: "body", tabindex: -1, "aria-live": "polite" });
  const [form, response] = question.guess ? [guessForm, guessResponse] : question.choices.length ? [choiceForm, choiceResponse] : [];
  const showAnswer = (given) => fill(body, {}, [response?.(question, given), html("p", { class: "answer" }, withTerms(question.answer))]);
  function give(given) {
    givenAnswers().set(part, given);
    body.replaceChildren();
    showAnswer(given).focus({ preventScroll: true });
    body.scrollIntoView({ block: "nearest", behavior: prefersCalm() ? "auto" : "smooth" });
    document.dispatchEvent(new Event(ANSWERED));
  }
  let turnedAt = -Infinity;
  function turn(direction, { repeat, timeStamp }) {
    if (repeat || timeStamp - turnedAt < TURN_MS) return true;
    if (direction > 0 && !question.challenge && !givenAnswers().has(part)) {
      const typed = body.querySelector("input[type=number]:valid");
      give(typed?.valueAsNumber ?? null);
    } else {
      const button = document.querySelector(`.st-key-lesson-${direction > 0 ? "next" : "back"} button:enabled`);
      if (button) turnedAt = timeStamp;
      button?.click();
    }
    return true;
  }
  onClicker(window, signal, turn);
  // A clicker need not step through the idle rounds that end a run, so here the lesson hears it before the player.
  onClicker(window, signal, (direction, event) => {
    if (direction < 0 || !playerHasShownAll()) return false;
    event.stopPropagation();
    return turn(direction, event);
  }, true);
  if (question.challenge) fill(body, {}, challengeView(question, part));
  else if (givenAnswers().has(part)) showAnswer(givenAnswers().get(part));
  else fill(body, {}, [form?.(question, give), html("button", { class: "quiet", onclick: () => give(null) }, "Show the answer")]);
  return html("div", { class: "osmt question" }, html("p", { class: "asked" }, question.question), body);
}

// Next and Back redraw the page, which would drop the focus to its top. A new part starts at its title.
function focusLesson(part) {
  const title = document.querySelector(".lesson-title");
  if (!title || (window.osmtPart === part && document.activeElement !== document.body)) return;
  if (window.osmtPart !== part) document.querySelector('[data-testid="stMain"]').scrollTo(0, 0);
  window.osmtPart = part;
  title.tabIndex = -1;
  title.focus({ preventScroll: true });
}

export default function ({ parentElement, data: bytes }) {
  const { part, question } = fromBytes(bytes);
  return keepMounted(parentElement, JSON.stringify([part, question]), (signal) => {
    focusLesson(part);
    return questionView(question, part, signal);
  });
}
