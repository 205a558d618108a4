"""A study's figures. Distances are compared at equal fleets only."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from statistics import fmean

from vrptw_islands.driver.study.folder import StudySpec
from vrptw_islands.driver.study.grid import Configuration
from vrptw_islands.driver.study.outcome import Outcome
from vrptw_islands.driver.study.records import PRECISION
from vrptw_islands.driver.study.significance import holm, sign_flip_p
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import SCHEMES

CLASSES = ("C1", "C2", "R1", "R2", "RC1", "RC2")
Summary = Callable[[Sequence[float]], float]
Measure = Callable[[Outcome], float]


@dataclass(frozen=True)
class PairedComparison:
    """Two configurations on the same instances and seeds."""

    better: Configuration
    worse: Configuration
    pairs: int  # with equal fleets
    lead: float  # their mean difference of gaps
    wins: int
    losses: int
    fleet_wins: int
    fleet_losses: int
    p: float
    adjusted_p: float = 1.0


class Standings:
    """An instance's fleet is the smallest that any run found. A run with more vehicles is in no mean."""

    def __init__(self, spec: StudySpec, outcomes: Iterable[Outcome]) -> None:
        self.spec, self.settings, self.records = spec, Settings.of(spec.settings), spec.records
        place = {name: index for index, name in enumerate(spec.instances)}
        self.outcomes = sorted(
            outcomes, key=lambda run: (place[run.trial.instance], _request(run.trial.configuration), run.trial.seed)
        )
        self.failed = [run for run in self.outcomes if run.error is not None]
        self.finished = [run for run in self.outcomes if run.error is None]
        self.configurations = sorted({run.trial.configuration for run in self.finished}, key=_request)
        self.best: dict[str, Outcome] = {}
        for run in self.finished:
            self.best[run.trial.instance] = min(self.best.get(run.trial.instance, run), run, key=self._score)
        self._runs: dict[tuple[str, Configuration], list[Outcome]] = defaultdict(list)
        for run in self.finished:
            self._runs[run.trial.instance, run.trial.configuration].append(run)

    def runs(self, instance: str, configuration: Configuration) -> list[Outcome]:
        return self._runs.get((instance, configuration), [])

    def counted(self, instance: str, configuration: Configuration) -> list[Outcome]:
        return [run for run in self.runs(instance, configuration) if self.is_at_fleet(run)]

    def fleet_of(self, vehicles: int) -> int:
        return vehicles if self.settings.objective == "vehicles" else 0

    def is_at_fleet(self, run: Outcome) -> bool:
        return self._score(run)[:2] == self._score(self.best[run.trial.instance])[:2]

    def record_gap(self, run: Outcome) -> float | None:
        record = self.records.get(run.trial.instance)
        if record is None or record.vehicles not in (None, run.vehicles):
            return None
        return 100 * (run.value / record.distance - 1)

    def beats_record(self, run: Outcome) -> bool:
        record = self.records.get(run.trial.instance)
        return record is not None and run.error is None and record.is_beaten_by(run)

    def reference(self, instance: str) -> float:
        """The record's distance if the study reached its fleet, and else the study's best."""
        best = self.best[instance]
        return best.value if self.record_gap(best) is None else self.records[instance].distance

    def gap(self, run: Outcome) -> float:
        return self.gap_of(run.value, run.trial.instance)

    def gap_of(self, distance: float, instance: str) -> float:
        reference = self.reference(instance)
        return 100 * (distance / reference - 1) if reference else 0.0

    def distance(self, instance: str, configuration: Configuration, summary: Summary) -> float | None:
        distances = [run.value for run in self.counted(instance, configuration)]
        return summary(distances) if distances else None

    @cached_property
    def comparable(self) -> list[str]:
        """The instances on which every configuration reached the fleet. Means are over these."""
        return [name for name in self.best if all(self.counted(name, each) for each in self.configurations)]

    def by_class(self, instances: Iterable[str]) -> dict[str, list[str]]:
        kinds = {name: self.spec.instances[name].kind for name in instances}
        present = (kind for kind in CLASSES if kind in kinds.values())
        return {kind: [name for name in kinds if kinds[name] == kind] for kind in present}

    def mean(
        self, instances: Sequence[str], configuration: Configuration, measure: Measure, summary: Summary = fmean
    ) -> float | None:
        """Each instance counts once, however many of its runs do."""
        values = [summary([*map(measure, self.counted(name, configuration))]) for name in instances]
        return fmean(values) if values else None

    def is_winner(self, instance: str, configuration: Configuration, summary: Summary) -> bool:
        """As in the paper: among the schemes with the same interval, and a tie is a win for each."""
        rivals = (each for each in self.configurations if each.interval == configuration.interval)
        distances = [found for each in rivals if (found := self.distance(instance, each, summary)) is not None]
        own = self.distance(instance, configuration, summary)
        return own is not None and own < min(distances) + PRECISION / 2

    @cached_property
    def ranking(self) -> list[Configuration]:
        """By the share of runs that missed the fleet, and then by the mean gap."""

        def rank(configuration: Configuration) -> tuple[float, float]:
            missed = [not self.is_at_fleet(run) for name in self.best for run in self.runs(name, configuration)]
            return fmean(missed), self.mean(self.comparable, configuration, self.gap) or 0.0

        return sorted(self.configurations, key=rank)

    @cached_property
    def comparisons(self) -> list[PairedComparison]:
        comparisons = [self._compare(*pair) for pair in combinations(self.ranking, 2)]
        return [
            replace(comparison, adjusted_p=p)
            for comparison, p in zip(comparisons, holm([comparison.p for comparison in comparisons]), strict=True)
        ]

    def _compare(self, better: Configuration, worse: Configuration) -> PairedComparison:
        leads, fleets = [], []
        for name in self.best:
            rivals = {run.trial.seed: run for run in self.runs(name, worse)}
            for run in self.runs(name, better):
                if (rival := rivals.get(run.trial.seed)) is None:
                    continue
                if extra := rival.loss - run.loss or self.fleet_of(rival.vehicles) - self.fleet_of(run.vehicles):
                    fleets.append(extra)
                else:
                    leads.append(round(self.gap(rival) - self.gap(run), 9))
        tallies = (sum(sign * lead > 0 for lead in each) for each in (leads, fleets) for sign in (1, -1))
        wins, losses, fleet_wins, fleet_losses = tallies
        lead = fmean(leads) if leads else 0.0
        return PairedComparison(
            better, worse, len(leads), lead, wins, losses, fleet_wins, fleet_losses, sign_flip_p(leads)
        )

    def _score(self, run: Outcome) -> tuple[int, int, float]:
        return run.loss, self.fleet_of(run.vehicles), run.value


def _request(configuration: Configuration) -> tuple[int, int]:
    return [*SCHEMES, configuration.scheme].index(configuration.scheme), configuration.interval
