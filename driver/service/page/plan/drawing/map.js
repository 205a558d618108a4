// The map, drawn and steered as the report's is.
import { button, classes, el, refill, stateCard, svg } from "../../common/dom.js";
import { joined } from "../../common/words.js";
import { orderName, vehicleName } from "../orders.js";
import { ordersOf } from "../session.js";
import { markPicked } from "./marks.js";
import { drawTiles } from "./tiles.js";

const STREET_WIDTHS = [3, 2.2, 1.4, 0.6];
const CROWDED_STOPS = 200;

export function mapPanel(session) {
  const frame = el("div", { id: "frame" });
  let map = null;

  session.on("view", () => {
    const { view } = session;
    if (view === null) return;
    if (view.map === null)
      return refill(frame, stateCard("There is no map", el("p", {}, "The orders have no coordinates.")));
    // The zoom is kept for as long as the places stay where they are.
    if (map === null || String(map.size) !== String(view.map.size)) map = new RouteMap(session, frame);
    map.draw(view);
  });
  session.on("pick", () => map?.pick());
  return frame;
}

class RouteMap {
  #session;
  #element;
  #showMarked;
  #layers = {
    tiles: svg("g"),
    streets: svg("g"),
    routes: svg("g"),
    depot: svg("g", { id: "depot" }),
    labels: svg("g", { id: "labels" }),
  };

  constructor(session, frame) {
    const { size, credit, projection } = session.view.map;
    const tiles = projection === null ? null : session.guide.tiles;
    this.size = size;
    this.#session = session;
    this.#element = svg(
      "svg",
      { id: "map", viewBox: `0 0 ${size.join(" ")}`, role: "img", "aria-label": "The routes" },
      Object.values(this.#layers),
    );
    const tools = el(
      "div",
      { id: "tools" },
      button("+", null, { id: "zoom-in", "aria-label": "Zoom in" }),
      button("−", null, { id: "zoom-out", "aria-label": "Zoom out" }),
      button("Show all", null, { id: "reset" }),
    );
    refill(frame, this.#element, tools, el("span", { class: "credit" }, joined(credit, tiles?.credit)));
    const moved = () => tiles !== null && drawTiles(this.#layers.tiles, tiles.url, session.view.map.projection);
    this.#showMarked = window.steer(this.#element, (stop, target) => this.#clicked(stop, target), moved);
  }

  #clicked(stop, target) {
    if (stop !== null) this.#session.pickStop(stop.dataset.stop);
    else this.#session.toggleVehicle(target.closest("[data-vehicle]")?.dataset.vehicle ?? null);
  }

  draw(view) {
    const used = view.vehicles.filter((vehicle) => vehicle.route !== null);
    const streets = view.map.streets.map((d, rank) =>
      svg("path", { class: "street", d, "stroke-width": STREET_WIDTHS[rank] }),
    );
    const leftOut = view.left_out.map((order) =>
      marker(order, "unserved", orderName(order), `${orderName(order)}: left out`),
    );
    this.#element.classList.toggle("crowded", view.customers > CROWDED_STOPS);
    refill(this.#layers.streets, streets.reverse());
    refill(this.#layers.routes, used.map(lines), used.map(stops), leftOut);
    refill(
      this.#layers.depot,
      view.map.depots.map((depot) => place(depot, "stop", { label: depot.id }, depot.id)),
    );
  }

  pick() {
    const { vehicle } = this.#session.picked;
    markPicked(this.#element, this.#session.picked);
    this.#element.classList.toggle("picking", Boolean(this.#session.vehicle(vehicle)?.route));
    if (this.#element.clientWidth > 0) this.#showMarked();
  }
}

function group(kind, vehicle, ...children) {
  return svg("g", { class: kind, data: { vehicle: vehicle.name }, style: { "--own": vehicle.colour } }, children);
}

function lines(vehicle) {
  const { line, ends, arrows } = vehicle.route;
  return group(
    "route",
    vehicle,
    svg("title", {}, vehicleName(vehicle)),
    ends.map((points) => svg("polyline", { class: "ends", points })),
    ["reach", "legs"].map((kind) => svg("polyline", { class: kind, points: line })),
    arrows.map((at) => svg("path", { class: "arrow main", d: "M-4-4 5 0-4 4z", style: { "--at": at } })),
  );
}

function stops(vehicle) {
  const markers = ordersOf(vehicle).map((call) => {
    const tip = joined(orderName(call), vehicleName(vehicle), call.time);
    return marker(call, classes({ broken: call.faults.length > 0 }), `${call.order}. ${call.customer || call.id}`, tip);
  });
  return group("stops", vehicle, markers);
}

function marker(order, kind, label, tip) {
  return place(order, `stop ${kind}`, { stop: order.id, label }, tip);
}

function place({ at }, kind, data, tip) {
  return svg("path", { class: kind, d: `M${at.join(",")}h.001`, data }, svg("title", {}, tip));
}
