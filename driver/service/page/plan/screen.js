// One plan: its map, timeline and lists, which pick each other out.
import { el, refill, stateCard } from "../common/dom.js";
import { isActive } from "../common/plans.js";
import { attentionPanel, remarksPanel } from "./attention.js";
import { allowDragging } from "./changing/dragging.js";
import { allowShortcuts } from "./changing/shortcuts.js";
import { mapPanel } from "./drawing/map.js";
import { timelinePanel } from "./drawing/timeline.js";
import { Editor } from "./editor.js";
import { headerBar } from "./header.js";
import { searchBox } from "./search.js";
import { Session } from "./session.js";
import { banners, figuresBar } from "./status.js";
import { stopCard } from "./stop_card.js";
import { vehiclesPanel } from "./vehicles.js";

export async function planScreen({ guide, signal }, id) {
  const session = new Session(guide, signal);
  const editor = new Editor(session);
  const lists = el(
    "div",
    { id: "lists" },
    attentionPanel(session),
    vehiclesPanel(session, editor),
    remarksPanel(session),
  );
  const side = el("aside", {}, searchBox(session), lists);
  const stage = el("div", { id: "stage" }, mapPanel(session), stopCard(session, editor));
  const work = el("div", { id: "work" }, side, stage, timelinePanel(session));
  const waiting = el("div");
  const screen = el(
    "div",
    { id: "plan" },
    headerBar(session, editor),
    figuresBar(session),
    banners(session, editor),
    waiting,
    work,
  );

  session.on("info", () => {
    work.hidden = session.view === null;
    work.classList.toggle("stand-in", session.isStandIn);
    work.classList.toggle("changeable", session.canChange);
    refill(waiting, session.view === null && withoutRoutes(session));
  });
  allowDragging(work, session, editor);
  allowShortcuts(session, editor);
  await session.open(id);
  return screen;
}

function withoutRoutes({ info }) {
  if (info.status === "queued") return stateCard("Waiting for a free worker", el("progress"));
  if (isActive(info)) return stateCard("Looking for a first plan", el("progress"));
  const again = el("a", { class: "button primary", href: `#/new/${info.problem}` }, "Change the input or the rules");
  return stateCard("There is no plan", el("p", {}, again));
}
