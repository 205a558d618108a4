"""What a user sees of an archipelago's islands."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from vrptw_islands.driver.outputs.plan import Plan, ScoredPlan
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.search.data import SolverData
from vrptw_islands.islands.search.individual import routes_of


class IslandTotals:
    """Each run counts from 0, and the user is shown the totals."""

    def __init__(self) -> None:
        self._generations: Counter[int] = Counter()
        self._migrations: Counter[int] = Counter()

    def carry(self, statuses: Iterable[Status]) -> None:
        for status in statuses:
            self._generations[status.island] += status.generations
            self._migrations[status.island] += status.migrations

    def table(self, statuses: Iterable[Status], is_evolving: bool) -> Table:
        return Table(self._row(status, is_evolving) for status in statuses)

    def _row(self, status: Status, is_evolving: bool) -> dict[str, Any]:
        return {
            "island": status.island,
            "stage": str(status.stage) if is_evolving else "idle",
            "vehicles": status.vehicles,
            "distance": status.distance,
            "population": status.population,
            "diversity": round(status.diversity, 3),
            "generations": self._generations[status.island] + status.generations,
            "migrations": self._migrations[status.island] + status.migrations,
        }


class Population(Tabular, list[Plan]):
    """An island's plans, best first."""

    def __init__(self, island: int, snapshot: Snapshot | None, problem: Problem, data: SolverData) -> None:
        super().__init__()
        self.island = island
        for member in sorted(snapshot.members if snapshot else (), key=lambda member: member.score):
            self.append(ScoredPlan.of(problem, routes_of(data, member)))

    def __repr__(self) -> str:
        return f"Population(island {self.island}, {len(self)} plans)"

    def _table(self) -> Table:
        return Table(
            {"plan": rank, "vehicles": plan.vehicles, "distance": plan.distance} for rank, plan in enumerate(self)
        )
