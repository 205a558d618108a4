"""The problems and the plans of one server, and the searches that are under way."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, TypeVar

from vrptw_islands.driver.runs.state import Progress
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.driver.service.pool import LOGGER, CalledOffError, Control, Needs, Pool
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.v1.jobs import Facts
from vrptw_islands.driver.service.v1.kept import KeptPlan, KeptProblem
from vrptw_islands.driver.service.v1.schemas import Effort, Figures, PlanInfo, ProblemInfo, given_in
from vrptw_islands.driver.service.v1.store import Shelf
from vrptw_islands.driver.service.vroom_routes import SHORT_SECONDS
from vrptw_islands.driver.service.worker import Job
from vrptw_islands.islands.model.errors import InputError, IslandsError, TooLargeError

_SHORT_CUSTOMERS = 2000

Value = TypeVar("Value")


class Desk:
    def __init__(self, pool: Pool, options: ServiceOptions, presentable: Callable[[str], str]) -> None:
        """`presentable` takes the server's folders out of a message."""
        self.pool, self._limits, self.presentable = pool, options.limits, presentable
        self.problems = Shelf(options.data_dir / "problems", ProblemInfo, options.limits.plans)
        self.plans = Shelf(options.data_dir / "plans", PlanInfo, options.limits.plans)
        self._searches: dict[str, tuple[asyncio.Task[None], Control]] = {}
        self._news, self._is_closing = asyncio.Event(), False
        for plan in self.plans.all():
            if plan.is_active:  # when the last server was killed
                self.update(plan.id, status="interrupted")

    def kept_problem(self, key: str) -> KeptProblem:
        info = self.problems[key]
        return KeptProblem(self.problems.folder_of(key), info.files, given_in(info.options), info.spelling)

    def kept_plan(self, key: str) -> KeptPlan:
        info = self.plans[key]
        return KeptPlan(self.kept_problem(info.problem), self.plans.folder_of(key))

    async def do(self, job: Job[Value], problem: str) -> Value:
        """A job that searches nothing."""
        return await self.pool.do(job, Needs(is_long=self.problems[problem].customers > _SHORT_CUSTOMERS))

    def add_plan(self, key: str, problem: str, name: str | None, facts: Mapping[str, Any]) -> PlanInfo:
        name = self.problems[problem].name if name is None else name
        return self.plans.put(PlanInfo(id=key, problem=problem, name=name, created=datetime.now(UTC), **facts))

    def copy_plan(self, key: str, name: str | None) -> PlanInfo:
        old = self.plans[key]
        if old.is_active:
            raise RefusalError(409, "a plan can be copied once its search has ended")
        with self.plans.new_key() as new:
            self.plans.copy_files(key, new)
            own = {"id": new, "created": datetime.now(UTC), "parent": None, "step": "", "name": name or old.name}
            return self.plans.put(old.model_copy(update=own))

    def update(self, key: str, **changes: Any) -> PlanInfo:
        old = self.plans[key]
        try:
            self.plans.put(old.model_copy(update=changes | {"revision": old.revision + 1}))
        except InputError as error:
            LOGGER.error("%s", error)
        self._announce()
        return self.plans[key]

    def _announce(self) -> None:
        self._news.set()
        self._news = asyncio.Event()

    async def awaited(self, key: str, seconds: float, after: int | None = None) -> PlanInfo:
        """Once its search has ended, or its revision is above `after`, or the time is up."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while self.plans[key].is_active and (after is None or self.plans[key].revision <= after):
                    await self._news.wait()
        return self.plans[key]

    def room_for(self, effort: Effort) -> Needs:
        if (effort.time_limit or 0.0) > self._limits.seconds:
            raise TooLargeError(f"the time_limit is above this server's limit of {self._limits.seconds:g} s")
        needs = Needs(is_long=effort.time_limit is None or effort.time_limit > SHORT_SECONDS)
        self.pool.require_room(needs)
        return needs

    def search(self, key: str, job: Job[Facts], needs: Needs) -> None:
        """It goes on whether or not a client waits."""
        control = Control(watch=lambda progress: self._note(key, progress))
        self._searches[key] = asyncio.create_task(self._search(key, job, needs, control)), control

    async def _search(self, key: str, job: Job[Facts], needs: Needs, control: Control) -> None:
        try:
            facts = await self.pool.do(job, needs, control)
            facts["warnings"] = list(map(self.presentable, facts["warnings"]))
        except CalledOffError:
            facts = {"status": "stopped"}
        except IslandsError as error:
            is_cut_short = control.stopped.is_set() or self._is_closing
            facts = {"status": "stopped" if is_cut_short else "failed", "error": self.presentable(str(error))}
        if self._is_closing and facts["status"] == "stopped":
            facts["status"] = "interrupted"
        del self._searches[key]
        self.update(key, **facts)

    def _note(self, key: str, progress: Progress | None) -> None:
        """The search of a replanning knows only a part of the day, so its figures are not shown."""
        plan = self.plans[key]
        figures, elapsed = plan.figures, plan.elapsed if progress is None else progress.elapsed
        if progress is not None and progress.vehicles is not None and plan.made_by == "solve":
            figures = Figures(vehicles=progress.vehicles, distance=progress.distance, cost=progress.cost)
        if (figures, "running") != (plan.figures, plan.status):
            self.update(key, status="running", figures=figures, elapsed=elapsed)

    async def stop(self, key: str) -> PlanInfo:
        if key in self._searches:
            task, control = self._searches[key]
            control.stopped.set()
            await asyncio.wait([task])
        return self.plans[key]

    async def delete_plan(self, key: str) -> None:
        while (await self.stop(key)).is_active:  # another client may have resumed it meanwhile
            pass
        self.plans.delete(key)
        self._announce()

    def delete_problem(self, key: str) -> None:
        if users := sum(plan.problem == key for plan in self.plans.all()):
            raise RefusalError(409, f"this problem still has plans: {users}. Delete those first")
        self.problems.delete(key)

    async def close(self) -> None:
        self._is_closing = True
        self.pool.wind_down()
        if self._searches:
            await asyncio.wait([task for task, _ in self._searches.values()])
