// A teacher's lecture as the browser stores it. A view is { address, caption, rank }, and the lowest rank comes first.
// Its address holds its instance whole. The title is a record of its own, { title }, with the id "title".

import { StoredList } from "./stored_list.js";

const VERSION = 1;
export const MOST_VIEWS = 99; // an address counts a lesson's parts up to here

const isView = ({ address, caption, rank }) =>
  typeof address === "string" && typeof caption === "string" && Number.isFinite(rank);

export class LectureStore {
  list = new StoredList("lecture", VERSION);

  // The views in their order, each with its `id`, and with `lasts` as StoredList gives it.
  views() {
    return this.list
      .all()
      .filter(isView)
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
  }

  // Adds a view at the end, and returns whether it was stored. One that cannot be stored is not added.
  add(address) {
    const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
    const rank = (this.views().at(-1)?.rank ?? 0) + 1;
    const isStored = this.list.put(id, { address, caption: "", rank });
    if (!isStored) this.list.remove(id);
    return isStored;
  }

  // Changes a view's caption or rank, unless another tab has removed it.
  change(id, changes) {
    const view = this.list.get(id);
    if (view) this.restore({ ...view, ...changes });
  }

  // Stores a view as `views` gave it, as when its removal is undone.
  restore({ id, address, caption, rank }) {
    this.list.put(id, { address, caption, rank });
  }

  // Moves a view one place on, with a step of 1, or one place back, with -1.
  move(id, step) {
    const views = this.views();
    const from = views.findIndex((view) => view.id === id);
    if (from < 0 || !views[from + step]) return;
    views.splice(from + step, 0, ...views.splice(from, 1));
    views.forEach((view, place) => view.rank !== place + 1 && this.change(view.id, { rank: place + 1 }));
  }

  get title() {
    return String(this.list.get("title")?.title ?? "");
  }

  set title(title) {
    this.list.put("title", { title });
  }
}
