// Find an order by any of its texts.
import { button, el, refill } from "../common/dom.js";
import { amount, joined } from "../common/words.js";
import { orderName, vehicleName } from "./orders.js";

const MOST_FOUND = 8;

// "Café" is found as "cafe".
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export function searchBox(session) {
  const found = el("div", { id: "found" });
  const label = "Find a customer, an order or an address";
  const input = el("input", {
    id: "search",
    type: "search",
    placeholder: label,
    "aria-label": label,
    autocomplete: "off",
    oninput: draw,
  });

  function draw() {
    const words = folded(input.value).split(/\s+/).filter(Boolean);
    const stops = words.length === 0 ? [] : matching(session, words);
    const rest = stops.length - MOST_FOUND;
    refill(
      found,
      stops.slice(0, MOST_FOUND).map(line),
      rest > 0 && el("p", { class: "quiet" }, `And ${amount(rest)} more.`),
      words.length > 0 && stops.length === 0 && el("p", { class: "quiet" }, "No order has those words."),
    );
  }

  function line({ order, vehicle }) {
    const where = vehicle === null ? "Left out" : joined(vehicleName(vehicle), order.time);
    const choose = () => {
      input.value = "";
      draw();
      session.pickStop(order.id);
      document.querySelector("#lists .marked")?.focus();
    };
    return button([el("b", {}, orderName(order)), el("small", {}, joined(where, order.address))], choose, {
      class: "plain line",
    });
  }

  function onkeydown(event) {
    const stations = [input, ...found.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isEnter = event.key === "Enter" && event.target === input;
    if (step !== undefined) stations[stations.indexOf(event.target) + step]?.focus();
    if (isEnter) stations[1]?.click();
    if (step !== undefined || isEnter) event.preventDefault();
  }

  session.on("view", draw);
  return el("div", { id: "finder", role: "search", onkeydown }, input, found);
}

// An order whose id is just what was typed comes first.
function matching(session, words) {
  const textOf = (order) =>
    folded([order.id, order.customer, order.address, ...order.facts.map(([, text]) => text)].join(" "));
  const isExact = ({ order }) => folded(order.id) === words.join(" ");
  const stops = [...session.stops.values()].filter(({ order }) => words.every((word) => textOf(order).includes(word)));
  return stops.sort((one, other) => isExact(other) - isExact(one));
}
