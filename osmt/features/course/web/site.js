// The course as static files, which site.py writes. With no lesson in its address, it shows its contents.

import { html } from "../../../shell/web/dom.js";
import { guardSecondTaps } from "../../../shell/web/second_tap.js";
import { showContents } from "./contents.js";
import { mountCourse } from "./course.js";
import { placeIn, queryOf } from "./places.js";
import { showSlides } from "./slides.js";
import "../../../shell/web/standalone.css";
import "./site.css";

const readData = (name) => JSON.parse(document.getElementById(name).textContent);
const outline = readData("outline");
const main = document.querySelector("main");
const homeTitle = document.title;
const lessonNames = Object.keys(outline.lessons);
const onlyLesson = lessonNames.length === 1 ? lessonNames[0] : null; // it has no contents page

async function loadFile(name) {
  if (outline.isWhole) return readData(name);
  return new Promise((deliver, fail) => {
    const onerror = () => fail(new Error("Check the connection."));
    const script = html("script", {
      src: `course/${name}.js?${outline.version}`,
      onerror,
      onload: () => script.remove(),
    });
    document.head.append(Object.assign(script, { deliver }));
  });
}

// One file keeps its place after a #, since a learning platform needs the query for itself.
function addressOf(query) {
  const [page] = location.href.split(outline.isWhole ? "#" : /[?#]/);
  return outline.isWhole ? `${page}#${query.slice(1) || "contents"}` : page + query;
}

function currentQuery() {
  return new URLSearchParams((outline.isWhole && location.hash.slice(1)) || location.search);
}

function moveTo(query) {
  try {
    if (addressOf(query) !== location.href) history.pushState(null, "", addressOf(query));
  } catch {
    // A sandboxed frame may not change its address, and goes on without.
  }
  show(new URLSearchParams(query));
}

const host = {
  async load({ lesson, part: number }) {
    const [part, script] = await Promise.all(
      [`part-${lesson}-${number}`, `scene-${outline.lessons[lesson].scenes[number - 1]}`].map(loadFile),
    );
    return { part, script };
  },
  async loadPlotly() {
    const source = !window.Plotly && (await loadFile("plotly"));
    if (!window.Plotly) document.head.appendChild(html("script", {}, source)).remove();
  },
  loadFile,
  loadReview: ({ lesson, part }) => loadFile(`review-${lesson}-${part}`),
  go: (place) => moveTo(queryOf(place)),
  leave: onlyLesson ? null : () => moveTo(""),
  print: (lesson) => moveTo(lesson ? `?lesson=${lesson}&print=1` : "?print=1"),
  linkTo: (place) => addressOf(queryOf({ ...place, embed: false })),
  hasApp: false,
};

// The font is an ornament, and nothing waits for it.
async function loadFont() {
  document.fonts.add(
    new FontFace("Source Sans Pro", `url(${await loadFile("font")})`, { weight: "200 900" }),
  );
}

let view = null; // the contents, the slides, or the course, which can `open` a place
let place = null;

function show(query) {
  const asked = query.get("lesson");
  if (onlyLesson) query.set("lesson", onlyLesson);
  place = placeIn(outline, query);
  const isPrinting = query.get("print") === "1";
  document.title = place ? `${outline.lessons[place.lesson].title} · osmt` : homeTitle;
  if (isPrinting || !(place && view?.open)) {
    view?.stop();
    main.replaceChildren();
    if (isPrinting) view = showSlides(main, outline, host, place?.lesson);
    else view = place ? mountCourse(main, outline, host) : showContents(main, outline, host, asked);
  }
  view.open?.(place);
}

// The browser would print only the part on the screen.
function printSlides(event) {
  const isPrintKey = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "p";
  if (!isPrintKey) return;
  event.preventDefault();
  host.print(place?.lesson);
}

guardSecondTaps();
addEventListener("popstate", () => show(currentQuery()));
addEventListener("keydown", printSlides);
show(currentQuery());
if (outline.hasFont) loadFont().catch(() => {});
