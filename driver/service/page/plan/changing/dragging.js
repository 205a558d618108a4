// Dragging an order from a list, the timeline or the map to any of them, by mouse or by finger.
import { el } from "../../common/dom.js";
import { orderName, vehicleName } from "../orders.js";
import { PriceTag } from "./prices.js";

const DRAG_PIXELS = 6;
const EDGE = { pixels: 28, step: 10, milliseconds: 30 }; // where a list scrolls by itself, and how fast

export function allowDragging(work, session, editor) {
  work.addEventListener(
    "pointerdown",
    (event) => {
      const source = event.target.closest("[data-stop]");
      if (event.button !== 0 || source === null || !isHandle(source, event) || !session.canMove(source.dataset.stop))
        return;
      event.stopPropagation(); // or the map would move too
      follow(event, () => new Drag(session, editor, source.dataset.stop));
    },
    { capture: true },
  );
}

// Elsewhere a drag moves the map, or a finger scrolls the list.
function isHandle(source, { target, pointerType }) {
  if (source.closest("#map") !== null) return source.classList.contains("marked");
  return pointerType === "mouse" || source.closest("#timeline") !== null || target.classList.contains("grip");
}

function follow(press, begin) {
  const pressing = new AbortController();
  const on = (name, listener) => window.addEventListener(name, listener, { signal: pressing.signal, capture: true });
  let drag = null;

  function end(isDropped) {
    pressing.abort();
    return drag?.end(isDropped);
  }

  on("pointermove", ({ clientX: x, clientY: y, pointerId }) => {
    if (pointerId !== press.pointerId) return;
    if (Math.hypot(x - press.clientX, y - press.clientY) > DRAG_PIXELS) drag ??= begin();
    drag?.moveTo(x, y);
  });
  on("pointerup", () => end(true));
  on("pointercancel", () => end(false));
  on("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    end(false);
  });
}

class Drag {
  #session;
  #editor;
  #stop;
  #tag;
  #ghost;
  #heading = el("span");
  #target = null;
  #pointer = null;
  #scroller = setInterval(() => this.#scrollAtEdge(), EDGE.milliseconds);

  constructor(session, editor, stop) {
    this.#session = session;
    this.#editor = editor;
    this.#stop = stop;
    this.#tag = new PriceTag(session, editor);
    this.#ghost = el(
      "div",
      { id: "ghost", class: "card" },
      el("b", {}, orderName(session.stops.get(stop).order)),
      this.#heading,
      this.#tag.element,
    );
    this.#describe();
    document.body.append(this.#ghost);
    document.body.classList.add("dragging");
  }

  moveTo(x, y) {
    const { offsetWidth: width, offsetHeight: height } = this.#ghost;
    const top = y + height + 40 < window.innerHeight ? y + 20 : y - height - 20;
    this.#ghost.style.translate = `${Math.min(x + 16, window.innerWidth - width - 4)}px ${top}px`;
    this.#pointer = { x, y };
    const target = this.#targetAt(x, y);
    if (JSON.stringify(target?.place) === JSON.stringify(this.#target?.place)) return;
    this.#target?.element.removeAttribute("data-drop");
    this.#target = target;
    target?.element.setAttribute("data-drop", target.side);
    this.#describe();
  }

  #describe() {
    if (this.#target === null) {
      this.#heading.textContent = "";
      return this.#tag.say("Drop it on a vehicle, or between two stops.");
    }
    const { place, side } = this.#target;
    const where = side === "best" ? "at its best place" : `${side} ${place[side]}`;
    this.#heading.textContent = `To ${vehicleName(this.#session.vehicle(place.to))}, ${where}`;
    this.#tag.show(this.#stop, place);
  }

  #targetAt(x, y) {
    const under = document.elementFromPoint(x, y);
    const holder = under?.closest("[data-vehicle]");
    if (!holder || under.closest("[data-stop]")?.dataset.stop === this.#stop) return null;
    const to = holder.dataset.vehicle;
    const [along, position] = under.closest(".track") === null ? [middleY, y] : [middleX, x];
    const isOrdered = under.closest(".track, #route") !== null;
    const isOpen = ({ dataset }) => dataset.stop !== this.#stop && this.#session.canMove(dataset.stop);
    const others = isOrdered ? [...holder.querySelectorAll("[data-stop]")].filter(isOpen) : [];
    if (others.length === 0) return { element: holder, side: "best", place: { to } };
    const next = others.find((other) => along(other) > position);
    const [element, side] = next === undefined ? [others.at(-1), "after"] : [next, "before"];
    return { element, side, place: { to, [side]: element.dataset.stop } };
  }

  #scrollAtEdge() {
    const { x, y } = this.#pointer;
    const list = document.elementFromPoint(x, y)?.closest("#lists, #timeline");
    if (!list) return;
    const { top, bottom } = list.getBoundingClientRect();
    list.scrollTop += EDGE.step * ((y > bottom - EDGE.pixels) - (y < top + EDGE.pixels));
    this.moveTo(x, y);
  }

  async end(isDropped) {
    clearInterval(this.#scroller);
    this.#tag.say("");
    this.#ghost.remove();
    this.#target?.element.removeAttribute("data-drop");
    document.body.classList.remove("dragging");
    if (isDropped && this.#target !== null) await this.#editor.move(this.#stop, this.#target.place);
  }
}

function middleX(element) {
  const { left, right } = element.getBoundingClientRect();
  return (left + right) / 2;
}

function middleY(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return (top + bottom) / 2;
}
