// The course: a part's story, picture and question, and the way from part to part. It runs in a host, which is the app
// or the published site, and which owns the address:
//   load(place) and loadReview(place) promise what parts.py computes, the first as { part, script };
//   go(place) moves there and then calls `open`; leave() goes home; linkTo(place) is an address; hasApp.

import { onClicker } from "../../../shell/web/clicker.js";
import { html } from "../../../shell/web/dom.js";
import { tabMemory } from "../../game/web/memory.js";
import { routeAt } from "./places.js";
import { questionOf, withTerms } from "./question.js";
import { scrollToTopOf } from "./scrolling.js";
import "../../../shell/web/base.css";
import "./course.css";

// What the student has done in one part. It outlasts Back, Next and a reload.
function memoryOf({ lesson, part }, id) {
  const key = `course-${lesson}-${part}-${id}`;
  const get = () => tabMemory.get(key) ?? {};
  return { get, set: (changes) => tabMemory.set(key, { ...get(), ...changes }) };
}

// A scene's `draw`, from its script and styles. It has those styles to itself.
export async function drawerOf({ js, css }) {
  const { draw } = await import(`data:text/javascript;charset=utf-8,${encodeURIComponent(js)}`);
  return (stage, scene, context) => {
    const root = stage.attachShadow({ mode: "open" });
    root.append(html("style", {}, css));
    draw(root, scene, context);
  };
}

// A number for each lesson, or on the short route for each stop.
function progressOf(outline, { name, places, here }, host) {
  const marks = name === "short" ? places : places.filter(({ part }) => part === 1);
  const current = marks.filter((mark) => places.indexOf(mark) <= here).length - 1;
  const buttons = marks.map((mark, i) => {
    const { title } = outline.lessons[mark.lesson];
    return html(
      "button",
      {
        title,
        class: i < current && "done",
        "aria-current": i === current && "step",
        onclick: () => host.go(mark),
      },
      i + 1,
    );
  });
  const { lesson, part } = places[here];
  const parts = outline.lessons[lesson].scenes.length;
  const count = `${{ short: "Stop", class: "Lesson", further: "Further lesson" }[name]} ${current + 1} of ${marks.length}`;
  return {
    where: name === "short" || parts === 1 ? count : `${count} · part ${part} of ${parts}`,
    node: html(
      "nav",
      { "aria-label": "The course" },
      html("div", { class: "marks" }, buttons),
      html("button", { class: "leave", onclick: host.leave }, "✕ Leave"),
    ),
  };
}

function partView(node, outline, place, host, { part, draw }, signal) {
  const route = routeAt(outline, place);
  const [before, after] = [route.places[route.here - 1], route.places[route.here + 1]];
  const onward = () => (after ? host.go(after) : host.leave());
  const kept = memoryOf(place, part.id);
  const question = questionOf(part, kept);

  function turn(direction, { repeat }) {
    if (repeat) return true;
    if (direction > 0 && question.isWaiting()) question.settle();
    else if (place.embed) return false;
    else if (direction > 0) onward();
    else if (before) host.go(before);
    return true;
  }
  onClicker(window, signal, turn);

  const progress = progressOf(outline, route, host);
  const title = html("h1", { tabindex: -1 }, outline.lessons[place.lesson].title);
  const next = !after
    ? "Finish"
    : after.lesson === place.lesson || route.name === "short"
      ? "Next"
      : "Next lesson";
  const turning = html(
    "div",
    { class: "turning" },
    html("button", { disabled: !before, onclick: () => host.go(before) }, "Back"),
    html("button", { class: "main", onclick: onward }, next),
  );
  const stage = html("div", { class: "stage" });
  node.classList.toggle("embedded", place.embed);
  node.replaceChildren(
    html(
      "div",
      { class: "lesson" },
      html(
        "div",
        { class: "telling" },
        !place.embed && html("p", { class: "where" }, progress.where),
        title,
        html("p", { class: "story" }, withTerms(part.story)),
      ),
      question.node,
      !place.embed && turning,
    ),
    stage,
  );
  if (!place.embed) node.prepend(progress.node);

  const { whenAnswered, solve } = question;
  const { go, linkTo, hasApp } = host;
  const inApp = hasApp && part.inApp;
  draw(stage, part.scene, {
    signal,
    whenAnswered,
    solve,
    turn,
    kept,
    place,
    go,
    linkTo,
    hasApp,
    inApp,
    loadReview: () => host.loadReview(place),
  });
  if (inApp && !place.embed)
    progress.node.lastChild.before(html("a", { href: inApp, target: "_blank" }, "Open in the app"));
  if (place.embed) return; // it must not take the focus from the page around it
  title.focus({ preventScroll: true });
  scrollToTopOf(node);
}

export function mountCourse(parent, outline, host) {
  const node = parent.appendChild(html("div", { class: "osmt course" }));
  let showing = new AbortController(),
    wanted = null;

  function showTrouble(place, error) {
    node.querySelector(".trouble")?.remove();
    node.append(
      html(
        "p",
        { class: "trouble", role: "alert" },
        `This part did not load. ${error.message} `,
        html("button", { onclick: () => open(place) }, "Try again"),
      ),
    );
  }

  // The part on the screen stays until the next one is whole.
  async function open(place) {
    wanted = place;
    node.ariaBusy = true;
    try {
      const { part, script } = await host.load(place);
      const draw = await drawerOf(script);
      if (wanted !== place) return;
      showing.abort();
      showing = new AbortController();
      partView(node, outline, place, host, { part, draw }, showing.signal);
    } catch (error) {
      if (wanted === place) showTrouble(place, error);
    }
    if (wanted === place) node.ariaBusy = false;
  }

  function stop() {
    wanted = null;
    showing.abort();
    node.remove();
  }
  return { open, stop };
}
