"""A part as a small problem of its own, with a full matrix, for either route model."""

from collections import Counter

import numpy as np

from vrptw_islands.islands.checking.bounds import general_fleet_bound
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.folding import Folding
from vrptw_islands.islands.large.measures import costs_of, distances_of, missed_prizes
from vrptw_islands.islands.large.messages import Part, PartResult
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet, unserved_set
from vrptw_islands.islands.model.excerpts import excerpt
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.general.data import GeneralData
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.search.route_models import model_for
from vrptw_islands.islands.settings import Settings


class DensePart:
    """Its `context` has the part's plans, in the part's own numbering."""

    def __init__(
        self, data: LargeData, part: Part, settings: Settings, clock: Clock, seed: int, folding: Folding | None = None
    ) -> None:
        self._data, self._folding = data, folding or Folding()
        self._routes = routes = self._folding.folded(part.routes, keeps_lasts=False)
        counts = Counter(routes.kinds[routes.kinds != UNSERVED].tolist()) + Counter(part.spare_kinds)
        self._kinds = list(counts)
        customers = routes.stops[~data.is_depot[routes.stops]]
        self.problem, self._stops = excerpt(data.problem, customers[np.argsort(data.rank[customers])], counts)
        if self._folding.stretches:
            self.problem = self._folding.with_pieces(self.problem, self._stops.astype(np.int32), data.problem)
        sites = np.concatenate([[0], self.problem.customer_stops])
        dense = model_for(self.problem).build_data(self.problem, settings, sites)
        available = routes.vehicles + part.spares
        enough = 0 if part.seeks_fewer or settings.objective == "vehicles" else available
        goal = Goal(enough, general_fleet_bound(self.problem).vehicles, available, dense.tolerated_loss)
        self.context = SearchContext(dense, settings, goal, clock, seed)

    @property
    def _own_routes(self) -> list[list[int]]:
        """As the part came, with each route at its vehicle's number."""
        routes, fleet = self._routes, self.problem.fleet
        number_of = {stop: number for number, stop in enumerate(self._stops.tolist())}
        free = {kind: iter(numbers) for kind, numbers in zip(self._kinds, fleet.numbers, strict=True)}
        own: list[list[int]] = [[] for _ in fleet.names]
        for kind, route in zip(routes.kinds.tolist(), routes.apart(), strict=True):
            if kind != UNSERVED:
                own[next(free[kind])] = [number_of[stop] for stop in route.tolist()]
        return own

    def start(self) -> Individual:
        return self.context.judge(self.context.data.successors_of(self._own_routes))

    def routes_of(self, plan: Individual) -> RouteSet:
        """In the whole problem's numbering, with the customers whom the plan leaves out."""
        by_vehicle = self.context.data.routes_of(plan.successors)
        driven = {vehicle: route for vehicle, route in enumerate(by_vehicle) if route}
        own = RouteSet.of(list(driven.values()), (self._kinds[self.problem.fleet.kind_number(each)] for each in driven))
        absent = self._stops[np.setdiff1d(self.problem.customer_stops, own.stops)]
        served = RouteSet(self._stops[own.stops].astype(np.int32), own.sizes, own.kinds)
        return RouteSet.joined([self._folding.unfolded(served), unserved_set(self._data.problem, absent.tolist())])

    def result(self, start: Individual, plan: Individual) -> PartResult:
        routes = self.routes_of(plan)
        distances = distances_of(self._data.problem, routes)
        folded_away = float(distances.sum()) - plan.distance if self._folding.stretches else 0.0
        before = start.score[1] + folded_away, start.distance + folded_away
        return PartResult(routes, self._costs(plan, routes), distances, *before)

    def _costs(self, plan: Individual, routes: RouteSet) -> Floats:
        """The general kernels price a paid day much sooner than the checker would."""
        problem, dense = self._data.problem, self.context.data
        if not isinstance(dense, GeneralData):
            return costs_of(problem, routes, self._data.counts_cost)
        stops = self._stops[dense.stop_of_site]
        sorter = np.argsort(stops)
        first_sites = sorter[np.searchsorted(stops, routes.stops[routes.starts], sorter=sorter)]
        driven = dense.route_costs(plan.successors)[first_sites]
        return np.where(routes.kinds == UNSERVED, missed_prizes(problem, routes), driven)
