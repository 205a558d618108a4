"""On routes of thousands of stops, the search still pauses often. Work is counted, and nothing is timed."""

import numpy as np
import pytest

import vrptw_islands as vi
from tests.fleets.truth import general_context
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.general.construction import first_plan

STOPS = 1200


def one_route(van=None, **rules):
    places = np.random.default_rng(0).uniform(0, 100, (STOPS + 1, 2))
    return vi.Problem(coordinates=places, service=2, fleet=[vi.Vehicle("van", time_cost=1, **van or {})], **rules)


def with_shipments():
    pairs = [(stop, stop + 1) for stop in range(1, STOPS, 2)]
    return one_route({"capacity": 9, "break_length": 20, "break_window": (2000, 3000)}, demand=1, shipments=pairs)


def with_twenty_breaks():
    return one_route({"breaks": [(10, [(opens, opens + 60)]) for opens in range(200, 4200, 200)]})


def with_fifty_windows():
    shifts = np.random.default_rng(1).uniform(0, 200, STOPS)
    return one_route(
        windows=[None] + [[(600 * day + own, 600 * day + own + 400) for day in range(50)] for own in shifts]
    )


@pytest.mark.parametrize("make", [with_shipments, with_twenty_breaks, with_fifty_windows])
def test_a_slice_ends_after_a_bounded_amount_of_work(make):
    context = general_context(problem := make())
    assert sum(1 for _ in first_plan(context, 0.0)) < 20
    verdict = check_plan(problem, context.data.routes_of(context.best.successors))
    assert (verdict.violations, verdict.cost) == ([], pytest.approx(context.best.score[1]))

    annealer = Annealer(context)
    annealer.begin(context.best, schedule := annealer.schedule(10))
    next(annealer.follow(schedule, schedule.end))
    assert 0 < annealer.steps < 2000
    assert annealer.state.plan.totals["work"] < 30_000_000
    assert context.clock.now() >= 0.02


def test_an_island_that_is_stopped_first_finishes_its_first_plan():
    context = general_context(with_fifty_windows())
    island = Island(0, context.data, context.settings, context.goal)
    island.step()
    island.stop()
    assert (island.best, island.is_done) == (None, False)
    while not island.is_done:
        island.step()
    assert (island.best.loss, island.status().generations) == (0, 0)


def test_slices_follow_steps_that_are_far_slower_than_the_nominal_ones():
    class SlowSteps(Clock):
        seconds = 0.0

        def now(self):
            return self.seconds

    clock, lengths = SlowSteps(), []
    for _ in range(60):
        with clock.slice("anneal", 100_000) as portion:
            lengths.append(0.005 * portion.steps)
            clock.seconds += lengths[-1]
    assert (max(lengths), lengths[-1]) == pytest.approx((0.2, 0.02))
