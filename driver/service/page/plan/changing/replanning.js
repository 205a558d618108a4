// Planning again: after something has happened, or afresh around the pins.
import { openDialog } from "../../common/dialogs.js";
import { button, el, labelled, select } from "../../common/dom.js";
import { effortField } from "../../common/effort.js";
import { counted } from "../../common/words.js";
import { orderName, vehicleName } from "../orders.js";
import { newOrders } from "./new_orders.js";

const USUAL_SECONDS = { replanning: 5, afresh: 15 };

export function askToSolveAgain(session, editor) {
  const { stops, routes } = session.info.pins;
  const effort = effortField(session.guide, USUAL_SECONDS.afresh);
  const pinned = `You have pinned ${counted(stops.length, "order")} and ${counted(routes.length, "route")}.`;
  const words = `${pinned} A pinned order keeps its vehicle, and a pinned route keeps its stops in their order. All else may change.`;
  const submit = () => editor.replan({ move_cost: 0, time_limit: effort.seconds() });
  return openDialog({
    title: "Solve the rest again",
    content: [el("p", {}, words), effort.element],
    action: "Solve",
    submit,
  });
}

// `first` may name a vehicle as `broken` or `late`, or an order as `cancel`.
export function askForEvents(session, editor, first = {}) {
  const { view } = session;
  const vehicles = view.vehicles
    .filter((vehicle) => !vehicle.is_broken)
    .map((vehicle) => [vehicle.name, vehicleName(vehicle)]);
  const orders = [...session.stops.values()].map(({ order }) => [order.id, orderName(order)]);
  orders.sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
  const now = el("input", { type: "text", value: view.now?.[1] ?? "", placeholder: "Such as 10:30" });
  const minutes = () =>
    el("input", { type: "number", min: 0, required: true, placeholder: "Minutes", "aria-label": "Minutes late" });
  const broken = chooser("Take a vehicle out", vehicles, first.broken);
  const late = chooser("A vehicle is late", vehicles, first.late, minutes);
  const cancelled = chooser("Cancel an order", orders, first.cancel);
  const added = newOrders(session.problem);
  const effort = effortField(session.guide, USUAL_SECONDS.replanning);
  const content = [
    el("p", { class: "quiet" }, "Stops keep their vehicles unless a change is worth it, and what is pinned stays."),
    labelled("Time now", now, "What has begun by then is done. Leave it blank if nobody has left yet."),
    [broken, late, cancelled, added, effort].map((part) => part.element),
  ];
  const submit = () =>
    editor.replan({
      now: now.value.trim() || null,
      broken: [...broken.chosen.keys()],
      late: Object.fromEntries([...late.chosen].map(([vehicle, input]) => [vehicle, Number(input.value)])),
      cancel: [...cancelled.chosen.keys()],
      add: added.rows(),
      time_limit: effort.seconds(),
    });
  return openDialog({ title: "Replan the day", content, action: "Replan", submit, kind: "events" });
}

// A list from which several are chosen. `chosen` has each one's own input, if `makeInput` makes one.
function chooser(label, choices, first, makeInput = () => null) {
  const chosen = new Map();
  const lines = el("div");
  const list = select([["", "Choose…"], ...choices], { onchange: () => add(list.value) });

  function add(value) {
    list.value = "";
    if (value === "" || chosen.has(value)) return;
    const [, text] = choices.find(([each]) => each === value);
    const drop = () => {
      chosen.delete(value);
      line.remove();
    };
    chosen.set(value, makeInput());
    const line = el(
      "div",
      { class: "row chosen" },
      el("b", {}, text),
      chosen.get(value),
      button("×", drop, { class: "plain", "aria-label": `Remove ${text}` }),
    );
    lines.append(line);
  }

  add(first ?? "");
  return { element: el("div", {}, labelled(label, list), lines), chosen };
}
