"""The master's side of a joint anneal: it puts the islands' parts together, round by round."""

import math
from dataclasses import replace

from vrptw_islands.islands.cooperation.messages import Assignment, Founding, PartReport
from vrptw_islands.islands.search.annealing import Schedule
from vrptw_islands.islands.search.annealing_state import WorkingPlan

_ROUNDS = 300  # enough for the borders to move about
_GRACE_SECONDS, _GRACE_SHARE = 1.0, 0.03
_JOINT_SHARE = 0.96  # if no plan is feasible by then, each goes on alone: a part may be unable to shed its overload
# The last draft begins at this progress and takes this share of the time. Each earlier one is a quarter of the next.
_DRAFT_PROGRESS, _DRAFT_SHARE, _DRAFT_RATIO = 0.3, 0.1, 4
_FEWEST_DRAFT_ROUNDS, _DRAFT_OVERTIME = 12, 1.15


class Cooling:
    """What a team works on. A hot plan is not feasible, so now and then it cools a copy quickly: a draft."""

    def __init__(self, founding: Founding, now: float, shortest_round: float, makes_drafts: bool) -> None:
        self.anneal, self._end = founding.anneal, founding.end
        self._drafts: list[tuple[float, float]] = []  # when each begins and how long it takes, the next one last
        progress, seconds = _DRAFT_PROGRESS, _DRAFT_SHARE * (founding.end - now)
        while makes_drafts and progress > self.anneal.progress and seconds >= _FEWEST_DRAFT_ROUNDS * shortest_round:
            self._drafts.append((progress, seconds))
            progress, seconds = progress / _DRAFT_RATIO, seconds / _DRAFT_RATIO
        self._take_up(now)

    def _take_up(self, now: float) -> None:
        self.whole, self._is_draft, self._was_feasible = self.anneal.working, False, False
        self.schedule = self.anneal.schedule(now, self._end - now - sum(seconds for _, seconds in self._drafts))

    def advance(self, now: float, is_feasible: bool) -> bool:
        """After a round. Returns whether another follows."""
        progress = self.schedule.progress(now)
        self._was_feasible |= is_feasible and self.schedule.is_settling(now)
        if self._is_draft:
            if progress >= (1.0 if self._was_feasible else _DRAFT_OVERTIME):
                self._take_up(now)
            return True
        self.anneal = replace(self.anneal, working=self.whole, progress=min(max(progress, 0.0), 1.0))
        if self._drafts and progress >= self._drafts[-1][0]:
            self.schedule = Schedule(now, self._drafts.pop()[1], self.anneal.heat * max(0.0, 1 - progress))
            self._is_draft, self._was_feasible = True, False
            return True
        return now < self._end - 1e-6 if self._was_feasible else progress < _JOINT_SHARE


class Team:
    """Islands that cool one plan. A part that does not come back in time stays as it was."""

    def __init__(self, founding: Founding, now: float, shortest_round: float, makes_drafts: bool) -> None:
        self.fleet, self.largest = founding.fleet, founding.largest_team
        self._shortest_round = max(shortest_round, founding.shortest_round)
        self._cooling = Cooling(founding, now, self._shortest_round, makes_drafts)
        self._best_feasible: WorkingPlan | None = None
        self._round, self._parts, self._until = 0, 0, now
        self._working: set[int] = set()
        self._waiting: set[int] = set()
        self._assignments: dict[int, Assignment] = {}
        self._last: Assignment | None = None

    @property
    def has_ended(self) -> bool:
        return self._last is not None

    def exchange(self, island: int, part: PartReport) -> Assignment | None:
        """None means that others are still at work."""
        if task := self.assignment(island):
            return task
        if island in self._working and part.round == self._round and part.working is not None:
            self._take_back(part.working, part.feasible)
            self._working.remove(island)
        self._waiting.add(island)
        grace = _GRACE_SECONDS + _GRACE_SHARE * self._cooling.schedule.seconds
        if not self._working or part.now > self._until + grace:
            self._open_round(part.now)
        return self.assignment(island)

    def assignment(self, island: int) -> Assignment | None:
        return self._last or self._assignments.pop(island, None)

    def leave(self, island: int) -> None:
        self._waiting.discard(island)
        self._assignments.pop(island, None)
        if island in self._working:
            self._working.remove(island)
            self._best_feasible = None

    def _take_back(self, part: WorkingPlan, feasible: WorkingPlan | None) -> None:
        self._cooling.whole = part if self._parts == 1 else self._cooling.whole.with_part(part)
        self._best_feasible = self._best_feasible.with_part(feasible) if self._best_feasible and feasible else None

    def _open_round(self, now: float) -> None:
        cooling, members = self._cooling, sorted(self._waiting)
        best_feasible = None if self._working else self._best_feasible
        goes_on, schedule = cooling.advance(now, best_feasible is not None), cooling.schedule
        self._round, self._parts = self._round + 1, len(members)
        length = max(self._shortest_round, schedule.seconds / _ROUNDS)
        self._until = min(now + length, schedule.end if now < schedule.end - 1e-6 else math.inf)
        task = Assignment(
            self.fleet, self._round, cooling.whole, best_feasible, schedule, self._until, 0, self._parts, cooling.anneal
        )
        if not goes_on:
            self._last = replace(task, until=None)
        self._assignments = {island: replace(task, rank=rank) for rank, island in enumerate(members)}
        self._working, self._waiting, self._best_feasible = set(members), set(), cooling.whole


class Teams:
    """An island joins the first team at its fleet that has room, or founds one. One team makes drafts for all."""

    def __init__(self, shortest_round: float = 0.0) -> None:
        self._team_of: dict[int, Team] = {}
        self._shortest_round = shortest_round

    def can_place(self, island: int, part: PartReport) -> bool:
        return part.founding is not None or island in self._team_of

    def leave(self, island: int) -> None:
        if team := self._team_of.pop(island, None):
            team.leave(island)

    def exchange(self, island: int, part: PartReport) -> Assignment | None:
        if (founding := part.founding) is not None:
            self.leave(island)
            seats = [team for team in self._team_of.values() if team.fleet == founding.fleet and not team.has_ended]
            team = next((team for team in seats if seats.count(team) < team.largest), None)
            self._team_of[island] = team or Team(founding, part.now, self._shortest_round, makes_drafts=not seats)
        return self._team_of[island].exchange(island, part)

    def assignment(self, island: int) -> Assignment | None:
        """For an island that `exchange` had none for, if its round has opened since."""
        return self._team_of[island].assignment(island) if island in self._team_of else None
