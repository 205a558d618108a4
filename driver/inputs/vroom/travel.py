"""A request's legs, in whole metres and seconds: from its matrices, from roads, or from a speed."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vrptw_islands.driver.inputs.json_files import at
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.roads.legs import legs_on
from vrptw_islands.driver.inputs.roads.profiles import PROFILE_CALLED
from vrptw_islands.driver.inputs.roads.sources import by_profile, is_url, roads_at, source_for
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.driver.inputs.vroom.request import Request
from vrptw_islands.islands.model.errors import InputError, RoutingError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.spelling import option

_FARTHEST_METRES = 35_000.0  # from a stop to its street, as in VROOM


class Spot(NamedTuple):
    """Where a stop is, and where the request says so."""

    row: int | None  # of the matrices
    location: tuple[float, float] | None
    line: Line

    @property
    def is_in_degrees(self) -> bool:
        return self.location is not None and abs(self.location[0]) <= 360 and abs(self.location[1]) <= 90


class Travel(NamedTuple):
    profiles: dict[str, tuple[Floats, ...]]  # by the request's names. Those that are alike share their legs
    has_distances: bool
    roads: Roads | None = None


def has_matrices(request: Request) -> bool:
    return bool(request.matrices) or request.matrix is not None


class TravelReader:
    def __init__(
        self, path: Path, request: Request, spots: list[Spot], options: ReadOptions, notes: list[Note]
    ) -> None:
        self._path, self._request, self._spots, self._options, self._notes = path, request, spots, options, notes
        self._given = request.matrices or ({} if request.matrix is None else {"car": {"durations": request.matrix}})
        self._first_user = {each.profile: number for number, each in reversed(list(enumerate(request.vehicles)))}
        self._roads: dict[str, Roads] = {}
        self._measured: dict[Roads | None, tuple[Floats, Floats]] = {}
        self._lacks_distances = False

    def read(self) -> Travel:
        self._require_places()
        names = sorted(self._first_user, key=self._first_user.__getitem__)
        profiles = {name: self._legs_of(name) for name in names}
        if self._request.options.geometry and self._is_located:
            self._roads |= {name: roads for name in names if (roads := self._roads_for(name))}
        self._note_what_is_assumed(names)
        if self._roads.keys() != set(names):
            return Travel(profiles, not self._lacks_distances)
        return Travel(
            profiles, not self._lacks_distances, replace(self._roads[names[0]], others=(*self._roads.items(),))
        )

    def _require_places(self) -> None:
        for spot in self._spots:
            if self._given and spot.row is None:
                raise spot.line.error("with matrices, it needs an index")
            if not self._given and (spot.location is None or spot.row is not None):
                raise spot.line.error("without matrices, it needs a location and no index")

    @cached_property
    def _is_located(self) -> bool:
        return all(spot.is_in_degrees for spot in self._spots)

    def _legs_of(self, name: str) -> tuple[Floats, ...]:
        where = f"matrices.{name}.{{}}" if self._request.matrices else "matrix"
        own = {
            kind: _between(rows, self._spots, at(self._path, where.replace("{}", kind)))
            for kind, rows in self._given.get(name, {}).items()
        }
        costs = [own["costs"]] if "costs" in own else []
        if "durations" not in own:
            distances, durations = legs = self._routed(name)
            return (own.get("distances", distances), durations, *costs) if own else legs
        if "distances" not in own:
            own["distances"] = self._missing_distances(name, own)
        return own["distances"], own["durations"], *costs

    def _missing_distances(self, name: str, own: dict[str, Floats]) -> Floats:
        in_need = [
            number
            for number, each in enumerate(self._request.vehicles)
            if each.profile == name and (each.max_distance is not None or (each.costs.per_km and "costs" not in own))
        ]
        if (in_need or self._request.options.geometry) and self._is_located and self._can_measure(name):
            return self._routed(name)[0]
        if in_need:
            raise at(self._path, f"vehicles[{in_need[0]}]").error(
                f"its max_distance or per_km needs matrices.{name}.distances, or locations and {option('roads')}"
            )
        self._lacks_distances = True
        return own["durations"]

    def _can_measure(self, name: str) -> bool:
        return self._options.speed is not None or self._roads_for(name) is not None

    def _roads_for(self, name: str) -> Roads | None:
        """None if the user has named none for this profile."""
        given, profile = self._options.roads, self._options.profile or PROFILE_CALLED.get(name)
        if given is None or (source := source_for(given, profile, name)) is None:
            return None
        if profile is None and not (is_url(source) and name in by_profile(given)):
            return None
        return roads_at(source, profile or "car", name)

    def _routed(self, name: str) -> tuple[Floats, Floats]:
        if not self._can_measure(name) or (self._given and not self._is_located):
            raise self._without_legs(name)
        if astray := next((spot for spot in self._spots if not spot.is_in_degrees), None):
            raise astray.line.error("its location must be a longitude and a latitude, in degrees")
        if roads := self._roads_for(name):
            self._roads[name] = roads
        if roads not in self._measured:
            self._measured[roads] = self._measure(roads)
        return self._measured[roads]

    def _without_legs(self, name: str) -> InputError:
        line = at(self._path, f"vehicles[{self._first_user[name]}].profile")
        if self._given:
            return line.error(f"there are no matrices.{name}.durations")
        if self._options.roads is None:
            return at(self._path, "matrices").error(
                f"there are none, so travel times need {option('roads')}, or {option('speed')} in km/h"
            )
        return line.error(f"{option('roads')} has no router for the profile {name!r}")

    def _measure(self, roads: Roads | None) -> tuple[Floats, Floats]:
        spots = self._spots
        located = Problem(lat_lon=[(spot.location or ())[::-1] for spot in spots], speed=self._options.speed or 1.0)
        if roads is None:
            stops = np.arange(len(spots))
            km, minutes = located.distance(stops[:, None], stops), located.duration(stops[:, None], stops)
        else:
            try:
                lines = [spot.line for spot in spots]
                legs = legs_on(roads, located, lines, self._options.say, self._notes, _FARTHEST_METRES).by_kind
            except InputError as error:
                raise RoutingError(str(error)) from None
            km, minutes = legs["distances"], legs["durations"]
        return np.round(1000 * km), np.round(60 * minutes)

    def _note_what_is_assumed(self, names: list[str]) -> None:
        warnings, straight = [], [name for name in names if name not in self._roads and name not in self._given]
        if len(straight) > 1 or (straight and self._roads):
            warnings.append(f"legs are straight lines at the one {option('speed')}, for {', '.join(straight)}.")
        is_shared = "" in by_profile(self._options.roads or {}) and self._options.profile is None
        for name, roads in self._roads.items():
            if is_shared and roads.profile != "car" and roads.source.lower().startswith("http"):
                remedy = option("roads", f"car=URL,{name}=URL")
                warnings.append(f"one OSRM has only one profile, so {name} may get a car's times. Give {remedy}.")
        if self._request.options.geometry and self._roads.keys() != set(names):
            warnings.append(f"options.g asks for geometry, which needs {option('roads')} to follow the streets.")
        self._notes += map(Note.warning, warnings)
        if self._lacks_distances:
            self._notes.append(Note("The durations serve as distances too."))

    @property
    def idle_options(self) -> list[str]:
        """Once it has read."""
        is_used = {"roads": bool(self._roads), "speed": None in self._measured}
        return [name for name in is_used if self._given and getattr(self._options, name) and not is_used[name]]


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
