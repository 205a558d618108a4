// Picks out one vehicle and one stop in a drawing, without drawing it again.
export function markPicked(drawing, { vehicle, stop }) {
  for (const each of drawing.querySelectorAll("[data-vehicle]"))
    each.classList.toggle("picked", each.dataset.vehicle === vehicle);
  for (const each of drawing.querySelectorAll("[data-stop]"))
    each.classList.toggle("marked", each.dataset.stop === stop);
}
