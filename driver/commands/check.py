"""`check`."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from vrptw_islands.driver.commands.delivery import deliver, tell
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import FileOptions, Instance
from vrptw_islands.driver.outputs.day_summary import day_summary
from vrptw_islands.driver.outputs.exit_statuses import INFEASIBLE
from vrptw_islands.driver.outputs.plan import ScoredPlan
from vrptw_islands.driver.outputs.wording import label
from vrptw_islands.driver.outputs.writers import render

_MOST_NAMED = 20
_ROUNDING_OF_A_COST = 0.011
# The fleet benchmarks publish costs in these scales, some from legs that are rounded to a thousandth.
_PUBLISHED_SCALES, _ROUNDING_OF_LEGS = (0.01, 10, 1000), 2e-5


@with_options()
def check(
    instance: Instance,
    plan: Annotated[
        Path,
        typer.Argument(help="A table of vehicles and ids, our .json or .xlsx, a VROOM reply, or a .sol."),
    ],
    options: FileOptions,
) -> None:
    """Score anybody's plan, name each rule that it breaks, and write its schedule, map or report."""
    found, _ = options.read_plan(instance, plan)
    given, scored = found.given, found.scored
    outcome = f"{'Feasible' if scored.feasible else 'Infeasible'}: {scored.figures}"
    (tell if options.json else print)("\n  ".join([outcome, *(label(fault, 1000) for fault in scored.faults)]))
    for remark in _remarks(scored):
        tell(remark)
    if given.stated_distance is not None and not _agrees(given.stated_distance, scored):
        tell(f"Note: the plan states a cost of {given.stated_distance:.10g}. Is --rounding right?")
    if options.outs or options.json:
        deliver(partial(render, scored), options.outs, options.json)
    if not scored.feasible:
        raise typer.Exit(INFEASIBLE)
    options.refuse_if_strict(plan, scored.remarks)


def _remarks(plan: ScoredPlan) -> Iterator[str]:
    if plan.absent:
        names = ", ".join(label(plan.problem.ids[stop], 60) for stop in plan.absent[:_MOST_NAMED])
        others = f" and {len(plan.absent) - _MOST_NAMED:,} more" if plan.absent[_MOST_NAMED:] else ""
        yield f"These customers are not in the plan: {names}{others}."
    yield from day_summary(plan)
    yield from (label(remark, 400) for remark in plan.remarks)
    if plan.notes:
        yield f"The plan is {plan.verdict}."


def _agrees(stated: float, plan: ScoredPlan) -> bool:
    if min(abs(stated - plan.distance), abs(stated - plan.cost)) <= _ROUNDING_OF_A_COST:
        return True
    scales = _PUBLISHED_SCALES if plan.problem.set_objective else ()
    return any(math.isclose(stated, scale * plan.cost, rel_tol=_ROUNDING_OF_LEGS) for scale in scales)
