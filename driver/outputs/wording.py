"""Numbers, times and the user's own text, as people read them."""

import math
from collections.abc import Iterable
from typing import Any

from vrptw_islands.islands.model.fleet import Window
from vrptw_islands.islands.model.problem import Problem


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
    return problem.show_time(round(time) if problem.clock_times else round(time, 2))


def window_text(problem: Problem, stop: int) -> str:
    show = problem.show_time
    return ", or ".join(
        f"{show(ready)} to {show(due)}" if math.isfinite(due) else f"from {show(ready)}" if ready else "any time"
        for ready, due in problem.windows_of(stop)
    )


def loads_text(problem: Problem, loads: Iterable[float]) -> str:
    names = problem.needs.loads
    return ", ".join(
        f"{amount(float(load))} {label(name) * (len(names) > 1)}".strip()
        for load, name in zip(loads, names, strict=True)
    )


def breaks_text(problem: Problem, breaks: Iterable[Window]) -> str:
    return ", ".join(f"{short_time(problem, begins)} to {short_time(problem, ends)}" for begins, ends in breaks)


def length_of_time(problem: Problem, time: float) -> str:
    if not (problem.time_unit and math.isfinite(time)):
        return str(amount(round(time, 1)))
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
