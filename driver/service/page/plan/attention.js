// What a dispatcher has to see first: orders that are left out, broken rules, lateness, and what has changed.
import { button, chip, el, refill } from "../common/dom.js";
import { amount, sentence, withoutNoteLabel } from "../common/words.js";
import { orderLine, orderName } from "./orders.js";

const MOST_LINES = 200;

export function attentionPanel(session) {
  return foldedPanel(session, (view) => [
    {
      id: "left-out",
      title: "Left out",
      kind: "bad",
      items: view.left_out,
      line: (order) => remark(session, "left out", order, order.reason),
    },
    {
      id: "faults",
      title: "Broken rules",
      kind: "bad",
      items: view.faults,
      line: (fault) => faultLine(session, fault),
    },
    {
      id: "late",
      title: "Late",
      kind: "warn",
      items: lateOrders(session),
      line: (order) => remark(session, "late", order, order.late),
    },
    changesOf(session, view.changes),
  ]);
}

export function remarksPanel(session) {
  const paragraph = (text) => el("p", { class: "message" }, sentence(text));
  return foldedPanel(session, (view) => [
    { id: "warnings", title: "Warnings about the input", kind: "warn", items: warningsOf(session), line: paragraph },
    { id: "summary", title: "About this day", items: view.summary, line: paragraph, isClosed: true },
  ]);
}

// Each of its lists stays open or closed, and scrolled, as the user left it.
function foldedPanel(session, listsOf) {
  const panel = el("div");
  let shownPlan = null;
  session.on("info pick", () => {
    const before = new Map(
      [...panel.children].map((list) => [list.id, { open: list.open, top: list.lastChild.scrollTop }]),
    );
    if (shownPlan !== session.info.id) before.delete("changes");
    shownPlan = session.info.id;
    const lists =
      session.view === null ? [] : listsOf(session.view).filter((list) => list.items.length > 0 || list.lead);
    refill(
      panel,
      lists.map((list) => folded(list, before.get(list.id)?.open ?? !list.isClosed)),
    );
    for (const list of panel.children) list.lastChild.scrollTop = before.get(list.id)?.top ?? 0;
  });
  return panel;
}

function folded({ id, title, kind = "", items, line, lead }, open) {
  const count = !lead && chip(kind, amount(items.length));
  const rest =
    items.length > MOST_LINES &&
    el("p", { class: "quiet" }, `And ${amount(items.length - MOST_LINES)} more, which the workbook lists.`);
  const lines = el("div", { class: "lines" }, lead, items.slice(0, MOST_LINES).map(line), rest);
  return el("details", { id, open }, el("summary", { data: { focus: id } }, title, " ", count), lines);
}

function remark(session, list, order, text) {
  return orderLine(
    session,
    list,
    order,
    el("span", {}, el("b", {}, orderName(order)), el("small", {}, sentence(text))),
  );
}

function faultLine(session, { text, vehicle, stop }) {
  const show = () => (stop === null ? session.toggleVehicle(vehicle) : session.pickStop(stop));
  return button(sentence(text), show, { class: "plain line", data: { focus: text } });
}

function lateOrders(session) {
  return [...session.stops.values()]
    .map((stop) => stop.order)
    .filter((order) => order.late && order.faults.length === 0);
}

function changesOf(session, changes) {
  const lead = changes?.sentences.map((text) => el("p", {}, text));
  const line = (order) =>
    remark(session, "changed", order, `${order.what}: ${[order.was, order.now].filter(Boolean).join(" → ")}`);
  return {
    id: "changes",
    title: "What changed",
    items: changes?.to_ring ?? [],
    line,
    lead,
    isClosed: session.info.made_by === "move",
  };
}

function warningsOf({ problem, info }) {
  return [...new Set([...problem.reading.warnings, ...info.warnings].map(withoutNoteLabel))];
}
