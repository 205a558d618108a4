"""Numbers, times and the user's own text, as people read them."""

import math
from typing import Any

from vrptw_islands.islands.model.problem import Problem


def label(text: object, longest: int = 24) -> str:
    """One line with no control characters, which XML cannot hold and a terminal would obey."""
    shown = "".join(character if character.isprintable() else " " for character in str(text))
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"


def amount(value: Any) -> Any:
    if not isinstance(value, float):
        return "" if value is None else value
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value == 0 or abs(value) >= 0.01 else f"{value:.2g}"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def short_time(problem: Problem, time: float) -> str:
    """To the minute, or to two decimals."""
    if not math.isfinite(time):
        return ""
    return problem.show_time(round(time) if problem.clock_times else round(time, 2))


def window_text(problem: Problem, stop: int) -> str:
    ready, due, show = problem.ready[stop], problem.due[stop], problem.show_time
    if math.isinf(due):
        return f"from {show(ready)}" if ready else "any time"
    return f"{show(ready)} to {show(due)}"


def length_of_time(problem: Problem, time: float) -> str:
    if not (problem.time_unit and math.isfinite(time)):
        return str(amount(round(time, 1)))
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
