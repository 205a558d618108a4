// The plans that the server keeps.
import { get, pause, remove } from "../common/api.js";
import { openDialog } from "../common/dialogs.js";
import { button, chip, el, refill, row, stateCard, table } from "../common/dom.js";
import { copy, isActive, rename, stepOf } from "../common/plans.js";
import { amount, counted, moment } from "../common/words.js";
import { lineagesOf } from "./lineages.js";

const LOOK_MILLISECONDS = 3000;
const HEADERS = ["", "Plan", "Changed", "Vehicles", "Distance", "Cost", "State", ""];

export async function listScreen({ signal }) {
  const list = new PlanList(signal);
  await list.look();
  list.keepLooking();
  return list.element;
}

class PlanList {
  #signal;
  #plans = null;
  #ticked = new Set();
  #unfolded = new Set();
  #body = el("div");
  #compare = button("Compare two", () => this.#openComparison(), { title: "Tick two plans first" });

  constructor(signal) {
    this.#signal = signal;
    const start = el("a", { class: "button primary", href: "#/new" }, "New plan");
    const header = el("header", { class: "row" }, el("h1", {}, "Route plans"), this.#compare, start);
    this.element = el("div", { class: "sheet" }, header, this.#body);
  }

  async look() {
    const plans = await get("plans", { signal: this.#signal });
    if (JSON.stringify(plans) === JSON.stringify(this.#plans)) return;
    this.#plans = plans;
    this.#ticked = new Set([...this.#ticked].filter((id) => plans.some((plan) => plan.id === id)));
    this.#draw();
  }

  async keepLooking() {
    while (!this.#signal.aborted) {
      await pause(LOOK_MILLISECONDS);
      // The banner tells of a lost connection, and the next look may work.
      await this.look().catch(() => {});
    }
  }

  #draw() {
    const rows = lineagesOf(this.#plans).map((lineage) => this.#rowsOf(lineage));
    this.#compare.disabled = this.#ticked.size !== 2;
    this.#compare.hidden = rows.length === 0;
    refill(
      this.#body,
      rows.length === 0 ? welcome() : el("div", { class: "card wide" }, table(HEADERS, rows, { id: "plans" })),
    );
  }

  #rowsOf({ current, versions }) {
    const first = versions.at(-1).id;
    const isUnfolded = this.#unfolded.has(first);
    const fold = { class: "link", "aria-expanded": String(isUnfolded), data: { focus: `fold ${first}` } };
    const folder =
      versions.length > 1 && button(counted(versions.length, "version"), () => this.#flip(this.#unfolded, first), fold);
    const actions = el(
      "div",
      { class: "row end" },
      button("Rename", () => rename(current).then(() => this.look())),
      button("Copy", () => copy(current).then(() => this.look()), { disabled: isActive(current) }),
      button("Delete", () => this.#delete(current, versions)),
    );
    const others = isUnfolded ? versions.filter((plan) => plan !== current) : [];
    return [
      this.#row(current, current.name, [current.step && el("small", {}, current.step), folder], actions),
      others.map((plan) => this.#row(plan, stepOf(plan), null, null)),
    ];
  }

  #row(plan, title, below, actions) {
    const tick = el("input", {
      type: "checkbox",
      "aria-label": `Compare ${title}`,
      checked: this.#ticked.has(plan.id),
      data: { focus: `tick ${plan.id}` },
      onchange: () => this.#flip(this.#ticked, plan.id),
    });
    const { vehicles, distance, cost } = plan.figures ?? {};
    const name = [el("a", { href: `#/plans/${plan.id}` }, title), below];
    const cells = [
      tick,
      name,
      moment(plan.created),
      amount(vehicles),
      amount(distance, 1),
      amount(cost, 2),
      stateOf(plan),
      actions,
    ];
    return row(cells, { class: actions === null ? "version" : "current" });
  }

  #flip(set, id) {
    if (!set.delete(id)) set.add(id);
    this.#draw();
  }

  #openComparison() {
    const [newer, older] = this.#plans.filter((plan) => this.#ticked.has(plan.id));
    location.hash = `#/compare/${older.id}/${newer.id}`;
  }

  async #delete(current, versions) {
    const isShared = this.#plans.some((plan) => plan.problem === current.problem && !versions.includes(plan));
    const submit = async () => {
      for (const plan of versions) await remove(`plans/${plan.id}`);
      if (!isShared) await remove(`problems/${current.problem}`);
    };
    const content = `This deletes “${current.name}”, with ${counted(versions.length, "version")}. It cannot be undone.`;
    await openDialog({ title: "Delete the plan?", content, action: "Delete", submit });
    await this.look();
  }
}

function stateOf(plan) {
  if (isActive(plan)) return chip("", plan.status === "queued" ? "Waiting" : "Searching");
  if (plan.status === "failed") return chip("bad", "Failed");
  if (plan.status === "interrupted") return chip("warn", "Interrupted");
  if (plan.figures === null) return chip("warn", "Stopped early");
  if (plan.faults.length > 0) return chip("bad", "Breaks a rule");
  return plan.figures.unserved ? chip("warn", `${amount(plan.figures.unserved)} left out`) : chip("good", "All served");
}

function welcome() {
  const own = el("a", { class: "button primary", href: "#/new" }, "Plan my orders");
  const example = el("a", { class: "button", href: "#/new/example" }, "Try the example");
  const words = el("p", {}, "Give it a workbook of orders and vehicles, and it says who serves which stop, and when.");
  return stateCard("There are no plans yet", words, el("p", { class: "row" }, own, example));
}
