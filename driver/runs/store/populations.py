"""An island's snapshot as a file. Plans are in the problem's numbering, which no release changes."""

from pathlib import Path
from random import Random
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, PositiveInt

from vrptw_islands.driver.runs.store.bundles import RUN_FORMAT, Stored, read_bundle, write_bundle
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.search.annealing import PausedAnneal
from vrptw_islands.islands.search.annealing_state import WorkingPlan
from vrptw_islands.islands.search.context import RandomState
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings, Share

_TWISTER_WORDS = 624


class _AnnealFacts(BaseModel):
    vehicles: PositiveInt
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
        self._stop_of_site, self._site_of_stop = data.stop_of_site, np.argsort(data.stop_of_site)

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
            "next_stops": self._stop_of_site[by_site][:, self._site_of_stop].astype(np.uint16),
            "random_state": np.array(state.python, np.uint32),
        }
        if snapshot.anneal is not None:
            working = _renumbered(snapshot.anneal.working, self._stop_of_site)
            arrays |= {"anneal_next_stops": working.successors, "anneal_prices": working.prices}
        write_bundle(path, facts, arrays, compress=False)

    def read(self, path: Path, island: int) -> Snapshot:
        facts, arrays = read_bundle(path, _IslandFacts)
        next_stops, words, stops = arrays["next_stops"], arrays["random_state"], self._data.sites
        if facts.problem_digest != self._digest:
            raise ValueError("it belongs to another problem")
        # Kernels check no bounds.
        if next_stops.dtype != np.uint16 or next_stops.shape[1:] != (stops,) or next_stops.max() >= stops:
            raise ValueError("its plans do not fit the problem")
        if words.dtype != np.uint32 or words.shape != (_TWISTER_WORDS + 1,) or words[-1] > _TWISTER_WORDS:
            raise ValueError("its random state is not one")
        by_site = self._site_of_stop[next_stops][:, self._stop_of_site].astype(np.int32)
        best, *members = (self._goal.judge(self._data, successors) for successors in by_site)
        random_state = RandomState(tuple(words.tolist()), facts.kernel_random_state)
        has_same_goal, has_same_seed = facts.objective == self._settings.objective, facts.seed == self._settings.seed
        status = Status(island, facts.stage if has_same_goal else Stage.FLEET)
        anneal = self._paused_anneal(facts.anneal, arrays) if facts.anneal and has_same_goal else None
        return Snapshot(status, best, tuple(members), random_state if has_same_seed else None, anneal)

    def _paused_anneal(self, facts: _AnnealFacts, arrays: dict[str, NDArray[Any]]) -> PausedAnneal:
        next_stops, prices, stops = arrays["anneal_next_stops"], arrays["anneal_prices"], self._data.sites
        shapes = [(array.dtype.name, array.shape) for array in (next_stops, prices)]
        if (
            shapes != [("int16", (stops,)), ("float32", (stops,))]
            or not -1 <= next_stops.min() <= next_stops.max() < stops
        ):
            raise ValueError("its anneal does not fit the problem")
        followers = next_stops[next_stops > 0]
        if len(set(followers)) < len(followers) or (next_stops[followers] < 0).any():
            raise ValueError("its anneal's routes are broken")
        return PausedAnneal(_renumbered(WorkingPlan(next_stops, prices), self._site_of_stop), **facts.model_dump())


def _renumbered(working: WorkingPlan, new_of_old: NDArray[Any]) -> WorkingPlan:
    old_of_new, successors = np.argsort(new_of_old), working.successors
    renamed = np.where(successors < 0, -1, new_of_old[successors]).astype(np.int16)
    return WorkingPlan(renamed[old_of_new], working.prices[old_of_new])


def _fresh_state(seed: int, island: int) -> RandomState:
    """For a population that was given another seed, and has not evolved since."""
    random = Random(f"{seed} {island}")
    return RandomState(random.getstate()[1], random.getrandbits(64))
