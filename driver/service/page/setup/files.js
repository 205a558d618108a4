// Choosing the files, or dropping them on their places.
import { download } from "../common/api.js";
import { button, el, refill } from "../common/dom.js";

const ROLES = {
  orders: ["Orders", "A workbook or a CSV file, with a row for each order. A workbook may hold the fleet too."],
  fleet: ["Fleet", "A row for each vehicle, if that is a file of its own."],
  depots: ["Depots", "If they are not among the orders."],
  distances: ["Distances", "A matrix of your own."],
  durations: ["Durations", "The same for travel times."],
};

export function filesSection(draft) {
  const usual = el("div", { class: "slots" });
  const rare = el("div", { class: "slots" });
  const further = el("details", {}, el("summary", {}, "Further files"), rare);
  const example = button("start from the example", () => draft.takeExample(), { class: "link" });
  const template = button("fill in the template", () => download("examples/template.xlsx", "template.xlsx"), {
    class: "link",
  });

  function draw() {
    const slots = Object.keys(ROLES).map((role) => slot(draft, role));
    refill(usual, slots.slice(0, 2));
    refill(rare, slots.slice(2));
    further.open ||= Object.keys(ROLES)
      .slice(2)
      .some((role) => role in draft.files);
  }

  draft.addEventListener("files", draw);
  draw();
  return el(
    "section",
    { class: "card" },
    el("h2", {}, "Files"),
    usual,
    el("p", {}, "Or ", example, ", or ", template, "."),
    further,
  );
}

function slot(draft, role) {
  const [title, hint] = ROLES[role];
  const file = draft.files[role];
  const take = ([chosen]) => chosen && draft.setFile(role, chosen);
  const input = el("input", { type: "file", hidden: true, name: role, onchange: () => take(input.files) });
  const choose = button(file ? "Replace" : "Choose a file", () => input.click(), { data: { focus: role } });
  const ondrop = (event) => {
    event.preventDefault();
    take(event.dataTransfer.files);
  };
  return el(
    "div",
    {
      class: file ? "slot filled" : "slot",
      role: "group",
      "aria-label": title,
      ondrop,
      ondragover: (event) => event.preventDefault(),
    },
    el("b", {}, title),
    file ? el("span", { class: "message" }, file.name) : el("small", {}, hint),
    el(
      "div",
      { class: "row" },
      input,
      choose,
      file ? button("Remove", () => draft.setFile(role, null)) : el("small", {}, "or drop it here"),
    ),
  );
}
