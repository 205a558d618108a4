// Shows the screen that the address names, so that a reload and the browser's Back keep one's place.
import { connection, get } from "./common/api.js";
import { button, el, stateCard } from "./common/dom.js";
import { complain, hush } from "./common/notices.js";
import { comparisonScreen } from "./list/comparison.js";
import { listScreen } from "./list/screen.js";
import { planScreen } from "./plan/screen.js";
import { setupScreen } from "./setup/screen.js";

const SCREENS = [
  [/^#\/new(?:\/(\w+))?$/, setupScreen],
  [/^#\/plans\/(\w+)$/, planScreen],
  [/^#\/compare\/(\w+)\/(\w+)$/, comparisonScreen],
  [/^/, listScreen],
];
const main = document.getElementById("screen");
let visit = new AbortController();

async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [pattern, screen] = SCREENS.find(([each]) => each.test(location.hash));
  document.title = "Route plans";
  hush();
  for (const dialog of document.querySelectorAll("dialog:not(.token)")) dialog.close();
  main.replaceChildren(stateCard("Loading…", el("progress")));
  try {
    const guide = await get("guide", { signal });
    const shown = await screen({ guide, signal }, ...pattern.exec(location.hash).slice(1));
    if (!signal.aborted) main.replaceChildren(shown);
  } catch (error) {
    if (signal.aborted) return;
    const ways = el("p", { class: "row" }, button("Try again", show), el("a", { href: "#/" }, "All plans"));
    main.replaceChildren(stateCard("This cannot be shown", el("p", { class: "message" }, error.message), ways));
    connection.addEventListener("back", show, { signal });
  }
}

window.addEventListener("hashchange", show);
window.addEventListener("unhandledrejection", (event) => {
  if (event.reason.name === "AbortError") event.preventDefault();
  else complain(event.reason);
});
show();
