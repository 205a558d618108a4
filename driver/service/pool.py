"""Hand jobs to the workers, and replace those that die. All of it runs on the server's event loop."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeVar

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from vrptw_islands.driver.runs.state import Progress
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.driver.service.placement import node_after, nodes_for, own_node
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.worker import Fault, Job, Worker
from vrptw_islands.driver.vroom_protocol import INTERNAL, TOO_LARGE
from vrptw_islands.islands.actors import cause_of
from vrptw_islands.islands.model.errors import ClusterError, IslandsError

LOGGER = logging.getLogger("vrptw_islands.service")
_ATTEMPTS = 3
_LOOK_SECONDS, _PING_SECONDS = 0.2, 1.0
_SECONDS_TO_LET_GO = 2.0  # of a job that nobody waits for any more. Then its worker is replaced
_OVERTIME = 60.0  # beyond the limit on a search, for reading and writing

Value = TypeVar("Value")


@dataclass(frozen=True)
class Needs:
    is_long: bool = False
    is_local: bool = True  # whether it uses the server's files


@dataclass(eq=False)
class Control:
    """Of a job that goes on while nobody waits for it."""

    watch: Callable[[Progress | None], None] = lambda _: None
    stopped: asyncio.Event = field(default_factory=asyncio.Event)


@dataclass(eq=False)
class _Slot:
    node: str
    is_spare: bool  # kept from long jobs, so that short ones never wait for those
    actor: Any = None  # None while it starts
    job: Needs | None = None


class CalledOffError(IslandsError):
    """It was stopped before a worker had it."""


class Pool:
    def __init__(self, options: ServiceOptions, rehearsal: Job[Any]) -> None:
        self._options, self._rehearsal, self._home = replace(options, token=None), rehearsal, own_node()
        nodes = nodes_for(options.workers)
        self.size = len(nodes)
        self._slots = [*(_Slot(node, is_spare=False) for node in nodes), _Slot(self._home, is_spare=True)]
        self._waiting: dict[asyncio.Future[_Slot], Needs] = {}
        self._chores: set[asyncio.Task[None]] = set()
        self._tickets, self._worker_class = count(2), ray.remote(Worker)
        self._is_closing = False

    async def open(self) -> None:
        try:
            await asyncio.gather(*map(self._start, self._slots))
        except RayError as error:
            raise ClusterError(f"a worker cannot start: {cause_of(error)}") from None
        await self.do(self._rehearsal, Needs(), Control())
        self._begin(self._keep_watch())

    @property
    def is_ready(self) -> bool:
        return any(slot.actor is not None for slot in self._slots)

    def wind_down(self) -> None:
        """Searches end with their best plan so far, and those that wait are refused."""
        self._is_closing = True
        self._hand_out()

    def require_room(self, needs: Needs) -> None:
        most = self._options.limits.queue
        alike = sum(each.is_long == needs.is_long for each in self._waiting.values())
        if alike >= most and self._free_for(needs) is None:
            raise RefusalError(429, f"the queue is at this server's limit of {most}. Try again soon", TOO_LARGE)

    async def do(self, job: Job[Value], needs: Needs, control: Control | None = None) -> Value:
        """A caller who brings a `control` has asked for room already."""
        if control is None:
            self.require_room(needs)
        for _ in range(_ATTEMPTS):
            slot = await self._take(needs, control or Control())
            with suppress(RayError):
                outcome = await self._do_on(slot, job, control)
                break
        else:
            raise RefusalError(500, f"{_ATTEMPTS} workers in turn were lost over this request", INTERNAL)
        if isinstance(outcome, Fault):
            LOGGER.error("A job failed:\n%s", outcome.trace)
            raise RefusalError(500, "the server met a fault of its own, and has logged it", INTERNAL)
        if isinstance(outcome, IslandsError):
            raise outcome
        return outcome

    async def _take(self, needs: Needs, control: Control) -> _Slot:
        turn = asyncio.get_running_loop().create_future()
        self._waiting[turn] = needs
        self._hand_out()
        try:
            while not turn.done():
                await asyncio.wait([turn], timeout=_LOOK_SECONDS)
                if control.stopped.is_set() and not turn.done():
                    raise CalledOffError("it was stopped before it began")
        except BaseException:
            self._waiting.pop(turn, None)
            if turn.done() and turn.exception() is None:
                self._release(turn.result())
            raise
        slot: _Slot = turn.result()
        return slot

    def _hand_out(self) -> None:
        for turn, needs in list(self._waiting.items()):
            if self._is_closing:
                turn.set_exception(RefusalError(503, "the server is shutting down", INTERNAL))
            elif (slot := self._free_for(needs)) is not None:
                slot.job = needs
                turn.set_result(slot)
            if turn.done():
                del self._waiting[turn]

    def _free_for(self, needs: Needs) -> _Slot | None:
        """The one that has been free the longest, so that all nodes serve. The spare one is the last resort.

        A job on stored plans gets the one that worked last, which is likely to have them open.
        """
        short_jobs = sum(slot.job is not None and not slot.job.is_long for slot in self._slots)
        may_take_spare = not needs.is_long and short_jobs < self.size
        free = (slot for slot in self._slots if slot.actor is not None and slot.job is None)
        fitting = [
            slot
            for slot in free
            if (slot.node == self._home or not needs.is_local) and (may_take_spare or not slot.is_spare)
        ]
        return min(fitting[::-1] if needs.is_local else fitting, key=lambda slot: slot.is_spare, default=None)

    def _release(self, slot: _Slot) -> None:
        slot.job = None
        self._slots.remove(slot)
        self._slots.append(slot)
        self._hand_out()

    async def _do_on(self, slot: _Slot, job: Job[Value], control: Control | None) -> Value | IslandsError | Fault:
        ticket, actor, seconds = next(self._tickets), slot.actor, self._options.limits.seconds
        work = asyncio.ensure_future(actor.do.remote(ticket, job))
        try:
            async with asyncio.timeout(seconds + _OVERTIME):
                while not (await asyncio.wait([work], timeout=_LOOK_SECONDS))[0]:
                    if self._is_closing or (control and control.stopped.is_set()):
                        await actor.stop.remote(ticket)
                    if control:
                        control.watch(await actor.progress.remote())
            outcome: Value | IslandsError | Fault = work.result()
        except RayError:
            work.cancel()
            self._replace(slot)
            raise
        except BaseException as error:
            self._begin(self._reclaim(slot, ticket, work))
            if isinstance(error, TimeoutError):
                raise RefusalError(
                    413, f"it took longer than this server's limit of {seconds:g} s", TOO_LARGE
                ) from None
            raise
        self._release(slot)
        return outcome

    async def _reclaim(self, slot: _Slot, ticket: int, work: "asyncio.Future[Any]") -> None:
        slot.actor.stop.remote(ticket)
        try:
            await asyncio.wait_for(work, _SECONDS_TO_LET_GO)
        except (TimeoutError, RayError):
            self._replace(slot)
        else:
            self._release(slot)

    def _replace(self, slot: _Slot) -> None:
        LOGGER.warning("A worker was lost, or did not stop. Another one starts.")
        ray.kill(slot.actor)
        slot.actor = slot.job = None
        self._begin(self._start_again(slot))

    async def _start_again(self, slot: _Slot) -> None:
        while slot.actor is None and not self._is_closing:
            slot.node = node_after(slot.node, [each.node for each in self._slots if not each.is_spare])
            try:
                await self._start(slot)
            except RayError:
                await asyncio.sleep(_PING_SECONDS)

    async def _start(self, slot: _Slot) -> None:
        """It asks for no CPU, since the islands of long plans do."""
        # Ray puts an actor that asks for nothing on a random node, unless the affinity is hard.
        place = NodeAffinitySchedulingStrategy(slot.node, soft=False)
        options = {"num_cpus": 0, "max_concurrency": 3, "scheduling_strategy": place, "enable_task_events": False}
        actor: Any = self._worker_class.options(**options).remote(self._options, self.size)
        await actor.prepare.remote(self._rehearsal)
        slot.actor = actor
        self._hand_out()

    async def _keep_watch(self) -> None:
        """Over those that are idle."""
        while not self._is_closing:
            await asyncio.sleep(_PING_SECONDS)
            idle = [slot for slot in self._slots if slot.actor is not None and slot.job is None]
            await asyncio.gather(*map(self._ping, idle))

    async def _ping(self, slot: _Slot) -> None:
        if (actor := slot.actor) is None:
            return
        try:
            await actor.progress.remote()
        except RayError:
            if slot.actor is actor and slot.job is None:
                self._replace(slot)

    def _begin(self, chore: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(chore)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
