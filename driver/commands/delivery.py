"""Hand a plan to the user at the command line."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.islands.model.errors import InputError


def summary(result: Result, outcome: str) -> str:
    proof = " (the fewest possible)" if result.vehicles == result.fleet_bound else ""
    return (
        f"{outcome} after {result.elapsed:.1f} s with seed {result.seed}: "
        f"{result.vehicles} vehicles{proof}, distance {result.distance:.2f}"
    )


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
