// How orders and vehicles are named, wherever they are listed.
import { el } from "../common/dom.js";
import { joined } from "../common/words.js";

export const orderName = (order) => joined(order.id, order.customer);

export function vehicleName({ name, driver }) {
  return joined(/^\d+$/.test(name) ? `Vehicle ${name}` : name, driver !== name && driver);
}

// A line that picks its order out, and can be dragged by its grip. `list` tells it from the order's other lines.
export function orderLine(session, list, order, ...children) {
  const properties = {
    class: order.id === session.picked.stop ? "order marked" : "order",
    role: "button",
    tabindex: 0,
    data: { stop: order.id, focus: `${list} ${order.id}` },
    onclick: () => session.pickStop(order.id),
    onkeydown: (event) => pressOnEnter(event),
  };
  const grip = el("span", { class: "grip", "aria-hidden": "true" }, session.canMove(order.id) ? "⠿" : "");
  return el("div", properties, grip, children);
}

export function pressOnEnter(event) {
  if (event.target !== event.currentTarget || (event.key !== "Enter" && event.key !== " ")) return;
  event.preventDefault();
  event.currentTarget.click();
}
