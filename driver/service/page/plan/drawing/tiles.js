// The background from the user's own tile server. Each tile is stretched between its corners on our map.
import { svg } from "../../common/dom.js";

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 19;
const FURTHEST_LATITUDE = 85;

export function drawTiles(layer, url, [perLon, perLat, left, top]) {
  const map = layer.ownerSVGElement;
  const toMap = map.getScreenCTM().inverse();
  const frame = map.getBoundingClientRect();
  const zoom = Math.min(Math.max(Math.round(Math.log2((360 * perLon) / toMap.a / TILE_PIXELS)), 0), DEEPEST_ZOOM);
  const count = 2 ** zoom;

  function tileAt(clientX, clientY) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toMap);
    const latitude = Math.min(Math.max((y - top) / perLat, -FURTHEST_LATITUDE), FURTHEST_LATITUDE);
    const down = (1 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / Math.PI) / 2;
    return { column: Math.floor((((x - left) / perLon + 180) / 360) * count), row: Math.floor(down * count) };
  }

  function cornerOf(column, row) {
    const latitude = (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / count))) * 180) / Math.PI;
    return { x: ((360 * column) / count - 180) * perLon + left, y: latitude * perLat + top };
  }

  const [first, last] = [tileAt(frame.left, frame.top), tileAt(frame.right, frame.bottom)];
  const spare = new Map([...layer.children].map((tile) => [tile.dataset.key, tile]));
  for (let column = first.column; column <= last.column; column++) {
    for (let row = first.row; row <= last.row; row++) {
      const [near, far] = [cornerOf(column, row), cornerOf(column + 1, row + 1)];
      const key = [zoom, near.x, near.y].join(" ");
      if (spare.delete(key)) continue;
      const href = url
        .replace("{z}", zoom)
        .replace("{x}", ((column % count) + count) % count)
        .replace("{y}", row);
      const box = { ...near, width: far.x - near.x, height: far.y - near.y, preserveAspectRatio: "none" };
      layer.append(
        svg("image", { href, ...box, data: { key }, onerror: ({ target }) => target.classList.add("missing") }),
      );
    }
  }
  for (const tile of spare.values()) tile.remove();
}
