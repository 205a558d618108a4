// What each column was taken for, and a list to correct that.
import { button, el, refill, select } from "../common/dom.js";
import { counted, keywordInWords } from "../common/words.js";
import { belongsTo, prefixOf } from "./draft.js";

const NOT_USED = "";
const FIELD_NAMES = {
  id: "Order id",
  lat: "Latitude",
  lon: "Longitude",
  demand: "Demand (deliver)",
  pickup: "Pickup (collect)",
  ready: "Ready (opens)",
  due: "Due (closes)",
  window: "Window (from-to)",
  service: "Service time",
  "fleet.id": "Vehicle id",
  "fleet.start": "Start depot",
  "fleet.end": "End depot",
  "fleet.ready": "Shift begins",
  "fleet.due": "Shift ends",
  "fleet.window": "Shift (from-to)",
  "fleet.distance_cost": "Cost per km",
  "fleet.time_cost": "Cost per hour",
};

export function columnsSection(draft, guide) {
  const section = el("section", { class: "card", id: "columns", hidden: true });
  draft.addEventListener("reading", () => {
    if (draft.isReading && draft.reading !== null) return;
    const tables = draft.reading?.cells ?? [];
    section.hidden = tables.length === 0;
    const hint = el(
      "p",
      { class: "quiet" },
      "A column that is not used for planning is still printed on the drivers' sheets.",
    );
    refill(
      section,
      el("h2", {}, "Columns"),
      hint,
      tables.map((cells) => tableOf(draft, guide, cells)),
    );
  });
  return section;
}

function tableOf(draft, guide, cells) {
  const matched = draft.reading.tables.find((table) => table.source === cells.source)?.columns ?? [];
  const rows = Object.values(cells.rows);
  const cards = cells.headers.map((header, index) => {
    const samples = [...new Set(rows.map((texts) => texts[index]).filter(Boolean))].slice(0, 3);
    const reading = matched.find((column) => column.index === index) ?? { fields: [], warning: null };
    return (header !== "" || samples.length > 0) && card(draft, guide, cells, { ...reading, header, index, samples });
  });
  const canReset = cells.role !== "depots" && draft.hasChosen(cells);
  const reset = canReset && button("Forget my choices", () => draft.resetColumns(cells), { class: "link" });
  const title = el(
    "h3",
    {},
    `${keywordInWords(cells.role)} `,
    el("small", {}, `${cells.source}, ${counted(rows.length, "row")}`),
    " ",
    reset,
  );
  return el("div", { data: { role: cells.role } }, title, el("div", { class: "columns" }, cards));
}

function card(draft, guide, cells, { header, index, samples, fields, warning }) {
  const prefix = prefixOf(cells.role);
  const known = Object.keys(guide.fields).filter((field) => belongsTo(cells.role, field));
  const taken = fields.map((field) => prefix + field);
  const takenFor = taken.filter((field) => known.includes(field));
  const hasOwnName = takenFor.length < taken.length || draft.isDropped(cells, index);
  const current = taken.join(", ");
  const own = current === NOT_USED || known.includes(current) ? [] : [[current, taken.map(nameOf).join(", ")]];
  const none = [NOT_USED, draft.isDropped(cells, index) ? "Left out" : "Not used"];
  const list = select([none, ...own, ...known.map((field) => [field, nameOf(field)])], {
    value: current,
    title: helpOf(guide, current),
    "aria-label": header || `Column ${index + 1}`,
    disabled: cells.role === "depots",
    data: { focus: `${cells.role} ${index}` },
    onchange: () => draft.chooseColumn(cells, index, list.value || null, { takenFor, hasOwnName }),
  });
  const state = warning ? "doubtful" : current === NOT_USED ? "unused" : "used";
  const text = samples.join(" · ");
  return el(
    "div",
    { class: `column ${state}`, title: warning },
    el("b", {}, header || `Column ${index + 1}`),
    el("small", { title: text }, text || "Empty"),
    list,
  );
}

function nameOf(field) {
  return FIELD_NAMES[field] ?? keywordInWords(field.replace(/^fleet\./, "").replace(/(\d)$/, " $1"));
}

function helpOf(guide, field) {
  return guide.fields[field]?.replace(/--([a-z-]+)/g, (_, flag) => `“${keywordInWords(flag.replaceAll("-", "_"))}”`);
}
