// The app as the host of a course (see course.js), but for where its parts come from.

import { waitForPlotly } from "../../../shell/web/plotly.js";
import { queryOf } from "./places.js";

export const appHost = (server, signal) => ({
  loadPlotly: () => waitForPlotly(signal),
  go: ({ lesson, part, route, deal }) => server.set({ lesson, part, route, deal: deal ?? "none" }),
  leave: () => server.ask("leave"),
  linkTo: (place) => new URL(queryOf(place), location.href).href,
  hasApp: true,
});
