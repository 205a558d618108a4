// Zooming, moving and clicking on the map, by mouse and by fingers.
const DRAG_PIXELS = 4;
const REACH_PIXELS = { mouse: 9, touch: 18 };
const CLOSE = 8, CLOSEST = 4000; // times the whole map

function steer() {
  const view = map.viewBox.baseVal;
  const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
  const unit = () => 1 / map.getScreenCTM().a;
  const middle = () => ({ x: view.x + view.width / 2, y: view.y + view.height / 2 });
  const onMap = (x, y) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM().inverse());
  const pointers = new Map();
  let press = null;

  function redraw() {
    map.style.setProperty("--unit", unit());
    map.classList.toggle("close", CLOSE * view.width < whole.width);
    map.classList.toggle("closest", 0.99 * CLOSEST * view.width < whole.width);
    drawLabels();
  }

  function zoom(factor, fixed) {
    const scale = Math.min(Math.max(view.width / factor, whole.width / CLOSEST), 2 * whole.width) / view.width;
    view.x = fixed.x + (view.x - fixed.x) * scale;
    view.y = fixed.y + (view.y - fixed.y) * scale;
    view.width *= scale;
    view.height *= scale;
    redraw();
  }

  // Where the pointers are between them, and how far apart.
  function grip() {
    const [one, other = one] = pointers.values();
    return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, spread: Math.hypot(one.x - other.x, one.y - other.y) };
  }

  function follow(event) {
    if (!pointers.has(event.pointerId)) return;
    if (press !== null && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) <= DRAG_PIXELS) return;
    press = null;
    const before = grip();
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const after = grip();
    view.x -= (after.x - before.x) * unit();
    view.y -= (after.y - before.y) * unit();
    zoom(before.spread && after.spread ? after.spread / before.spread : 1, onMap(after.x, after.y));
  }

  // The nearest stop wins over any line.
  function click({ clientX, clientY, pointerType, target }) {
    const distance = (at) => Math.hypot(at.left - clientX, at.top - clientY);
    const near = markersInView().filter((at) => !at.isDepot && distance(at) <= (REACH_PIXELS[pointerType] ?? REACH_PIXELS.mouse));
    const [nearest] = near.sort((one, other) => distance(one) - distance(other));
    if (nearest === undefined) toggle(vehicleOf(target));
    else pick(nearest.vehicle, nearest.element.dataset.stop);
  }

  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), onMap(event.clientX, event.clientY));
  }, { passive: false });
  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const { clientX, clientY, pointerType, target } = event;
    press = pointers.size === 1 ? { clientX, clientY, pointerType, target } : null;
    if (event.isTrusted) map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", follow);
  for (const name of ["pointerup", "pointercancel"]) {
    map.addEventListener(name, (event) => {
      if (press !== null && name === "pointerup") click(press);
      pointers.delete(event.pointerId);
      press = null;
    });
  }

  document.getElementById("zoom-in").addEventListener("click", () => zoom(1.6, middle()));
  document.getElementById("zoom-out").addEventListener("click", () => zoom(1 / 1.6, middle()));
  document.getElementById("reset").addEventListener("click", () => {
    Object.assign(view, whole);
    pick(null);
  });
  document.addEventListener("picked", () => {
    const marked = markers.find((marker) => marker.element.classList.contains("marked"));
    if (marked !== undefined && !markersInView().some((at) => at.element === marked.element)) {
      Object.assign(view, { x: marked.x - view.width / 2, y: marked.y - view.height / 2 });
    }
    redraw();
  });
  new ResizeObserver(redraw).observe(map.parentElement);
}

if (map !== null) steer();
