// The browser's lecture on the course's page. The server keeps the place, and computes each view when it is asked.

import { component } from "../../../shell/web/component.js";
import { html } from "../../../shell/web/dom.js";
import { LectureStore } from "../../../shell/web/lecture_store.js";
import { appHost } from "./app_host.js";
import { mountCourse } from "./course.js";
import { queryOf } from "./places.js";

export default component(({ parent, data, server, signal }) => {
  const store = new LectureStore();
  const views = store.views().map(({ address, caption }) => ({ address, caption }));
  if (!views.length) {
    const leave = html("button", { onclick: () => server.ask("leave") }, "See how to make one");
    const words = "This browser holds no lecture. A lecture stays in the browser that made it. ";
    parent.append(html("p", { class: "osmt nothing" }, words, leave));
    return;
  }
  const outline = {
    lessons: { [data.lesson]: { title: store.title.trim() || "My lecture", scenes: views.map(() => "") } },
    routes: { class: { stops: views.map((_, place) => [data.lesson, place + 1]) } },
  };
  const course = mountCourse(parent, outline, {
    ...appHost(server, signal),
    load: ({ part }) => server.ask("part", views[part - 1]),
    loadReview: ({ part }) => server.ask("review", views[part - 1]),
  });
  signal.addEventListener("abort", course.stop);

  let shown = "";
  function show(place) {
    if (queryOf(place) === shown) return;
    shown = queryOf(place);
    course.open({ ...place, part: Math.min(place.part, views.length), embed: false });
  }
  show(data);
  return show;
});
