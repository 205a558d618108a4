// From files to a search: the screen's sections, and the bar that starts it.
import { connection, post, remove } from "../common/api.js";
import { button, el, labelled, refill, select } from "../common/dom.js";
import { effortField } from "../common/effort.js";
import { recall, remember } from "../common/memory.js";
import { sentence, withoutNoteLabel } from "../common/words.js";
import { CellGrid } from "./cells.js";
import { columnsSection } from "./columns.js";
import { Draft } from "./draft.js";
import { filesSection } from "./files.js";
import { ruleNamedIn, rulesSection } from "./rules.js";

const GOALS = [
  ["", "As the files suggest"],
  ["cost", "Lowest cost"],
  ["vehicles", "Fewest vehicles"],
  ["distance", "Shortest distance"],
];

// `source` is "example", or a problem whose files and choices are to be changed.
export async function setupScreen({ guide, signal }, source) {
  const draft = new Draft();
  const cells = new CellGrid(draft);
  const details = el(
    "div",
    { hidden: true },
    remarksSection(draft),
    columnsSection(draft, guide),
    cells.element,
    rulesSection(draft, guide),
  );
  const header = el("header", { class: "row" }, el("a", { href: "#/" }, "‹ Plans"), el("h1", {}, "New plan"));
  const sheet = el("div", { class: "sheet" }, header, filesSection(draft), details);
  const screen = el(
    "div",
    { id: "setup" },
    sheet,
    startBar(draft, guide, () => cells.showFault()),
  );
  draft.addEventListener("files", () => details.toggleAttribute("hidden", draft.files.orders === undefined));
  connection.addEventListener("back", () => draft.read(), { signal });
  window.addEventListener("beforeunload", (event) => draft.edits.length > 0 && event.preventDefault(), { signal });
  if (source === "example") await draft.takeExample();
  else if (source !== undefined) await draft.takeProblem(source);
  return screen;
}

function remarksSection(draft) {
  const section = el("section", { class: "card", id: "remarks", hidden: true });
  const items = (texts, kind) =>
    texts.map((text) => el("li", { class: `message ${kind}` }, sentence(withoutNoteLabel(text))));
  draft.addEventListener("reading", () => {
    const { warnings = [], notes = [] } = draft.reading ?? {};
    const recalled = draft.hasRecalled
      ? ["Your columns and rules from the last file with these headers were filled in."]
      : [];
    const plain = [...recalled, ...notes];
    section.hidden = warnings.length + plain.length === 0;
    refill(section, el("h2", {}, "Worth a look"), el("ul", {}, items(warnings, "warn"), items(plain, "quiet")));
  });
  return section;
}

function startBar(draft, guide, showFault) {
  const status = el("div", { id: "verdict", role: "status" }, "Choose your orders to begin.");
  const name = el("input", { type: "text", maxlength: 200 });
  const goal = select(GOALS, { value: recall("goal") ?? "" });
  const effort = effortField(guide, recall("seconds"));
  const start = button("Plan routes", search, { class: "primary", disabled: true });

  async function search() {
    start.disabled = true;
    try {
      const problem = await draft.send();
      const asked = {
        name: name.value.trim() || name.placeholder,
        objective: goal.value || null,
        time_limit: effort.seconds(),
      };
      const plan = await post("plans", { problem: problem.id, ...asked }).catch(async (error) => {
        await remove(`problems/${problem.id}`);
        throw error;
      });
      remember("goal", goal.value);
      remember("seconds", effort.seconds());
      location.hash = `#/plans/${plan.id}`;
    } finally {
      start.disabled = false;
    }
  }

  function verdict() {
    if (draft.isReading) return [el("progress"), " Reading…"];
    if (draft.reading === null) return "Choose your orders to begin.";
    const { error, summary, faulty_row: faultyRow } = draft.reading;
    if (error === null) return el("span", { class: "good" }, summary);
    const rule = ruleNamedIn(error);
    const way = faultyRow ? button("Mend it", showFault) : rule && button("Go to the rule", () => rule.focus());
    return [el("span", { class: "bad message" }, sentence(error)), way];
  }

  draft.addEventListener("reading", () => {
    name.placeholder = draft.files.orders?.name.replace(/\.[^.]*$/, "").slice(0, 200) ?? "";
    start.disabled = draft.isReading || draft.reading?.error !== null;
    refill(status, verdict());
  });
  return el(
    "footer",
    { id: "start" },
    status,
    el("div", { class: "row" }, labelled("Name", name), labelled("Goal", goal), effort.element, start),
  );
}
