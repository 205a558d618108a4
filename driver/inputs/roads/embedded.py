"""OSRM in this process, on a map that has been prepared."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.roads.maps import DATASET, require_extra
from vrptw_islands.driver.inputs.roads.router import Places
from vrptw_islands.islands.model.errors import InputError


class Embedded:
    block = 1500  # a reply takes about 100 bytes a leg

    def __init__(self, folder: Path) -> None:
        self._osrm = require_extra()
        try:
            self._engine = self._osrm.OSRM(
                storage_config=str(folder / DATASET), algorithm="CH", use_shared_memory=False, use_mmap=True
            )
        except RuntimeError as error:
            raise InputError(f"{folder}: this prepared map is damaged ({error}). Delete the folder") from None

    def table(self, places: Places, sources: list[int], targets: list[int]) -> Any:
        wishes = {"sources": sources, "destinations": targets, "annotations": ["duration", "distance"]}
        return _ask(self._engine.Table, self._osrm.TableParameters, places, **wishes)

    def route(self, places: Places) -> Any:
        wishes = {"steps": True, "geometries": "geojson", "overview": "false", "continue_straight": False}
        return _ask(self._engine.Route, self._osrm.RouteParameters, places, **wishes)


def _ask(service: Callable[[Any], Any], parameters: Callable[..., Any], places: Places, **wishes: Any) -> Any:
    try:
        # Rounded as in a server's address, so that both give the same.
        points = [(round(lon, 6), round(lat, 6)) for lon, lat in places]
        return service(parameters(coordinates=points, generate_hints=False, **wishes))
    except RuntimeError as error:
        raise InputError(f"OSRM says: {error}") from None
