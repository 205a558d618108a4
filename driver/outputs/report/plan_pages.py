"""What the templates of the report and of the phone pages may call."""

from collections.abc import Callable
from functools import partial

from jinja2 import Environment

from vrptw_islands.driver.outputs.hand_outs import (
    OwnColumns,
    Troubles,
    day_in_words,
    lateness_of,
    loading_title,
    loadings,
    purpose_of,
)
from vrptw_islands.driver.outputs.pictures.canvas import colour
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.report.templates import templates_of
from vrptw_islands.driver.outputs.schedule import collected, unloaded
from vrptw_islands.driver.outputs.wording import (
    amount,
    breaks_text,
    each_load,
    label,
    length_of_time,
    loads_text,
    short_time,
    window_text,
    with_unit,
)

_OfProblem = Callable[..., object]  # its first argument is the problem

_FILTERS: dict[str, _OfProblem] = {
    "time": short_time,
    "duration": length_of_time,
    "loads": loads_text,
    "breaks": breaks_text,
}
_FUNCTIONS: list[_OfProblem] = [
    unloaded,
    collected,
    each_load,
    window_text,
    day_in_words,
    loadings,
    lateness_of,
    loading_title,
    purpose_of,
]


def templates_for(plan: PlanData) -> Environment:
    problem, environment = plan.problem, templates_of(__package__)
    environment.filters |= {"amount": amount, "colour": colour, "label": label, "with_unit": with_unit}
    environment.filters |= {name: partial(function, problem) for name, function in _FILTERS.items()}
    environment.globals |= {function.__name__: partial(function, problem) for function in _FUNCTIONS}
    environment.globals |= {"plan": plan, "problem": problem, "own": OwnColumns(problem), "troubles": Troubles(plan)}
    return environment
