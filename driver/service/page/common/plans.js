// What the list and a plan's own screen both do with a plan.
import { patch, post } from "./api.js";
import { askText } from "./dialogs.js";
import { recall, remember } from "./memory.js";

const MOST_UNDONE = 1000;

export const isActive = (plan) => plan.status === "queued" || plan.status === "running";

// It is refused if another tab changes the plan while the question is open.
export function rename(plan) {
  const submit = (name) => patch(`plans/${plan.id}`, { name, edition: plan.edition });
  return askText({ title: "Rename the plan", label: "Name", input: { value: plan.name }, action: "Rename", submit });
}

export function copy(plan) {
  const submit = (name) => post(`plans/${plan.id}/copies`, { name });
  const input = { value: `${plan.name} (copy)` };
  return askText({ title: "Copy the plan", label: "Name", input, action: "Copy", submit });
}

export function stepOf(plan) {
  return plan.step || (plan.parent === null ? "First version" : "Searched further");
}

// The list opens a plan at its newest version that was not undone.
export function undone() {
  return recall("undone") ?? [];
}

export function markUndone(id, isUndone) {
  const others = undone().filter((each) => each !== id);
  remember("undone", (isUndone ? [...others, id] : others).slice(-MOST_UNDONE));
}
