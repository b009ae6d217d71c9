// What both pages of a room share: talking to the server, which may be away for a while, and plain notices.

import { html } from "../../../shell/web/dom.js";
import { guardSecondTaps } from "../../../shell/web/second_tap.js";
import { facePicture } from "../../game/web/art.js";
import { show } from "../../game/web/board.js";

const PATIENCE_MS = 30_000; // for an answer; the first review after an install waits for the compiler
export const main = document.querySelector("main");
export const banner = document.querySelector(".banner");
guardSecondTaps();

// The server said no, and asking again would not help.
export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

// The server is away or cannot do this now, and may be able to later.
export class Outage extends Error {}

function unreachable() {
  throw new Outage("The server cannot be reached.");
}

// Post to one of the actions of api.py, and return the reply's body as a blob.
export async function request(action, fields) {
  const response = await fetch(`api/rooms/${action}`, {
    method: "POST",
    body: JSON.stringify(fields),
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(unreachable);
  if (response.ok) return response.blob().catch(unreachable);
  if (response.status === 500)
    throw new Outage("The server met a fault in osmt. Its terminal has the details.");
  const { error } = await response.json().catch(unreachable); // a proxy answers with a page of its own
  throw response.status < 500 ? new Refusal(error, response.status) : new Outage(error);
}

export const ask = async (action, fields) => JSON.parse(await (await request(action, fields)).text());

export function troubleText(error) {
  if (error instanceof Refusal || error instanceof Outage) return error.message;
  return `This page met a fault in osmt (${error.message}).`;
}

// Run `step` every so often, never two at once, until it is refused. The function returned runs it soon.
export function keepUp(step, everyMs, refused) {
  let hurry = false;
  let wake = () => {};
  const soon = () => {
    hurry = true;
    wake();
  };
  document.addEventListener("visibilitychange", soon);
  (async () => {
    for (;;) {
      hurry = false;
      try {
        await step();
        banner.textContent = "";
      } catch (error) {
        banner.textContent =
          error instanceof Refusal ? "" : `${troubleText(error)} Nothing is lost: this page keeps trying.`;
        if (error instanceof Refusal) return refused(error);
      }
      if (!hurry) await new Promise((resolve) => setTimeout((wake = resolve), everyMs));
    }
  })();
  return soon;
}

export function showDoor(title, ...content) {
  const faces = html(
    "div",
    { class: "faces" },
    [0, 1, 2, 3].map((v) => facePicture(v, v % 2 ? "waiting" : "glad", v + 1)),
  );
  show(main, html("div", { class: "stage door" }, faces, html("h1", {}, title), ...content));
  main.querySelector("input")?.focus();
}

export const playAlone = () => html("a", { href: "play" }, "Play by yourself");
