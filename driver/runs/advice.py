"""Choose what the user has left open, from the problem and the budget: objective, scheme, interval and patience."""

import math
from collections.abc import Callable

from vrptw_islands.driver.runs.preparation import require_preset_fits
from vrptw_islands.islands.large.threshold import is_large
from vrptw_islands.islands.model.classes import classify
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.route_models import model_for
from vrptw_islands.islands.settings import Settings

_USUAL_SCHEME = "panmictic"
# The paper's Table 10, for when time is short and for when it is not.
_TABLE_10 = {
    "C1": (("r-eax", 2), ("r-eax", 20)),
    "C2": (("ks", 2), ("ks", 20)),
    "R1": (("ks", 2), ("ring", 20)),
    "R2": (("ks", 20), ("ring", 20)),
    "RC1": (("ks", 20), ("ring", 20)),
    "RC2": (("ks", 2), ("ring", 20)),
}
# Its Figure 7 has frequent co-operation ahead in the first three hours, on 1,000 customers.
_AMPLE_SECONDS_A_CUSTOMER = 3 * 3600 / 1000
_AMPLE_GENERATIONS = 1000
# In seconds. A problem that would need more than the most does not converge within the default limit.
_LEAST_PATIENCE, _PATIENCE_AT_100, _MOST_PATIENCE = 0.05, 6.5, 25.0


def advised(settings: Settings, problem: Problem, say: Callable[[str], None]) -> Settings:
    """The settings with nothing left open."""
    require_preset_fits(problem, settings)
    settings = settings.with_objective(problem.default_objective)
    if "scheme" in settings.left_open and is_large(problem, settings):
        say(f"With {problem.customers:,} customers, all islands work on parts of one plan.")
        settings = settings.model_copy(update={"scheme": _USUAL_SCHEME})
    elif "scheme" in settings.left_open:
        settings = _with_scheme(settings, problem, say)
    if "patience" in settings.left_open and settings.preset == "auto":
        settings = settings.model_copy(update={"patience": _patience(problem)})
    return settings.model_copy(update={"left_open": frozenset()})


def idle_choices(settings: Settings, problem: Problem) -> str:
    """In words, those of the user's that only steer populations, if the problem is too large to have any."""
    if not is_large(problem, settings):
        return ""
    usual = Settings.of({})
    is_chosen = {"the scheme": "scheme" not in settings.left_open and settings.scheme != _USUAL_SCHEME}
    for section in ("population", "breeding", "annealing", "cooperation"):
        is_chosen[f"[{section}]"] = getattr(settings, section) != getattr(usual, section)
    return " or ".join(name for name, holds in is_chosen.items() if holds)


def _patience(problem: Problem) -> float | None:
    seconds = max(_LEAST_PATIENCE, round(_PATIENCE_AT_100 * math.sqrt(problem.customers / 100) ** 3, 2))
    seconds *= model_for(problem).tuning.patience_factor
    return seconds if seconds <= _MOST_PATIENCE else None


def _with_scheme(settings: Settings, problem: Problem, say: Callable[[str], None]) -> Settings:
    kind = classify(problem)
    if settings.preset == "paper":
        is_ample = _is_ample(settings, problem)
        scheme, interval = _TABLE_10[kind.name][is_ample]
        reason = f"the paper's Table 10 advises it when time is {'ample' if is_ample else 'tight'}"
    else:
        scheme, interval = _USUAL_SCHEME, 1
        reason = "it gains the most from each added island"
    is_own_interval = "interval" not in settings.left_open
    interval = settings.interval if is_own_interval else interval
    say(f"Chose scheme {scheme}, with {'your ' * is_own_interval}interval {interval}: for {kind}, {reason}.")
    return settings.model_copy(update={"scheme": scheme, "interval": interval})


def _is_ample(settings: Settings, problem: Problem) -> bool:
    has_time = settings.time_limit is None or settings.time_limit >= _AMPLE_SECONDS_A_CUSTOMER * problem.customers
    return has_time and (settings.generations is None or settings.generations >= _AMPLE_GENERATIONS)
