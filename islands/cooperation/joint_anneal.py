"""One long anneal that islands share: in each round, each cools its own part of the routes."""

import math
from collections.abc import Generator
from dataclasses import replace
from random import Random

import numpy as np

from vrptw_islands.islands.cooperation.messages import Assignment, Founding, PartReport
from vrptw_islands.islands.cooperation.pace import Pace
from vrptw_islands.islands.cooperation.teams import Teams
from vrptw_islands.islands.search.annealing import Annealer, PausedAnneal
from vrptw_islands.islands.search.annealing_state import AnnealingState
from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.parts import customers_of_part
from vrptw_islands.islands.search.route_models import model_of

_FEWEST_ROUTES_A_PART = 10
_ENOUGH_DEPTH, _LARGEST_PART = 2500, 500  # steps of a team for each customer in the whole run, and customers
_ROUNDS_AN_ISLAND = 24  # of a team, that would fit into the run: small parts need their borders moved often
_HEAT = 0.7  # the start has been through the hottest part already
_STEPS_A_ROUND = 8000  # at least, so that a round dwarfs an exchange on a crowded machine too
_HASTE = 1.2  # all parts must be feasible in the same round
_LONGEST_REST = 0.05


class JointAnneal:
    """The island's side. Its loop takes `report` to the coordinator, and brings back an `assignment`."""

    def __init__(self, context: SearchContext, islands: int) -> None:
        """`islands` counts those that could take part."""
        self._context, self._islands = context, islands
        self._alone = Teams()
        self._founding: Founding | None = None
        self.unfinished: PausedAnneal | None = None
        self.report: PartReport | None = None
        self.assignment: Assignment | None = None

    def hand_in_report(self) -> PartReport | None:
        report, self.report = self.report, None
        return report

    def found_team_again(self) -> None:
        """For a coordinator that knows of none."""
        if self._founding is not None and self.unfinished is not None:
            founding = replace(self._founding, anneal=self.unfinished)
            self.report = PartReport(self._context.clock.now(), founding=founding)

    def cool(self, annealer: Annealer, start: Individual, seconds: float) -> Work:
        """Or go on with the unfinished anneal, if there is one."""
        context, state, clock = self._context, annealer.state, self._context.clock
        annealer.begin(start, schedule := annealer.schedule(seconds, _HEAT))
        slots = state.slots
        paused = self.unfinished = self.unfinished or PausedAnneal(
            state.export(), start.vehicles, annealer.allows_absences, _HEAT, 0.0, seconds
        )
        shortest_round = _STEPS_A_ROUND / annealer.steps_a_second
        founding = self._founding = Founding(
            start.tier, paused, schedule.end, self.team_size(annealer, start), shortest_round
        )
        report, last_began = PartReport(clock.now(), founding=founding), clock.now()
        while True:
            task = yield from self._trade(report, founding)
            self.unfinished = task.anneal
            if task.best_feasible is not None:
                context.judge(task.best_feasible.successors.astype(np.int32))
            annealer.adapt_urgency(task.schedule, last_began, task.best_feasible is not None, _HASTE)
            state.load(task.whole, slots)
            if task.until is None:
                yield from annealer.finish(task.schedule)
                self.unfinished = None
                return
            self._keep_own_part(state, task)
            last_began = clock.now()
            yield from annealer.follow(task.schedule, task.until, adapts_urgency=False)
            # A part that was feasible is handed in so. Else small parts would never all be feasible together.
            feasible = state.export_best()
            working = feasible if feasible and task.schedule.is_settling(last_began) else state.export()
            report = PartReport(clock.now(), task.round, working, feasible)

    def team_size(self, annealer: Annealer, start: Individual) -> int:
        """Such that all teams are about as large. Where an absentee belongs to no part, an island works alone."""
        context, islands = self._context, self._islands
        if annealer.allows_absences and not annealer.state.shares_absentees:
            return 1
        most = min(context.customers // context.settings.annealing.part_size, start.vehicles // _FEWEST_ROUTES_A_PART)
        teams = max(math.ceil(islands / max(1, most)), islands // self._enough_for_a_team(annealer))
        return math.ceil(islands / teams)

    def _enough_for_a_team(self, annealer: Annealer) -> int:
        """Once an anneal is deep enough, further plans for EAX to cross gain more than further depth."""
        context, limit = self._context, self._context.settings.time_limit
        if limit is None or not model_of(context.data).tuning.has_strong_crossover:
            return self._islands
        for_depth = annealer.seconds_for(_ENOUGH_DEPTH) / limit
        for_borders = limit / (_ROUNDS_AN_ISLAND * Pace.of(self._islands).round)
        for_numbers = min(math.sqrt(self._islands / 4), for_borders)
        return max(2, round(for_depth), context.customers // _LARGEST_PART, round(for_numbers))

    def _trade(self, report: PartReport, founding: Founding) -> Generator[None, None, Assignment]:
        clock = self._context.clock
        if founding.largest_team < 2 and (task := self._alone.exchange(0, report)):
            return task
        self.report, self.assignment = report, None
        yield
        while self.assignment is None or self.assignment.fleet != founding.fleet:
            if self.report is None:
                clock.rest(min((clock.now() - report.now) / 8, _LONGEST_REST))
                self.report = PartReport(clock.now())
            yield
        return self.assignment

    def _keep_own_part(self, state: AnnealingState, task: Assignment) -> None:
        """Every member draws the same borders, from the round's number."""
        if task.parts > 1:
            turn = task.rank + task.round
            spares = (state.slots - state.vehicles + turn % task.parts) // task.parts
            borders = Random(f"{self._context.settings.seed} {task.round}")
            mine = customers_of_part(self._context.net.distance, state.route_of_sites, task.rank, task.parts, borders)
            state.keep_part(task.whole, mine, spares, turn, task.parts)
