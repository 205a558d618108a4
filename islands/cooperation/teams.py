"""The master's side of a joint anneal: it puts the islands' parts together, round by round."""

from dataclasses import replace

from vrptw_islands.islands.cooperation.messages import Assignment, PartReport
from vrptw_islands.islands.cooperation.pace import Pace
from vrptw_islands.islands.search.annealing_state import WorkingPlan

_ROUNDS = 300  # enough for the borders to move about
_GRACE_SECONDS, _GRACE_SHARE = 1.0, 0.03
_JOINT_SHARE = 0.96  # the rest is done alone, since a part may be unable to shed its overload


class Team:
    """Islands that cool one plan. A part that does not come back in time stays as it was."""

    def __init__(self, founding: PartReport, shortest_round: float) -> None:
        assert founding.working is not None
        self.fleet, self.largest, self._schedule = founding.fleet, founding.largest_team, founding.schedule
        self._whole, self._shortest_round = founding.working, shortest_round
        self._best_feasible: WorkingPlan | None = None
        self._round, self._until = 0, founding.now
        self._working: set[int] = set()
        self._waiting: set[int] = set()
        self._assignments: dict[int, Assignment] = {}
        self._last: Assignment | None = None

    def exchange(self, island: int, part: PartReport) -> Assignment | None:
        """None means that others are still at work: ask again."""
        if self._last is not None or island in self._assignments:
            return self._last or self._assignments.pop(island)
        if island in self._working and part.round == self._round and part.working is not None:
            self._take_back(part.working, part.feasible)
            self._working.remove(island)
        self._waiting.add(island)
        grace = _GRACE_SECONDS + _GRACE_SHARE * self._schedule.seconds
        if not self._working or part.now > self._until + grace:
            self._open_round(part.now)
        return self._assignments.pop(island, None)

    def leave(self, island: int) -> None:
        self._waiting.discard(island)
        self._assignments.pop(island, None)
        if island in self._working:
            self._working.remove(island)
            self._best_feasible = None

    def _take_back(self, part: WorkingPlan, feasible: WorkingPlan | None) -> None:
        self._whole = self._whole.with_part(part)
        self._best_feasible = self._best_feasible.with_part(feasible) if self._best_feasible and feasible else None

    def _open_round(self, now: float) -> None:
        members, best_feasible = sorted(self._waiting), None if self._working else self._best_feasible
        self._round += 1
        self._until = now + max(self._shortest_round, self._schedule.seconds / _ROUNDS)
        task = Assignment(
            self.fleet, self._round, self._whole, best_feasible, self._schedule, self._until, 0, len(members)
        )
        if self._schedule.progress(self._until) >= _JOINT_SHARE:
            self._last = replace(task, until=None)
        self._assignments = {island: self._last or replace(task, rank=rank) for rank, island in enumerate(members)}
        self._working, self._waiting, self._best_feasible = set(members), set(), self._whole


class Teams:
    """An island joins the first team at its fleet that has room, or founds one."""

    def __init__(self, islands: int = 1) -> None:
        self._team_of: dict[int, Team] = {}
        self._shortest_round = Pace.of(islands).round

    def can_place(self, island: int, part: PartReport) -> bool:
        return part.is_founding or island in self._team_of

    def leave(self, island: int) -> None:
        if team := self._team_of.pop(island, None):
            team.leave(island)

    def exchange(self, island: int, part: PartReport) -> Assignment | None:
        if part.is_founding:
            self._team_of.pop(island, None)
            seats = list(self._team_of.values())
            with_room = (team for team in seats if team.fleet == part.fleet and seats.count(team) < team.largest)
            self._team_of[island] = next(with_room, None) or Team(part, self._shortest_round)
        return self._team_of[island].exchange(island, part)
