"""The plans that users hold, which can draw and save themselves."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Self, cast

from vrptw_islands.driver.inputs.plans.record import Record
from vrptw_islands.driver.inputs.shown import Show, showing
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.writers import save
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.sentences import sentences
from vrptw_islands.islands.checking.violations import Violation
from vrptw_islands.islands.model.problem import Problem, StopId

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Plan(PlanData):
    """Routes for a problem, whoever made them."""

    def plot(self, axes: "Axes | None" = None) -> "Figure":
        """Draw the routes, on a new Matplotlib figure unless there are `axes`."""
        from vrptw_islands.driver.outputs.pictures.routes import route_figure  # Matplotlib is slow to import

        return route_figure(self, axes)

    def move(self, stop: StopId, to: StopId) -> "MovedPlan":
        """This plan with one stop at its best place on another vehicle. The `answer` says what that comes to."""
        moves = import_module("vrptw_islands.driver.replanning.moves")  # which builds on this module
        return cast(MovedPlan, moves.moved(self, stop, to))

    def save(self, path: str | PathLike[str], show: Show | None = None) -> None:
        """Write the plan in the format of the suffix: .xlsx, .csv, .html, .zip, .geojson, .png, .svg, .json or .sol.

        `show` chooses your own columns for sheets and pages.
        """
        plan = copy.copy(self)
        object.__setattr__(plan, "problem", showing(self.problem, show))  # its subclasses are frozen
        save(plan, user_path(path))


@dataclass(frozen=True, repr=False)
class ScoredPlan(Plan):
    """It may break rules. Empty routes stay, so that the others keep their numbers."""

    problem: Problem
    stops: list[list[int]]
    distance: float
    violations: list[Violation] = field(default_factory=list)
    replanning: Record | None = None
    differences: Changes | None = None

    @classmethod
    def of(cls, problem: Problem, stops: list[list[int]], replanning: Record | None = None) -> Self:
        verdict = check_plan(problem, stops)
        return cls(problem, stops, verdict.distance, verdict.violations, replanning)

    @cached_property
    def faults(self) -> list[str]:
        """A sentence for each rule that it breaks."""
        return sentences(self.problem, self.violations)

    @property
    def broken_rules(self) -> list[Violation]:
        return self.violations

    def reasons_for(self, absent: Sequence[int]) -> dict[int, str]:
        """Why somebody else left them out is not known."""
        return dict.fromkeys(absent, "it is not in the plan")

    @property
    def feasible(self) -> bool:
        return not self.violations

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"{len(self.faults)} broken rules"
        return f"Plan({self.figures}, {verdict})"

    def _heading(self) -> str:
        return "\n".join([repr(self), *self.faults])


@dataclass(frozen=True, repr=False)
class Result(ResultData, Plan):
    """A plan that the independent checker has passed, and how it was found."""


@dataclass(frozen=True, repr=False)
class MovedPlan(ScoredPlan):
    answer: str = ""  # such as "+4.1 km, +6.20, nobody late"

    def _heading(self) -> str:
        return "\n".join([self.answer, super()._heading()])


@dataclass(frozen=True, repr=False)
class Replanned(Result):
    """For the whole day. It may break rules, where the past or the events force it to."""

    violations: list[Violation] = field(default_factory=list)
    reasons: dict[int, str] = field(default_factory=dict)  # of those who are left out
    replanning: Record | None = None
    differences: Changes | None = None

    @cached_property
    def faults(self) -> list[str]:
        return sentences(self.problem, self.violations)

    @property
    def broken_rules(self) -> list[Violation]:
        return self.violations

    @property
    def feasible(self) -> bool:
        return not self.violations

    def reasons_for(self, absent: Sequence[int]) -> dict[int, str]:
        return {stop: self.reasons.get(stop, "no vehicle is left that could serve it") for stop in absent}
