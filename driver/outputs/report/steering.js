// Zooming, moving and clicking on the map, by mouse and by fingers.
const DRAG_PIXELS = 4;
const REACH_PIXELS = { mouse: 9, touch: 18 };
const CLOSE = 8,
  CLOSEST = 4000; // times the whole map

// `clicked` gets a stop's element, or else whatever was under the pointer. `moved` is called after each change of view.
function steer(map, clicked, moved = () => {}) {
  const frame = map.parentElement;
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
    drawLabels(map);
    moved();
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
    if (press !== null && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) <= DRAG_PIXELS)
      return;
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
    const near = markersOn(map).filter(
      (at) => !at.isDepot && distance(at) <= (REACH_PIXELS[pointerType] ?? REACH_PIXELS.mouse),
    );
    const [nearest] = near.sort((one, other) => distance(one) - distance(other));
    clicked(nearest?.element ?? null, target);
  }

  map.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), onMap(event.clientX, event.clientY));
    },
    { passive: false },
  );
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

  frame.querySelector("#zoom-in").addEventListener("click", () => zoom(1.6, middle()));
  frame.querySelector("#zoom-out").addEventListener("click", () => zoom(1 / 1.6, middle()));
  frame.querySelector("#reset").addEventListener("click", () => {
    Object.assign(view, whole);
    clicked(null, map);
  });
  new ResizeObserver(() => map.isConnected && map.clientWidth > 0 && redraw()).observe(frame);

  // For when another vehicle or stop has been picked.
  return function showMarked() {
    const marked = markersOn(map).find((marker) => marker.element.classList.contains("marked"));
    if (marked !== undefined && !marked.isInView) {
      Object.assign(view, { x: marked.x - view.width / 2, y: marked.y - view.height / 2 });
    }
    redraw();
  };
}
