// The plan that is open: its newest state from the server, and what is picked out in it.
import { get, pause } from "../common/api.js";
import { isActive } from "../common/plans.js";

const LOOK_MILLISECONDS = 2000;
const REDRAW_MILLISECONDS = 400;
const HELD_SECONDS = 20;

// A replanning shows the plan before it until it has its own.
const showsItsParent = (info) => info.made_by === "replan" && info.figures === null;

// Its events are "view" for other routes, "info" for anything else about the plan, and "pick".
export class Session extends EventTarget {
  info = null;
  view = null;
  problem = null;
  children = [];
  foreign = []; // of those, the ones that were made elsewhere while this was open
  isGone = false;
  isBusy = false;
  picked = { vehicle: null, stop: null };
  stops = new Map(); // by id: the order, and its vehicle or null
  #following = new AbortController();

  constructor(guide, signal) {
    super();
    Object.assign(this, { guide, signal });
    signal.addEventListener("abort", () => this.#following.abort());
  }

  get path() {
    return `plans/${this.info.id}`;
  }

  get isStandIn() {
    return showsItsParent(this.info);
  }

  get canChange() {
    return this.view !== null && !isActive(this.info) && !this.isStandIn && !this.isGone;
  }

  async open(id) {
    const { signal } = this;
    const [info, children] = await Promise.all([get(`plans/${id}`, { signal }), get(`plans?parent=${id}`, { signal })]);
    const [view, problem] = await Promise.all([
      this.#viewOf(info),
      this.problem ?? get(`problems/${info.problem}`, { signal }),
    ]);
    this.#following.abort();
    this.#following = new AbortController();
    Object.assign(this, { problem, children, foreign: [], isGone: false });
    history.replaceState(null, "", `#/plans/${id}`);
    this.#show(info, view);
    this.#follow(this.#following.signal);
  }

  async #viewOf(info) {
    if (info.figures === null && !showsItsParent(info)) return null;
    const id = showsItsParent(info) ? info.parent : info.id;
    return get(`plans/${id}/view`, { signal: this.signal }).catch((error) => {
      if (error.status === 409 || error.status === 404) return null;
      throw error;
    });
  }

  #show(info, view) {
    const served = (view?.vehicles ?? []).flatMap((vehicle) => ordersOf(vehicle).map((order) => ({ order, vehicle })));
    const leftOut = (view?.left_out ?? []).map((order) => ({ order, vehicle: null }));
    Object.assign(this, { info, view, stops: new Map([...served, ...leftOut].map((stop) => [stop.order.id, stop])) });
    this.picked = this.#placeOf(this.picked.vehicle, this.picked.stop);
    this.announce("view", "info", "pick");
  }

  async #follow(signal) {
    while (!signal.aborted && !this.isGone) {
      await pause(isActive(this.info) ? REDRAW_MILLISECONDS : LOOK_MILLISECONDS);
      try {
        if (!document.hidden || isActive(this.info)) await this.look(signal);
      } catch (error) {
        if (error.status === 404) this.#setGone();
        else await pause(LOOK_MILLISECONDS);
      }
    }
  }

  async look(signal = this.#following.signal) {
    const { id, revision } = this.info;
    const paths = [`plans/${id}?wait=${HELD_SECONDS}&after=${revision}`, `plans?parent=${id}`];
    const [info, children] = await Promise.all(paths.map((path) => get(path, { signal })));
    await this.take(info);
    const unknown = children.filter((child) => !this.children.some((known) => known.id === child.id));
    if (signal.aborted || this.isBusy || unknown.length === 0) return;
    Object.assign(this, { children, foreign: unknown });
    this.announce("info");
  }

  // Replies may cross, so one that is older than what is shown is dropped.
  async take(info) {
    const isNews = () => info.id === this.info.id && info.revision > this.info.revision;
    const routesOf = (plan) => JSON.stringify([plan.figures, plan.status]);
    if (!isNews()) return;
    if (routesOf(info) === routesOf(this.info)) {
      this.info = info;
      return this.announce("info");
    }
    const view = await this.#viewOf(info);
    if (isNews()) this.#show(info, view ?? this.view);
  }

  #setGone() {
    this.isGone = true;
    this.announce("info");
  }

  vehicle(name) {
    return this.view?.vehicles.find((vehicle) => vehicle.name === name);
  }

  pickStop(stop) {
    this.picked = this.#placeOf(this.picked.vehicle, stop);
    this.announce("pick");
  }

  // The one that is picked already is let go.
  toggleVehicle(vehicle) {
    this.picked = this.#placeOf(vehicle === this.picked.vehicle ? null : vehicle, null);
    this.announce("pick");
  }

  #placeOf(vehicle, stop) {
    if (this.stops.has(stop)) return { vehicle: this.stops.get(stop).vehicle?.name ?? null, stop };
    return { vehicle: this.vehicle(vehicle) ? vehicle : null, stop: null };
  }

  isPinned(kind, name) {
    return this.info.pins[kind].map(String).includes(name);
  }

  canMove(stop) {
    return this.canChange && this.stops.has(stop) && !this.stops.get(stop).order.is_settled;
  }

  on(names, listener) {
    for (const name of names.split(" ")) this.addEventListener(name, listener);
  }

  announce(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
  }
}

export function ordersOf(vehicle) {
  return vehicle.route?.calls.filter((call) => call.is_order) ?? [];
}
