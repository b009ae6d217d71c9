// The course inside the app. The server keeps the place, and sends the part that stands there.

import { component } from "../../../shell/web/component.js";
import { appHost } from "./app_host.js";
import { mountCourse } from "./course.js";
import { queryOf } from "./places.js";

export default component(({ parent, data, server, signal }) => {
  let shown = null;
  const course = mountCourse(parent, data.outline, {
    ...appHost(server, signal),
    load: () => shown,
    loadReview: () => server.ask("review"),
  });
  signal.addEventListener("abort", course.stop);

  function show(news) {
    const hasMoved = !shown || queryOf(news.place) !== queryOf(shown.place);
    shown = news;
    if (hasMoved) course.open({ ...news.place, embed: false });
  }
  show(data);
  return show;
});
