// The vehicle that is picked out is in the address, so that a link, a reload and the Back button keep it.
const IN_ADDRESS = "#vehicle=";
const vehicleRows = [...document.querySelectorAll("#vehicles [data-vehicle]")];
let picked = null;

function vehicleOf(element) {
  return element.closest("[data-vehicle]")?.dataset.vehicle ?? null;
}

function show(vehicle) {
  picked = vehicle;
  document.body.classList.toggle("picking", picked !== null);
  document.getElementById("unpick").hidden = picked === null;
  for (const element of document.querySelectorAll("[data-vehicle]")) {
    const isPicked = element.dataset.vehicle === picked;
    element.classList.toggle("picked", isPicked);
    if (element.tagName === "DETAILS") element.open = isPicked;
  }
  const row = document.querySelector("#vehicles .picked");
  if (row !== null) centre(row);
  document.dispatchEvent(new Event("picked"));
}

function pick(vehicle, stop = null) {
  for (const element of document.querySelectorAll(".marked")) element.classList.remove("marked");
  const marked = stop === null ? [] : document.querySelectorAll(`[data-stop="${stop}"]`);
  for (const element of marked) element.classList.add("marked");
  const name = vehicleRows.find((row) => row.dataset.vehicle === vehicle)?.dataset.name;
  if (vehicle !== picked) history.pushState(null, "", name === undefined ? "#" : IN_ADDRESS + encodeURIComponent(name));
  show(vehicle);
  for (const element of marked) centre(element);
}

function toggle(vehicle) {
  pick(vehicle === picked ? null : vehicle);
}

// Within its own list, and without moving the page.
function centre(element) {
  const list = element.closest(".scroll");
  if (list === null) return;
  list.scrollTop += element.getBoundingClientRect().top - list.getBoundingClientRect().top - list.clientHeight / 2;
}

function followAddress() {
  const name = new URLSearchParams(location.hash.slice(1)).get("vehicle");
  const vehicle = vehicleRows.find((row) => row.dataset.name === name)?.dataset.vehicle ?? null;
  if (vehicle !== picked) show(vehicle);
}

document.getElementById("vehicles").addEventListener("click", (event) => {
  event.preventDefault();
  toggle(vehicleOf(event.target));
});
document.getElementById("schedule").addEventListener("click", (event) => {
  const isSelectingText = !getSelection().isCollapsed;
  const vehicle = vehicleOf(event.target);
  if (vehicle !== null && !isSelectingText) pick(vehicle, event.target.closest("[data-stop]")?.dataset.stop ?? null);
});
document.getElementById("unpick").addEventListener("click", () => pick(null));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick(null);
});
window.addEventListener("hashchange", followAddress);
followAddress();
