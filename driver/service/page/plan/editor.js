// Every change to the open plan, and the way back. A move or a replanning makes a new plan, whose parent is the old one.
import { get, patch, post } from "../common/api.js";
import { button } from "../common/dom.js";
import { hush, tell } from "../common/notices.js";
import { isActive, markUndone, stepOf } from "../common/plans.js";

export class Editor {
  #session;
  #earlierPins = [];
  #laterPins = [];
  #ownPins = null; // as this tab last set them

  constructor(session) {
    this.#session = session;
    // An undo would otherwise wipe out a pin from another tab.
    session.on("info", () => {
      if (!session.isBusy && JSON.stringify(session.info.pins) !== this.#ownPins) this.#forgetPins();
    });
  }

  // `place` has the vehicle as `to`, and perhaps an order as `before` or `after`.
  price(stop, place, signal) {
    return post(`${this.#session.path}/moves`, { stop, ...place, keep: false }, { signal });
  }

  move(stop, place) {
    return this.#alone(async () => {
      const { plan } = await post(`${this.#session.path}/moves`, { stop, ...place });
      const rivals = await this.#advanceTo(plan);
      this.#session.pickStop(stop);
      tell(
        `${plan.step}.${rivals}`,
        button("Undo", () => this.undo()),
      );
    });
  }

  replan(events) {
    const { path, info } = this.#session;
    return this.#alone(async () => {
      const rivals = await this.#advanceTo(await post(`${path}/replans`, { ...events, objective: info.objective }));
      this.#session.toggleVehicle(null);
      document.getElementById("lists").scrollTo(0, 0);
      if (rivals) tell(rivals);
      else hush();
    });
  }

  // It gives a warning if the old plan got another child since this tab last looked.
  async #advanceTo(plan) {
    const known = [plan, ...this.#session.children].map((child) => child.id);
    const [siblings] = await Promise.all([get(`plans?parent=${plan.parent}`), this.#open(plan.id)]);
    const hasRival = siblings.some((sibling) => !known.includes(sibling.id));
    return hasRival ? " Another tab has changed this plan too. Both versions are in the list of plans." : "";
  }

  async #open(id) {
    await this.#session.open(id);
    this.#forgetPins();
  }

  #forgetPins() {
    this.#earlierPins = [];
    this.#laterPins = [];
  }

  // `kind` is "stops" or "routes".
  togglePin(kind, name) {
    const { pins } = this.#session.info;
    const others = pins[kind].filter((each) => String(each) !== name);
    return this.#alone(async () => {
      await this.#setPins({ ...pins, [kind]: others.length < pins[kind].length ? others : [...others, name] });
      this.#earlierPins.push(pins);
      this.#laterPins = [];
    });
  }

  async #setPins(pins) {
    const session = this.#session;
    try {
      await session.take(await patch(session.path, { pins, edition: session.info.edition }));
      this.#ownPins = JSON.stringify(pins);
    } catch (error) {
      if (error.status === 409) await session.look();
      throw error;
    }
  }

  // In words, or null if there is nothing.
  get toUndo() {
    const { info } = this.#session;
    if (this.#earlierPins.length > 0) return "The last pin";
    return info.parent === null || isActive(info) ? null : stepOf(info);
  }

  get toRedo() {
    const [newest] = this.#session.children;
    if (this.#laterPins.length > 0) return "The last pin";
    return newest === undefined ? null : stepOf(newest);
  }

  undo() {
    const { id, parent } = this.#session.info;
    return this.#step(this.toUndo, "Undone", this.#earlierPins, this.#laterPins, async () => {
      await this.#open(parent);
      markUndone(id, true);
    });
  }

  redo() {
    return this.#step(this.toRedo, "Redone", this.#laterPins, this.#earlierPins, async () => {
      await this.#open(this.#session.children[0].id);
      markUndone(this.#session.info.id, false);
    });
  }

  async #step(what, verb, pinsAhead, pinsBehind, toOtherPlan) {
    if (what === null) return;
    await this.#alone(async () => {
      if (pinsAhead.length === 0) {
        await toOtherPlan();
      } else {
        const { pins } = this.#session.info;
        await this.#setPins(pinsAhead.at(-1));
        pinsAhead.pop();
        pinsBehind.push(pins);
      }
      tell(`${verb}. ${what}.`);
    });
  }

  // A second change would start from the same plan as the first, and so lose it.
  async #alone(change) {
    const session = this.#session;
    if (session.isBusy) throw new Error("The last change is still being made. Try again in a moment.");
    session.isBusy = true;
    document.body.classList.add("busy");
    try {
      await change();
    } finally {
      session.isBusy = false;
      document.body.classList.remove("busy");
      session.announce("info");
    }
  }
}
