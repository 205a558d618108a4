"""What the rules of a working day add to the general kernels' tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.general.network import NO_LIMIT, PACE
from vrptw_islands.islands.kernels.jit import Records, records
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.traffic import Traffic
from vrptw_islands.islands.model.units import DAY
from vrptw_islands.islands.search.data import time_slack

Order = NDArray[np.intp]  # the stop of each site
Table = NDArray[np.bool_]  # by kind and site


def describe_day(row: Any, problem: Problem, kind: Kind) -> None:
    slack, has_traffic = time_slack(problem), bool(problem.travel.traffic)
    row["overtime_after"], row["overtime_cost"] = min(kind.overtime_after, NO_LIMIT), kind.overtime_cost
    row["driving_cost"] = has_traffic * kind.driving_cost / problem.units.times_a_wage
    row["rest_length"], row["longest_break"] = kind.rest_length, kind.longest_break
    row["most_work"] = min(kind.most_work + slack, NO_LIMIT)
    row["most_driving"] = min(kind.most_driving + slack, NO_LIMIT)
    row["rested_for"], row["driven"] = kind.rested_for, kind.driven
    row["is_from_earliest"] = problem.is_timed_from_earliest(kind)
    row["is_timed"] |= problem.day.balance == "hours"
    minds_driving = has_traffic and (min(kind.max_driving, kind.most_driving) < NO_LIMIT or kind.driving_cost > 0)
    row["minds_departure"] = row["is_timed"] or kind.may_skip_break or kind.most_work < NO_LIMIT or minds_driving


def most_resting(kinds: Records, work: float, stops: int) -> float:
    """The time in breaks by the hour, on a route with so much else to do."""
    stretches = 2 * work / np.minimum(kinds["most_work"], kinds["most_driving"]) + stops + 2
    return float((kinds["rest_length"] * stretches).max())


def least_late_cost(stops: Records) -> float:
    costs = stops["late_cost"][stops["due"] < stops["deadline"]]
    return float(costs.min()) if len(costs) else 0.0


def paces_of(traffic: Traffic) -> Records:
    """Relative to the lightest traffic, so that no leg is quicker than its time in the table."""
    borders = [0.0] if traffic.is_daily or not traffic else [min(0.0, traffic.periods[0].begins - 1.0)]
    factors = [1.0]
    for period in traffic.periods:
        borders += [period.begins, period.ends]
        factors += [period.factor, 1.0]
    paces = records(len(borders) + 1, PACE)
    paces["since"], paces["is_daily"] = [*borders, DAY if traffic.is_daily else NO_LIMIT], traffic.is_daily
    paces["factor"] = np.array([*factors, 1.0]) / traffic.least_factor
    paces["speed"] = 1 / paces["factor"]
    paces["free_since"][1:] = np.cumsum(np.diff(paces["since"]) * paces["speed"][:-1])
    return paces


def tie_stops(stops: Records, problem: Problem, order: Order) -> None:
    day = problem.day
    stops["position"][: len(order)] = day.positions[order]
    stops["is_choosy"][: len(order)] = np.isin(order, [*day.pins, *day.preferences])
    for sites in sites_of_groups(problem, order):
        stops["mate"][sites] = np.roll(sites, -1)


def restrict_by_ties(may_serve: Table, problem: Problem, order: Order) -> None:
    if problem.day.pins:
        may_serve &= ~_unnamed(problem, order, problem.day.pins)
    for sites in sites_of_groups(problem, order):
        may_serve[:, sites] = may_serve[:, sites].all(axis=1, keepdims=True)


def unwanted_table(problem: Problem, order: Order) -> Table:
    return _unnamed(problem, order, problem.day.preferences) if problem.day.preferences else np.zeros((0, 0), bool)


def _unnamed(problem: Problem, order: Order, names: Mapping[int, frozenset[str]]) -> Table:
    """Where a stop names vehicles, and none of that kind."""
    kinds, table = problem.fleet.kinds, np.zeros((len(problem.fleet.kinds), len(order)), bool)
    columns = {own: [own.isdisjoint(kind.answers_to) for kind in kinds] for own in set(names.values())}
    for site, stop in enumerate(order.tolist()):
        if stop in names:
            table[:, site] = columns[names[stop]]
    return table


def sites_of_groups(problem: Problem, order: Order) -> list[Order]:
    site_of = np.zeros(len(problem.ids), np.intp)
    site_of[order] = np.arange(len(order))
    return [site_of[list(group)] for group in problem.day.groups]
