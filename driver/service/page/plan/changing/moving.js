// Moving an order with the keyboard, or from lists.
import { openDialog } from "../../common/dialogs.js";
import { labelled, select } from "../../common/dom.js";
import { orderName, vehicleName } from "../orders.js";
import { ordersOf } from "../session.js";
import { PriceTag } from "./prices.js";

export async function askWhereTo(session, editor, stop) {
  const { order, vehicle: own } = session.stops.get(stop);
  const vehicles = session.view.vehicles.filter((vehicle) => !vehicle.is_broken);
  const choices = vehicles.map((vehicle) => [
    vehicle.name,
    vehicleName(vehicle) + (vehicle.route === null ? " (not in use)" : ""),
  ]);
  const vehicleList = select(choices, { value: own?.is_broken ? null : own?.name, onchange: listPlaces });
  const placeList = select([], { onchange: () => tag.show(stop, place()) });
  const tag = new PriceTag(session, editor);
  const place = () => ({ to: vehicleList.value, ...JSON.parse(placeList.value) });

  function listPlaces() {
    const ahead = ordersOf(session.vehicle(vehicleList.value)).filter((call) => !call.is_settled && call.id !== stop);
    const places = [
      [{}, "Its best place"],
      ...ahead.map((call) => [{ before: call.id }, `Before ${call.order}. ${orderName(call)}, ${call.time}`]),
      ...ahead.slice(-1).map((call) => [{ after: call.id }, "Last"]),
    ];
    placeList.replaceChildren(...select(places.map(([beside, text]) => [JSON.stringify(beside), text])).children);
    placeList.selectedIndex = 0;
    tag.show(stop, place());
  }

  listPlaces();
  const content = [labelled("Vehicle", vehicleList), labelled("Place", placeList), tag.element];
  await openDialog({
    title: `Move ${orderName(order)}`,
    content,
    action: "Move",
    submit: () => editor.move(stop, place()),
    kind: "moving",
  });
  document.querySelector("#lists .marked")?.focus();
}

// By one place on its own route: -1 is earlier, and 1 later.
export async function nudge(session, editor, stop, step) {
  const { order, vehicle } = session.stops.get(stop);
  const orders = vehicle === null ? [] : ordersOf(vehicle);
  const neighbour = orders[orders.indexOf(order) + step];
  if (neighbour === undefined || neighbour.is_settled) return;
  await editor.move(stop, { to: vehicle.name, [step < 0 ? "before" : "after"]: neighbour.id });
}
