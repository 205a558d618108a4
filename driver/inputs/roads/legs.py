"""Every leg's length and time along the streets."""

import math
import time
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.matrices.files import in_our_units
from vrptw_islands.driver.inputs.matrices.given import Matrices
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.roads.maps import Say
from vrptw_islands.driver.inputs.roads.router import Places, Router, TooBigError
from vrptw_islands.driver.inputs.roads.sources import roads_at, router_for
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.roads import CREDIT, Roads

_DOUBTFUL_METRES, _FARTHEST_METRES = 250.0, 1000.0  # from a stop to its street
_PROGRESS_SECONDS = 5.0
_MOST_NAMED = 10


def road_legs(problem: Problem, lines: list[Line], options: ReadOptions, notes: list[Note]) -> tuple[Roads, Matrices]:
    """Only the problem's stops count. `lines` are their places in the file."""
    assert options.roads is not None
    roads = roads_at(options.roads, options.profile or "car")
    return roads, legs_on(roads, problem, lines, options.say, notes)


def legs_on(
    roads: Roads, problem: Problem, lines: list[Line], say: Say, notes: list[Note], farthest: float = _FARTHEST_METRES
) -> Matrices:
    router = router_for(roads, say)
    while True:
        try:
            matrices, offsets = _tables(router, places_of(problem), say)
            break
        except TooBigError:
            if router.block == 1:
                raise
            router.block = min(router.block, len(problem.ids) + 1) // 2
        except (KeyError, TypeError, IndexError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{router}: the reply is not a whole table of durations and distances") from None
    _require_near_streets(problem, lines, offsets, farthest, notes)
    closed = np.isinf(matrices["durations"])
    if len(cut_off := np.flatnonzero(closed[0] | closed[:, 0])):
        names = _listed([str(problem.ids[stop]) for stop in cut_off])
        notes.append(
            Note.warning(f"for the profile {roads.profile}, no street leads from the depot to {names} and back.")
        )
    notes.append(Note(f"Legs follow the streets, for the profile {roads.profile}. Map data {CREDIT}."))
    return Matrices(matrices, in_km=True, in_minutes=True)


def places_of(problem: Problem) -> list[tuple[float, float]]:
    assert problem.coordinates is not None
    return [(math.remainder(lon, 360), lat) for lon, lat in problem.coordinates.tolist()]


def _tables(router: Router, places: Places, say: Say) -> tuple[dict[str, Floats], Floats]:
    """And how far each stop is from its street."""
    size, told = len(places), time.monotonic()
    matrices, offsets = {kind: np.empty((size, size)) for kind in ("distances", "durations")}, np.zeros(size)
    blocks = [range(first, min(first + router.block, size)) for first in range(0, size, router.block)]
    for done, (sources, targets) in enumerate(product(blocks, blocks)):
        # OSRM moves a stop off a street that is cut off from the others of a request. With the depot, blocks agree.
        place_of = {stop: place for place, stop in enumerate(dict.fromkeys([0, *sources, *targets]))}
        asked = [places[stop] for stop in place_of]
        reply = router.table(asked * (1 + (size == 1)), *([place_of[s] for s in each] for each in (sources, targets)))
        for kind, matrix in matrices.items():
            matrix[sources.start : sources.stop, targets.start : targets.stop] = _numbers(reply[kind], sources, targets)
        offsets[sources] = np.maximum(offsets[sources], [source["distance"] for source in reply["sources"]])
        if time.monotonic() - told >= _PROGRESS_SECONDS:
            told = time.monotonic()
            say(f"Measuring the legs: {(done + 1) / len(blocks) ** 2:.0%}")
    for kind, matrix in matrices.items():
        matrix[np.isnan(matrix)] = np.inf
        np.fill_diagonal(in_our_units(matrix, kind), 0.0)
    return matrices, offsets


def _numbers(rows: Any, sources: range, targets: range) -> Floats:
    """With NaN for a null."""
    return np.array([list(row) for row in rows], np.float64).reshape(len(sources), len(targets))


def _require_near_streets(
    problem: Problem, lines: list[Line], offsets: Floats, farthest: float, notes: list[Note]
) -> None:
    def named(stops: Any) -> str:
        return _listed([f"{problem.ids[stop]} ({_length(offsets[stop])})" for stop in stops])

    if len(far := np.flatnonzero(offsets > farthest)):
        first, others = far[0], f" So are {named(far[1:])}." if len(far) > 1 else ""
        raise lines[first].error(
            f"stop {problem.ids[first]} is {_length(offsets[first])} from the nearest street, which is too far."
            f"{others} Does the map cover it, and are lat and lon the right way round?"
        )
    if len(doubtful := np.flatnonzero(offsets > _DOUBTFUL_METRES)):
        notes.append(Note.warning(f"the way from the nearest street is not counted for {named(doubtful)}."))


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.{int(metres < 1e5)}f} km"


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
