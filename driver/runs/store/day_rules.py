"""The rules of a working day, in a stored problem."""

import math
from typing import Any

import numpy as np
from pydantic import BaseModel, Field, NonNegativeInt

from vrptw_islands.islands.model.day.rules import POSITION_NAMES, USUAL_BALANCE_SLACK, Balance
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.traffic import Period, Traffic


class DayFacts(BaseModel):
    """Stops are named by their numbers. Those of a split order are stored as stops of their own."""

    pins: dict[NonNegativeInt, list[str]] = Field(default={})
    preferences: dict[NonNegativeInt, list[str]] = Field(default={})
    positions: dict[NonNegativeInt, str] = Field(default={})
    groups: dict[NonNegativeInt, str] = Field(default={})
    split_orders: dict[str, tuple[NonNegativeInt, ...]] = Field(default={})
    move_cost: float | None = None
    margin: float = 0.0
    traffic: list[tuple[float, float, float]] = Field(default=[])
    is_traffic_daily: bool = False
    balance: Balance | None = None
    balance_slack: float = USUAL_BALANCE_SLACK


def day_facts(problem: Problem) -> DayFacts | None:
    """None if it has none of them."""
    day, traffic = problem.day, problem.travel.traffic
    facts = DayFacts(
        pins={stop: sorted(names) for stop, names in day.pins.items()},
        preferences={stop: sorted(names) for stop, names in day.preferences.items()},
        positions={stop: POSITION_NAMES[int(day.positions[stop])] for stop in np.flatnonzero(day.positions).tolist()},
        groups=dict(day.group_names),
        split_orders=dict(day.split_orders),
        traffic=[(begins, ends, factor) for begins, ends, factor in traffic.periods],
        is_traffic_daily=bool(traffic) and traffic.is_daily,
        **{name: getattr(day, name) for name in ("move_cost", "margin", "balance", "balance_slack")},
    )
    has_own_breaks_or_wages = any(kind.rest_length or kind.overtime_after < math.inf for kind in problem.fleet.kinds)
    return facts if facts != DayFacts() or day.allows_lateness or has_own_breaks_or_wages else None


def day_arrays(problem: Problem) -> dict[str, Any]:
    day = problem.day
    if not day.allows_lateness:
        return {}
    is_given = (day.max_late > 0) | np.isin(np.arange(len(problem.ids)), list(day.never_late))
    return {name: np.where(is_given, getattr(day, name), np.nan) for name in ("late_cost", "max_late")}


def day_keywords(facts: DayFacts, stops: int, arrays: dict[str, Any]) -> dict[str, Any]:
    by_stop: dict[str, dict[int, Any]] = {
        "pin": facts.pins,
        "prefer": facts.preferences,
        "position": facts.positions,
        "together": facts.groups,
    }
    return {
        **{name: [values.get(stop) for stop in range(stops)] for name, values in by_stop.items()},
        **{name: arrays[name] for name in ("late_cost", "max_late") if name in arrays},
        **facts.model_dump(include={"move_cost", "margin", "balance", "traffic"}),
    }


def with_day_facts(problem: Problem, facts: DayFacts) -> Problem:
    """Those that are no keywords as they stand."""
    if any(stop >= len(problem.ids) for parts in facts.split_orders.values() for stop in parts):
        raise ValueError("a part of a split order is no stop")
    traffic = Traffic.of([Period(*each) for each in facts.traffic], facts.is_traffic_daily)
    return problem.amended(traffic=traffic, split_orders=facts.split_orders, balance_slack=facts.balance_slack)
