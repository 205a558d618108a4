// Each change makes a new plan on the server. To a planner, all that stem from one first plan are its versions.
import { undone } from "../common/plans.js";

// Both `plans` and each lineage's `versions` have the newest first.
export function lineagesOf(plans) {
  const firstOf = new Map();
  for (const plan of plans.toReversed()) firstOf.set(plan.id, firstOf.get(plan.parent) ?? plan.id);
  const skipped = new Set(undone());
  return [...Map.groupBy(plans, (plan) => firstOf.get(plan.id)).values()].map((versions) => ({
    current: versions.find((plan) => !skipped.has(plan.id) && plan.status !== "failed") ?? versions[0],
    versions,
  }));
}
