"""The anneal for routes with no times, against plain arithmetic."""

from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

from tests.large.problems import scattered
from vrptw_islands.islands.kernels.large.parts import fill_straight_lines
from vrptw_islands.islands.large.data import large_data
from vrptw_islands.islands.large.folding import Folding, fold_around_a_stop
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.large.untimed_part import UntimedPart
from vrptw_islands.islands.settings import Settings

SETTINGS = Settings.of({})


def part_of(problem, seed, folds=False):
    routes = [[]]
    for stop in Random(seed).sample(range(1, problem.customers + 1), problem.customers):
        if problem.demand[[*routes[-1], stop]].sum() > problem.capacity:
            routes.append([])
        routes[-1].append(stop)
    own = RouteSet.of(routes, [0] * len(routes))
    folding = fold_around_a_stop(problem, own, 20, Random(seed)) if folds else Folding()
    return UntimedPart(large_data(problem, SETTINGS), Part(own, {0: 1}, 1), folding, SETTINGS, seed), folding


@pytest.mark.parametrize("seed", range(12))
def test_links_loads_and_legs_stay_true_at_any_temperature(seed):
    problem = scattered((2, 3, 9, 80)[seed % 4], seed, capacity=(4, 20, 1000)[seed % 3])
    part, _ = part_of(problem, seed)
    nodes, sites = part.plan.nodes, len(part.net.stops)
    for temperature in (1000.0, 10.0, 0.01):
        part.run(temperature, 3000)
        for index, route in enumerate(part.plan.routes[1:], 1):
            path = [int(route["start"])]
            while path[-1] != route["end"]:
                path.append(int(nodes[path[-1]]["succ"]))
            customers = path[1:-1]
            assert nodes["route"][path].tolist() == [index] * len(path)
            assert nodes["position"][customers].tolist() == list(range(1, len(path) - 1))
            assert nodes["load"][customers].tolist() == np.cumsum(part.net.stops["demand"][customers]).tolist()
            for left, right in pairwise(path):
                leg = part.net.distance[left * (left < sites), right * (right < sites)]
                assert (nodes[right]["pred"], nodes[left]["leg"], nodes[right]["back"]) == (left, leg, leg)
        routes = part.result().routes
        assert sorted(routes.stops) == list(range(1, problem.customers + 1))
        assert routes.sums(problem.demand[routes.stops]).max() <= problem.capacity


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_shortest_tour_of_a_few_stops(seed):
    problem = scattered(7, seed, capacity=1000)
    tours = np.array([(0, *order, 0) for order in permutations(range(1, 8))])
    part, _ = part_of(problem, seed)
    for temperature in np.geomspace(20, 0.01, 20):
        part.run(float(temperature), 500)
    assert part.result().distances.sum() == pytest.approx(problem.distance(tours[:, :-1], tours[:, 1:]).sum(1).min())


@pytest.mark.parametrize("seed", range(6))
def test_a_folded_stretch_stays_whole(seed):
    problem = scattered(200, seed, capacity=150)
    part, folding = part_of(problem, seed, folds=True)
    part.run(2.5 * part.spacing, 20_000)
    result = part.result()
    assert sorted(result.routes.stops) == list(range(1, 201))
    assert result.routes.sums(problem.demand[result.routes.stops]).max() <= 150
    assert result.distances.sum() < result.distance_before
    position = np.argsort(result.routes.stops)
    assert folding.stretches
    assert all((abs(np.diff(position[stretch - 1])) == 1).all() for stretch in folding.stretches.values())


@pytest.mark.parametrize(("rounding", "rule"), [("exact", (0.0, 0.0)), ("round", (1.0, 0.5)), ("dimacs", (10.0, 0.0))])
def test_a_parts_legs_are_the_problems(rounding, rule):
    problem, legs, stops = scattered(40, rounding=rounding), np.zeros((41, 41), np.float32), np.arange(41)
    fill_straight_lines(*(axis.copy() for axis in problem.travel.axes), *rule, legs)
    assert legs == pytest.approx(problem.distance(stops[:, None], stops), rel=1e-6)
