"""A request's legs, in whole metres and seconds: from its matrices, from roads, or from a speed."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast, get_args

import numpy as np

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.roads.legs import road_legs
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.driver.inputs.vroom.request import Request, at
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.roads import Profile, Roads
from vrptw_islands.islands.model.spelling import option

_OSRM_NAMES = {"bike": "bicycle", "driving": "car", "cycling": "bicycle", "walking": "foot", "driving-hgv": "truck"}


class Spot(NamedTuple):
    """Where a stop is, and where the request says so."""

    row: int | None  # of the matrices
    location: tuple[float, float] | None
    line: Line


class Travel(NamedTuple):
    profiles: dict[str, tuple[Floats, ...]]
    names: dict[str, str]  # ours, for each of the request's profiles
    has_distances: bool
    roads: Roads | None = None


def has_matrices(request: Request) -> bool:
    return bool(request.matrices) or request.matrix is not None


def read_travel(path: Path, request: Request, spots: list[Spot], options: ReadOptions, notes: list[Note]) -> Travel:
    key = "row" if has_matrices(request) else "location"
    for spot in spots:
        if getattr(spot, key) is None or (key == "location" and spot.row is not None):
            raise spot.line.error(
                "with matrices, it needs an index"
                if key == "row"
                else "without matrices, it needs a location and no index"
            )
    if not has_matrices(request):
        return _measured(path, request, spots, options, notes)
    notes += [
        Note.warning(f"{option(name)} is not used, since the file has matrices.")
        for name in ("roads", "speed")
        if getattr(options, name)
    ]
    given = request.matrices or {"car": {"durations": request.matrix}}
    profiles, lacking = {}, set()
    for number, vehicle in enumerate(request.vehicles):
        if "durations" not in (own := given.get(name := vehicle.profile, {})):
            raise at(path, f"vehicles[{number}].profile").error(f"there are no matrices.{name}.durations")
        if "distances" not in own and (
            vehicle.max_distance is not None or (vehicle.costs.per_km and "costs" not in own)
        ):
            raise at(path, f"vehicles[{number}]").error(f"its max_distance or per_km needs matrices.{name}.distances")
        if name not in profiles:
            where = f"matrices.{name}.{{}}" if request.matrices else "matrix"
            read = {kind: _between(rows, spots, at(path, where.replace("{}", kind))) for kind, rows in own.items()}
            profiles[name] = (
                read.get("distances", read["durations"]),
                read["durations"],
                *([read["costs"]] if "costs" in read else []),
            )
            lacking |= {"distances"} - own.keys()
    if lacking:
        notes.append(Note("The durations serve as distances too."))
    return Travel(profiles, {name: name for name in profiles}, not lacking)


def _between(rows: Any, spots: list[Spot], line: Line) -> Floats:
    if not isinstance(rows, list) or not rows:
        raise line.error("it must be a list of rows")
    for number, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise line.error(f"it must be square, but row {number} does not have {len(rows)} values")
        if not {*map(type, row)} <= {int, float} or not 0 <= min(row) <= sum(row) < 1e18:
            raise line.error(f"row {number} must hold numbers of 0 or more")
    indexes = [spot.row or 0 for spot in spots]
    if max(indexes) >= len(rows):
        raise spots[indexes.index(max(indexes))].line.error(
            f"its index is {max(indexes)}, but the matrix has {len(rows)} rows"
        )
    return np.array(rows, np.float64)[np.ix_(indexes, indexes)]


def _measured(path: Path, request: Request, spots: list[Spot], options: ReadOptions, notes: list[Note]) -> Travel:
    names = dict.fromkeys(vehicle.profile for vehicle in request.vehicles)
    if options.roads is None and options.speed is None:
        raise at(path, "matrices").error(
            f"there are none, so travel times need {option('roads')}, or {option('speed')} in km/h"
        )
    located = Problem(lat_lon=[(spot.location or ())[::-1] for spot in spots], speed=options.speed or 1.0)
    if options.roads is None:
        stops = np.arange(len(spots))
        legs = _in_its_units(located.distance(stops[:, None], stops), located.duration(stops[:, None], stops))
        notes += [Note.warning(f"every profile has the one {option('speed')}.")] * (len(names) > 1)
        return Travel({"car": legs}, dict.fromkeys(names, "car"), True)
    travel = Travel({}, {name: options.profile or _OSRM_NAMES.get(name, name) for name in names}, True)
    for number, vehicle in enumerate(request.vehicles):
        if (name := travel.names[vehicle.profile]) not in get_args(Profile):
            raise at(path, f"vehicles[{number}].profile").error(
                f"on roads it must be car, truck, bicycle or foot, not {name!r}"
            )
        if name not in travel.profiles:
            roads, matrices = road_legs(
                located, [spot.line for spot in spots], replace(options, profile=cast(Profile, name)), notes
            )
            travel.profiles[name] = _in_its_units(matrices.by_kind["distances"], matrices.by_kind["durations"])
            travel = travel._replace(roads=travel.roads or roads)
    return travel


def _in_its_units(km: Floats, minutes: Floats) -> tuple[Floats, Floats]:
    return np.round(1000 * km), np.round(60 * minutes)
