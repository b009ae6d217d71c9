// The course: a part's story, picture and question, and the way from part to part. It runs in a host, which is the app
// or the published site, and which owns the address:
//   load(place) and loadReview(place) promise what parts.py computes, the first as { part, script };
//   loadPlotly() waits for `window.Plotly`; go(place) moves there and then calls `open`; linkTo(place) is an address;
//   leave() goes home, if there is one; print(lesson) lays out its slides, if the host can; hasApp.

import { onClicker } from "../../../shell/web/clicker.js";
import { html } from "../../../shell/web/dom.js";
import { tabMemory } from "../../game/web/memory.js";
import { routeAt } from "./places.js";
import { questionOf } from "./question.js";
import { scrollToTopOf } from "./scrolling.js";
import { withFormulas, withTerms } from "./words.js";
import "../../../shell/web/base.css";
import "./course.css";

// What the student has done in one part. It outlasts Back, Next and a reload.
function memoryOf({ lesson, part, isPrinted }, id) {
  if (isPrinted) return { get: () => ({ given: null }), set: () => {} };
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

// Promises a part, and the function that draws its picture.
export async function loadPart(host, place) {
  const { part, script } = await host.load(place);
  const [draw] = await Promise.all([drawerOf(script), script.needsPlotly && host.loadPlotly()]);
  return { part, draw };
}

// A number for each lesson. On the short route, and in a lesson that stands alone, each part has one.
function progressOf(outline, { name, places, here }, host, inApp) {
  const isAlone = Object.keys(outline.lessons).length === 1;
  const marks = name === "short" || isAlone ? places : places.filter(({ part }) => part === 1);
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
  const noun = isAlone ? "Part" : { short: "Stop", class: "Lesson", further: "Further lesson" }[name];
  const count = `${noun} ${current + 1} of ${marks.length}`;
  return {
    where: marks === places || parts === 1 ? count : `${count} · part ${part} of ${parts}`,
    node: html(
      "nav",
      { "aria-label": "The course" },
      html("div", { class: "marks" }, buttons),
      inApp && html("a", { href: inApp, target: "_blank" }, "Open in the app"),
      host.print && html("button", { class: "print", onclick: () => host.print(lesson) }, "Print"),
      host.leave && html("button", { class: "leave", onclick: host.leave }, "✕ Leave"),
    ),
  };
}

// Draws a part into `node`. One with no question is a slide, whose picture takes the whole width under its words.
export function drawPart(node, outline, place, host, { part, draw }, signal) {
  const route = routeAt(outline, place);
  const [before, after] = [route.places[route.here - 1], route.places[route.here + 1]];
  const onward = () => (after ? host.go(after) : host.leave?.());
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

  const { scene, math } = part;
  const isSlide = !part.question;
  const inApp = host.hasApp && part.inApp;
  const progress = progressOf(outline, route, host, inApp);
  const lessonTitle = outline.lessons[place.lesson].title;
  const hasHeading = isSlide && scene.heading;
  const title = html("h1", { tabindex: -1 }, hasHeading ? withFormulas(scene.heading, math) : lessonTitle);
  const where = hasHeading ? `${lessonTitle} · ${progress.where}` : progress.where;
  const next = !after
    ? "Finish"
    : after.lesson === place.lesson || route.name === "short"
      ? "Next"
      : "Next lesson";
  const turning = html(
    "div",
    { class: "turning" },
    html("button", { disabled: !before, onclick: () => host.go(before) }, "Back"),
    html("button", { class: "main", disabled: !after && !host.leave, onclick: onward }, next),
  );
  const stage = html("div", { class: "stage" });
  node.classList.toggle("embedded", place.embed);
  node.classList.toggle("slide", isSlide);
  node.replaceChildren(
    html(
      "div",
      { class: "lesson" },
      html(
        "div",
        { class: "telling" },
        (!place.embed || place.isPrinted) && html("p", { class: "where" }, where),
        title,
        html("p", { class: "story" }, withTerms(part.story, math)),
        scene.notes?.length > 0 && html("p", { class: "remark" }, scene.notes.join(" ")),
      ),
      question.node,
      !place.embed && turning,
    ),
    stage,
  );
  if (!place.embed) node.prepend(progress.node);

  const { whenAnswered, solve } = question;
  const { go, linkTo, hasApp } = host;
  const words = {
    title: !isSlide && scene.title && withFormulas(scene.title, math),
    caption: scene.caption && withFormulas(scene.caption, math),
  };
  draw(
    stage,
    { ...scene, ...words },
    {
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
    },
  );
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
      const loaded = await loadPart(host, place);
      if (wanted !== place) return;
      showing.abort();
      showing = new AbortController();
      drawPart(node, outline, place, host, loaded, showing.signal);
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
