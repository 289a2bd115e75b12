// The caller's microphone. It stays open between turns, so that a quick answer loses nothing, but sound is sent
// only during a turn.

import { byId } from "./dom.js";
import { listen } from "./sound.js";

export class Microphone {
  #opened = null; // a promise of the function that closes it
  #turn = null; // while listening, how many pieces have come
  #send;

  /** `send` takes a message for the server, or samples. */
  constructor(send) {
    this.#send = send;
  }

  get isOpen() {
    return Boolean(this.#opened);
  }

  get isListening() {
    return this.#turn !== null;
  }

  async startTurn() {
    this.#turn = this.isOpen ? -1 : 0; // the piece that is under way holds the end of the prompt
    const opened = (this.#opened ??= listen((samples, rate) => opened === this.#opened && this.#take(samples, rate)));
    try {
      await opened;
    } catch (problem) {
      this.close();
      throw problem;
    }
    this.#draw();
  }

  endTurn() {
    this.#turn = null;
    this.#draw();
  }

  close() {
    this.#opened?.then((stop) => stop(), () => {});
    this.#opened = null;
    this.endTurn();
  }

  #take(samples, rate) {
    if (!this.isListening || ++this.#turn < 1) return;
    if (this.#turn === 1) this.#send({ rate });
    this.#send(samples);
    byId("speak").style.setProperty("--level", Math.min(1, 2 * Math.max(...samples)));
  }

  #draw() {
    byId("speak").ariaPressed = this.isListening;
    byId("speak-label").textContent = this.isListening ? "Listening…" : "Speak";
  }
}
