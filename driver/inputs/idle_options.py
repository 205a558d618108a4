"""Options that change nothing in the problem that they were given for."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.windows import Times
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.vehicle import FLEET_DEFAULTS, Vehicle


def idle(name: str, why: str) -> Note:
    return Note.warning(f"{option(name)} has no effect, since {why}.")


def idle_options(problem: Problem, fleet: Sequence[Vehicle], options: ReadOptions) -> Iterator[Note]:
    """`fleet` is the user's, before any option has filled its blanks."""
    fleet, given = [vehicle for vehicle in fleet if vehicle.count != 0], options.given
    if "rounding" in given and problem.distances is not None:
        yield idle("rounding", "only straight legs are rounded")
    if not fleet:
        return
    filled = {name: name for name in FLEET_DEFAULTS} | {"open_routes": "end"}
    if problem.speed is not None:  # beside travel times, it has a warning of its own
        filled["speed"] = "speed"
    for name, field in filled.items():
        if name in given and all(_has_own(vehicle, field, given[name]) for vehicle in fleet):
            yield idle(name, f"each vehicle has its own {field}")
    counts = [vehicle.count for vehicle in fleet if vehicle.count is not None]
    if "vehicles" in given and len(counts) == len(fleet) and given["vehicles"] > sum(counts):
        yield idle("vehicles", f"the fleet has only {sum(counts)}")
    ends = {end for kind in problem.fleet.kinds for end in (kind.start, kind.end)}
    if "depot_at" in given and 0 not in ends:
        yield idle("depot_at", "each vehicle has its own start")


def idle_day_options(problem: Problem, options: ReadOptions) -> Iterator[Note]:
    day = problem.day
    has_windows = bool(np.isfinite(problem.due[problem.customer_stops]).any())
    idle_since = {
        "late_cost": (not has_windows, "no order's window closes"),
        "max_late": (not has_windows, "no order's window closes"),
        "margin": (not has_windows, "no order's window closes"),
        "move_cost": (not day.preferences, "no order prefers a vehicle"),
        "split": (not day.split_orders, "no order is too large for the vehicles that may serve it"),
        "balance_slack": (day.balance is None, f"there is no {option('balance')}"),
    }
    yield from (idle(name, why) for name, (is_idle, why) in idle_since.items() if is_idle and name in options.given)


def idle_table_options(sheets: Sequence[Sheet], times: Times, options: ReadOptions) -> Iterator[Note]:
    if options.window_unit is not None and not times.has_bare_numbers:
        yield idle("window_unit", "no window is a bare number")
    has_matrix = options.distances is not None or options.durations is not None
    if options.decimal is not None and not (has_matrix or any(sheet.has_decimal_marks for sheet in sheets)):
        yield idle("decimal", "no number is written with a point or a comma")


def _has_own(vehicle: Vehicle, field: str, default: object) -> bool:
    own = getattr(vehicle, field)
    if isinstance(own, Mapping) and isinstance(default, Mapping):
        return default.keys() <= own.keys()
    return own is not None
