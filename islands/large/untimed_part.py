"""A part on which only the load can bind, in the anneal that is made for that."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels import neighbours
from vrptw_islands.islands.kernels.jit import IntArray, records
from vrptw_islands.islands.kernels.large.parts import fill_straight_lines, rank_nearest
from vrptw_islands.islands.kernels.rng import new_rng
from vrptw_islands.islands.kernels.strings import RuinRules, new_removal
from vrptw_islands.islands.kernels.untimed.anneal import JoinRules, anneal_untimed
from vrptw_islands.islands.kernels.untimed.plan import UntimedNetwork, load_routes, new_plan
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.folding import Folding
from vrptw_islands.islands.large.measures import distances_of
from vrptw_islands.islands.large.messages import Part, PartResult
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.large.tunables import UNTIMED_MOVES
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.data import LOAD_SLACK, fill_matrix, typical_leg
from vrptw_islands.islands.settings import Settings

_TIE = 200.0  # times the longest leg: more than a step, which moves some tens of stops, could gain
_ROUNDINGS = {"exact": (0.0, 0.0), "round": (1.0, 0.5), "dimacs": (10.0, 0.0)}


class UntimedPart:
    def __init__(self, data: LargeData, part: Part, folding: Folding, settings: Settings, seed: int) -> None:
        self._problem, self._given, self._folding, self._rng = data.problem, part.routes, folding, new_rng(seed)
        routes = folding.folded(part.routes, keeps_lasts=True)
        by_rank = np.argsort(data.rank[routes.stops])
        self._stop_of_site = np.concatenate([[0], routes.stops[by_rank]]).astype(np.int32)
        self.net = net = _network(data.problem, self._stop_of_site, folding)
        self.spacing = typical_leg(net.distance, net.nearest)
        self._tie_stretches()
        self._rules, self._joins = self._rules_for(settings)
        sizes = np.concatenate([routes.sizes, np.zeros(min(part.spares, 1), np.int32)])
        self.plan = new_plan(len(net.stops), len(sizes))
        load_routes(net, self.plan, (1 + np.argsort(by_rank)).astype(np.int32), sizes)
        self._removal = new_removal(len(net.stops), len(self.plan.nodes), np.uint16)
        self._removal.routed[:-1], self._removal.counts["routed"] = np.arange(1, len(net.stops)), len(by_rank)

    def _tie_stretches(self) -> None:
        """The leg between a stretch's two ends gets a length so far below 0 that no move gives it up."""
        if not self._folding.stretches:
            return
        site_of = {stop: site for site, stop in enumerate(self._stop_of_site.tolist())}
        legs, tie = self.net.distance, -_TIE * (float(self.net.distance.max()) + self.spacing)
        for first, stretch in self._folding.stretches.items():
            one, other = site_of[first], site_of[int(stretch[-1])]
            legs[one, other] = legs[other, one] = tie

    def _rules_for(self, settings: Settings) -> tuple[RuinRules, JoinRules]:
        moves, ruin = UNTIMED_MOVES, settings.ruin
        rules = RuinRules(
            mean_removed=ruin.mean_removed,
            max_string=moves.max_string * ruin.max_string,
            split_probability=ruin.split_probability,
            split_growth=ruin.split_growth,
            swap_probability=0.0,
            blink_probability=ruin.blink_probability,
            width=round(moves.neighbours * ruin.neighbours),
            passing_routes=round(moves.passing_routes * ruin.passing_routes),
            passing_detour=moves.passing_detour * ruin.passing_detour * self.spacing,
            warp_price=0.0,
        )
        overload = moves.bold_overload * float(self._problem.demand[self._stop_of_site[1:]].mean())
        allowance = moves.bold_allowance * self.spacing
        return rules, JoinRules(moves.join_share, moves.join_width, moves.bold_share, allowance, overload)

    def run(self, temperature: float, steps: int) -> None:
        anneal_untimed(self.net, self.plan, self._removal, self._rules, self._joins, temperature, steps, self._rng)

    def result(self) -> PartResult:
        customers, sizes = self.plan.nodes[1 : len(self.net.stops)], self.plan.routes["size"][1:]
        stops = self._stop_of_site[1:][np.lexsort((customers["position"], customers["route"]))]
        routes = self._folding.unfolded(RouteSet(stops, sizes[sizes > 0], np.zeros(np.count_nonzero(sizes), np.int32)))
        distances, before = distances_of(self._problem, routes), float(distances_of(self._problem, self._given).sum())
        return PartResult(routes, distances, distances, before, before)


def _network(problem: Problem, stops: IntArray, folding: Folding) -> UntimedNetwork:
    legs = _legs(problem, stops)
    nearest = np.zeros((len(stops), min(UNTIMED_MOVES.ruin_neighbours, len(stops) - 2)), np.uint16)
    rank_nearest(legs, nearest, neighbours.new_shortlist(len(stops)))
    table = records(len(stops), neighbours.STOP)
    table["demand"] = problem.demand[stops]
    for site in np.flatnonzero(np.isin(stops, list(folding.stretches))).tolist():
        table["demand"][site] = problem.demand[folding.stretches[int(stops[site])][:-1]].sum()
    return UntimedNetwork(legs, table, nearest, min(problem.capacity, float(table["demand"].sum()) + 1.0) + LOAD_SLACK)


def _legs(problem: Problem, stops: IntArray) -> NDArray[np.float32]:
    """Single precision steers the search. What it finds is measured anew."""
    legs = np.empty((len(stops), len(stops)), np.float32)
    if problem.travel.has_matrices or problem.is_geographic:
        fill_matrix(legs, problem.distance, stops)
    else:
        x, y = (axis[stops] for axis in problem.travel.axes)
        fill_straight_lines(x, y, *_ROUNDINGS[problem.rounding], legs)
    return legs
