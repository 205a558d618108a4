"""Moments and delays as users write them."""

import math
import re
from datetime import datetime, time, timedelta

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.values.minutes import one_time

_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_LENGTH = re.compile(r"([0-9]+(?:\.[0-9]+)?) *(min|m|h)")


def time_in(given: object, problem: Problem) -> float | None:
    """None if it is blank, or no time."""
    if isinstance(given, str) and re.match(r"[0-9]{4}-", given):
        try:
            given = datetime.fromisoformat(given)
        except ValueError:
            return None
    if isinstance(given, datetime):
        midnight = datetime.combine(problem.units.first_day or given.date(), time())
        given = given.replace(tzinfo=None) - midnight
    if isinstance(given, time | timedelta):
        return float(one_time(given, math.nan))
    if clock := _CLOCK.fullmatch(text := str(given).strip().casefold()):
        return 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
    if length := _LENGTH.fullmatch(text):
        return float(length[1]) * (60 if length[2] == "h" else 1)
    try:
        return float(text) if math.isfinite(float(text)) else None
    except ValueError:
        return None


def required_time(given: object, problem: Problem, meaning: str, example: str) -> float:
    if (minutes := time_in(given, problem)) is None:
        raise InputError(f"{meaning} must be a time such as {example}, not {given!r}")
    return minutes
