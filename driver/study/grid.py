"""What a study is asked to run."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from vrptw_islands.driver.runs.store.problems import rules_digest
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.settings import Objective, Settings

VARIED = ("scheme", "interval", "seed")
_ARRAYS = ("coordinates", "demand", "ready", "due", "service", "distances", "durations")


class Configuration(NamedTuple):
    scheme: str
    interval: int

    def __str__(self) -> str:
        return f"{self.scheme} ({self.interval})"


class Trial(NamedTuple):
    """One run of the grid."""

    instance: str
    scheme: str
    interval: int
    seed: int

    @property
    def configuration(self) -> Configuration:
        return Configuration(self.scheme, self.interval)

    def __str__(self) -> str:
        return f"{self.instance}, {self.configuration}, seed {self.seed}"

    def settings(self, shared: dict[str, Any]) -> Settings:
        return Settings.of(shared | {name: getattr(self, name) for name in VARIED})


class Grid(BaseModel):
    schemes: list[str]
    intervals: list[int]
    seeds: list[int]
    choices: dict[str, Any]  # the other settings that the user gave
    initial: Routes | None = None

    def objective(self, problems: Sequence["NamedProblem"]) -> Objective:
        settings = Settings.of(self.choices)
        objectives = {settings.with_objective(named.problem.default_objective).objective for named in problems}
        if len(objectives) > 1:
            raise InputError("these instances differ in their default objective. Choose one with --objective")
        return objectives.pop()

    def trials(self, instances: Sequence[str]) -> Iterator[Trial]:
        """Seed by seed, so that a study that is cut short has compared every configuration."""
        for seed, instance, scheme, interval in product(self.seeds, instances, self.schemes, self.intervals):
            yield Trial(instance, scheme, interval, seed)


@dataclass(frozen=True)
class NamedProblem:
    """An instance under its name in the study."""

    name: str
    problem: Problem


def fingerprint(problem: Problem) -> str:
    """Of all that makes a plan feasible or short, apart from the fleet. Stored, so it must never change."""
    speed = None if problem.speed is None else float(problem.speed)
    digest = hashlib.sha256(repr((float(problem.capacity), problem.rounding, speed, problem.is_geographic)).encode())
    for name in _ARRAYS:
        if (array := getattr(problem, name)) is not None:
            digest.update(name.encode())
            digest.update(np.ascontiguousarray(array, "<f8").data)
    if problem.further_rules:
        digest.update(rules_digest(problem))
    return digest.hexdigest()[:12]
