// The published course's first page: the paper in one picture, the ways in, and a card for each lesson.

import { html } from "../../../shell/web/dom.js";
import { drawerOf } from "./course.js";
import { placesOn } from "./places.js";
import "./contents.css";

// The first part that shows many runs, on the short route if that has one.
function placeOfManyRuns(outline) {
  const places = ["short", "class", "further"].flatMap((name) =>
    outline.routes[name] ? placesOn(outline, name) : [],
  );
  return places.find(({ lesson, part }) => outline.lessons[lesson].scenes[part - 1] === "runs");
}

// `unknown` is the name of a lesson that was asked for in vain. The host is the course's, with `loadFile` too.
export function showContents(parent, outline, host, unknown) {
  function link(place, ...content) {
    function onclick(event) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return; // for a new tab
      event.preventDefault();
      host.go(place);
    }
    return html("a", { href: host.linkTo(place), onclick }, content);
  }
  const first = (name) => outline.routes[name] && placesOn(outline, name)[0];
  function card(place, i) {
    const { title, summary } = outline.lessons[place.lesson];
    return link(place, html("b", {}, `${i + 1}. ${title}`), summary);
  }
  function section(name) {
    if (!outline.routes[name]) return null;
    const starts = placesOn(outline, name).filter(({ part }) => part === 1);
    return [html("h2", {}, outline.routes[name].title), html("div", { class: "cards" }, starts.map(card))];
  }

  const manyRuns = placeOfManyRuns(outline);
  const opening = first("class") ?? first("further");
  const isGame = outline.lessons[opening.lesson].scenes[0] === "game";
  const starts = html(
    "div",
    { class: "starts" },
    manyRuns && link(manyRuns, outline.watch),
    link(opening, isGame ? outline.start : "Start"),
    first("short") && link(first("short"), outline.routes.short.title),
  );
  const stage = html("div", { class: "hero" });
  parent.append(
    html(
      "div",
      { class: "osmt contents" },
      unknown && html("p", { role: "alert" }, `This course has no lesson named “${unknown.slice(0, 40)}”.`),
      html("header", {}, html("h1", {}, document.title), starts),
      html("p", { class: "lead" }, outline.invitation),
      stage,
      section("class"),
      section("further"),
      html(
        "footer",
        {},
        html("p", {}, outline.credit),
        html("button", { onclick: () => host.print() }, "Print all as slides"),
      ),
    ),
  );

  const showing = new AbortController();
  const { signal } = showing;
  Promise.all([host.loadFile("home"), host.loadFile("scene-runs").then(drawerOf)]).then(
    ([scene, draw]) => signal.aborted || draw(stage, scene, { signal }),
    () => stage.remove(), // the lessons do not need it
  );
  return { stop: () => showing.abort() };
}
