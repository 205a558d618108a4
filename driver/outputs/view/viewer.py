"""A plan as a page shows it: texts as people read them, and places on the report's map and timeline."""

from vrptw_islands.driver.outputs.day_summary import day_summary
from vrptw_islands.driver.outputs.hand_outs import OwnColumns, Troubles, day_in_words, lateness_of, purpose_of
from vrptw_islands.driver.outputs.json_numbers import finite_or_none
from vrptw_islands.driver.outputs.pictures.canvas import colour
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.report.maps import ReportMap
from vrptw_islands.driver.outputs.report.timeline import TimeAxis
from vrptw_islands.driver.outputs.schedule import Call, Trip, collected, trips_of, unloaded
from vrptw_islands.driver.outputs.view.parts import (
    CallView,
    ChangesView,
    FaultView,
    LeftOutView,
    MapView,
    PlanView,
    RingView,
    RouteView,
    Span,
    StopView,
    VehicleView,
)
from vrptw_islands.driver.outputs.wording import breaks_text, loads_text, short_time, window_text
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.model.roads import CREDIT
from vrptw_islands.islands.model.values.labels import storable_id

_MOST_IDLE_OF_A_KIND = 3


def view_of(plan: PlanData) -> PlanView:
    return _Viewer(plan).view()


class _Viewer:
    def __init__(self, plan: PlanData) -> None:
        self._plan, self._problem = plan, plan.problem
        self._trips = {trip.vehicle - 1: trip for trip in trips_of(plan.problem, plan.stops)}
        self._axis = TimeAxis(plan.problem, list(self._trips.values()))
        self._map = None if plan.problem.coordinates is None else ReportMap(plan.problem, plan.stops)
        self._own, self._troubles = OwnColumns(plan.problem), Troubles(plan)

    def view(self) -> PlanView:
        plan, problem, now = self._plan, self._problem, self._problem.day.past.now
        return PlanView(
            customers=problem.customers,
            distance=finite_or_none(plan.distance),
            cost=finite_or_none(plan.cost) if plan.has_cost else None,
            distance_unit=problem.distance_unit,
            has_hours=bool(problem.time_unit),
            now=None if now is None else (self._axis.at(now), short_time(problem, now)),
            ticks=self._axis.ticks(),
            map=self._map_view(),
            vehicles=[self._vehicle(vehicle) for vehicle in self._shown_vehicles()],
            left_out=[LeftOutView(**dict(self._stop(stop)), reason=reason) for stop, reason in plan.left_out.items()],
            faults=self._faults(),
            summary=day_summary(plan),
            changes=self._changes(),
        )

    def _shown_vehicles(self) -> list[int]:
        """A vehicle that has a row of its own in the fleet is always among them."""
        fleet = self._problem.fleet
        idle: dict[int, list[int]] = {}
        for vehicle, entry in enumerate(fleet.entries):
            if vehicle not in self._trips:
                idle.setdefault(entry, []).append(vehicle)
        most = _MOST_IDLE_OF_A_KIND if fleet.is_listed else 1
        return sorted({*self._trips, *self._problem.day.past.broken}.union(*(own[:most] for own in idle.values())))

    def _id(self, stop: int) -> str:
        return str(storable_id(self._problem.ids[stop]))

    def _stop(self, stop: int) -> StopView:
        problem, own = self._problem, self._own
        loads = {"Unload": unloaded(problem, stop), "Collect": collected(problem, stop)}
        cargo = [(name, loads_text(problem, amounts)) for name, amounts in loads.items() if amounts.any()]
        return StopView(
            id=self._id(stop),
            customer=own.customer_at(stop),
            address=own.address(stop),
            window=window_text(problem, stop),
            facts=[*cargo, *own.beside_address(stop)],
            at=None if self._map is None else self._map.places[stop],
        )

    def _vehicle(self, vehicle: int) -> VehicleView:
        fleet = self._problem.fleet
        return VehicleView(
            name=str(fleet.name(vehicle)),
            driver=fleet.entry(vehicle).driver or "",
            colour=colour(vehicle + 1),
            is_broken=vehicle in self._problem.day.past.broken,
            route=self._route(self._trips[vehicle]) if vehicle in self._trips else None,
        )

    def _route(self, trip: Trip) -> RouteView:
        problem, drawn = self._problem, self._map
        return RouteView(
            day=day_in_words(problem, trip),
            hours=finite_or_none(trip.duration / problem.units.times_a_wage),
            distance=finite_or_none(trip.distance),
            cost=finite_or_none(trip.cost),
            fullest=trip.fullest,
            breaks=breaks_text(problem, trip.breaks),
            calls=[self._call(trip, call) for call in trip.calls],
            faults=self._troubles.of(trip),
            span=self._span(trip.leaves, trip.is_back),
            rests=[self._span(*rest) for rest in trip.breaks],
            line="" if drawn is None else drawn.between_customers(trip),
            ends=[] if drawn is None else drawn.by_the_depots(trip),
            arrows=[] if drawn is None else [arrow.at for arrow in drawn.arrows(trip) if arrow.is_main],
        )

    def _call(self, trip: Trip, call: Call) -> CallView:
        problem, at = self._problem, self._axis.at
        begun = problem.fleet.kind(trip.vehicle - 1).begun
        return CallView(
            **dict(self._stop(call.stop)),
            order=call.order,
            is_order=call.activity in ("stop", "pickup", "delivery"),
            is_settled=begun is not None and call.order <= len(begun.route),
            purpose=call.activity if call.activity in ("start", "end") else purpose_of(problem, call),
            time=short_time(problem, call.departure if call.activity == "start" else call.start),
            late=lateness_of(problem, call),
            aboard=loads_text(problem, call.loads),
            faults=self._troubles.at(trip, call),
            stay=(at(call.arrival), at(call.start), at(call.departure)),
            windows=[self._span(*window) for window in problem.true_windows_of(call.stop)],
        )

    def _span(self, begin: float, end: float) -> Span:
        return self._axis.at(begin), self._axis.at(end)

    def _map_view(self) -> MapView | None:
        if (drawn := self._map) is None:
            return None
        return MapView(
            size=drawn.size,
            projection=drawn.projection if self._problem.is_geographic else None,
            streets=drawn.streets,
            credit=CREDIT if self._problem.roads else "",
            depots=list(map(self._stop, self._problem.depots)),
        )

    def _faults(self) -> list[FaultView]:
        fleet = self._problem.fleet
        return [
            FaultView(
                text=sentence(self._problem, each),
                vehicle=None if each.vehicle is None else str(fleet.name(each.vehicle)),
                stop=None if each.stop is None or each.stop in self._problem.depots else self._id(each.stop),
            )
            for each in self._plan.broken_rules
        ]

    def _changes(self) -> ChangesView | None:
        if (changes := self._plan.differences) is None:
            return None
        to_ring = [
            RingView(
                **dict(self._stop(change.stop)),
                what=changes.what_happened(change),
                was=changes.slot_in_words(change.old),
                now=changes.slot_in_words(change.new),
            )
            for change in changes.to_ring()
        ]
        return ChangesView(sentences=changes.sentences(), to_ring=to_ring)
