// All about the order that is picked, and what can be done with it.
import { button, el, refill } from "../common/dom.js";
import { sentence } from "../common/words.js";
import { askWhereTo } from "./changing/moving.js";
import { askForEvents } from "./changing/replanning.js";
import { orderName, vehicleName } from "./orders.js";

const CLEAR_PIXELS = 16;

export function stopCard(session, editor) {
  const card = el("section", { id: "stop-card", class: "card", "aria-label": "The picked order", hidden: true });
  session.on("info pick", () => {
    const stop = session.stops.get(session.picked.stop);
    card.hidden = stop === undefined;
    if (stop === undefined) return;
    const close = button("×", () => session.pickStop(null), { class: "plain", "aria-label": "Close" });
    const troubles = [stop.order.reason, stop.order.late, ...(stop.order.faults ?? [])].filter(Boolean);
    refill(
      card,
      el("div", { class: "row" }, el("h2", {}, orderName(stop.order)), close),
      el(
        "div",
        { class: "facts" },
        troubles.map((text) => el("p", { class: "bad" }, sentence(text))),
        el("dl", {}, factsOf(stop)),
      ),
      actionsFor(session, editor, stop),
    );
    keepClearOfItsStop(card);
  });
  return card;
}

function keepClearOfItsStop(card) {
  const spot = document.querySelector("#map .marked")?.getBoundingClientRect();
  card.classList.remove("aside");
  const { right, bottom } = card.getBoundingClientRect();
  card.classList.toggle(
    "aside",
    spot !== undefined && spot.left < right + CLEAR_PIXELS && spot.top < bottom + CLEAR_PIXELS,
  );
}

function factsOf({ order, vehicle }) {
  const served =
    vehicle === null
      ? []
      : [
          ["Vehicle", `${vehicleName(vehicle)}, stop ${order.order}`],
          ["Time", order.time],
        ];
  const facts = [...served, ["Window", order.window], ["Address", order.address], ...order.facts];
  return facts
    .filter(([, text]) => text)
    .map(([name, text]) => [el("dt", {}, name), el("dd", { class: "message" }, text)]);
}

function actionsFor(session, editor, { order, vehicle }) {
  const { id } = order;
  if (order.is_settled) return el("p", { class: "quiet" }, "It is done, or its vehicle is on the way there.");
  const action = (text, onclick, focus = text) =>
    button(text, onclick, { disabled: !session.canMove(id), data: { focus } });
  return el(
    "div",
    { class: "row" },
    action(vehicle === null ? "Give to…" : "Move…", () => askWhereTo(session, editor, id), "move"),
    vehicle !== null &&
      action(session.isPinned("stops", id) ? "Unpin" : "Pin", () => editor.togglePin("stops", id), "pin"),
    action("Cancel order…", () => askForEvents(session, editor, { cancel: id })),
  );
}
