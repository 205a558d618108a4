"""The coordinator's side: it gives a part of the one plan to whichever island is free, and takes the results back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vrptw_islands.islands.large.carving import Carver
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.messages import Part, PartRequest, PartResult, PartTask
from vrptw_islands.islands.large.pacing import FleetLuck, Pacing, free_stops
from vrptw_islands.islands.large.rivals import crossed
from vrptw_islands.islands.large.spares import SpareVehicles
from vrptw_islands.islands.large.whole_plan import WholePlan, route_set
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings

_COPIES_A_SWEEP = 20  # of the best plan, so that copying it costs a part no more in a larger problem
_LEAST_SIZE_SHARE = 0.5  # with fewer free stops than this much of a part, an island joins another as a rival
_LEAST_TIME_SHARE = 0.5  # of a part's time, that a rival must still get
_GRACE_SECONDS = 10.0  # after which a part no longer waits for a silent island


@dataclass(eq=False)
class _Loan:
    """A part that is out with one island, or with several rivals."""

    part: Part
    reference: Any
    seconds: float
    until: float
    islands: set[int] = field(default_factory=set)
    result: PartResult | None = None


class HandOut:
    def __init__(
        self, data: LargeData, goal: Goal, settings: Settings, islands: int, publish: Callable[[Part], Any]
    ) -> None:
        self._data, self._goal, self._islands, self._publish = data, goal, islands, publish
        self._pacing = Pacing(data, settings, islands)
        self._random = np.random.default_rng(settings.seed)
        self.best: Individual | None = None
        self._loans: dict[int, _Loan] = {}  # by island
        self._luck = FleetLuck()
        self._stops_out = self._stops_done = self._stops_since_copy = 0

    @property
    def sweeps(self) -> float:
        return self._stops_done / len(self._data.order)

    def adopt(self, plan: Individual) -> None:
        """Go on from a whole plan, if it is the best so far. Parts that are out no longer count."""
        if self.best is None or plan.score < self.best.score:
            self.best, self._plan = plan, WholePlan(self._data, plan)
            self._carver = Carver(self._data, self._plan, self._random)
            self._spares = SpareVehicles(self._data, self._goal, self._plan, self._islands, self._random)
            self._loans, self._stops_out = {}, 0

    def take_back(self, island: int, result: PartResult | None) -> None:
        """With no result, as from an island that is lost."""
        if (loan := self._loans.pop(island, None)) is None:
            return
        loan.islands.remove(island)
        if loan.result is not None and result is not None:
            result = crossed(self._data, loan.result, result, loan.part.seeks_fewer or not self._goal.enough_vehicles)
        loan.result = result or loan.result
        if not loan.islands:
            self._close(loan)

    def keep_best(self) -> None:
        """Copy the plan, if it is the best so far."""
        self._stops_since_copy = 0
        if self.best is not None and self._goal.score(self._plan.measured) < self.best.score:
            self.best = self._goal.individual(self._data, self._plan.measured)

    def task_for(self, island: int, request: PartRequest, now: float) -> PartTask | None:
        """None if it must ask again in a moment."""
        if self.best is None:
            return None
        self._recall_overdue(now)
        size = self._pacing.part_size(self._plan.vehicles, seeks_fewer=False)
        has_enough = len(self._data.order) - self._stops_out >= _LEAST_SIZE_SHARE * size
        if self._plan.free and (has_enough or not self._loans):
            loan = self._new_loan(request.progress, now)
        else:
            fresh = [each for each in self._loans.values() if each.until - now >= _LEAST_TIME_SHARE * each.seconds]
            if not fresh:
                return None
            loan = min(fresh, key=lambda each: len(each.islands) / len(each.part.routes.stops))
        loan.islands.add(island)
        self._loans[island] = loan
        return PartTask(loan.reference, loan.until - now, self.sweeps)

    def _new_loan(self, progress: float, now: float) -> _Loan:
        plan, goal = self._plan, self._goal
        is_urgent = plan.vehicles > goal.available or plan.loss > goal.tolerated_loss
        seeks_fewer = (is_urgent or plan.vehicles > goal.target) and self._luck.is_due(progress, is_urgent)
        size = self._pacing.part_size(plan.vehicles, seeks_fewer)
        routes = route_set(self._carver.around_emptiest(size) if seeks_fewer else self._carver.around_oldest(size))
        part = self._spares.lend(routes, seeks_fewer)
        self._stops_out += len(routes.stops)
        seconds = self._pacing.part_seconds(len(routes.stops))
        return _Loan(part, self._publish(part), seconds, now + seconds)

    def _close(self, loan: _Loan) -> None:
        plan, routes = self._plan, loan.part.routes
        before = plan.loss, plan.vehicles
        if loan.result is None:
            plan.put_back(routes)
        else:
            plan.replace(routes, loan.result)
        self._spares.take_back(loan.part)
        if loan.part.seeks_fewer:
            self._luck.note((plan.loss, plan.vehicles) < before)
        self._stops_out -= len(routes.stops)
        self._stops_done += free_stops(len(routes.stops))
        self._stops_since_copy += len(routes.stops)
        if self._stops_since_copy >= math.ceil(len(self._data.order) / _COPIES_A_SWEEP):
            self.keep_best()

    def _recall_overdue(self, now: float) -> None:
        """Loans are in the order in which they were made."""
        while self._loans and now > next(iter(self._loans.values())).until + _GRACE_SECONDS:
            self.take_back(next(iter(self._loans)), None)
