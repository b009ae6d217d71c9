// The browser's end of the one channel to the server; shell/components.py is the other. It needs no DOM.

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 4000;

export class Channel {
  #open = new Map(); // from a topic to its latest request, until that is answered in full
  #lastId = 0;
  #sent = 0;
  #timer = null;
  #waiting = [];
  #isClosed = false;

  // `send(text)` may lose its message, as Streamlit does while its socket is down. `onBusy` hears whether any request is open.
  constructor(about, send, onBusy = () => {}) {
    Object.assign(this, { about, send, onBusy, name: null });
  }

  // Resolves with the answer, or rejects with the server's words. A newer request on the topic cancels this
  // one, which then never settles. `onPartial` gets the answers that come before the last.
  ask(topic, body, onPartial) {
    return new Promise((resolve, reject) => {
      this.#lastId = Math.max(Date.now(), this.#lastId + 1);
      this.#open.delete(topic); // the server acts in this order
      this.#open.set(topic, { id: this.#lastId, body, heard: false, resolve, reject, onPartial });
      this.#sendIn(0);
    });
  }

  // Changes settings, given as an address writes them.
  set(settings) {
    return this.ask("set", { ...this.#open.get("set")?.body, ...settings });
  }

  cancel(topic) {
    if (this.#open.delete(topic)) this.#sendIn(0);
  }

  isAsking(topic) {
    return this.#open.has(topic);
  }

  get allHeard() {
    return [...this.#open.values()].every(({ heard }) => heard);
  }

  whenAllHeard(work) {
    this.#waiting.push(work);
  }

  // A restarted server has another name for the channel, and has heard nothing.
  connect(name) {
    if (name === this.name) return;
    this.name = name;
    for (const request of this.#open.values()) request.heard = false;
    if (this.#open.size) this.#sendIn(0);
  }

  receive(answer) {
    const request = this.#open.get(answer.topic);
    if (answer.channel !== this.name || answer.id !== request?.id) return;
    request.heard = true;
    if ("partial" in answer) request.onPartial?.(answer.partial);
    if (answer.done) {
      this.#open.delete(answer.topic);
      this.onBusy(this.#open.size > 0);
      if ("error" in answer) request.reject(new Error(answer.error));
      else request.resolve(answer.value);
    }
    if (this.allHeard) for (const work of this.#waiting.splice(0)) work();
  }

  // Nothing is sent after this. A view can still ask as it goes, as when a cell that is removed loses the focus.
  close() {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#open.clear();
  }

  // Sends the open requests after `delay` milliseconds, and again and again until the server has heard them.
  #sendIn(delay) {
    if (this.#isClosed) return;
    this.onBusy(this.#open.size > 0);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (delay && this.allHeard) return;
      const topics = Object.fromEntries(
        [...this.#open].map(([topic, { id, body }]) => [topic, { id, body }]),
      );
      this.send(JSON.stringify({ channel: this.name, about: this.about, topics, sent: ++this.#sent }));
      this.#sendIn(Math.min(2 * delay || FIRST_RETRY_MS, LONGEST_RETRY_MS));
    }, delay);
  }
}
