"""Hand a plan to the user at the command line."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from vrptw_islands.driver.outputs.day_summary import day_summary
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.schedule import needless_wait
from vrptw_islands.driver.outputs.terminal import MOST_TABULATED, print_vehicles
from vrptw_islands.driver.outputs.wording import label, length_of_time
from vrptw_islands.driver.outputs.writers import render
from vrptw_islands.islands.model.errors import InputError

_MUCH_WAITING = 30.0  # minutes
_MOST_NAMED = 20
_MOST_TIMED = 20_000  # customers, above which a hint is not worth two more schedules


def summary(result: Result, outcome: str) -> str:
    problem, proof = result.problem, " (the fewest possible)" if result.vehicles == result.fleet_bound else ""
    line = (
        f"{outcome} after {result.elapsed:.1f} s with seed {result.seed}: "
        f"{result.vehicles} vehicles{proof}, distance {result.distance:.2f} {problem.distance_unit}"
    ).rstrip() + f", cost {result.cost:.2f}" * result.has_cost
    if unserved := result.unserved:
        line += f"\nLeft out: {len(unserved)} of {problem.customers} customers."
        line += "".join(f"\n  {label(stop['id'], 60)}: {label(stop['reason'], 400)}" for stop in unserved[:_MOST_NAMED])
        line += "\n  The JSON, the workbook and the report have the others." * (len(unserved) > _MOST_NAMED)
    may_leave_later = problem.time_unit and problem.depart == "early" and problem.customers <= _MOST_TIMED
    if may_leave_later and (saving := needless_wait(problem, result.stops)) >= _MUCH_WAITING:
        line += f"\nLeaving later would save {length_of_time(problem, saving)} of waiting: give --depart late."
    lines = [line, *day_summary(result), *(label(note, 400) for note in result.remarks)]
    if result.notes:
        lines.append(f"The plan is {result.verdict}.")
    return "\n".join(lines)


def deliver_plan(plan: Result, paths: Sequence[Path], json: bool) -> None:
    """A person at a terminal gets a table, and a program the text of a .sol file."""
    would_be_lost = not paths and plan.problem.customers > MOST_TABULATED
    is_for_person = sys.stdout.isatty() and not json and not would_be_lost
    if paths or not is_for_person:
        deliver(partial(render, plan), paths, json)
    if is_for_person:
        print_vehicles(plan, is_saved=bool(paths))


def printed_as(json: bool, plain: str = ".sol") -> Path:
    """A name with the suffix of the format that goes to standard output."""
    return Path("plan.json" if json else f"plan{plain}")


def deliver(content_for: Callable[[Path], bytes], paths: Sequence[Path], json: bool, plain: str = ".sol") -> None:
    """If a file cannot be written after all, the others still are, and the plan is printed."""
    failures = []
    for path in paths:
        try:
            write_atomically(path, content_for(path))
        except InputError as error:
            failures.append(str(error))
    if json or failures or not paths:
        sys.stdout.flush()
        sys.stdout.buffer.write(content_for(printed_as(json, plain)))  # UTF-8, whatever the locale
        sys.stdout.buffer.flush()
    if failures:
        raise InputError("\n".join(failures))


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
