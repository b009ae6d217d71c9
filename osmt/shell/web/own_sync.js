// Stores the visitor's own instances as the server changes them, and tells the server what else is stored.

import { component } from "./component.js";
import { OwnStore } from "./own_store.js";

const store = new OwnStore(); // it outlives page switches

const summaryOf = (index) => JSON.stringify(index.map(({ id, made, lasts }) => [id, made, lasts]));

export default component(({ data: first, server, signal }) => {
  let latest = first;
  let lastReport = null;

  function synchronize(data) {
    latest = data;
    store.apply(data.visit, data.changes);
    const index = store.index();
    // A report makes the page run again, so there is none while the server's list is right.
    const needsReport = data.wantsReport || summaryOf(index) !== summaryOf(data.index);
    const report = { visit: data.visit, applied: store.applied(data.visit), index };
    const isOnItsWay = server.isAsking("report") && JSON.stringify(report) === lastReport;
    if (needsReport && !isOnItsWay) {
      lastReport = JSON.stringify(report);
      server.ask("report", report);
    }
    if (data.wanted && !server.isAsking("fetched")) {
      server.ask("fetched", { id: data.wanted, data: store.list.get(data.wanted)?.data ?? null });
    }
  }

  store.list.watch(() => synchronize(latest), signal);
  synchronize(first);
  return synchronize;
});
