// Every output of a plan.
import { download } from "../common/api.js";
import { openDialog } from "../common/dialogs.js";
import { button, el } from "../common/dom.js";

const OUTPUTS = [
  ["xlsx", "Workbook", "A sheet for each driver, ready to print"],
  ["zip", "Phone pages", "A page for each vehicle, which works offline"],
  ["html", "Report", "The map, the timeline and printable pages, in one file"],
  ["csv", "Schedule", "A row for each stop"],
  ["png", "Picture", "The routes"],
  ["svg", "Drawing", "The routes, at any size"],
  ["geojson", "GeoJSON", "For a map program"],
  ["json", "JSON", "The whole plan, for a program"],
  ["vroom.json", "VROOM's reply", "For a program that reads those"],
  ["sol", "Solution file", "As the benchmarks have them"],
];

export function showDownloads(session) {
  const fault = el("p", { class: "banner bad message", role: "alert", hidden: true });

  async function save(suffix, { currentTarget: pressed }) {
    pressed.disabled = true;
    fault.hidden = true;
    try {
      await download(`${session.path}/outputs/${suffix}`, `${session.info.name}.${suffix}`);
    } catch (error) {
      fault.textContent = error.message;
      fault.hidden = false;
    }
    pressed.disabled = false;
  }

  const buttons = OUTPUTS.map(([suffix, name, hint]) =>
    button([el("b", {}, name), el("small", {}, `${hint} (.${suffix})`)], (event) => save(suffix, event)),
  );
  return openDialog({ title: "Download", content: [el("div", { id: "outputs" }, buttons), fault] });
}
