// The plan's name, and what can be done with it as a whole.
import { get } from "../common/api.js";
import { openDialog } from "../common/dialogs.js";
import { button, el, labelled, refill, select } from "../common/dom.js";
import { copy, isActive, rename, stepOf } from "../common/plans.js";
import { joined, moment } from "../common/words.js";
import { askForEvents, askToSolveAgain } from "./changing/replanning.js";
import { showShortcuts } from "./changing/shortcuts.js";
import { showDownloads } from "./downloads.js";

export function headerBar(session, editor) {
  const bar = el("header", { class: "row" });
  const action = (text, onclick, isAllowed, properties) =>
    button(text, onclick, { disabled: !isAllowed, data: { focus: text }, ...properties });
  const renameIt = async () => session.take((await rename(session.info)) ?? session.info);

  session.on("info", () => {
    const { info, canChange } = session;
    const hasRoutes = session.view !== null && !session.isStandIn;
    document.title = `${info.name} · Route plans`;
    refill(
      bar,
      el("a", { href: "#/" }, "‹ Plans"),
      el("h1", {}, button(info.name, renameIt, { class: "plain", title: "Rename", data: { focus: "name" } })),
      action("Undo", () => editor.undo(), editor.toUndo !== null, { title: editor.toUndo }),
      action("Redo", () => editor.redo(), editor.toRedo !== null, { title: editor.toRedo }),
      action("Replan…", () => askForEvents(session, editor), canChange, {
        title: "After a breakdown, a delay, or a new or cancelled order",
      }),
      action("Solve again…", () => askToSolveAgain(session, editor), canChange, { title: "All but what is pinned" }),
      action("Compare…", () => askToCompare(info), canChange),
      action("Copy…", () => copyIt(info), !isActive(info)),
      el(
        "a",
        { class: "button", href: `#/new/${info.problem}`, title: "Start a new plan from the same files" },
        "Input and rules",
      ),
      action("Download…", () => showDownloads(session), hasRoutes, { class: "primary" }),
      button("?", showShortcuts, { "aria-label": "Help" }),
    );
  });
  return bar;
}

async function copyIt(info) {
  const made = await copy(info);
  if (made !== null) location.hash = `#/plans/${made.id}`;
}

async function askToCompare(info) {
  const others = (await get("plans")).filter((plan) => plan.id !== info.id && plan.figures !== null);
  const title = "Compare with another plan";
  if (others.length === 0) return openDialog({ title, content: "There is no other plan or version yet." });
  const choices = others.map((plan) => [plan.id, joined(plan.name, stepOf(plan), moment(plan.created))]);
  const list = select(choices, { value: (others.find((plan) => plan.id === info.parent) ?? others[0]).id });
  const other = await openDialog({
    title,
    content: labelled("Plan", list),
    action: "Compare",
    submit: () => list.value,
  });
  if (other !== null) location.hash = `#/compare/${other}/${info.id}`;
}
