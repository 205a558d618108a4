"""Put a problem together from what its file holds and what the user adds."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.matrices import Stops, has_osrm_durations, read_matrix
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.text import Line, blaming
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem


def assemble(
    source: Path | str,
    lines: list[Line],
    order: Sequence[int],
    options: ReadOptions,
    notes: Sequence[str] = (),
    **fields: Any,
) -> Problem:
    """`lines` and `fields` have the depot first. `order` is each stop's place in the file."""
    notes, ids = list(notes), fields["ids"]
    if options.depot is not None and str(options.depot) != str(ids[0]):
        raise InputError(f"{source}: --depot is for tables. This file has its own depot, {ids[0]}")
    given = {name: getattr(options, name) for name in ("capacity", "vehicles", "rounding", "speed")}
    fields |= {name: value for name, value in given.items() if value is not None}
    fields |= _matrices(options, Stops(ids, order), notes)
    if "durations" in fields and fields.pop("speed", None) is not None:
        notes.append(f"{CAVEAT}--speed is not used, since there are durations.")
    notes += _notes_on_travel(fields, options)
    with blaming(source, lines):
        problem = Problem(**fields)
    problem.notes = tuple(notes)
    return problem


def _matrices(options: ReadOptions, stops: Stops, notes: list[str]) -> dict[str, Any]:
    sources = {"distances": options.distances, "durations": options.durations}
    sources = {kind: Path(given) if isinstance(given, str | PathLike) else given for kind, given in sources.items()}
    alone = sources["distances"] if options.durations is None and options.speed is None else None
    if isinstance(alone, Path) and has_osrm_durations(alone):  # or its km would be taken for minutes
        sources["durations"] = alone
        notes.append(f"The durations are from {alone} too.")
    matrices = {
        kind: read_matrix(given, kind, stops, options, notes) for kind, given in sources.items() if given is not None
    }
    for kind, matrix in matrices.items():
        if closed := np.count_nonzero(np.isinf(matrix)):
            notes.append(f"Closed legs in the {kind}: {closed:,}.")
    return matrices


def _notes_on_travel(fields: dict[str, Any], options: ReadOptions) -> list[str]:
    has_distances, has_durations, has_speed = (key in fields for key in ("distances", "durations", "speed"))
    if has_speed and "lat_lon" not in fields:
        return ["With --speed, distances are taken as km and times as minutes."]
    if has_durations and not has_distances:
        return ["The durations serve as distances too."]
    if options.distances is not None and not (has_durations or has_speed):
        in_minutes = "lat_lon" in fields or fields.get("clock_times")
        caveat = f"{CAVEAT}the distances serve as minutes too. If they are km, give --speed or --durations."
        return [caveat if in_minutes else "The distances serve as durations too."]
    return []
