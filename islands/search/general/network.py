"""Make the general kernels' tables of a problem."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.checking.reasons import unservable
from vrptw_islands.islands.kernels import neighbours
from vrptw_islands.islands.kernels.general.network import CARGO, KIND, NEVER, NO_LIMIT, STOP, WINDOW, GeneralNetwork
from vrptw_islands.islands.kernels.jit import Records, records
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import (
    LOAD_SLACK,
    SLACK,
    Surroundings,
    is_symmetric,
    rank_surroundings,
    read_only,
    time_slack,
)
from vrptw_islands.islands.search.general.day_tables import (
    describe_day,
    least_late_cost,
    most_resting,
    paces_of,
    restrict_by_ties,
    tie_stops,
    unwanted_table,
)
from vrptw_islands.islands.search.general.legs import Legs, Pricing, pricing_of
from vrptw_islands.islands.search.general.task_tables import (
    break_loads,
    describe_tasks,
    further_times,
    most_further_time,
)
from vrptw_islands.islands.settings import Settings

_OVERRUN = 2.0  # a customer's worth of time beyond the limit counts as this many too many on board
_STOPS_A_PRIORITY = 20  # in an anneal's prices. A score has the exact order


def build_network(problem: Problem, order: NDArray[np.intp], settings: Settings) -> tuple[GeneralNetwork, Surroundings]:
    fleet = [_as_counted(problem, kind, settings) for kind in problem.fleet.kinds]
    places, kinds = np.concatenate([order, problem.depots[1:]]).astype(np.intp), records(len(fleet), KIND)
    pricings = pricings_for(problem, settings)
    legs = Legs(problem, places, pricings)
    # A customer who must be served, and cannot be, has been refused before.
    hopeless = np.isin(order, list(unservable(problem, np.flatnonzero(problem.needs.is_optional).tolist())))
    table = _StopTable(problem, order, hopeless)
    site_of = {stop: site for site, stop in enumerate(places.tolist())} | {None: len(places)}
    for row, kind, pricing, numbers in zip(kinds, fleet, pricings, problem.fleet.numbers, strict=True):
        table.add_depots_and_breaks(row, kind, *(site_of[stop] for stop in (kind.start, kind.end, kind.reload_stop)))
        _describe(row, kind, len(numbers), time_slack(problem))
        _describe_legs(row, kind, pricing, legs)
        describe_day(row, problem, kind)
        describe_tasks(row, problem, kind, len(order))
    traffic = problem.travel.traffic
    slowest = kinds["slowness"].max() * traffic.most_factor / traffic.least_factor
    stops, windows = table.finish(3 * slowest * legs.longest_drive() + most_further_time(problem), kinds)
    legs.close((2 * (stops["deadline"].max() - stops["ready"].min()) + 1.0) / kinds["slowness"].min())
    tie_stops(stops, problem, order)

    cargo, capacity = _loads(problem, order, len(stops), fleet)
    stops["demand"], kinds["capacity"] = cargo["unload"][:, 0], capacity[:, 0]
    has_releases, has_reloads = bool((stops["release"] > -NEVER).any()), bool(kinds["reload"].any())
    has_shipments = bool(problem.needs.shipments)
    tracks_loads = capacity.shape[1] > 1 or has_reloads or has_shipments or bool(cargo["collect"].any())
    for pickup, delivery in (map(site_of.get, pair) for pair in problem.needs.shipments):
        stops["delivery"][pickup], stops["pickup"][delivery] = delivery, pickup
    stops["tally"] = np.sign(stops["delivery"] - stops["pickup"]) if tracks_loads else stops["demand"]
    stops["demand"] = np.maximum(stops["demand"], cargo["collect"][:, 0])
    may_serve = _may_serve(problem, order, fleet, cargo, capacity) & ~hopeless
    may_serve[[kind.end_opens > kind.due for kind in fleet]] = False
    restrict_by_ties(may_serve, problem, order)
    partners = (stops["delivery"] + stops["pickup"])[: len(order)]
    may_serve &= may_serve[:, partners] | (partners == 0)
    has_gaps = bool(problem.needs.windows)
    kinds["is_summarised"] = (kinds["breaks"] == 0) & ~(has_gaps & (kinds["is_timed"] | has_releases))
    kinds["is_summarised"] &= (np.minimum(kinds["max_driving"], kinds["max_length"]) == NO_LIMIT) & ~stops[
        "setup"
    ].any()
    kinds["is_summarised"] &= (kinds["task_cost"] == 0) & (not problem.needs.task_types)
    needs_driving = kinds["is_timed"] | (kinds["rest_length"] > 0) | (kinds["driving_cost"] > 0) | has_releases
    kinds["is_summarised"] &= ~(kinds["is_from_earliest"] & needs_driving)
    surroundings = rank_surroundings(
        legs[pricings[0].priced], legs[pricings[0].times], _for_ranking(stops[: len(order)], kinds), settings
    )
    customer_time = (
        stops["service"][1 : len(order)].mean() + kinds["slowness"] * surroundings.spacing / surroundings.pace
    )
    kinds["overrun_weight"] = _OVERRUN / customer_time
    net = GeneralNetwork(
        legs.table,
        stops,
        *surroundings[:3],
        kinds,
        windows,
        cargo,
        capacity,
        shares=_shares(problem, order, fleet),
        may_serve=may_serve,
        is_unwanted=unwanted_table(problem, order),
        traffic=paces_of(traffic),
        further_times=further_times(problem, order),
        break_loads=break_loads(fleet, kinds, len(stops), _load_units(problem, order)),
        sites=len(order),
        is_symmetric=all(is_symmetric(legs[square]) for square in legs.squares),
        is_metric=problem.is_metric and not problem.profiles,
        tracks_loads=tracks_loads,
        tracks_spans=has_releases or problem.day.allows_lateness or bool(kinds["is_timed"].any()),
        has_releases=has_releases,
        has_reloads=has_reloads,
        blends_legs=bool(kinds["blend"].any()),
        has_shipments=has_shipments,
        has_traffic=bool(traffic),
        has_lateness=problem.day.allows_lateness,
        has_dear_days=bool((kinds["is_from_earliest"] & ~kinds["is_summarised"]).any()),
        has_positions=bool(stops["position"].any()),
        has_groups=bool(problem.day.groups),
        has_task_types=bool(problem.needs.task_types),
        time_slack=time_slack(problem),
        least_late_cost=0.0 if has_gaps or traffic else least_late_cost(stops),
        move_cost=float(problem.day.move_cost or 0.0) if problem.day.preferences else 0.0,
    )
    return read_only(net), surroundings


def _as_counted(problem: Problem, kind: Kind, settings: Settings) -> Kind:
    kind = replace(kind, break_after=problem.break_after(kind))
    if settings.objective == "cost":
        return replace(kind, time_cost=problem.time_cost(kind), overtime_cost=problem.overtime_cost(kind))
    return replace(kind, fixed_cost=0.0, time_cost=0.0, overtime_cost=0.0, driving_cost=0.0, task_cost=0.0)


def pricings_for(problem: Problem, settings: Settings) -> list[Pricing]:
    return [pricing_of(problem, kind, settings.objective == "cost") for kind in problem.fleet.kinds]


def _describe(row: Any, kind: Kind, count: int, slack: float) -> None:
    row["count"] = count
    row["fixed_cost"] = kind.fixed_cost
    row["time_cost"] = kind.time_cost
    row["max_duration"] = min(kind.max_duration + slack, NO_LIMIT)
    row["max_driving"] = min(kind.max_driving + SLACK, NO_LIMIT)
    row["max_stops"] = min(kind.max_stops, 1 << 30)
    row["break_time"] = sum(each.length for each in kind.breaks)
    row["may_skip_break"] = kind.may_skip_break
    row["skips_from"] = min(kind.skips_from, NEVER)
    row["break_after"] = min((kind.break_after or math.inf) + slack, NO_LIMIT)
    row["is_timed"] = kind.time_cost > 0 or kind.overtime_cost > 0 or kind.max_duration < math.inf


def _describe_legs(row: Any, kind: Kind, pricing: Pricing, legs: Legs) -> None:
    row["offset"] = legs.offset(pricing.priced)
    row["time_offset"] = legs.offset(pricing.times)
    row["length_offset"] = legs.offset(pricing.lengths)
    row["distance_cost"], row["blend"], row["slowness"] = pricing.rate, pricing.blend, pricing.slowness
    row["max_distance"] = row["max_length"] = NO_LIMIT
    row["max_distance" if pricing.is_by_length else "max_length"] = min(kind.max_distance + SLACK, NO_LIMIT)


class _StopTable:
    def __init__(self, problem: Problem, order: NDArray[np.intp], hopeless: NDArray[np.bool_]) -> None:
        needs, self._order, self._slack = problem.needs, order, time_slack(problem)
        self._windows = [problem.allowed_windows_of(stop) for stop in order.tolist()]
        self._due = problem.due[order]
        self._places, setup = needs.places, needs.avoidable_setup
        self._sites, self._services = list(range(len(order))), (problem.service + needs.setup - setup)[order].tolist()
        self._depot_places: dict[int, float] = {}
        counts, priority = (
            ~(needs.has_prize[order] | hopeless) & (order != 0),
            (needs.priority * needs.is_optional)[order],
        )
        # One stop that must be served outweighs all others.
        weight, is_required = 1 + priority * len(order), ~needs.is_optional[order] & (order != 0)
        self._columns = {
            "release": np.maximum(needs.release[order], -NEVER),
            "late_cost": problem.day.late_cost[order],
            "setup": setup[order],
            "place": needs.places[order],
            "prize": needs.prizes_in_force[order],
            "loss": counts * np.where(is_required, 1 + (weight * counts)[1:][~is_required[1:]].sum(), weight),
            "urgency": counts * (1 + _STOPS_A_PRIORITY * priority),
        }

    def add_depots_and_breaks(self, row: Any, kind: Kind, start: int, end: int, home: int) -> None:
        row["start"] = self._add(start, 0.0, ((kind.ready, kind.leave_by),))
        row["end"] = self._add(end, 0.0, ((max(kind.ready, kind.end_opens), kind.due),))
        row["reload"] = 0 if kind.reload is None else self._add(home, kind.reload, ((kind.ready, kind.reload_by),))
        for own, stop in ((row["start"], kind.start), (row["reload"], kind.reload_stop)):
            if own:
                self._depot_places[own] = -NEVER if stop is None else self._places[stop]
        rests = [self._add(start, length, windows) for length, windows in kind.breaks]
        row["first_break"], row["breaks"] = min(rests, default=0), len(rests)

    def _add(self, site: int, service: float, windows: tuple[Window, ...]) -> int:
        self._sites.append(site)
        self._services.append(service)
        self._windows.append(windows)
        return len(self._sites) - 1

    def finish(self, most_driving: float, kinds: Records) -> tuple[Records, Records]:
        """Open windows close after any route has ended."""
        stops, counts = records(len(self._sites), STOP), np.array(list(map(len, self._windows)))
        stops["site"], stops["service"], stops["release"] = self._sites, self._services, -NEVER
        for name, column in self._columns.items():
            stops[name][: len(self._order)] = column
        stops["place"][list(self._depot_places)] = list(self._depot_places.values())
        windows = np.array([window for each in self._windows for window in each], WINDOW)
        work = (
            (stops["service"] + stops["setup"]).sum()
            + len(self._order) * stops["service"][len(self._order) :].max()
            + most_driving
        )
        work += most_resting(kinds, work, len(self._order))
        horizon = max(windows["ready"].max(), stops["release"].max()) + work + 2.0
        windows["due"] = np.minimum(windows["due"], horizon) + self._slack
        stops["first_window"], stops["gaps"] = np.cumsum(counts) - counts, counts - 1
        stops["ready"] = windows["ready"][stops["first_window"]]
        stops["due"] = stops["deadline"] = windows["due"][stops["first_window"] + stops["gaps"]]
        customers = stops[1 : len(self._order)]
        customers["due"] = np.minimum(customers["deadline"], self._due[1:] + self._slack)
        return stops, windows


def _load_totals(problem: Problem, order: NDArray[np.intp]) -> Floats:
    return np.asarray(np.maximum(problem.needs.unload[order], abs(problem.needs.collect[order])).sum(axis=0))


def _load_units(problem: Problem, order: NDArray[np.intp]) -> Floats:
    """About a customer's mean load, so that overloads can be added. A power of two changes no comparison."""
    totals = _load_totals(problem, order)
    return np.asarray(2.0 ** np.round(np.log2(np.where(totals > 0, totals / problem.customers, 1.0))))


def _loads(problem: Problem, order: NDArray[np.intp], rows: int, fleet: list[Kind]) -> tuple[Records, Floats]:
    unload, collect = problem.needs.unload[order], problem.needs.collect[order]
    totals, unit = _load_totals(problem, order), _load_units(problem, order)
    cargo = np.zeros((rows, len(unit)), CARGO)
    cargo["unload"][: len(order)], cargo["collect"][: len(order)] = unload / unit, collect / unit
    return cargo, (np.minimum([kind.capacity for kind in fleet], 2 * totals + 1.0) + LOAD_SLACK) / unit


def _shares(problem: Problem, order: NDArray[np.intp], fleet: list[Kind]) -> Floats:
    given = np.array([kind.capacity for kind in fleet])
    return np.asarray(_load_units(problem, order) / np.where(given > 0, given, math.inf))


def _may_serve(
    problem: Problem, order: NDArray[np.intp], fleet: list[Kind], cargo: Records, capacity: Floats
) -> NDArray[np.bool_]:
    needed = [problem.needs.skills[stop] for stop in order.tolist()]
    is_able = {skills: [each <= skills for each in needed] for skills in {kind.skills for kind in fleet}}
    largest = np.maximum(cargo["unload"], abs(cargo["collect"]))[: len(order)]
    return np.array(
        [(largest <= room).all(axis=1) & is_able[kind.skills] for kind, room in zip(fleet, capacity, strict=True)]
    )


def _for_ranking(stops: Records, kinds: Records) -> Records:
    """With times in the units of the matrix of durations."""
    plain = records(len(stops), neighbours.STOP)
    for field in ("ready", "due", "service"):
        plain[field] = stops[field] / kinds["slowness"][0]
    return plain
