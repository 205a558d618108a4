"""The user's own openrouteservice or Valhalla, whose replies are given the shape of OSRM's."""

from dataclasses import replace
from itertools import pairwise
from typing import Any, ClassVar

import polyline

from vrptw_islands.driver.inputs.roads.profiles import ORS_NAMES, VALHALLA_NAMES
from vrptw_islands.driver.inputs.roads.router import Places, TooBigError
from vrptw_islands.driver.inputs.roads.server import Server
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.roads import Profile, Roads


class _PostingServer(Server):
    block = 50  # both allow 2,500 pairs unless they are set up otherwise
    names: ClassVar[dict[Profile, tuple[str, ...]]]
    too_big: ClassVar[tuple[int, ...]]  # its codes for that

    def __init__(self, roads: Roads) -> None:
        super().__init__(roads)
        own = self.names[roads.profile]
        self._name = roads.name if roads.name in own else own[0]

    def _post(self, path: str, body: Any) -> Any:
        response = self._send(path, body=body)
        try:
            reply = dict(response.json())
        except (TypeError, ValueError):
            raise InputError(f"{self}: the reply is HTTP {response.status_code}, and not {self.program}'s") from None
        if (error := reply.get("error")) is None:
            return reply
        code, message = (error.get("code"), error.get("message")) if isinstance(error, dict) else (None, error)
        kind = TooBigError if (code or reply.get("error_code")) in self.too_big else InputError
        raise kind(f"{self}: {self.program} says {str(message)[:200]!r}")


class OpenRouteService(_PostingServer):
    program, names, too_big = "openrouteservice", ORS_NAMES, (2004, 6004)

    def table(self, places: Places, sources: list[int], targets: list[int]) -> Any:
        body = {"locations": places, "sources": sources, "destinations": targets, "metrics": ["duration", "distance"]}
        reply = self._post(f"/matrix/{self._name}", body)
        return reply | {"sources": [{"distance": (each or {}).get("snapped_distance", 0)} for each in reply["sources"]]}

    def route(self, places: Places) -> Any:
        reply = self._post(f"/directions/{self._name}/geojson", {"coordinates": places, "instructions": False})
        (feature,) = reply["features"]
        points, borders = feature["geometry"]["coordinates"], feature["properties"]["way_points"]
        return _as_route([points[first : last + 1] for first, last in pairwise(borders)])


class Valhalla(_PostingServer):
    program, names, too_big = "Valhalla", VALHALLA_NAMES, (150,)

    def table(self, places: Places, sources: list[int], targets: list[int]) -> Any:
        points = _as_points(places)
        body = {"sources": [points[each] for each in sources], "targets": [points[each] for each in targets]}
        rows = self._post("/sources_to_targets", body | {"costing": self._name})["sources_to_targets"]
        return {
            "durations": [[leg["time"] for leg in row] for row in rows],
            "distances": [[leg["distance"] and 1000 * leg["distance"] for leg in row] for row in rows],
            "sources": [{"distance": 0}] * len(sources),
        }

    def route(self, places: Places) -> Any:
        body = {"locations": _as_points(places), "costing": self._name, "directions_type": "none"}
        legs = self._post("/route", body)["trip"]["legs"]
        return _as_route([polyline.decode(leg["shape"], precision=6, geojson=True) for leg in legs])


def _as_points(places: Places) -> list[dict[str, float]]:
    return [{"lon": lon, "lat": lat} for lon, lat in places]


def _as_route(lines: list[Any]) -> Any:
    return {"routes": [{"legs": [{"steps": [{"geometry": {"coordinates": line}}]} for line in lines]}]}


def server_for(roads: Roads) -> Server:
    for prefix, kind in (("ors+", OpenRouteService), ("valhalla+", Valhalla)):
        if roads.source.lower().startswith(prefix):
            return kind(replace(roads, source=roads.source[len(prefix) :]))
    return Server(roads)
