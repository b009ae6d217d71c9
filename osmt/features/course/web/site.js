// The course as static files, which site.py writes. With no lesson in its address, it lists the routes.

import { html } from "../../../shell/web/dom.js";
import { mountCourse } from "./course.js";
import { placeIn, placesOn, queryOf } from "./places.js";
import "../../../shell/web/standalone.css";
import "./site.css";

const outline = JSON.parse(document.getElementById("outline").textContent);
const main = document.querySelector("main");
const homeTitle = document.title;

function loadFile(name) {
  return new Promise((deliver, fail) => {
    const onerror = () => fail(new Error("Check the connection."));
    const script = html("script", { src: `course/${name}.js?${outline.version}`, onerror, onload: () => script.remove() });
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
    const [part, script] = await Promise.all([`part-${lesson}-${number}`, `scene-${outline.lessons[lesson].scenes[number - 1]}`].map(loadFile));
    return { part, script };
  },
  loadReview: ({ lesson, part }) => loadFile(`review-${lesson}-${part}`),
  go: (place) => moveTo(queryOf(place)),
  leave: () => moveTo(""),
  linkTo: (place) => new URL(queryOf({ ...place, embed: false }), location.href).href,
  hasApp: false,
};

function contents(unknown) {
  const start = (name, kind) => outline.routes[name] && html("a", { class: kind, href: queryOf(placesOn(outline, name)[0]) }, outline.routes[name].title);
  const card = (place, i) => {
    const { title, summary } = outline.lessons[place.lesson];
    return html("a", { href: queryOf(place) }, html("b", {}, `${i + 1}. ${title}`), summary);
  };
  const section = (name) => outline.routes[name] && [
    html("h2", {}, outline.routes[name].title),
    html("div", { class: "cards" }, placesOn(outline, name).filter(({ part }) => part === 1).map(card)),
  ];
  return html("div", { class: "osmt contents" },
    unknown && html("p", { role: "alert" }, `This course has no lesson named “${unknown.slice(0, 40)}”.`),
    html("h1", {}, homeTitle),
    html("p", { class: "lead" }, outline.invitation),
    html("div", { class: "starts" }, start("class", "main"), start("short")),
    section("class"), section("further"),
    html("p", { class: "credit" }, outline.credit));
}

let course = null;

function show() {
  const query = new URLSearchParams(location.search);
  const place = placeIn(outline, query);
  document.title = place ? `${outline.lessons[place.lesson].title} · osmt` : homeTitle;
  if (place && course) return course.open(place);
  course?.stop();
  main.replaceChildren();
  course = place && mountCourse(main, outline, host);
  if (course) course.open(place);
  else main.append(contents(query.get("lesson")));
}

window.addEventListener("popstate", show);
show();
