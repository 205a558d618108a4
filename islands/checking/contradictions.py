"""Why stops that must share one vehicle cannot: a group, or those that are pinned to the same one. Each is a proof."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE
from vrptw_islands.islands.checking.sentences import closing_of
from vrptw_islands.islands.model.day.rules import POSITION_NAMES
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Problem

_MOST_PAIRED = 500  # stops


def sharing_obstacle(problem: Problem, stops: Sequence[int], kind: Kind) -> str:
    """Empty if none is found."""
    needs, own = problem.needs, list(stops)
    if len(own) > kind.max_stops:
        return f"they are {len(own)} stops, but the limit is {kind.max_stops:g}"
    returns = needs.collect[[stop for stop in own if stop not in needs.partners]]
    totals = np.maximum(needs.unload[own].sum(axis=0), returns.sum(axis=0)).tolist()
    for load, (total, capacity) in enumerate(zip(totals, kind.capacity, strict=True)):
        if kind.reload is None and total > capacity * (1 + 1e-12) + LOAD_TOLERANCE:
            amount, limit = problem.units.load(load, total, capacity), problem.units.load(load, capacity, total)
            return f"their {needs.loads[load]} is {amount} in all, which is above the capacity of {limit}"
    return _order_obstacle(problem, np.array(own[:_MOST_PAIRED]), kind)


def _order_obstacle(problem: Problem, stops: np.ndarray, kind: Kind) -> str:
    """Two of which neither can come first."""
    day, least_factor = problem.day, problem.travel.traffic.least_factor
    has_bounds = problem.is_metric and not kind.profile  # or a detour might be quicker than any leg
    legs = problem.duration(stops[:, None], stops, kind) if has_bounds else 0.0
    there = problem.duration(kind.start, stops, kind) if has_bounds and kind.start is not None else 0.0
    done = np.maximum(problem.ready[stops], kind.ready + least_factor * there) + problem.service[stops]
    arrivals = done[:, None] + least_factor * legs
    is_too_late = arrivals > (problem.due + day.max_late)[stops] + problem.time_tolerance
    is_misplaced = day.positions[stops][:, None] > day.positions[stops]
    cannot_precede = (is_too_late | is_misplaced) & ~np.eye(len(stops), dtype=bool)
    if not len(pairs := np.argwhere(cannot_precede & cannot_precede.T & is_too_late)):
        return ""
    row, column = pairs[0]
    first, second = int(stops[row]), int(stops[column])
    names = problem.ids[first], problem.ids[second]
    if not is_misplaced[column, row]:
        return f"no vehicle can keep the windows of both {names[0]} and {names[1]}"
    marked = first if day.positions[first] else second
    position = f"{problem.ids[marked]} has the position {POSITION_NAMES[int(day.positions[marked])]}"
    return f"{position}, but {names[1]} {closing_of(problem, second)}, too soon to follow {names[0]}"


def pin_contradictions(problem: Problem) -> dict[int, str]:
    """Among the stops that must be served, by one of those that are pinned to each single vehicle."""
    fleet, by_kind = problem.fleet, defaultdict(list)
    kinds_of = {
        names: [number for number, kind in enumerate(fleet.kinds) if not names.isdisjoint(kind.answers_to)]
        for names in set(problem.day.pins.values())
    }
    for stop, names in problem.day.pins.items():
        if len(kinds_of[names]) == 1 and not problem.needs.is_optional[stop]:
            by_kind[kinds_of[names][0]].append(stop)
    found = {}
    for kind, pinned in by_kind.items():
        stops = sorted({member for stop in pinned for member in problem.bundle_of(stop)})
        if len(fleet.numbers[kind]) == 1 and (obstacle := sharing_obstacle(problem, stops, fleet.kinds[kind])):
            found[pinned[0]] = f"it is one of {len(stops)} stops that are pinned to {fleet.title(kind)}, and {obstacle}"
    return found
