"""The coordinator's side of a large problem."""

import pickle
from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.large.problems import prepared, scattered
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.large.cooling import Span
from vrptw_islands.islands.large.hand_out import HandOut
from vrptw_islands.islands.large.measures import distances_of
from vrptw_islands.islands.large.messages import PartRequest, PartResult
from vrptw_islands.islands.large.part_search import PartSearch
from vrptw_islands.islands.large.rivals import crossed
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import finished

ASKING = PartRequest(progress=0.0)


def hand_out_for(problem, islands, **choices):
    data, goal, settings, plan = prepared(problem, **choices)
    hand_out = HandOut(data, goal, settings, islands, publish=lambda part: part)
    hand_out.adopt(plan)

    def improve(task, seed=0):
        search = PartSearch(data, settings, WorkClock(), Random(seed))
        return finished(search.improve(task.reference, task.seconds, Span(0.5, 0.6)))

    return data, hand_out, improve


def stops_in(task):
    return frozenset(task.reference.routes.stops.tolist())


@pytest.mark.parametrize("windows", [False, True])
def test_parts_never_overlap_and_their_borders_move(small_parts, windows):
    problem, random = scattered(400, windows=windows), Random(0)
    data, hand_out, improve = hand_out_for(problem, islands=4)
    first, out, seen = hand_out.best, {}, []
    for _ in range(120):
        island = random.randrange(4)  # some are much slower than others
        hand_out.take_back(island, improve(out.pop(island)) if island in out else None)
        task = hand_out.task_for(island, ASKING, 0.0)
        assert not any(stops_in(task) & stops_in(other) for other in out.values())
        out[island] = task
        seen.append(stops_in(task))
    hand_out.keep_best()
    verdict = check_plan(problem, data.routes_of(hand_out.best.successors))
    assert (verdict.violations, verdict.distance) == ([], pytest.approx(hand_out.best.distance))
    assert hand_out.best.score < first.score
    assert len(frozenset().union(*seen)) == 400
    assert len(set(seen)) > 100


def test_a_part_is_no_larger_in_a_larger_problem():
    sizes = []
    for customers in (5000, 50_000):
        _, hand_out, _ = hand_out_for(scattered(customers), islands=2, objective="distance")
        sizes.append(len(pickle.dumps(hand_out.task_for(0, ASKING, 0.0))))
    assert sizes[1] < 1.1 * sizes[0] < 10_000


def test_islands_beyond_the_parts_are_rivals_and_the_best_of_their_results_counts(small_parts):
    _, hand_out, improve = hand_out_for(scattered(40), islands=12, objective="distance")
    tasks = [hand_out.task_for(island, ASKING, 0.0) for island in range(12)]
    rivals = [island for island, task in enumerate(tasks) if task.reference is tasks[0].reference]
    assert 1 < len(rivals) < 12
    results, before = [improve(tasks[island], seed=island) for island in rivals], hand_out.best
    for island, result in zip(rivals, results, strict=True):
        assert hand_out.best is before
        hand_out.take_back(island, result)
    hand_out.keep_best()
    gain = max(result.cost_before - result.costs.sum() for result in results)
    assert before.distance - hand_out.best.distance >= max(gain, 0.0) - 1e-9


def test_crossing_takes_the_better_of_each_group_of_routes(small_parts):
    line = [(0, 0), (1, 0), (2, 0), (3, 0), (-1, 0), (-2, 0), (-3, 0)]
    problem = vi.Problem(coordinates=line, demand=1, capacity=3)

    def result(*routes):
        own = RouteSet.of(routes, [0, 0])
        return PartResult(own, distances_of(problem, own), distances_of(problem, own), 0.0, 0.0)

    child = crossed(prepared(problem)[0], result([1, 2, 3], [5, 4, 6]), result([4, 5, 6], [2, 1, 3]), False)
    assert sorted(route.tolist() for route in child.routes.apart()) == [[1, 2, 3], [4, 5, 6]]
    assert child.costs.sum() == 12


def test_the_part_of_a_silent_island_goes_to_another_and_its_late_result_is_dropped(small_parts):
    _, hand_out, improve = hand_out_for(scattered(8), islands=2, objective="distance")
    task, before = hand_out.task_for(0, ASKING, 0.0), hand_out.best
    assert len(stops_in(task)) == 8
    assert hand_out.task_for(1, ASKING, 1.0) is None
    assert stops_in(hand_out.task_for(1, ASKING, 60.0)) == stops_in(task)
    late = improve(task)
    hand_out.take_back(0, PartResult(late.routes, 0 * late.costs, late.distances, late.cost_before, 0.0))
    hand_out.keep_best()
    assert hand_out.best is before


def test_parts_that_are_out_together_are_lent_no_more_vehicles_than_there_are(small_parts):
    fleet = [vi.Vehicle("van", count=30, capacity=20), vi.Vehicle("lorry", count=12, capacity=30)]
    data, hand_out, _ = hand_out_for(scattered(300, capacity=None, fleet=fleet), islands=6, objective="distance")
    parts = [hand_out.task_for(island, ASKING, 0.0).reference for island in range(6)]
    genes = hand_out.best.successors
    used = np.bincount(-1 - genes[genes < 0], minlength=2)
    lent = [sum(part.spare_kinds.get(kind, 0) for part in parts) for kind in range(2)]
    assert sum(lent) > 0
    assert (used + lent <= [30, 12]).all()
    assert used.sum() + sum(part.spares for part in parts) <= data.problem.vehicles
