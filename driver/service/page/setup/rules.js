// The options of reading, each under the name that the server's messages give it.
import { el, labelled, refill, select } from "../common/dom.js";
import { keywordInWords } from "../common/words.js";

// A control turns a value into a text and back. What is no number goes to the server, which says what is wrong with it.
const asNumber = (text) => (/^\d+([.,]\d{1,2}|\.\d+)?$/.test(text) ? Number(text.replace(",", ".")) : text);
const listed = (text) =>
  text
    .split(/[,;]/)
    .map((part) => part.trim())
    .filter(Boolean);
const text = (hint) => ({ hint, parse: (typed) => typed });
const number = (hint) => ({ hint, parse: asNumber });
const list = (hint) => ({ hint, parse: listed });
const flag = (hint) => ({ hint, isFlag: true });
const choice = (hint, ...values) => ({ hint, values });

const GROUPS = {
  "Travel and vehicles": {
    speed: number("In km/h, on straight lines"),
    profile: choice("Who uses the streets", "car", "truck", "bicycle", "foot"),
    capacity: { hint: "With no fleet: 40, or weight=1200, pallets=8", parse: asLoads },
    vehicles: number("The most that may be used"),
    without: list("Vehicles or drivers that are off"),
    depot_at: text("Latitude, longitude, if no row is the depot"),
    allow_unserved: flag("Serve what can be, and name the rest"),
    open_routes: flag("Routes end at their last stop"),
    reload: flag("Vehicles may come back for more"),
    split: flag("Cut an order that fits no vehicle"),
  },
  "The working day": {
    max_duration: number("Of a route, such as 8h or 7:30"),
    max_distance: number("Of a route"),
    max_stops: number("On a route"),
    break_length: number("Such as 30 min"),
    break_after: number("The most work between breaks, such as 6h"),
    break_after_driving: number("Such as 4.5h"),
    late_cost: number("Allows late service, at this cost a minute"),
    max_late: number("Allows late service, by at most so long"),
    margin: number("Plan as if windows closed so much sooner"),
    traffic: list("Slower hours, such as 07:00-09:00=1.5"),
    balance: choice("Even out the routes by this", "hours", "stops", "load"),
    balance_slack: text("What that may add to the cost: 5%"),
    move_cost: number("For a stop that is not with its preferred driver"),
    depart: choice("When the depot opens, or just in time", "early", "late"),
  },
  "Reading and printing": {
    sheet: text("The workbook's sheet with the orders"),
    depot: text("Its id, if no row is marked as one"),
    window_unit: choice("What bare numbers in windows are", "min", "s", "h", "hhmm", "unix"),
    decimal: choice("The mark, where 1,234 could be either", ".", ","),
    encoding: text("Of an older CSV file, such as cp1250"),
    rounding: choice("Of straight legs", "exact", "dimacs", "round"),
    show: list("Your columns for the drivers' sheets. Blank is all"),
  },
};

export function rulesSection(draft, guide) {
  const section = el("section", { class: "card", id: "rules" });
  draft.addEventListener("rules", () => {
    const groups = Object.entries(GROUPS).map(([title, rules]) => {
      const names = Object.keys(rules).filter((name) => name !== "profile" || guide.has_roads);
      return [
        el("h3", {}, title),
        el(
          "div",
          { class: "fields" },
          names.map((name) => field(draft, guide, name, rules[name])),
        ),
      ];
    });
    refill(
      section,
      el("h2", {}, "Rules"),
      el("p", { class: "quiet" }, "Leave a rule blank, and your files decide."),
      groups,
    );
  });
  return section;
}

// The control of the first rule that a message names, or undefined.
export function ruleNamedIn(message) {
  const controls = [...document.querySelectorAll("#rules [name]")];
  const labels = [...message.matchAll(/“(.+?)”/g)].map(([, label]) => label);
  return labels.map((label) => controls.find((control) => keywordInWords(control.name) === label)).find(Boolean);
}

function field(draft, guide, name, { hint, parse, isFlag, values }) {
  const given = draft.rules[name];
  const label = keywordInWords(name);
  const on = (parsed) => ({
    name,
    data: { focus: name },
    onchange: ({ target }) => draft.setRule(name, parsed(target)),
  });
  if (isFlag) {
    const box = el("input", { type: "checkbox", checked: Boolean(given), ...on((target) => target.checked) });
    return el("label", { class: "field" }, el("span", {}, box, " ", label), el("small", {}, hint));
  }
  if (values) {
    const choices = [["", ""], ...values.map((value) => [value, value])];
    return labelled(label, select(choices, { value: given ?? "", ...on((target) => target.value || null) }), hint);
  }
  const placeholder = name === "speed" ? (guide.has_roads ? "By the streets" : guide.speed) : null;
  const parsed = (target) => (target.value.trim() === "" ? null : parse(target.value.trim()));
  return labelled(label, el("input", { type: "text", value: typed(given), placeholder, ...on(parsed) }), hint);
}

function typed(value) {
  if (value === undefined) return "";
  if (Array.isArray(value)) return value.join(", ");
  return typeof value === "object"
    ? Object.entries(value)
        .map((pair) => pair.join("="))
        .join(", ")
    : String(value);
}

function asLoads(given) {
  if (!given.includes("=")) return asNumber(given);
  const pairs = listed(given).map((part) => part.split("=").map((side) => side.trim()));
  return Object.fromEntries(pairs.map(([name, load = ""]) => [name, asNumber(load)]));
}
