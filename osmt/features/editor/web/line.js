// What the editor asks of the server, and its latest answers.

import { rowsFromDraft } from "./draft.js";

const TYPING_PAUSE_MS = 350;

export class Line {
  answers = {}; // by topic, even if they are out of date
  chosen = {}; // the policies and the pin, until the server has them
  #asked = {};
  #timer = null;
  #dragged = false;

  // `questions` gives the body of each topic's question as it stands, or null for none.
  constructor(store, server, data, questions, onAnswer) {
    Object.assign(this, { store, server, data, questions, onAnswer });
  }

  get unsaved() {
    return this.store.revision !== null && this.store.revision !== this.data.revision;
  }

  get policies() {
    return this.chosen.policies ?? this.data.chosen;
  }

  get pinned() {
    return this.chosen.pinned ?? this.data.pinned;
  }

  // All that every answer depends on.
  get version() {
    return JSON.stringify([this.store.revision, [...this.policies].sort()]);
  }

  send() {
    this.stop();
    const { revision, step, draft, model, originInUse } = this.store;
    if (this.unsaved && !(this.server.isAsking("edit") && this.#asked.edit === revision)) {
      this.#asked.edit = revision;
      const rows = rowsFromDraft(model, draft);
      this.server.ask("edit", { revision, step, origin: draft.origin, originInUse, rows });
    }
    for (const [topic, body] of Object.entries(this.questions())) this.#ask(topic, body);
  }

  async choose(name, value) {
    this.chosen[name] = value;
    const done =
      name === "pinned" ? this.server.ask("pin", value) : this.server.set({ policies: value.join() });
    this.send();
    await done;
    delete this.chosen[name];
  }

  sendAfterTyping() {
    this.stop();
    this.#timer = setTimeout(() => this.send(), TYPING_PAUSE_MS);
  }

  // A request abandons the work on the one before, so a drag sends its next only when that is answered.
  sendWhileDragging() {
    if (this.server.isAsking("results")) this.#dragged = true;
    else this.send();
  }

  stop() {
    clearTimeout(this.#timer);
    this.#dragged = false;
  }

  async #ask(topic, body) {
    const {
      version,
      store: { revision },
    } = this;
    const asked = JSON.stringify([version, body]);
    if (asked === this.#asked[topic]) return;
    this.#asked[topic] = asked;
    if (!body) return this.server.cancel(topic);
    const answer = await this.server.ask(topic, body).catch(({ message }) => ({ message }));
    this.answers[topic] = { ...answer, version, revision, question: body.question };
    if (this.#dragged) this.send();
    this.onAnswer();
  }
}
