"""Columns of times and loads, as every sheet of a plan has them."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

from vrptw_islands.driver.outputs.wording import amount, short_time, with_unit
from vrptw_islands.driver.outputs.workbooks.grids import DECIMALS, GENERAL, TEXT, WHOLE, Column
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.units import DAY, MOST_DAYS

CLOCK, _DATED = "[hh]:mm", "dd mmm hh:mm"


def times(problem: Problem, name: str, values: Sequence[float | None]) -> Column:
    """Clock times are rounded here, since a spreadsheet would cut off their seconds."""
    if not problem.clock_times:
        return Column(with_unit(name, problem.time_unit), DECIMALS, values)
    minutes = [round(value) if value is not None and abs(value) < MOST_DAYS * DAY else None for value in values]
    if (first_day := problem.units.first_day) is not None:
        midnight = datetime.combine(first_day, time())
        return Column(name, _DATED, [None if each is None else midnight + timedelta(minutes=each) for each in minutes])
    if max(filter(None, minutes), default=0) >= 2 * DAY:
        return Column(name, TEXT, [None if each is None else short_time(problem, each) for each in minutes])
    return Column(name, CLOCK, [None if each is None else each / DAY for each in minutes])


def waits(problem: Problem, values: Sequence[float | None]) -> Column:
    return Column(with_unit("Wait", problem.time_unit), WHOLE if problem.time_unit else DECIMALS, values)


def by_load(problem: Problem, name: str, amounts: Sequence[Any]) -> list[Column]:
    loads = problem.needs.loads
    return [
        Column(
            with_unit(name, load if len(loads) > 1 else ""),
            GENERAL,
            [None if each is None else round(float(each[index]), 9) for each in amounts],
        )
        for index, load in enumerate(loads)
    ]


def distance_in_words(problem: Problem, distance: float) -> str:
    return f"Distance: {amount(distance)} {problem.distance_unit}".strip() + "."
