// The editor's line to the server. Each message is whole, since a later one may overtake it.

import { rowsFromDraft } from "./draft.js";

const TYPING_PAUSE_MS = 350;
const LONGEST_LAG_MS = 1000;

export class Line {
  // `asked` gives what is to be computed, as it stands when a message goes out.
  constructor(store, asked) {
    Object.assign(this, { store, asked, server: null, serial: 0, sent: null, timer: null, dragging: false, wishes: {}, wishedAt: 0 });
  }

  get unsaved() {
    return this.store.revision !== null && this.store.revision !== this.server.data.revision;
  }

  get pending() {
    return this.unsaved || Object.keys(this.wishes).length > 0;
  }

  // The latest answer of this part, even if it is out of date, unless it is about another instance.
  answer(part) {
    const answer = window.osmtResults?.[part];
    return answer?.epoch === this.store.epoch ? answer : null;
  }

  isCurrent(answer) {
    return answer?.revision === this.store.revision && answer.serial >= this.wishedAt;
  }

  receive(server) {
    if (server.data.epoch !== this.server?.data.epoch) Object.assign(this, { wishes: {}, wishedAt: 0, serial: 0 });
    if (server.data.serial >= this.wishedAt) this.wishes = {};
    this.server = server;
  }

  send() {
    this.stop();
    const { epoch, revision, step, draft } = this.store;
    const content = { epoch, revision, step, asked: this.asked() };
    if (this.sent === JSON.stringify(content)) return;
    this.sent = JSON.stringify(content);
    this.serial = Math.max(Date.now(), this.serial + 1, this.server.data.serial + 1);
    const rows = this.unsaved ? rowsFromDraft(draft) : null;
    this.server.setStateValue("message", JSON.stringify({ ...content, serial: this.serial, wishes: this.wishes, rows }));
  }

  // Something for the server to do once, such as pinning. It is repeated until the server has seen it.
  wish(wishes) {
    Object.assign(this.wishes, wishes);
    this.sent = null;
    this.send();
    this.wishedAt = this.serial;
  }

  sendAfterTyping() {
    this.stop();
    this.timer = setTimeout(() => this.send(), TYPING_PAUSE_MS);
  }

  // A message abandons the work on the one before, so a drag sends its next only when that is answered.
  sendWhileDragging() {
    if (this.answer("results")?.serial >= this.serial) this.send();
    else if (!this.dragging) {
      this.stop();
      Object.assign(this, { dragging: true, timer: setTimeout(() => this.send(), LONGEST_LAG_MS) });
    }
  }

  stop() {
    clearTimeout(this.timer);
    this.dragging = false;
  }
}
