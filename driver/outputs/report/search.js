// Finds stops by any of their texts, whatever the case and the accents.
const MOST_FOUND = 12;
const searchBox = document.getElementById("search");
const foundList = document.getElementById("found");
let searchable = null;

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function entryOf(row) {
  const texts = [...row.querySelectorAll(".id, .customer, .fact")].map(
    (element) => element.lastChild?.textContent ?? "",
  );
  return { row, text: plain(texts.join(" ")) };
}

function buttonFor({ row }) {
  const vehicle = vehicleOf(row);
  const name = vehicleRows.find((each) => each.dataset.vehicle === vehicle)?.dataset.name;
  const who = [...row.querySelectorAll(".id, .customer")].map((element) => element.textContent).join(" ");
  const arrival = row.querySelector("[data-head=Arrival]")?.textContent;
  const where = vehicle === null ? "left out" : `vehicle ${name}, stop ${row.cells[0].textContent}, at ${arrival}`;
  const button = document.createElement("button");
  button.textContent = `${who}: ${where}`;
  button.addEventListener("click", () => pick(vehicle, row.dataset.stop));
  return button;
}

function search() {
  searchable ??= [...document.querySelectorAll("#schedule [data-stop], #left-out [data-stop]")].map(entryOf);
  const words = plain(searchBox.value).split(/\s+/).filter(Boolean);
  const found = words.length ? searchable.filter(({ text }) => words.every((word) => text.includes(word))) : [];
  foundList.replaceChildren(...found.slice(0, MOST_FOUND).map(buttonFor));
  if (words.length && !found.length) foundList.append("No stop has that.");
  if (found.length > MOST_FOUND) foundList.append(`And ${found.length - MOST_FOUND} more.`);
  if (found.length === 1) foundList.firstChild.click();
}

searchBox.addEventListener("input", search);
searchBox.addEventListener("keydown", (event) => {
  if (event.key === "Enter") foundList.querySelector("button")?.click();
});
