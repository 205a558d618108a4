// What a move would cost and break, kept up to date while its place is being chosen.
import { pause } from "../../common/api.js";
import { el, refill } from "../../common/dom.js";
import { sentence } from "../../common/words.js";

const SETTLE_MILLISECONDS = 40;
const MOST_FAULTS = 3;

export class PriceTag {
  element = el("div", { class: "price", role: "status" });
  #session;
  #editor;
  #asking = new AbortController();

  constructor(session, editor) {
    this.#session = session;
    this.#editor = editor;
  }

  say(text) {
    this.#asking.abort();
    refill(this.element, el("p", { class: "quiet" }, text));
  }

  async show(stop, place) {
    this.say("Pricing…");
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    await pause(SETTLE_MILLISECONDS);
    try {
      const { answer, faults } = await this.#editor.price(stop, place, signal);
      const added = faults.filter((fault) => !this.#session.info.faults.includes(fault));
      const lines = added.slice(0, MOST_FAULTS).map((fault) => el("small", { class: "bad" }, sentence(fault)));
      refill(this.element, el("b", { class: added.length > 0 ? "answer bad" : "answer" }, answer), lines);
    } catch (error) {
      if (!signal.aborted) refill(this.element, el("p", { class: "bad" }, error.message));
    }
  }
}
