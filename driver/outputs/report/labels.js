// Labels are drawn for the stops in view, once those are few enough, and wherever they have room.
const MOST_LABELS = 80;
const LABEL_PIXELS = { height: 13, letter: 6.4, gap: 7 };

// Each stop of the map, with its place there and in pixels.
function markersOn(map) {
  const { a: scale, e: left, f: top } = map.getScreenCTM();
  const frame = map.getBoundingClientRect();
  return [...map.querySelectorAll(".stop")].map((element) => {
    const [x, y] = element.getAttribute("d").slice(1).split(/[,h]/).map(Number);
    const at = { element, x, y, left: left + scale * x, top: top + scale * y };
    const isInView = frame.left < at.left && at.left < frame.right && frame.top < at.top && at.top < frame.bottom;
    return { ...at, isInView, isDepot: element.parentElement.id === "depot" };
  });
}

function wantedLabels(map) {
  const inView = markersOn(map).filter((at) => at.isInView);
  const isPicking = map.querySelector(".picked") !== null;
  const first = inView.filter((at) => at.isDepot || at.element.classList.contains("marked"));
  const others = inView.filter((at) => !first.includes(at) && (!isPicking || at.element.closest(".picked") !== null));
  const isFew = others.length <= MOST_LABELS || isPicking || map.classList.contains("closest");
  return isFew ? [...first, ...others.slice(0, 4 * MOST_LABELS)] : first;
}

// To the right or the left of its stop. Stops that share a spot get further lines.
function placeFor(map, at, width, taken, frame) {
  const { height, gap } = LABEL_PIXELS;
  const lines = map.classList.contains("close") ? [-1, 0, -2, 1, -3, 2, -4, 3] : [-1, 0];
  const boxes = lines.flatMap((line) =>
    [at.left + gap, at.left - gap - width].map((left) => ({
      left,
      right: left + width,
      top: at.top + line * height,
      bottom: at.top + (line + 1) * height,
    })),
  );
  const isInside = (box) =>
    frame.left < box.left && box.right < frame.right && frame.top < box.top && box.bottom < frame.bottom;
  const overlap = (one, other) =>
    one.left < other.right && other.left < one.right && one.top + 1 < other.bottom && other.top + 1 < one.bottom;
  return boxes.find((box) => isInside(box) && !taken.some((other) => overlap(box, other)));
}

function drawLabels(map) {
  const toMap = map.getScreenCTM().inverse();
  const frame = map.getBoundingClientRect();
  const taken = [document.getElementById("tools").getBoundingClientRect()];
  const texts = [];
  for (const at of wantedLabels(map)) {
    const { label } = at.element.dataset;
    const box = placeFor(map, at, LABEL_PIXELS.letter * label.length, taken, frame);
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
