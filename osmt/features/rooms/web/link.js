// What both pages of a room share: talking to the server, which may be away for a while, and plain notices.

import { html } from "../../../shell/web/dom.js";
import { facePicture } from "../../game/web/art.js";
import { show } from "../../game/web/board.js";

const PATIENCE_MS = 30_000; // for an answer; the first review after an install waits for the compiler
export const main = document.querySelector("main");
export const banner = document.querySelector(".banner");

// The server said no, and asking again would not help.
export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function request(action, fields) {
  const response = await fetch(`api/rooms/${action}`, {
    method: "POST",
    body: JSON.stringify(fields),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (response.ok) return response;
  const { error } = await response.json();
  throw response.status < 500
    ? new Refusal(error, response.status)
    : Object.assign(new Error(error), { explained: true });
}

export const ask = async (action, fields) => (await request(action, fields)).json();
export const troubleText = (error) =>
  error instanceof Refusal || error.explained ? error.message : "The server cannot be reached.";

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
