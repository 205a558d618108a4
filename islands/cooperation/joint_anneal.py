"""One long anneal that islands share: in each round, each cools its own part of the routes."""

from collections.abc import Generator
from dataclasses import replace
from random import Random

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.cooperation.messages import Assignment, PartReport
from vrptw_islands.islands.cooperation.teams import Teams
from vrptw_islands.islands.kernels.network import DEPOT
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.annealing_state import AnnealingState, WorkingPlan
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.individual import Individual

_FEWEST_ROUTES_A_PART = 10
_HEAT = 0.9  # the start has been through the hottest part already
_LONGEST_REST = 0.05


class JointAnneal:
    """The island's side. Its loop takes `report` to the coordinator, and brings back an `assignment`."""

    def __init__(self, context: SearchContext, has_partners: bool) -> None:
        self._context, self._has_partners = context, has_partners
        self._alone = Teams()
        self._founding: PartReport | None = None  # what the anneal goes on from if the coordinator is lost
        self.report: PartReport | None = None
        self.assignment: Assignment | None = None

    def hand_in_report(self) -> PartReport | None:
        report, self.report = self.report, None
        return report

    def found_team_again(self) -> None:
        if self._founding is not None:
            self.report = replace(self._founding, now=self._context.clock.now())

    def cool(self, annealer: Annealer, start: Individual, seconds: float) -> PlanSearch:
        context, state = self._context, annealer.state
        most = min(context.customers // context.settings.annealing.part_size, start.vehicles // _FEWEST_ROUTES_A_PART)
        schedule = annealer.schedule(seconds, _HEAT)
        annealer.begin(start, schedule)
        slots, largest_team = int(state.plan.totals["slots"]), most if self._has_partners else 1
        report = self._founding = PartReport(
            start.score[0], largest_team, schedule, context.clock.now(), 0, state.export()
        )
        while True:
            task = yield from self._trade(report)
            if task.best_feasible is not None:
                context.judge(task.best_feasible.successors.astype(np.int32))
            state.load(task.whole, slots)
            if task.until is None:
                return (yield from annealer.finish(task.schedule))
            self._keep_own_part(state, task, slots)
            yield from annealer.follow(task.schedule, task.until)
            working, feasible = state.export(), state.export_best()
            report = replace(report, now=context.clock.now(), round=task.round, working=working, feasible=feasible)
            self._founding = replace(report, schedule=task.schedule, round=0, working=task.whole, feasible=None)

    def _trade(self, report: PartReport) -> Generator[None, None, Assignment]:
        clock = self._context.clock
        if report.largest_team < 2 and (task := self._alone.exchange(0, report)):
            return task
        self.report, self.assignment = report, None
        yield
        while self.assignment is None or self.assignment.fleet != report.fleet:
            if self.report is None:
                clock.rest(min((clock.now() - report.now) / 8, _LONGEST_REST))
                self.report = replace(report, now=clock.now(), working=None, feasible=None)
            yield
        return self.assignment

    def _keep_own_part(self, state: AnnealingState, task: Assignment, slots: int) -> None:
        """Every member draws the same borders, from the round's number."""
        context = self._context
        if task.parts == 1:
            return
        route_of, random = state.plan.nodes["route"][: context.sites], Random(f"{context.settings.seed} {task.round}")
        mine = customers_of_part(context.net.distance, route_of, task.rank, task.parts, random)
        successors = np.full_like(task.whole.successors, -1)
        successors[mine] = task.whole.successors[mine]
        spares = (slots - state.plan.totals["vehicles"] + (task.rank + task.round) % task.parts) // task.parts
        state.load(WorkingPlan(successors, task.whole.prices), int(np.count_nonzero(successors == DEPOT) + spares))


def customers_of_part(
    distance: NDArray[np.float64], route_of: NDArray[np.uint16], rank: int, parts: int, random: Random
) -> NDArray[np.intp]:
    """Halve the routes again and again, by which of two random customers they are closer to."""
    customers = np.arange(1, len(route_of))
    while parts > 1 and len(customers):
        pole, *others = (customers[random.randrange(len(customers))] for _ in range(4))
        opposite = max(others, key=lambda other: distance[pole, other])
        routes = route_of[customers]
        sizes = np.bincount(routes)
        leaning = np.bincount(routes, distance[pole, customers] - distance[opposite, customers]) / np.maximum(sizes, 1)
        order, lower = np.argsort(leaning, kind="stable"), parts // 2
        is_lower = np.zeros(len(sizes), bool)
        is_lower[order] = np.cumsum(sizes[order]) - sizes[order] / 2 < len(customers) * lower / parts
        if rank < lower:
            customers, parts = customers[is_lower[routes]], lower
        else:
            customers, rank, parts = customers[~is_lower[routes]], rank - lower, parts - lower
    return customers
