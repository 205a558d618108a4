"""What an island does with a part: perhaps save vehicles, and then anneal it at the temperature of the hour."""

from collections.abc import Callable, Generator
from random import Random
from typing import TypeAlias

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.large.cooling import Span
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.dense_part import DensePart
from vrptw_islands.islands.large.folding import Folding, fold_around_a_stop
from vrptw_islands.islands.large.messages import Part, PartResult
from vrptw_islands.islands.large.tunables import DENSE_TEMPERATURES, OVERLOAD, PACING, SIZES, UNTIMED_TEMPERATURES
from vrptw_islands.islands.large.untimed_part import UntimedPart
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND
from vrptw_islands.islands.search.clock import Clock, Portion
from vrptw_islands.islands.search.context import PlanSearch, SearchContext, Work
from vrptw_islands.islands.search.fleet import FleetSearch
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of
from vrptw_islands.islands.settings import Settings

PartWork: TypeAlias = Generator[None, None, PartResult | None]

_NOMINAL_UNTIMED_STEPS_A_SECOND = 500_000.0
_SLICES = 40  # at least, so that a short anneal cools smoothly too
_SHORTEST_SECONDS = 0.005
_FOCUS, _SETTLING_FOCUS = 0.12, 0.5  # the share of steps at an overloaded route
_CROSSINGS = 2


class PartSearch:
    def __init__(self, data: LargeData, settings: Settings, clock: Clock, random: Random) -> None:
        self._data, self._settings, self._clock, self._random = data, settings, clock, random
        self._caution = 1.0  # a factor on the price of overload

    def improve(self, part: Part, until: float, span: Span) -> PartWork:
        """None if the part is to stay as it is."""
        if not part.routes.vehicles + part.spares:
            return None
        folding = Folding()
        if len(part.routes.stops) > SIZES.folded_from and not self._data.problem.is_general:
            folding = fold_around_a_stop(self._data.problem, part.routes, SIZES.usual, self._random)
        elif len(part.routes.stops) > 2 * SIZES.folded_from:  # only a given plan can have such a route
            return None
        if self._data.is_untimed and not part.seeks_fewer:
            return (yield from self._improve_untimed(part, folding, until, span))
        return (yield from self._improve_dense(part, folding, until, span))

    def _improve_untimed(self, part: Part, folding: Folding, until: float, span: Span) -> PartWork:
        untimed = UntimedPart(self._data, part, folding, self._settings, self._random.getrandbits(64))

        def run(progress: float, portion: Portion) -> None:
            untimed.run(untimed.spacing * span.temperature(UNTIMED_TEMPERATURES, progress), portion.steps)

        yield from self._in_slices(run, "untimed", _NOMINAL_UNTIMED_STEPS_A_SECOND, until)
        return untimed.result()

    def _improve_dense(self, part: Part, folding: Folding, until: float, span: Span) -> PartWork:
        dense = DensePart(self._data, part, self._settings, self._clock, self._random.getrandbits(32), folding)
        plan = start = dense.start()
        if part.seeks_fewer:
            yield from self._shrink_fleet(dense.context, until)
            plan = dense.context.best or start
        plan = (yield from self._anneal(dense.context, plan, until, span)) or plan
        if plan is start:
            return None
        result = dense.result(start, plan)
        # The kernels drop a stop from a given plan that only the checker's wider tolerance allows.
        has_lost = self._data.loss_of(result.routes.unserved) > self._data.loss_of(part.routes.unserved)
        return None if has_lost else result

    def _shrink_fleet(self, context: SearchContext, until: float) -> Work:
        fleet, began = FleetSearch(context), self._clock.now()
        while not fleet.is_finished and self._clock.now() < began + PACING.attempt_share * (until - began):
            fleet.advance()
            yield

    def _anneal(self, context: SearchContext, start: Individual, until: float, span: Span) -> PlanSearch:
        """The best feasible plan of its last stretch, which at a high temperature is no better than the start."""
        state = model_of(context.data).annealing_state(context)
        state.begin(start)
        floor = self._caution * state.price(OVERLOAD.price * state.shortness**OVERLOAD.shortness_power)
        state.reset(floor)

        def run(progress: float, portion: Portion) -> None:
            settled = max(0.0, progress - OVERLOAD.settling_from) / (1 - OVERLOAD.settling_from)
            if not settled:
                state.forget_best()
            tolerance, focus = (0.0, _SETTLING_FOCUS) if settled else (OVERLOAD.tolerance, _FOCUS)
            penalty = LoadPenalty(floor * OVERLOAD.final_markup**settled, state.mean_demand, tolerance, OVERLOAD.step)
            temperature = context.data.spacing * span.temperature(DENSE_TEMPERATURES, progress)
            params = AnnealParams(temperature, _CROSSINGS, focus, penalty, UNLIMITED, 0.0)
            portion.cut_at(state.run(params, portion.steps))

        yield from self._in_slices(run, "anneal", NOMINAL_STEPS_A_SECOND, until)
        factor = OVERLOAD.after_success if state.has_best else OVERLOAD.after_failure
        self._caution = min(max(1.0, self._caution * factor), OVERLOAD.most_caution)
        return state.best_individual()

    def _in_slices(self, run: Callable[[float, Portion], None], work: str, nominal_rate: float, until: float) -> Work:
        """`run` is told which share of the time is over."""
        clock, began = self._clock, self._clock.now()
        seconds = max(until - began, _SHORTEST_SECONDS)
        while (progress := (clock.now() - began) / seconds) < 1:
            with clock.slice(work, nominal_rate, seconds / _SLICES) as portion:
                run(progress, portion)
            yield
