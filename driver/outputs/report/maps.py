"""Where things go on the report's maps: that of all routes, and the one on each vehicle's page."""

import math
from dataclasses import dataclass

import numpy as np

from vrptw_islands.driver.outputs.map_geometry import aspect_of, in_one_piece, label_centres, middle_of
from vrptw_islands.driver.outputs.route_lines import joined, route_lines, streets_around
from vrptw_islands.driver.outputs.schedule import Trip
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Floats, Problem

_SIZE, _MARGIN = 1000, 50
_SHORTEST_ARROWED_LEG = 0.03  # of the map's width
_PAGE_WIDTH, _PAGE_MARGIN, _DIGIT = 700, 24, (7.5, 12)  # in pixels
_MOST_PRINTED_POINTS = 3_000_000  # of streets, over all pages


@dataclass(frozen=True)
class Arrow:
    at: str  # as an SVG transform
    is_main: bool


@dataclass(frozen=True)
class Detail:
    """One route, enlarged to fill a page's width."""

    view_box: str
    unit: float  # a pixel's size
    arrows: list[Arrow]
    labels: list[tuple[str, list[float]]]


class ReportMap:
    """In the picture's units, whose y runs downwards."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        assert problem.coordinates is not None
        self._problem, lines = problem, route_lines(problem, routes)
        self._scale, self._shift = np.array([1, -aspect_of(problem)]), np.zeros(2)
        extent = self._drawn(np.vstack([problem.coordinates, *map(joined, lines.legs.values())]))
        zoom = (_SIZE - 2 * _MARGIN) / (np.ptp(extent, axis=0).max() or 1.0)
        self._scale, self._shift = zoom * self._scale, _MARGIN - zoom * extent.min(axis=0)
        self.size = (zoom * np.ptp(extent, axis=0) + 2 * _MARGIN).round().tolist()
        self._places = self._drawn(problem.coordinates)
        self.places = self._places.round(3).tolist()
        self.follows_streets = lines.follow_streets
        self._legs = {vehicle: list(map(self._drawn, legs)) for vehicle, legs in lines.legs.items()}
        streets = streets_around(problem, lines)
        self.streets = ["".join(f"M{_points(self._drawn(line), 1)}" for line in rank) for rank in streets]
        printed = len(lines.legs) * sum(len(line) for rank in streets for line in rank)
        self.printed_ranks = len(streets) if printed <= _MOST_PRINTED_POINTS else min(2, len(streets))

    @property
    def projection(self) -> list[float]:
        """The factors on x and y, and what is then added to each."""
        return [*self._scale.tolist(), *self._shift.tolist()]

    def between_customers(self, trip: Trip) -> str:
        legs = self._legs[trip.vehicle]
        return _points(joined(legs[1:-1]) if len(legs) > 2 else legs[0][-1:])

    def by_the_depots(self, trip: Trip) -> list[str]:
        legs = self._legs[trip.vehicle]
        is_round_trip = np.array_equal(legs[-1][-1], legs[0][0])
        return [_points(joined([legs[-1], legs[0]]))] if is_round_trip else [_points(legs[0]), _points(legs[-1])]

    def arrows(self, trip: Trip, width: float = _SIZE) -> list[Arrow]:
        """The main one is on the longest leg between customers. A leg gets another only if it has room."""
        middles = [middle_of(leg) for leg in self._legs[trip.vehicle]]
        main = max(range(1, len(middles) - 1), key=lambda leg: middles[leg][2], default=0)
        return [
            Arrow(f"translate({x:.2f}px,{y:.2f}px) rotate({math.degrees(math.atan2(down, right)):.0f}deg)", leg == main)
            for leg, ((x, y), (right, down), length) in enumerate(middles)
            if length > (0 if leg == main else _SHORTEST_ARROWED_LEG * width)
        ]

    def detail(self, trip: Trip, height: int) -> Detail:
        """Stops that share a spot share a label."""
        line, frame = joined(self._legs[trip.vehicle]), np.array([_PAGE_WIDTH, height])
        unit = float((np.ptp(line, axis=0) / (frame - 2 * _PAGE_MARGIN)).max()) or 1.0
        corner = (line.min(axis=0) + line.max(axis=0) - unit * frame) / 2
        spots: dict[tuple[float, ...], list[int]] = {}
        for call in trip.customers:
            place = tuple(self._places[call.stop] / unit)
            spots.setdefault(next((spot for spot in spots if math.dist(spot, place) < 5), place), []).append(call.order)
        spots = spots or {tuple(line[0] / unit): []}
        texts = [",".join(map(str, orders)) for orders in spots.values()]
        centres = label_centres(np.array(list(spots)), [(_DIGIT[0] * len(text), _DIGIT[1]) for text in texts], 5)
        labels = [
            (text, (unit * at).round(2).tolist()) for text, at in zip(texts, centres, strict=True) if at is not None
        ]
        view_box = " ".join(f"{number:.3f}" for number in (*corner, *unit * frame))
        return Detail(view_box, unit, self.arrows(trip, unit * _PAGE_WIDTH), labels)

    def _drawn(self, points: Floats) -> Floats:
        drawn: Floats = in_one_piece(self._problem, points) * self._scale + self._shift
        return drawn


def _points(line: Floats, decimals: int = 3) -> str:
    return " ".join(f"{x:.9g},{y:.9g}" for x, y in line.round(decimals).tolist())
