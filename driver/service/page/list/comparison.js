// Two plans side by side.
import { get } from "../common/api.js";
import { el, row, table } from "../common/dom.js";
import { stepOf } from "../common/plans.js";
import { amount, counted, joined, keywordInWords, moment } from "../common/words.js";

const DECIMALS = { distance: 1, cost: 2, hours: 1, duration: 1 };

export async function comparisonScreen({ signal }, one, other) {
  const paths = [`plans/${one}`, `plans/${other}`, `plans/${one}/comparisons/${other}`];
  const [first, second, { totals, verdict, changes }] = await Promise.all(paths.map((path) => get(path, { signal })));
  const headers = ["", heading("First", first), heading("Second", second), "Difference"];
  const figures = Object.keys(totals[0]).map((name) => figureRow(name, totals[0][name], totals[1][name]));
  return el(
    "div",
    { class: "sheet" },
    el("header", { class: "row" }, el("a", { href: "#/" }, "‹ Plans"), el("h1", {}, "Two plans side by side")),
    el("section", { class: "card" }, el("p", {}, verdict), table(headers, figures, { id: "totals" })),
    el("section", { class: "card" }, changesOf(changes)),
  );
}

function heading(which, plan) {
  const link = el("a", { href: `#/plans/${plan.id}` }, plan.name);
  return [`${which}: `, link, el("small", {}, joined(stepOf(plan), moment(plan.created)))];
}

function figureRow(name, first, second) {
  const shown = (value) => amount(value, DECIMALS[name]);
  const difference = first === null || second === null ? null : second - first;
  return row([keywordInWords(name), shown(first), shown(second), (difference > 0 ? "+" : "") + shown(difference)]);
}

function changesOf(changes) {
  if (changes.length === 0)
    return el("p", {}, "Each stop has the same vehicle in both, and the same time to ten minutes.");
  const slot = (vehicle, time) => (vehicle === null ? "Not served" : joined(String(vehicle), timeText(time)));
  const rows = changes.map((each) =>
    row([each.id, slot(each.old_vehicle, each.old_time), slot(each.new_vehicle, each.new_time)]),
  );
  return [
    el("h2", {}, `${counted(changes.length, "stop")} with another vehicle or time`),
    table(["Order", "First", "Second"], rows),
  ];
}

function timeText(time) {
  return typeof time === "number" ? amount(time, 1) : time?.replace(/(\d\d:\d\d):\d\d/, "$1");
}
