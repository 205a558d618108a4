"""`run.json`: a run's settings, its best plan, how it got there, and how much of it is left."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.plan_data import Improvement
from vrptw_islands.driver.runs.store.bundles import RUN_FORMAT, Stored
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.cooperation.messages import Status
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.settings import Settings, merge

_LIMITS = {"time_limit", "generations"}
_APART_FROM_PRESET = {*_LIMITS, "objective", "islands", "seed"}
_AS_IN_RESULT = ("elapsed", "islands", "generations", "migrations", "searching_share", "fleet_bound", "history")
_SHORTEST_REST = 1.0
# A run that has not reached the fleet that it was given, or served everyone with it, is still worth resuming.
_STILL_TO_MEET = {Rule.FLEET_SIZE, Rule.UNVISITED}
# An earlier release let a long day skip its break, and end at a depot that was still closed. Such a plan is mended.
TIGHTENED_RULES = frozenset({Rule.BREAK, Rule.DURATION, Rule.SHIFT})


class RunRecord(Stored):
    """The counts are totals, over every time that the run was resumed."""

    problem_digest: str
    settings: dict[str, Any]
    finished: bool
    time_left: float | None
    generations_left: int | None
    elapsed: NonNegativeFloat
    islands: Annotated[int, Field(ge=0, le=10_000)]
    generations: NonNegativeInt
    migrations: NonNegativeInt
    searching_share: float
    fleet_bound: NonNegativeInt
    routes: list[list[int]]  # by vehicle. Empty until there is a plan
    history: list[Improvement]
    island_histories: dict[NonNegativeInt, Annotated[list[Improvement], Field(min_length=1)]] = Field({})
    own_scheme: str | None = None  # only its name, since code is not stored

    @classmethod
    def of(cls, result: Result, problem_digest: str, seconds_spent: float) -> Self:
        settings, generations = result.settings, result.generations - result.earlier_generations
        return cls(
            format_version=RUN_FORMAT,
            problem_digest=problem_digest,
            settings=settings.model_dump() | ({} if settings.own_scheme is None else {"scheme": "auto"}),
            own_scheme=None if settings.own_scheme is None else settings.scheme,
            island_histories=result.island_histories,
            finished=not result.interrupted,
            time_left=settings.time_limit and settings.time_limit - seconds_spent,
            generations_left=settings.generations and settings.generations - generations,
            routes=result.stops,
            **{name: getattr(result, name) for name in _AS_IN_RESULT},
        )

    def require_fits(self, problem: Problem) -> None:
        Settings.of(self.settings)
        if not all(0 <= stop < len(problem.ids) for route in self.routes for stop in route):
            raise ValueError("its plan visits a stop that the problem does not have")
        broken = [
            each
            for each in check_plan(problem, self.routes).violations
            if each.rule not in _STILL_TO_MEET | TIGHTENED_RULES
        ]
        if self.routes and broken:
            raise ValueError(f"its plan is infeasible: {sentence(problem, broken[0])}")

    def settings_to_go_on(self, choices: Mapping[str, Any]) -> Settings:
        """Unless the user sets a limit, an unfinished run gets what it had left, and a finished one the same again."""
        if self.own_scheme is not None and "scheme" not in choices:
            raise InputError(f"this run had a scheme of its own, {self.own_scheme}. Name one with {option('scheme')}")
        kept = dict(self.settings)
        if _LIMITS & choices.keys():
            kept |= dict.fromkeys([*_LIMITS, "patience"])
        elif not self.finished:
            kept["time_limit"] = None if self.time_left is None else max(self.time_left, _SHORTEST_REST)
            kept["generations"] = None if self.generations_left is None else max(self.generations_left, 1)
        if choices.get("scheme") == "auto":
            kept.pop("interval", None)
        if choices.get("preset", kept.get("preset")) != kept.get("preset"):
            kept = {key: value for key, value in kept.items() if key in _APART_FROM_PRESET}
        return Settings.of(merge(kept, choices))

    def result(self, problem: Problem) -> Result:
        return Result(
            problem=problem,
            settings=Settings.of(self.settings),
            stops=self.routes,
            distance=check_plan(problem, self.routes).distance,
            elapsed=self.elapsed,
            statuses=[Status(island, searching_share=self.searching_share) for island in range(self.islands)],
            history=self.history,
            island_histories=self.island_histories,
            fleet_bound=self.fleet_bound,
            interrupted=not self.finished,
            earlier_generations=self.generations,
            earlier_migrations=self.migrations,
        )
