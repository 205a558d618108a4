"""An island's snapshot as a file. Plans are in the problem's numbering, which no release changes."""

from pathlib import Path
from random import Random
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, NonNegativeInt

from vrptw_islands.driver.runs.store.bundles import RUN_FORMAT, Stored, read_bundle, write_bundle
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.kernels.general.genes import TARGET
from vrptw_islands.islands.search.annealing import PausedAnneal
from vrptw_islands.islands.search.annealing_state import WorkingPlan
from vrptw_islands.islands.search.context import RandomState
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings, Share

_TWISTER_WORDS = 624


class _AnnealFacts(BaseModel):
    vehicles: NonNegativeInt
    allows_absences: bool
    heat: Share
    progress: Share
    seconds: Annotated[float, Field(allow_inf_nan=False)]


class _IslandFacts(Stored):
    problem_digest: str
    objective: str
    seed: int
    stage: Literal[Stage.STARTING, Stage.FLEET, Stage.POPULATION, Stage.MEMETIC]
    kernel_random_state: Annotated[int, Field(ge=0, lt=2**64)]
    anneal: _AnnealFacts | None = None  # of a long one that is under way


class PopulationFiles:
    def __init__(self, problem_digest: str, data: SearchData, goal: Goal, settings: Settings) -> None:
        self._digest, self._data, self._goal, self._settings = problem_digest, data, goal, settings
        # Further depots are no sites, so customers count without them.
        self._site_of_stop = np.argsort(data.stop_of_site)
        self._stop_of_site = np.argsort(self._site_of_stop)

    def write(self, path: Path, snapshot: Snapshot) -> None:
        """The first plan is the island's best, and the others are its members."""
        if snapshot.best is None:
            return
        state = snapshot.random_state or _fresh_state(self._settings.seed, snapshot.status.island)
        facts = _IslandFacts.model_validate(
            {"format_version": RUN_FORMAT, "problem_digest": self._digest, "stage": snapshot.status.stage}
            | {"kernel_random_state": state.kernels, "anneal": snapshot.anneal and vars(snapshot.anneal)}
            | self._settings.model_dump(include={"objective", "seed"})
        )
        by_site = np.array([plan.successors for plan in (snapshot.best, *snapshot.members)])
        arrays: dict[str, NDArray[Any]] = {
            "next_stops": _renumbered(by_site, self._stop_of_site).astype(np.uint16),
            "random_state": np.array(state.python, np.uint32),
        }
        if snapshot.anneal is not None:
            working = snapshot.anneal.working
            arrays["anneal_next_stops"] = _renumbered(working.successors, self._stop_of_site)
            arrays["anneal_prices"] = working.prices[self._site_of_stop]
        write_bundle(path, facts, arrays, compress=False)

    def read(self, path: Path, island: int) -> Snapshot:
        facts, arrays = read_island_file(path, self._digest, self._data.sites)
        next_stops, words = arrays["next_stops"], arrays["random_state"]
        by_site = _renumbered(next_stops, self._site_of_stop).astype(np.int32)
        if not all(self._data.is_plan(successors, is_whole=True) for successors in by_site):
            raise ValueError("its plans do not fit the problem")
        if words.dtype != np.uint32 or words.shape != (_TWISTER_WORDS + 1,) or words[-1] > _TWISTER_WORDS:
            raise ValueError("its random state is not one")
        best, *members = (self._goal.judge(self._data, successors) for successors in by_site)
        random_state = RandomState(tuple(words.tolist()), facts.kernel_random_state)
        has_same_goal, has_same_seed = facts.objective == self._settings.objective, facts.seed == self._settings.seed
        status = Status(island, facts.stage if has_same_goal else Stage.FLEET)
        anneal = self._paused_anneal(facts.anneal, arrays) if facts.anneal and has_same_goal else None
        return Snapshot(status, best, tuple(members), random_state if has_same_seed else None, anneal)

    def _paused_anneal(self, facts: _AnnealFacts, arrays: dict[str, NDArray[Any]]) -> PausedAnneal:
        next_stops, prices, stops = arrays["anneal_next_stops"], arrays["anneal_prices"], self._data.sites
        if next_stops.dtype.kind != "i" or prices.dtype != np.float32 or {next_stops.shape, prices.shape} != {(stops,)}:
            raise ValueError("its anneal does not fit the problem")
        successors = _renumbered(next_stops, self._site_of_stop)
        if not self._data.is_plan(successors.astype(np.int32), is_whole=False):
            raise ValueError("its anneal's routes are broken")
        return PausedAnneal(WorkingPlan(successors, prices[self._stop_of_site]), **facts.model_dump())


def read_island_file(path: Path, digest: str, stops: int) -> tuple[_IslandFacts, dict[str, NDArray[Any]]]:
    facts, arrays = read_bundle(path, _IslandFacts)
    if facts.problem_digest != digest:
        raise ValueError("it belongs to another problem")
    if arrays["next_stops"].dtype != np.uint16 or arrays["next_stops"].shape[1:] != (stops,):
        raise ValueError("its plans do not fit the problem")
    return facts, arrays


def _renumbered(successors: NDArray[Any], new_of_old: NDArray[Any]) -> NDArray[Any]:
    """Of one plan or of many. What names no customer stays as it is."""
    targets = successors.astype(np.int32) & TARGET
    is_customer = (successors >= 0) & (targets < len(new_of_old))
    renamed = np.where(is_customer, successors - targets + new_of_old[targets * is_customer], successors)
    return renamed[..., np.argsort(new_of_old)].astype(successors.dtype)


def _fresh_state(seed: int, island: int) -> RandomState:
    """For a population that was given another seed, and has not evolved since."""
    random = Random(f"{seed} {island}")
    return RandomState(random.getstate()[1], random.getrandbits(64))
