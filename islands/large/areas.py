"""Serve the customers who wait, one small area after another, each with its share of the free vehicles."""

import math
from collections import defaultdict
from collections.abc import Generator, Sequence
from random import Random

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.dense_part import DensePart
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet, unserved_set
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.route_models import model_for
from vrptw_islands.islands.settings import Neighbours, Settings

_FIRST_SIZE, _SMALLEST, _LARGEST = 400, 250, 2000  # stops in an area
_ROUTES_AN_AREA = 20  # its last route is half empty, which should count for little
_FAR_CLAIM = 0.02  # of a customer on a kind of vehicle that may serve it, but from a depot that is not the nearest
_CLAIM_SAMPLE = 2000
_MOST_KINDS = 24
_UNTANGLING_SECONDS = 1.0


class AreaPlanner:
    def __init__(self, data: LargeData, settings: Settings, available: int, clock: Clock, random: Random) -> None:
        self._data, self._clock, self._random, self._available = data, clock, random, available
        # Insertion looks at every place, so it needs no lists of neighbours.
        self._settings = settings.model_copy(update={"neighbours": Neighbours(count=1)})
        self._free = np.bincount(data.problem.fleet.kind_numbers)  # by kind
        self._used = 0

    def completed(self, routes: RouteSet) -> Generator[None, None, RouteSet | None]:
        """Whoever finds no place gets a second chance, with the vehicles that are left. None if an area has no plan."""
        self._take_vehicles(routes)
        for _ in range(2):
            leaders = routes.stops[routes.starts[routes.kinds == UNSERVED]]  # one stop of each shipment or group
            done = [routes.chosen(routes.kinds != UNSERVED)]
            for waiting in self._by_wish(leaders[np.argsort(self._data.rank[leaders])]):
                if (served := (yield from self._serve(waiting))) is None:
                    return None
                done += served
            routes = RouteSet.joined(done)
        return routes

    def _by_wish(self, waiting: IntArray) -> list[IntArray]:
        """Those who ask for the same vehicles are served together, wherever they are. The choosiest come first."""
        asked, by_kinds = self._data.asked_kinds, defaultdict(list)
        if not asked:
            return [waiting]
        for stop in waiting.tolist():
            by_kinds[asked.get(stop, ())].append(stop)
        return [np.array(by_kinds[kinds], np.int32) for kinds in sorted(by_kinds, key=lambda own: len(own) or math.inf)]

    def _take_vehicles(self, routes: RouteSet) -> None:
        self._free -= np.bincount(routes.kinds[routes.kinds != UNSERVED], minlength=len(self._free))
        self._used += routes.vehicles

    def _serve(self, waiting: IntArray) -> Generator[None, None, list[RouteSet] | None]:
        areas: list[RouteSet] = []
        size, done, used_before = _FIRST_SIZE, 0, self._used
        claims_left = self._claims(waiting)
        while left := len(waiting) - done:
            customers = waiting[done : done + (left if left < 1.5 * size else size)]
            claims = self._claims(customers)
            whole = claims if len(customers) == left else np.maximum(claims, claims_left)
            part = self._part(customers, len(customers) / left, claims / np.maximum(whole, 1e-9))
            if (area := (yield from self._plan_area(part))) is None:
                return None
            areas.append(area)
            self._take_vehicles(area)
            done, claims_left = done + len(customers), claims_left - claims
            size = min(max(_SMALLEST, _ROUTES_AN_AREA * done // max(1, self._used - used_before)), _LARGEST)
            yield
        return areas

    def _claims(self, customers: IntArray) -> Floats:
        """On each kind of vehicle, by a sample of these customers."""
        if len(self._free) == 1 or not len(customers):
            return np.full(len(self._free), float(len(customers)))
        sample = customers[:: 1 + len(customers) // _CLAIM_SAMPLE]
        claims, kinds = np.zeros(len(self._free)), self._data.asked_kinds.get(int(sample[0]), range(len(self._free)))
        claims[list(kinds)] = _claims_of(self._data.problem, sample, kinds).mean(axis=1) * len(customers)
        return claims

    def _part(self, customers: IntArray, share: float, shares_by_kind: Floats) -> Part:
        """The classic model leaves nobody out, so it gets what it needs, and the search must save that again."""
        area = unserved_set(self._data.problem, customers.tolist())
        if not self._data.problem.is_general:
            return Part(area, {0: len(area)}, len(area))
        counts = np.minimum(np.ceil(self._free * shares_by_kind), len(area)).astype(int)
        kinds = np.argsort(-shares_by_kind * (counts > 0), kind="stable")[:_MOST_KINDS].tolist()
        spare_kinds = {kind: int(counts[kind]) for kind in sorted(kinds) if counts[kind] > 0}
        return Part(
            area, spare_kinds, min(math.ceil((self._available - self._used) * share), sum(spare_kinds.values()))
        )

    def _plan_area(self, part: Part) -> Generator[None, None, RouteSet | None]:
        if part.spares <= 0:
            return part.routes
        dense = DensePart(self._data, part, self._settings, self._clock, self._random.getrandbits(32))
        until = self._clock.now() + _UNTANGLING_SECONDS
        plan = yield from model_for(dense.problem).first_plan(dense.context, until)
        return None if plan is None else dense.routes_of(plan)


def _claims_of(problem: Problem, customers: IntArray, numbers: Sequence[int]) -> Floats:
    """By each of those kinds, and by customer."""
    needs, kinds = problem.needs, [problem.fleet.kinds[number] for number in numbers]
    loads = np.maximum(needs.unload[customers], needs.collect[customers])
    needed = [needs.skills[stop] for stop in customers.tolist()]
    has_skills = {skills: [each <= skills for each in needed] for skills in {kind.skills for kind in kinds}}
    is_able = np.array([(loads <= kind.capacity).all(axis=1) for kind in kinds])
    is_able &= [has_skills[kind.skills] for kind in kinds]
    starts = [customers if kind.start is None else kind.start for kind in kinds]
    ways = np.array([problem.distance(start, customers, kind) for start, kind in zip(starts, kinds, strict=True)])
    is_nearest = ways <= np.where(is_able, ways, np.inf).min(axis=0)
    claims = is_able * np.where(is_nearest, 1.0, _FAR_CLAIM)
    # One whom few kinds may serve counts fully on those.
    shares: Floats = claims / np.maximum(claims.sum(axis=0), 1e-9)
    return shares
