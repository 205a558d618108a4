"""Numbers, times and the user's own text, as people read them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from vrptw_islands.islands.model.fleet import Window
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.units import DAY

MOST_NAMED = 20


def label(text: object, longest: int = 24) -> str:
    """One line with no control characters, which XML cannot hold and a terminal would obey."""
    shown = "".join(character if character.isprintable() else " " for character in str(text))
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"


def amount(value: Any) -> Any:
    if not isinstance(value, float):
        return "" if value is None else value
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value == 0 or abs(value) >= 0.01 else f"{value:.2g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def short_time(problem: Problem, time: float) -> str:
    """To the minute, or to two decimals."""
    if not math.isfinite(time):
        return ""
    return problem.units.moment(round(time)) if problem.clock_times else problem.show_time(round(time, 2))


def window_text(problem: Problem, stop: int) -> str:
    return ", or ".join(_one_window(problem, ready, due) for ready, due in problem.true_windows_of(stop))


def _one_window(problem: Problem, ready: float, due: float) -> str:
    show = problem.units.moment if problem.clock_times else problem.show_time
    if not math.isfinite(due):
        return f"from {show(ready)}" if ready else "any time"
    is_one_date = problem.units.first_day is not None and 0 <= ready // DAY == (due - 1) // DAY
    return f"{show(ready)} to {problem.show_time(due - ready // DAY * DAY) if is_one_date else show(due)}"


def loads_text(problem: Problem, loads: Iterable[float]) -> str:
    return ", ".join(each_load(problem, loads))


def each_load(problem: Problem, loads: Iterable[float]) -> list[str]:
    return [f"{amount(float(load))} {unit}".strip() for load, unit in zip(loads, load_labels(problem), strict=True)]


def load_labels(problem: Problem) -> list[str]:
    """Each load's unit, where that tells it from the others, and else its name."""
    names = problem.needs.loads
    units = [problem.units.load_unit(load) for load in range(len(names))]
    if len(names) == 1:
        return units
    return [
        unit if unit and units.count(unit) == 1 else label(name, 60) for name, unit in zip(names, units, strict=True)
    ]


def breaks_text(problem: Problem, breaks: Iterable[Window]) -> str:
    return ", ".join(f"{short_time(problem, begins)} to {short_time(problem, ends)}" for begins, ends in breaks)


def length_of_time(problem: Problem, time: float) -> str:
    if not (problem.time_unit and math.isfinite(time)):
        return str(amount(round(time, 1)))
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def delay_text(problem: Problem, time: float) -> str:
    """Which never reads as none."""
    if not problem.time_unit:
        return str(amount(float(time)))
    return f"{max(1, round(60 * time))} s" if time < 0.5 else length_of_time(problem, time)


def listed(names: Sequence[str], count: int | None = None) -> str:
    """The first twenty. `count` is that of all, if `names` has not all of them."""
    others = (count or len(names)) - len(names[:MOST_NAMED])
    return ", ".join(names[:MOST_NAMED]) + (f" and {others:,} more" if others else "")
