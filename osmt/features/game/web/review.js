// The review of a finished game. Every number in it comes from the server.

import { html } from "../../../shell/web/dom.js";
import { counted, inFull, number } from "../../../shell/web/numbers.js";
import { facePicture } from "./art.js";
import { patienceText, shelfOf, show, wareCard } from "./board.js";
import { periodName } from "./demand.js";
import { buyerAt } from "./rules.js";

// All of a review's sums to the same decimal place, so that they can be added up: that of par's fourth digit, or of a reward's last.
export function moneyFor(par, ...rewards) {
  const places = Math.max(
    par > 0 ? 3 - Math.floor(Math.log10(par)) : 0,
    0,
    ...rewards.map((reward) => /\.(\d\d?)$/.exec(inFull(reward))?.[1].length ?? 0),
  );
  const round = (value) => Number(value.toFixed(Math.min(places, 100)));
  return Object.assign((value) => (round(value) ? number(round(value), 12) : number(Math.max(value, 0))), {
    round,
  });
}

export const panel = (kind, title, ...content) =>
  html("section", { class: `panel ${kind}` }, html("h2", {}, title), ...content);

// Rows of { label, about, from, to, text, colour }, on one scale that starts at 0.
export function bars(rows, most = Math.max(...rows.flatMap((row) => [row.from ?? 0, row.to])) || 1) {
  const least = Math.min(0, ...rows.map((row) => row.to));
  const along = (value) => `${(100 * (value - least)) / (most - least)}%`;
  return html(
    "div",
    { class: "bars" },
    rows.map(({ label, about, from = 0, to, text, colour, joined }) =>
      html(
        "div",
        { class: "bar" },
        html("span", { class: "what" }, html("b", {}, label), about && html("small", {}, about)),
        html(
          "span",
          { class: "track" },
          html("i", {
            style: `left:${along(Math.min(from, to))};right:calc(100% - ${along(Math.max(from, to))});background:${colour}`,
          }),
          joined && html("u", { style: `left:${along(to)}` }),
        ),
        html("b", { class: "amount" }, text),
      ),
    ),
  );
}

function foresightLine(bounds, money) {
  const amount = [...new Set(bounds.map(money))].join(" to ");
  return html(
    "p",
    { class: "foresight" },
    "A seller who knew these buyers in advance, but not their answers, could expect ",
    html("b", {}, amount),
    ".",
  );
}

function rivalsPanel({ reward, rivals, foresight }, money) {
  const rows = [{ label: "You", colour: "var(--you)", reward }, ...rivals];
  const drawn = bars(rows.map((row) => ({ ...row, to: row.reward, text: money(row.reward) })));
  return panel("rivals", "Same buyers, same answers", drawn, foresight && foresightLine(foresight, money));
}

function sumPanel({ par, cost, luck, reward }, money) {
  // Rounded apart, the three parts could miss their sum by one in the last place.
  const shownLuck = money.round(money.round(reward) - money.round(par) + money.round(cost));
  return panel(
    "sum",
    "Skill or luck?",
    bars([
      {
        label: "Par",
        about: "what the best play averages",
        to: par,
        text: money(par),
        colour: "var(--neutral)",
        joined: true,
      },
      {
        label: "Your choices",
        about: "what they cost",
        from: par,
        to: par - cost,
        text: `− ${money(cost)}`,
        colour: "var(--loss)",
        joined: true,
      },
      {
        label: "Luck",
        about: "who came, and who said yes",
        from: par - cost,
        to: reward,
        joined: true,
        text: `${shownLuck < 0 ? "−" : "+"} ${money(Math.abs(shownLuck))}`,
        colour: luck < 0 ? "var(--unlucky)" : "var(--gold)",
      },
      { label: "You earned", to: reward, text: `= ${money(reward)}`, colour: "var(--you)" },
    ]),
  );
}

// A position, with `marks(move)` giving the flags to put on each move.
export function markedBoard(table, at, marks) {
  const flagged = (move, kind, parts) => {
    const flags = marks(move).filter(Boolean);
    const drawn = flags.map(({ text, tone }) => html("span", { class: `flag ${tone}` }, text));
    return html(
      "div",
      { class: `${kind} ${flags.at(-1)?.tone ?? ""}` },
      html("span", { class: "flags" }, drawn),
      parts,
    );
  };
  const cards = table.items.map((_, u) => {
    const { state, parts } = wareCard(table, at, u);
    return flagged(u, `card ${state}`, parts);
  });
  return html(
    "div",
    { class: "marked" },
    html(
      "p",
      { class: "scene" },
      facePicture(table.buyers[at.round - 1], "waiting", at.round),
      html(
        "span",
        {},
        `Buyer ${at.round} of ${table.buyers.length}${table.periods.length ? ` (${periodName(table, at)})` : ""}: `,
        html("b", {}, buyerAt(table, at).name),
        ` ${patienceText(table, at)}`,
      ),
    ),
    html("div", { class: "moves" }, shelfOf(table, cards), flagged(null, "away", "Send away")),
  );
}

function mistakesPanel(table, { mistakes, moves }, money) {
  if (!mistakes.length) {
    const words = moves
      ? "Nobody could have chosen better. All that sets your reward apart from par is luck."
      : "No buyer wanted anything that you had.";
    return panel(
      "mistakes flawless",
      moves ? "Not one mistake" : "No move to make",
      facePicture(table.buyers[0], "glad"),
      html("p", {}, words),
    );
  }
  const body = html("div", { class: "mistake", "aria-live": "polite" });
  const tabs = mistakes.map(({ at, cost }, i) =>
    html(
      "button",
      { type: "button", onclick: () => open(i) },
      `Buyer ${at.round} `,
      html("b", {}, `−${money(cost)}`),
    ),
  );
  const open = (chosen) => {
    const { at, move, best, reason, bestText } = mistakes[chosen];
    tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", String(i === chosen)));
    show(
      body,
      markedBoard(table, at, (option) => [
        option === move && { text: "You", tone: "worse" },
        option === best && { text: "Better", tone: "better" },
      ]),
      html("p", { class: "reason" }, `${reason} `, html("b", {}, `Better: ${bestText}.`)),
    );
  };
  open(0);
  return panel(
    "mistakes",
    mistakes.length > 1 ? "Your costliest moves" : "Your one mistake",
    html("div", { class: "tabs" }, tabs),
    body,
  );
}

// `skills` holds par − cost for each game so far.
function skillPanel({ rivals }, skills, money) {
  const mean = skills.reduce((sum, skill) => sum + skill) / skills.length;
  const you = {
    label: "You",
    about: `par less cost, over ${counted(skills.length, "game")}`,
    colour: "var(--you)",
    mean,
  };
  const rows = [
    you,
    ...rivals.filter((rival) => rival.mean !== null).map((rival) => ({ ...rival, about: null })),
  ];
  rows.sort((a, b) => money.round(b.mean) - money.round(a.mean));
  return panel(
    "skill",
    "On average, with luck taken out",
    bars(rows.map((row) => ({ ...row, to: row.mean, text: money(row.mean) }))),
  );
}

function verdict({ moves, bestMoves, cost, luck }, money) {
  let fortune = luck > 0 ? "Luck was with you" : "Luck was against you";
  if (money.round(luck) === 0) fortune = "Luck made no difference";
  if (!cost) return `${moves ? "Every move was the best one. " : ""}${fortune}.`;
  return `${moves > 1 ? `You found the best move ${bestMoves} of ${moves} times` : "There was a better move"}. ${fortune}.`;
}

export function reviewOf(table, review, skills, action) {
  const money = moneyFor(review.par, review.reward, ...review.rivals.map((rival) => rival.reward));
  return html(
    "div",
    { class: "review" },
    html(
      "div",
      { class: "top" },
      html("h1", { tabindex: -1 }, `You earned ${money(review.reward)}`),
      html("p", {}, verdict(review, money)),
      action,
    ),
    html(
      "div",
      { class: "panels" },
      rivalsPanel(review, money),
      sumPanel(review, money),
      mistakesPanel(table, review, money),
      skillPanel(review, skills, money),
    ),
  );
}
