// How long a search may take.
import { labelled, select } from "./dom.js";

const LIMITS = [
  [2, "2 seconds"],
  [5, "5 seconds"],
  [15, "15 seconds"],
  [60, "1 minute"],
  [300, "5 minutes"],
];

export function effortField(guide, seconds = null) {
  const allowed = LIMITS.filter(([limit]) => limit <= guide.limits.seconds);
  const list = select([["", "As long as it improves"], ...allowed]);
  if (allowed.some(([limit]) => limit === seconds)) list.value = seconds;
  return {
    element: labelled("Search for", list),
    seconds: () => (list.value === "" ? null : Number(list.value)),
  };
}
