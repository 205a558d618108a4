// The keys of a plan's screen, and the help that lists them.
import { openDialog } from "../../common/dialogs.js";
import { el, row, table } from "../../common/dom.js";
import { ordersOf } from "../session.js";
import { askWhereTo, nudge } from "./moving.js";

const HELP = [
  ["/", "Find a customer"],
  ["↑ ↓", "Pick the stop before or after"],
  ["M", "Move the picked order, and see the price first"],
  ["Alt+↑ Alt+↓", "Serve it one place earlier or later"],
  ["P", "Pin the picked order to its vehicle, or pin the picked route"],
  ["Ctrl+Z Ctrl+Y", "Undo and redo"],
  ["Esc", "Let go of what is picked or dragged"],
];

export function showShortcuts() {
  const dragging =
    "Drag an order from a list or the timeline to a vehicle, or between two stops. On the map, pick it first.";
  const rows = HELP.map(([keys, meaning]) => row([el("kbd", {}, keys), meaning]));
  return openDialog({
    title: "Changing a plan by hand",
    content: [el("p", {}, dragging), table(["Key", "Does"], rows)],
  });
}

export function allowShortcuts(session, editor) {
  const withStop = (change) => () => session.canMove(session.picked.stop) && change(session.picked.stop);
  const actions = {
    "/": () => document.getElementById("search").focus(),
    "?": showShortcuts,
    arrowup: () => pickNeighbour(session, -1),
    arrowdown: () => pickNeighbour(session, 1),
    m: withStop((stop) => askWhereTo(session, editor, stop)),
    "alt+arrowup": withStop((stop) => nudge(session, editor, stop, -1)),
    "alt+arrowdown": withStop((stop) => nudge(session, editor, stop, 1)),
    p: () => pinPicked(session, editor),
    "ctrl+z": () => editor.undo(),
    "ctrl+shift+z": () => editor.redo(),
    "ctrl+y": () => editor.redo(),
    escape: () => session.toggleVehicle(null),
  };
  window.addEventListener(
    "keydown",
    (event) => {
      const action = actions[keyOf(event)];
      const isTyping = event.target.closest("#finder") !== null || document.querySelector("dialog") !== null;
      if (action === undefined || isTyping || session.view === null) return;
      if (event.key.startsWith("Arrow") && session.picked.vehicle === null) return;
      event.preventDefault();
      action();
    },
    { signal: session.signal },
  );
}

function keyOf({ key = "", ctrlKey, metaKey, shiftKey, altKey }) {
  const isControl = ctrlKey || metaKey;
  return [isControl && "ctrl", isControl && shiftKey && "shift", altKey && "alt", key.toLowerCase()]
    .filter(Boolean)
    .join("+");
}

function pickNeighbour(session, step) {
  const orders = ordersOf(session.vehicle(session.picked.vehicle));
  const next = orders[orders.findIndex((order) => order.id === session.picked.stop) + step];
  if (next === undefined) return;
  session.pickStop(next.id);
  document.querySelector("#route .marked").focus();
}

function pinPicked(session, editor) {
  const { vehicle, stop } = session.picked;
  if (!session.canChange || !session.vehicle(vehicle)?.route) return;
  return stop === null ? editor.togglePin("routes", vehicle) : editor.togglePin("stops", stop);
}
