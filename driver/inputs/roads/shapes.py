"""The streets along which a plan's legs run."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.roads.router import Router, TooBigError
from vrptw_islands.driver.inputs.roads.sources import router_for
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.islands.model.roads import Roads

_PLACES_A_REQUEST = 50
_MOST_KEPT = 100_000

Place = tuple[float, float]


class Shapes:
    """A run draws its plan again and again, and most legs stay."""

    def __init__(self, router: Router) -> None:
        self._router = router
        self._known: dict[tuple[Place, Place], Floats] = {}

    def along(self, places: Sequence[Place]) -> list[Floats]:
        """A line for each leg, from its very stop to the next."""
        known = self._known = self._known if len(self._known) < _MOST_KEPT else {}
        for first in range(0, len(places) - 1, _PLACES_A_REQUEST - 1):
            part = places[first : first + _PLACES_A_REQUEST]
            if not all(leg in known for leg in pairwise(part)):
                known |= zip(pairwise(part), self._ask(part), strict=True)
        return [known[leg] for leg in pairwise(places)]

    def _ask(self, places: Sequence[Place]) -> list[Floats]:
        try:
            legs = self._router.route(places)["routes"][0]["legs"]
            return [_line(ends, leg) for ends, leg in zip(pairwise(places), legs, strict=True)]
        except TooBigError:
            if len(places) == 2:
                raise
            return self._ask(places[: len(places) // 2 + 1]) + self._ask(places[len(places) // 2 :])
        except InputError:
            raise
        except (KeyError, TypeError, IndexError, ValueError):
            raise InputError(f"{self._router}: the reply is not a whole route") from None


def _line(ends: tuple[Place, Place], leg: Any) -> Floats:
    streets = (tuple(point) for step in leg["steps"] for point in step["geometry"]["coordinates"])
    points = np.array([ends[0], *streets, ends[1]], np.float64)
    is_new = np.append((points[1:] != points[:-1]).any(axis=1), True)
    return points[is_new] if is_new.sum() > 1 else points[[0, -1]]


@lru_cache(maxsize=2)
def shapes_on(roads: Roads) -> Shapes:
    return Shapes(router_for(roads, say=lambda _: None))
