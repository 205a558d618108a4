// The vehicles, and the stops of the one that is picked.
import { button, chip, classes, el, refill } from "../common/dom.js";
import { amount, hoursText, joined, sentence } from "../common/words.js";
import { askForEvents } from "./changing/replanning.js";
import { orderLine, orderName, pressOnEnter, vehicleName } from "./orders.js";
import { ordersOf } from "./session.js";

export function vehiclesPanel(session, editor) {
  const panel = el("section", { id: "vehicles", "aria-label": "Vehicles" });
  let shown = {};

  session.on("info pick", () => {
    const { view, picked } = session;
    if (view === null) return;
    const headers = ["Vehicle", "Stops", view.distance_unit || "Distance", view.has_hours ? "Hours" : "Time", "Full"];
    const head = el(
      "div",
      { class: "vehicle head" },
      headers.map((text) => el("span", {}, text)),
    );
    const inUseFirst = view.vehicles.toSorted((one, other) => (one.route === null) - (other.route === null));
    refill(
      panel,
      head,
      inUseFirst.map((vehicle) => [
        vehicleLine(session, vehicle),
        vehicle.name === picked.vehicle && routeOf(session, editor, vehicle),
      ]),
    );
    const isAnother = picked.vehicle !== shown.vehicle || picked.stop !== shown.stop;
    if (isAnother)
      (panel.querySelector(".marked") ?? panel.querySelector(".picked"))?.scrollIntoView({ block: "nearest" });
    shown = picked;
  });
  return panel;
}

function vehicleLine(session, vehicle) {
  const { name, route } = vehicle;
  const isPicked = name === session.picked.vehicle;
  const hasFault = route !== null && (route.faults.length > 0 || route.calls.some((call) => call.faults.length > 0));
  const chips = [
    hasFault && chip("bad", "!", "It breaks a rule"),
    vehicle.is_broken && chip("bad", "out"),
    session.isPinned("routes", name) && chip("", "pinned"),
  ];
  const figures =
    route === null
      ? ["", "", "", ""]
      : [
          amount(ordersOf(vehicle).length),
          amount(route.distance, 1),
          session.view.has_hours && route.hours !== null ? hoursText(route.hours) : amount(route.hours),
          route.fullest === null ? "" : `${amount(100 * route.fullest)}%`,
        ];
  const properties = {
    class: classes({ vehicle: true, picked: isPicked, idle: route === null }),
    role: "button",
    tabindex: 0,
    "aria-expanded": String(isPicked),
    data: { vehicle: name, focus: `vehicle ${name}` },
    style: { "--own": vehicle.colour },
    onclick: () => session.toggleVehicle(name),
    onkeydown: pressOnEnter,
  };
  return el(
    "div",
    properties,
    el("span", { class: "swatch" }, vehicleName(vehicle), " ", chips),
    figures.map((text) => el("span", {}, text)),
  );
}

function routeOf(session, editor, vehicle) {
  const { name, route } = vehicle;
  const action = (text, onclick, focus = text) =>
    button(text, onclick, { disabled: !session.canChange || vehicle.is_broken, data: { focus } });
  const actions = el(
    "div",
    { class: "row" },
    route !== null &&
      action(
        session.isPinned("routes", name) ? "Unpin route" : "Pin route",
        () => editor.togglePin("routes", name),
        "pin",
      ),
    route !== null && action("Is late…", () => askForEvents(session, editor, { late: name })),
    action("Take out…", () => askForEvents(session, editor, { broken: name })),
  );
  if (route === null)
    return el(
      "div",
      { id: "route" },
      el("p", { class: "quiet" }, "It has no stops. Drag one here to use it."),
      actions,
    );
  const breaks = route.breaks ? ` Break: ${route.breaks}.` : "";
  const cost = session.view.cost === null ? "" : ` It costs ${amount(route.cost, 2)}.`;
  const faults = route.faults.map((text) => el("p", { class: "bad" }, sentence(text)));
  const facts = el("p", { class: "quiet" }, route.day + breaks + cost);
  return el(
    "div",
    { id: "route", data: { vehicle: name } },
    facts,
    faults,
    actions,
    route.calls.map((call) => callLine(session, call)),
  );
}

function callLine(session, call) {
  const time = el("span", { class: "time" }, call.time);
  if (!call.is_order)
    return el(
      "div",
      { class: "order quiet" },
      el("span", { class: "grip" }),
      time,
      el("span", {}, joined(call.id, call.purpose)),
    );
  const chips = [
    session.isPinned("stops", call.id) && chip("", "pinned"),
    call.is_settled && chip("good", "✓", "It is done, or the vehicle is on its way there"),
  ];
  const troubles = [...call.faults, call.faults.length === 0 && call.late].filter(Boolean);
  const words = el(
    "span",
    {},
    el("b", {}, `${call.order}. ${orderName(call)} `, chips),
    el("small", { class: "brief" }, joined(call.purpose, call.window, call.address)),
    troubles.map((text) => el("small", { class: "bad" }, sentence(text))),
  );
  return orderLine(session, "route", call, time, words);
}
