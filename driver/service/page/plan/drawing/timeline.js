// Each vehicle's day, as a lane. The picked order shows its windows.
import { classes, el, refill } from "../../common/dom.js";
import { joined } from "../../common/words.js";
import { orderName, vehicleName } from "../orders.js";
import { markPicked } from "./marks.js";

export function timelinePanel(session) {
  const panel = el("section", { id: "timeline", "aria-label": "Timeline", onclick });

  function onclick({ target }) {
    const { stop, vehicle } = target.closest("[data-stop], [data-vehicle]")?.dataset ?? {};
    if (stop !== undefined) session.pickStop(stop);
    else if (vehicle !== undefined) session.toggleVehicle(vehicle);
  }

  session.on("view", () => {
    const { view } = session;
    if (view === null) return;
    const ticks = view.ticks.map(([at, text]) => el("b", { style: { left: `${at}%` } }, text));
    const key = el(
      "span",
      { class: "key quiet" },
      el("i", { class: "wait" }),
      " wait",
      el("i", { class: "rest" }),
      " break",
    );
    const axis = el("div", { class: "lane axis" }, key, el("span", { class: "track" }, ticks));
    refill(
      panel,
      axis,
      view.vehicles.filter((vehicle) => vehicle.route !== null).map((vehicle) => lane(vehicle, view.now)),
    );
  });
  session.on("pick", () => {
    const windows = session.stops.get(session.picked.stop)?.order.windows ?? [];
    markPicked(panel, session.picked);
    for (const old of panel.querySelectorAll(".window")) old.remove();
    panel.querySelector(".picked .track")?.prepend(...windows.map((span) => bar("window", span)));
    panel.querySelector(".picked")?.scrollIntoView({ block: "nearest" });
  });
  return panel;
}

function lane(vehicle, now) {
  const { span, calls, rests } = vehicle.route;
  const track = el(
    "span",
    { class: "track" },
    bar("drive", span),
    calls.slice(1).map(({ stay: [arrival, start] }) => start > arrival && bar("wait", [arrival, start])),
    rests.map((rest) => bar("rest", rest)),
    calls.filter((call) => call.purpose !== "start" && call.purpose !== "end").map(stay),
    now !== null && bar("now", [now[0], now[0]]),
  );
  const name = el("span", { class: "swatch", title: vehicleName(vehicle) }, vehicleName(vehicle));
  return el("div", { class: "lane", data: { vehicle: vehicle.name }, style: { "--own": vehicle.colour } }, name, track);
}

function stay(call) {
  const title = joined(orderName(call), call.purpose, call.time, call.window && `window ${call.window}`, call.late);
  if (!call.is_order) return bar("halt", call.stay.slice(1), { title });
  const kind = classes({ service: true, late: call.late || call.faults.length > 0, settled: call.is_settled });
  return bar(kind, call.stay.slice(1), { title, data: { stop: call.id } });
}

function bar(kind, [begin, end], properties = {}) {
  return el("i", { class: kind, style: { left: `${begin}%`, width: `${end - begin}%` }, ...properties });
}
