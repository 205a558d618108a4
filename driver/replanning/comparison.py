"""Two plans for one day: their totals side by side, and what differs."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.plan import ScoredPlan
from vrptw_islands.driver.outputs.schedule import trips_of
from vrptw_islands.driver.replanning.held_plans import HeldPlan
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.model.values.labels import storable_id

_NOISE = 0.02  # by which short runs of one problem differ from seed to seed: see docs/benchmarks.md


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    first: ScoredPlan
    second: ScoredPlan
    differences: Changes

    @classmethod
    def of(cls, first: HeldPlan, second: HeldPlan) -> "Comparison":
        later = max(second, first, key=lambda plan: len(plan.record.steps) if plan.record else 0)
        return cls(first.scored, second.scored, Changes(later.problem, first.timed, second.timed))

    @property
    def changes(self) -> list[dict[str, Any]]:
        """The `id` of each stop whose vehicle or time differs. The old ones are the first plan's."""
        return self.differences.as_rows()

    @cached_property
    def totals(self) -> list[dict[str, Any]]:
        """Of the first plan, and of the second."""
        return [_totals(self.first), _totals(self.second)]

    @property
    def is_within_noise(self) -> bool:
        """Whether they serve as many stops as well, at costs as close as those of two runs of the search."""
        first, second = self.totals
        are_alike = all(first[name] == second[name] for name in ("served", "broken rules"))
        if self.first.problem.default_objective == "vehicles":
            are_alike &= first["vehicles"] == second["vehicles"]
        return are_alike and abs(second["cost"] - first["cost"]) <= _NOISE * min(first["cost"], second["cost"])

    @property
    def verdict(self) -> str:
        first, second = self.first.cost, self.second.cost
        what = "cost" if self.first.has_cost or self.second.has_cost else "distance"
        if round(second - first, 2) == 0:
            return f"Both plans have the same {what}."
        share = f", or {abs(second - first) / first:.1%}" if first else ""
        direction = "higher" if second > first else "lower"
        words = f"The second plan's {what} is {direction} by {abs(second - first):,.2f}{share}."
        noise = f" That is within the search's own noise: two short runs can differ by {_NOISE:.0%}."
        return words + noise * self.is_within_noise

    def as_json(self) -> str:
        changes = [row | {"id": storable_id(row["id"])} for row in self.changes]
        totals = [{name.replace(" ", "_"): value for name, value in each.items()} for each in self.totals]
        return json.dumps(
            {"totals": totals, "is_within_noise": self.is_within_noise, "verdict": self.verdict, "changes": changes}
        )

    def __repr__(self) -> str:
        return f"Comparison({self.first!r}, {self.second!r})"

    def _heading(self) -> str:
        return self.verdict

    def _table(self) -> Table:
        first, second = self.totals
        rows = ((name, first[name], second[name]) for name in first)
        return Table(
            {"": name, "first": one, "second": other, "difference": round(other - one, 2)} for name, one, other in rows
        )


def _totals(plan: ScoredPlan) -> dict[str, Any]:
    problem = plan.problem
    time = sum(trip.duration for trip in trips_of(problem, plan.stops)) / problem.units.times_a_wage
    return {
        "vehicles": plan.vehicles,
        "distance": plan.distance,
        "cost": plan.cost,
        "hours" if problem.time_unit else "duration": time,
        "served": problem.customers - len(plan.absent),
        "left out": len(plan.absent),
        "late stops": len(plan.late),
        "broken rules": len(plan.violations),
    }
