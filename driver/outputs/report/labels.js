// Labels are drawn for the stops in view, once those are few enough, and wherever they have room.
const MOST_LABELS = 80;
const LABEL_PIXELS = { height: 13, letter: 6.4, gap: 7 };
const map = document.getElementById("map");
const markers = [...document.querySelectorAll("#map .stop")].map((element) => {
  const [x, y] = element.getAttribute("d").slice(1).split(/[,h]/).map(Number);
  return { element, x, y, vehicle: vehicleOf(element), isDepot: element.closest("#depot") !== null };
});

// Each marker, with its place in pixels.
function markersInView() {
  const { a: scale, e: left, f: top } = map.getScreenCTM();
  const frame = map.getBoundingClientRect();
  return markers
    .map((marker) => ({ ...marker, left: left + scale * marker.x, top: top + scale * marker.y }))
    .filter((at) => frame.left < at.left && at.left < frame.right && frame.top < at.top && at.top < frame.bottom);
}

function wantedLabels() {
  const inView = markersInView();
  const first = inView.filter((at) => at.isDepot || at.element.classList.contains("marked"));
  const others = inView.filter((at) => !first.includes(at) && (picked === null || at.vehicle === picked));
  const isFew = others.length <= MOST_LABELS || picked !== null || map.classList.contains("closest");
  return isFew ? [...first, ...others.slice(0, 4 * MOST_LABELS)] : first;
}

// To the right or the left of its stop. Stops that share a spot get further lines.
function placeFor(at, width, taken, frame) {
  const { height, gap } = LABEL_PIXELS;
  const lines = map.classList.contains("close") ? [-1, 0, -2, 1, -3, 2, -4, 3] : [-1, 0];
  const boxes = lines.flatMap((line) => [at.left + gap, at.left - gap - width].map((left) => (
    { left, right: left + width, top: at.top + line * height, bottom: at.top + (line + 1) * height }
  )));
  const isInside = (box) => frame.left < box.left && box.right < frame.right && frame.top < box.top && box.bottom < frame.bottom;
  const overlap = (one, other) =>
    one.left < other.right && other.left < one.right && one.top + 1 < other.bottom && other.top + 1 < one.bottom;
  return boxes.find((box) => isInside(box) && !taken.some((other) => overlap(box, other)));
}

function drawLabels() {
  const toMap = map.getScreenCTM().inverse();
  const frame = map.getBoundingClientRect();
  const taken = [document.getElementById("tools").getBoundingClientRect()];
  const texts = [];
  for (const at of wantedLabels()) {
    const { label } = at.element.dataset;
    const box = placeFor(at, LABEL_PIXELS.letter * label.length, taken, frame);
    if (box === undefined) continue;
    const isAtLeft = box.left < at.left;
    const { x, y } = new DOMPoint(isAtLeft ? box.right : box.left, box.bottom - 3).matrixTransform(toMap);
    const text = document.createElementNS(map.namespaceURI, "text");
    text.setAttribute("transform", `translate(${x} ${y}) scale(${toMap.a})`);
    text.setAttribute("text-anchor", isAtLeft ? "end" : "start");
    text.textContent = label;
    taken.push(box);
    texts.push(text);
  }
  document.getElementById("labels").replaceChildren(...texts);
}
