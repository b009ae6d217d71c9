// The course as static files, which site.py writes. With no lesson in its address, it lists the routes.

import { html } from "../../../shell/web/dom.js";
import { guardSecondTaps } from "../../../shell/web/second_tap.js";
import { drawerOf, mountCourse } from "./course.js";
import { placeIn, placesOn, queryOf } from "./places.js";
import "../../../shell/web/standalone.css";
import "./site.css";

const outline = JSON.parse(document.getElementById("outline").textContent);
const main = document.querySelector("main");
const homeTitle = document.title;

function loadFile(name) {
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

function moveTo(query) {
  const address = new URL(location.pathname + query, location.href);
  if (address.href !== location.href) history.pushState(null, "", address);
  show();
}

const host = {
  async load({ lesson, part: number }) {
    const [part, script] = await Promise.all(
      [`part-${lesson}-${number}`, `scene-${outline.lessons[lesson].scenes[number - 1]}`].map(loadFile),
    );
    return { part, script };
  },
  loadReview: ({ lesson, part }) => loadFile(`review-${lesson}-${part}`),
  go: (place) => moveTo(queryOf(place)),
  leave: () => moveTo(""),
  linkTo: (place) => new URL(queryOf({ ...place, embed: false }), location.href).href,
  hasApp: false,
};

// The font and the run that plays by itself are ornaments, and nothing waits for them.
async function loadFont() {
  document.fonts.add(
    new FontFace("Source Sans Pro", `url(${await loadFile("font")})`, { weight: "200 900" }),
  );
}

async function playBeside(stage, signal) {
  const [scene, draw] = await Promise.all([loadFile("home"), loadFile("scene-player").then(drawerOf)]);
  if (!signal.aborted) draw(stage, scene, { signal });
}

function showContents(unknown) {
  const link = (place, ...content) => html("a", { href: queryOf(place) }, content);
  const first = (name) => outline.routes[name] && placesOn(outline, name)[0];
  const card = (place, i) =>
    link(
      place,
      html("b", {}, `${i + 1}. ${outline.lessons[place.lesson].title}`),
      outline.lessons[place.lesson].summary,
    );
  const section = (name) =>
    outline.routes[name] && [
      html("h2", {}, outline.routes[name].title),
      html(
        "div",
        { class: "cards" },
        placesOn(outline, name)
          .filter(({ part }) => part === 1)
          .map(card),
      ),
    ];
  const stage = html("div");
  main.append(
    html(
      "div",
      { class: "osmt contents" },
      unknown && html("p", { role: "alert" }, `This course has no lesson named “${unknown.slice(0, 40)}”.`),
      html(
        "div",
        { class: "hero" },
        html(
          "div",
          {},
          html("h1", {}, homeTitle),
          html("p", { class: "lead" }, outline.invitation),
          html(
            "div",
            { class: "starts" },
            link(first("class") ?? first("further"), outline.start),
            first("short") && link(first("short"), outline.routes.short.title),
          ),
          html("p", { class: "credit" }, outline.credit),
        ),
        stage,
      ),
      section("class"),
      section("further"),
    ),
  );
  const showing = new AbortController();
  playBeside(stage, showing.signal).catch(() => {});
  return { stop: () => showing.abort() };
}

let view = null; // the contents, or the course, which can `open` a place

function show() {
  const query = new URLSearchParams(location.search);
  const place = placeIn(outline, query);
  document.title = place ? `${outline.lessons[place.lesson].title} · osmt` : homeTitle;
  if (!(place && view?.open)) {
    view?.stop();
    main.replaceChildren();
    view = place ? mountCourse(main, outline, host) : showContents(query.get("lesson"));
  }
  if (place) view.open(place);
}

guardSecondTaps();
window.addEventListener("popstate", show);
show();
if (outline.hasFont) loadFont().catch(() => {});
