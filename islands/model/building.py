"""Make a problem's parts from the keywords of `Problem`, and refuse what does not fit."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, get_args

from vrptw_islands.islands.model.day.building import with_margin, with_whole_groups, working_day
from vrptw_islands.islands.model.day.rules import WorkingDay
from vrptw_islands.islands.model.day.splitting import Splitting
from vrptw_islands.islands.model.errors import InputError, MissingOptionError, VehicleError
from vrptw_islands.islands.model.fleet import Ends, Fleet, Kind, depots_of, kind_of
from vrptw_islands.islands.model.geometry import Floats, Rounding
from vrptw_islands.islands.model.needs import Needs, is_by_name, tidy_windows
from vrptw_islands.islands.model.shipments import pairs_of, with_shipments
from vrptw_islands.islands.model.source import Source
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.stops import Stops, opening_hours, require_open_windows
from vrptw_islands.islands.model.task_times import with_task_types
from vrptw_islands.islands.model.traffic import Traffic, periods_in
from vrptw_islands.islands.model.travel import Travel
from vrptw_islands.islands.model.units import Units, tolerance_at
from vrptw_islands.islands.model.values.arguments import checked_ids, checked_limit, count_stops, details_as_text
from vrptw_islands.islands.model.values.arrays import LARGEST, as_array, as_matrix, per_customer, require_amounts
from vrptw_islands.islands.model.values.labels import StopId, matrix_by_labels, python_ids, rows_by_labels
from vrptw_islands.islands.model.values.minutes import holds_minutes, holds_times_of_day, in_minutes
from vrptw_islands.islands.model.vehicle import FLEET_DEFAULTS, OPEN_END, Vehicle, with_defaults

Keywords = Mapping[str, Any]

# Every other keyword has a value for each stop, which may be labelled with its id.
_NOT_BY_STOP = {"ids", "distances", "durations", "profiles", "fleet", "depots", "windows", "shipments", "details"}


class Parts(NamedTuple):
    stops: Stops
    needs: Needs
    fleet: Fleet
    travel: Travel
    units: Units
    source: Source
    day: WorkingDay


def build_parts(keywords: Keywords) -> Parts:
    own_ids = None if keywords["ids"] is None else python_ids(keywords["ids"])
    given = _in_order_of_ids(keywords, own_ids)
    legs = (given[name] for name in ("distances", "durations", "coordinates", "lat_lon"))
    ids = checked_ids(own_ids, count_stops(next((each for each in legs if each is not None), None)))
    travel = _travel(given, ids)
    vehicles = _vehicles(given)
    ends = depots_of(vehicles, ids)
    units = _units(given, vehicles)
    stops, needs = _stops_and_needs(given, ids, _depots(given["depots"], ends, ids), units)
    stops, needs = with_task_types(given, stops, needs, vehicles)
    kinds = _kinds(vehicles, ends, stops, needs, travel)
    if needs.task_types:
        numbers = (needs.task_types.index(vehicle.type or "") for vehicle in vehicles)
        kinds = [replace(kind, task_type=number) for kind, number in zip(kinds, numbers, strict=True)]
    day = working_day(given, stops, needs, vehicles)
    needs = with_whole_groups(needs, day)
    asked_for = set[str]().union(*day.pins.values(), *day.preferences.values())
    fleet = Fleet.of(vehicles, kinds, len(ids) - len(stops.depots), given["vehicles"], asked_for)
    travel = _with_speed(travel, given, fleet)
    travel.require_usable_positions(ids)
    travel = replace(travel, traffic=Traffic.of(given["traffic"], is_daily=units.clock_times))
    if any(kind.break_loads and (day.allows_lateness or travel.traffic or kind.rest_length) for kind in kinds):
        raise InputError("a limit on the load during a break does not go with lateness, traffic or breaks by the hour")
    if given["split"] and (splitting := Splitting(stops, needs, day, fleet.kinds)).parts:
        stops, needs, day, travel = splitting.stops(), splitting.needs(), splitting.day(), splitting.travel(travel)
        fleet = Fleet.of(vehicles, kinds, len(stops.ids) - len(stops.depots), given["vehicles"], asked_for)
    stops, needs, day = with_margin(given["margin"], stops, needs, day)
    units = replace(units, time_tolerance=tolerance_at(_latest_opening(stops, needs, kinds)))
    return Parts(stops, needs, fleet, travel, units, Source(given["name"]), day)


def _in_order_of_ids(keywords: Keywords, ids: Sequence[StopId] | None) -> dict[str, Any]:
    def in_order(values: Any) -> Any:
        if is_by_name(values):
            return {name: in_order(each) for name, each in values.items()}
        return rows_by_labels(values, ids, getattr(keywords["ids"], "index", None))

    given = {name: value if name in _NOT_BY_STOP else in_order(value) for name, value in keywords.items()}
    if isinstance(given["windows"], Iterator):  # they are looked at twice
        given["windows"] = list(given["windows"])
    given["traffic"] = periods_in(keywords["traffic"])
    given["distances"] = matrix_by_labels(keywords["distances"], ids)
    if keywords["durations"] is keywords["distances"]:
        given["durations"] = given["distances"]
    else:
        given["durations"] = matrix_by_labels(keywords["durations"], ids)
    return given


def _travel(given: Keywords, ids: Sequence[StopId]) -> Travel:
    def matrix(field: str, values: Any) -> Floats:
        return as_matrix(field, values, ids, len(ids))

    coordinates = _coordinates(given, len(ids))
    if given["rounding"] not in get_args(Rounding):
        raise InputError(f"rounding must be exact, dimacs or round, not {given['rounding']!r}")
    distances = durations = None if given["distances"] is None else matrix("distances", given["distances"])
    if given["durations"] is not None and given["durations"] is not given["distances"]:
        durations = matrix("durations", given["durations"])
    profiles = given["profiles"] or {}
    if not all(isinstance(own, tuple | list) and len(own) in (2, 3) for own in profiles.values()):
        raise InputError("a profile is two or three matrices: distances, durations and costs")
    return Travel(
        coordinates=coordinates,
        is_geographic=given["lat_lon"] is not None,
        rounding=given["rounding"],
        distances=durations if distances is None else distances,
        durations=durations,
        profiles={name: tuple(map(matrix, ("distances", "durations", "costs"), own)) for name, own in profiles.items()},
    )


def _coordinates(given: Keywords, size: int) -> Floats | None:
    coordinates = given["coordinates"]
    if given["lat_lon"] is not None:
        if coordinates is not None:
            raise InputError("give either coordinates or lat_lon, and not both")
        coordinates = as_array("lat_lon", given["lat_lon"], (size, 2))[:, ::-1]
    return None if coordinates is None else as_array("coordinates", coordinates, (size, 2))


def _vehicles(given: Keywords) -> list[Vehicle]:
    defaults = {name: given[name] for name in FLEET_DEFAULTS}
    defaults["reload"] = given["reload"] or None
    defaults["end"] = OPEN_END if given["open_routes"] else None
    vehicles = with_defaults(given["fleet"], checked_limit(given["vehicles"]), defaults)
    has_breaks = any(each.break_length is not None or each.break_window for each in vehicles)
    if any(each.break_after for each in vehicles) and not has_breaks:
        raise InputError(
            f"break_after says when a break is due, but no vehicle has a break: give {option('break_length')}"
        )
    return vehicles


def _units(given: Keywords, vehicles: Sequence[Vehicle]) -> Units:
    """Any time that is given as one says that all are minutes."""
    present = [vehicle for vehicle in vehicles if vehicle.count != 0]
    moments = [given[name] for name in ("ready", "due", "windows", "release", "traffic")]
    moments += [(each.ready, each.due, each.break_window, [windows for _, windows in each.breaks]) for each in present]
    clock_times = bool(given["clock_times"]) or holds_times_of_day(moments)
    has_speed = given["speed"] is not None or any(vehicle.speed for vehicle in present)
    lengths = [given["service"], given["setup"], given["max_late"], given["margin"], *map(vars, present)]
    are_minutes = has_speed or clock_times or holds_minutes([moments, lengths])
    return Units(clock_times, "km" if has_speed else "", "min" if are_minutes else "")


def _depots(named: Iterable[StopId], ends: Sequence[Ends], ids: Sequence[StopId]) -> tuple[int, ...]:
    named = list(named)
    if strangers := [stop for stop in named if stop not in ids]:
        raise InputError(f"the depot {strangers[0]!r} is the id of no stop")
    used = {stop for pair in ends for stop in pair if stop is not None}
    return tuple(sorted({0, *map(ids.index, named), *used}))


def _stops_and_needs(
    given: Keywords, ids: tuple[StopId, ...], depots: tuple[int, ...], units: Units
) -> tuple[Stops, Needs]:
    windows = tidy_windows(given["windows"], ids)
    ready, due = opening_hours(given["ready"], given["due"], windows, ids, depots)
    service = per_customer("service", in_minutes(given["service"], 0.0), len(ids), depots)
    require_amounts(ids, "service time", service)
    require_open_windows(ready, due, ids, units)
    needs = Needs.of(ids, depots, {**given, "windows": windows})
    needs = with_shipments(needs, pairs_of(given["shipments"], ids, depots), ids)
    if given["fleet"] is None and given["capacity"] is None and (needs.unload.any() or needs.collect.any()):
        raise MissingOptionError(
            f"there are demands but no capacity: give one with {option('capacity')}", capacity=math.inf
        )
    demand = needs.unload[:, 0]
    demand.flags.writeable = False
    details = details_as_text(given["details"] or {}, len(ids))
    return Stops(ids, depots, demand, ready, due, service, details), needs


def _kinds(vehicles: Sequence[Vehicle], ends: Sequence[Ends], stops: Stops, needs: Needs, travel: Travel) -> list[Kind]:
    kinds = []
    for entry, (vehicle, depots) in enumerate(zip(vehicles, ends, strict=True)):
        try:
            kind = kind_of(vehicle, depots, stops.ready, stops.due, needs.loads, travel.profiles)
        except InputError as error:
            raise VehicleError(entry, str(error)) from None
        if kind.ready > kind.leave_by:
            raise VehicleError(entry, "the shift is outside the hours of its depot")
        kinds.append(kind)
    return kinds


def _latest_opening(stops: Stops, needs: Needs, kinds: Sequence[Kind]) -> float:
    """About as far from 0 as a clock gets. A time that closes may be huge only to say never."""
    spans = [*needs.windows.values(), *(each.windows for kind in kinds for each in kind.breaks)]
    openings = [opens for windows in spans for opens, _ in windows] + [kind.ready for kind in kinds]
    return float(max(abs(stops.ready).max(), needs.release.max(), *map(abs, openings)))


def _with_speed(travel: Travel, given: Keywords, fleet: Fleet) -> Travel:
    if given["speed"] is None:
        # Where the clock shows only elsewhere, released programs count on a leg's length being its minutes.
        has_clock = bool(given["clock_times"]) or holds_times_of_day([given["ready"], given["due"], given["traffic"]])
        _require_travel_times(travel, fleet, has_clock)
        return travel
    speed = float(as_array("speed", given["speed"], ()))
    if given["durations"] is not None:
        raise InputError("give either a speed or durations, and not both")
    if not 1e-6 < speed < LARGEST:
        raise InputError(f"the speed must be a number of km/h above 0, not {speed:g}")
    return replace(travel, speed=speed)


def _require_travel_times(travel: Travel, fleet: Fleet, clock_times: bool) -> None:
    if travel.durations is not None or all(kind.speed or kind.profile for kind in fleet.kinds):
        return
    speed, matrix = f"travel times need {option('speed')} in km/h", f"or a matrix in {option('durations')}"
    if travel.is_geographic:
        raise MissingOptionError(f"with degrees, {speed}, {option('roads')}, {matrix}", speed=1.0)
    if clock_times:
        raise MissingOptionError(f"with clock times, {speed}, {matrix}", speed=1.0)
