// The plan's totals, how its search is going, and news that must not be missed.
import { post } from "../common/api.js";
import { button, el, refill } from "../common/dom.js";
import { isActive, stepOf } from "../common/plans.js";
import { amount, counted, hoursText, sentence } from "../common/words.js";

export function figuresBar(session) {
  const totals = el("dl");
  const clock = el("span");
  const stop = button("Stop, it is good enough", async () => session.take(await post(`${session.path}/stop`)), {
    class: "primary",
  });
  const search = el("div", { id: "search-state", class: "row" }, el("progress"), clock, stop);
  let lastGain = 0;

  function tick() {
    if (session.info === null || !isActive(session.info)) return;
    const quiet = Math.floor((performance.now() - lastGain) / 1000);
    const gain = session.info.figures === null || quiet < 2 ? "" : `. Last improved ${quiet} s ago`;
    clock.textContent = (session.isStandIn ? "Replanning" : "Searching") + gain;
  }

  session.on("view", () => {
    lastGain = performance.now();
  });
  session.on("info", () => {
    search.hidden = !isActive(session.info);
    refill(totals, session.view !== null && totalsOf(session.view));
    tick();
  });
  const timer = setInterval(tick, 500);
  session.signal.addEventListener("abort", () => clearInterval(timer));
  return el("div", { id: "figures", class: "row" }, totals, search);
}

function totalsOf(view) {
  const routes = view.vehicles.map((vehicle) => vehicle.route).filter(Boolean);
  const calls = routes.flatMap((route) => route.calls);
  const late = calls.filter((call) => call.late).length;
  return [
    figure("served", amount(calls.filter((call) => call.is_order).length)),
    trouble("left out", view.left_out.length, "bad", "#left-out"),
    trouble("broken rules", view.faults.length, "bad", "#faults"),
    late > 0 && trouble("late", late, "warn", "#late, #faults"),
    figure("vehicles", amount(routes.length), null, routes.length === 1 ? "vehicle" : "vehicles"),
    figure(view.distance_unit || "distance", amount(view.distance, 1)),
    view.has_hours && figure("hours", hoursText(routes.reduce((sum, route) => sum + route.hours, 0))),
    view.cost !== null && figure("cost", amount(view.cost, 2)),
    view.now !== null && figure("replanned at", view.now[1]),
  ];
}

function figure(name, value, kind = null, label = name) {
  return el("div", { class: kind, data: { figure: name } }, el("dd", {}, value), el("dt", {}, label));
}

// If there is any, its name leads to the list that `selector` finds.
function trouble(name, count, kind, selector) {
  const showList = () => {
    const list = document.querySelector(selector);
    list.open = true;
    list.scrollIntoView();
  };
  return count === 0
    ? figure(name, "0")
    : figure(
        name,
        amount(count),
        kind,
        button(count === 1 ? name.replace(/s$/, "") : name, showList, { class: "plain" }),
      );
}

export function banners(session, editor) {
  const place = el("div", { id: "banners" });
  const banner = (kind, text, ...actions) =>
    el("p", { class: `banner row ${kind}`, role: "alert" }, el("span", { class: "message" }, text), actions);
  const resume = async () => session.take(await post(`${session.path}/resume`, {}));

  session.on("info", () => {
    const { info, foreign } = session;
    const isCutShort = info.status === "interrupted" || (info.status === "stopped" && info.figures === null);
    const goOn =
      info.made_by === "solve"
        ? button("Go on searching", resume)
        : button("Back to the plan before", () => editor.undo());
    const news =
      foreign.length > 0 &&
      `This plan has ${counted(foreign.length, "newer version")} from another tab. ${stepOf(foreign[0])}.`;
    refill(
      place,
      session.isGone && banner("bad", "This plan was deleted in another tab."),
      info.status === "failed" && banner("bad", sentence(info.error), session.isStandIn && goOn),
      isCutShort && banner("warn", "The search was cut short before it ended.", goOn),
      news &&
        banner(
          "warn",
          news,
          button("Open it", () => editor.redo()),
        ),
    );
  });
  return place;
}
