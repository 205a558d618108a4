"""Put a problem together from what its file holds and what the user adds."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.matrices import Stops
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.roads.legs import road_legs
from vrptw_islands.driver.inputs.text import Line, blaming
from vrptw_islands.driver.inputs.travel import Matrices, read_matrices
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option

_FOR_TABLES = ("depot_at", "depots", "window_unit", "columns")


def assemble(
    source: Path | str,
    lines: list[Line],
    order: Sequence[int],
    options: ReadOptions,
    notes: Sequence[str] = (),
    matrices: Matrices | None = None,
    **fields: Any,
) -> Problem:
    """`lines` and `fields` have the depot first. `order` is each stop's place in the file.

    A table comes with its `matrices`, whose units bear on its own.
    """
    notes, roads = list(notes), None
    if matrices is None:
        _refuse_table_options(source, fields["ids"][0], options)
        matrices = read_matrices(options, Stops(fields["ids"], order), notes)
    given = {name: getattr(options, name) for name in ("capacity", "vehicles", "rounding", "speed", "depart")}
    fields |= {name: value for name, value in given.items() if value is not None}
    if options.roads is not None:
        if "lat_lon" not in fields:
            raise InputError(f"{source}: {option('roads')} needs degrees, in the columns lat and lon of a table")
        with blaming(source, lines):  # before the map, which may take long
            unrouted = Problem(speed=1.0, **{name: value for name, value in fields.items() if name != "speed"})
        roads, matrices = road_legs(unrouted, lines, options, notes)
    fields |= matrices.by_kind
    if "durations" in fields and fields.pop("speed", None) is not None:
        notes.append(
            f"{CAVEAT}{option('speed')} is not used, since the {'roads' if roads else 'durations'} give times."
        )
    notes += _notes_on_travel(fields, options)
    with blaming(source, lines):
        problem = Problem(**fields)
    problem.notes, problem.roads = tuple(notes), roads
    problem.distance_unit = "km" if matrices.in_km else problem.distance_unit
    problem.time_unit = "min" if matrices.in_minutes else problem.time_unit
    return problem


def _refuse_table_options(source: Path | str, depot: object, options: ReadOptions) -> None:
    if options.depot is not None and str(options.depot) != str(depot):
        raise InputError(f"{source}: {option('depot')} is for tables. This file has its own depot, {depot}")
    for name in _FOR_TABLES:
        if (value := getattr(options, name)) is not None and (name != "columns" or value):
            raise InputError(f"{source}: {option(name)} is for tables, and this is a benchmark file")


def _notes_on_travel(fields: dict[str, Any], options: ReadOptions) -> list[str]:
    has_distances, has_durations, has_speed = (key in fields for key in ("distances", "durations", "speed"))
    if has_speed and "lat_lon" not in fields:
        return [f"With {option('speed')}, distances are taken as km and times as minutes."]
    if has_durations and not has_distances:
        return ["The durations serve as distances too."]
    if options.distances is not None and not (has_durations or has_speed):
        in_minutes = "lat_lon" in fields or fields.get("clock_times")
        remedy = f"If they are km, give {option('speed')} or {option('durations')}"
        caveat = f"{CAVEAT}the distances serve as minutes too. {remedy}."
        return [caveat if in_minutes else "The distances serve as durations too."]
    return []
