// The way from the solo game into a room: open one, go back to one's own, or join one.

import { html } from "../../../shell/web/dom.js";
import { deviceMemory } from "./memory.js";

export const ownRooms = () => deviceMemory.get("own-rooms") ?? [];
export const forgetRoom = (code) =>
  deviceMemory.set(
    "own-rooms",
    ownRooms().filter((room) => room.code !== code),
  );
export const rememberRoom = (room) =>
  deviceMemory.set("own-rooms", [room, ...ownRooms().filter(({ code }) => code !== room.code)]);

export const tidyCode = (text) => text.replace(/\s/g, "").toUpperCase();

// One field and its button. `submit` gets the text.
export function oneField(label, button, attributes, submit) {
  const input = html("input", {
    type: "text",
    required: "",
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
  });
  const onsubmit = (event) => {
    event.preventDefault();
    submit(input.value);
  };
  return html(
    "form",
    { class: "one-field", onsubmit },
    html("label", {}, label, input),
    html("button", { class: "primary" }, button),
  );
}

export const codeForm = () =>
  oneField("Room code", "Join", { autocapitalize: "characters", maxlength: 12 }, (code) =>
    location.assign(`play?room=${encodeURIComponent(tidyCode(code))}`),
  );

export function classDialog({ hasRooms, name }, openRoom) {
  const earlier = ownRooms()
    .slice(0, 8)
    .map(({ code, name: title }) =>
      html("li", {}, html("a", { href: `play?board=${code}` }, code), ` ${title ?? ""}`),
    );
  const choices = [
    html("h3", {}, "I am the teacher"),
    html("p", {}, `Everyone joins by phone and plays “${name}” with the same buyers.`),
    html("button", { type: "button", class: "primary", onclick: openRoom }, "Open a room"),
    html("p", { class: "problem", role: "alert" }),
    earlier.length > 0 && html("ul", { "aria-label": "Your rooms" }, earlier),
    html("h3", {}, "I am a student"),
    codeForm(),
  ];
  const dialog = html(
    "dialog",
    { "aria-label": "Play with a class", onclose: () => dialog.remove() },
    html(
      "div",
      { class: "heading" },
      html("h2", {}, "Play with a class"),
      html("button", { type: "button", onclick: () => dialog.close() }, "Close"),
    ),
    hasRooms
      ? choices
      : html(
          "p",
          {},
          "Rooms need the server to be started with ",
          html("code", {}, "osmt app --host 0.0.0.0"),
          ".",
        ),
  );
  return dialog;
}
