"use strict";

const DRAG_PIXELS = 4;
const PAGE_PIXELS = 950; // fits both A4 and Letter
const TYPE_SIZES = [12, 11, 10, 9, 8, 7];
let picked = null;

function pick(vehicle) {
  picked = vehicle === picked ? null : vehicle;
  document.body.classList.toggle("picking", picked !== null);
  for (const element of document.querySelectorAll("[data-vehicle]")) {
    const isPicked = element.dataset.vehicle === picked;
    element.classList.toggle("picked", isPicked);
    if (element.tagName === "DETAILS") element.open = isPicked;
  }
  declutter();
}

// A label that would cover another waits until the map is zoomed in. The stop's tooltip has it meanwhile.
function declutter() {
  const labels = [...document.querySelectorAll("#map:not(.crowded) text, #map .picked text, #depot text")].reverse();
  const boxes = labels.map((label) => label.getBoundingClientRect()), shown = [];
  boxes.forEach((box, index) => {
    const isCovered = shown.some((other) =>
      box.left < other.right && other.left < box.right && box.top + 2 < other.bottom && other.top + 2 < box.bottom);
    labels[index].style.visibility = isCovered ? "hidden" : "";
    if (!isCovered) shown.push(box);
  });
}

function vehicleOf(element) {
  return element.closest("[data-vehicle]")?.dataset.vehicle ?? null;
}

function steer(map) {
  const view = map.viewBox.baseVal;
  const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
  const unit = () => 1 / map.getScreenCTM().a;
  const middle = () => ({ x: view.x + view.width / 2, y: view.y + view.height / 2 });

  function keepLabelSize() {
    map.style.setProperty("--unit", unit());
    declutter();
  }

  function zoom(factor, centre) {
    const scale = Math.min(Math.max(view.width / factor, whole.width / 200), 2 * whole.width) / view.width;
    view.x = centre.x + (view.x - centre.x) * scale;
    view.y = centre.y + (view.y - centre.y) * scale;
    view.width *= scale;
    view.height *= scale;
    keepLabelSize();
  }

  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), pointer);
  }, { passive: false });

  let press = null;
  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { event, x: view.x, y: view.y, isDrag: false };
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    if (press === null) return;
    const right = event.clientX - press.event.clientX, down = event.clientY - press.event.clientY;
    press.isDrag ||= Math.hypot(right, down) > DRAG_PIXELS;
    if (press.isDrag) Object.assign(view, { x: press.x - right * unit(), y: press.y - down * unit() });
  });
  map.addEventListener("pointerup", () => {
    if (press !== null && !press.isDrag) {
      pick(vehicleOf(press.event.target));
      showInList();
    }
    press = null;
  });
  map.addEventListener("pointercancel", () => { press = null; });

  document.getElementById("zoom-in").addEventListener("click", () => zoom(1.6, middle()));
  document.getElementById("zoom-out").addEventListener("click", () => zoom(1 / 1.6, middle()));
  document.getElementById("reset").addEventListener("click", () => {
    Object.assign(view, whole);
    keepLabelSize();
    pick(null);
  });
  new ResizeObserver(keepLabelSize).observe(map.parentElement);
}

function showInList() {
  const row = document.querySelector("#vehicles .picked");
  if (row === null) return;
  const list = row.closest(".scroll");
  list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

// Each vehicle's list gets the largest type with which it fits on one page.
function fitPages() {
  document.body.classList.add("measuring");
  let pages = [...document.querySelectorAll(".page")];
  for (const size of TYPE_SIZES) {
    for (const page of pages) page.style.setProperty("--size", `${size}px`);
    pages = pages.filter((page) => page.offsetHeight > PAGE_PIXELS);
  }
  document.body.classList.remove("measuring");
}

window.addEventListener("beforeprint", fitPages);
document.getElementById("vehicles").addEventListener("click", (event) => pick(vehicleOf(event.target)));
document.addEventListener("keydown", (event) => { if (event.key === "Escape") pick(null); });
const map = document.getElementById("map");
if (map !== null) steer(map);
