import itertools
from collections import Counter

import numpy as np
import pytest

from tests.kernels import access
from tests.truth import (
    context_for,
    finish,
    is_feasible,
    loaded,
    measure,
    random_problem,
    random_routes,
    routes_in,
    successors,
)
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.kernels.classic.breeding import new_crossover_buffers
from vrptw_islands.islands.kernels.classic.moves import Move
from vrptw_islands.islands.kernels.classic.neighbourhood import Weights
from vrptw_islands.islands.kernels.classic.plan import new_plan
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.classic.plans import load
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.population import Population


def arcs(routes):
    return {arc for route in routes if route for arc in zip([0, *route], [*route, 0], strict=True)}


def arcs_of_steps(steps, a, b, arcs_a):
    dropped = [(s, a[s]) for s in steps if s > 0] + [(0, -s) for s in steps if s < 0 and (0, -s) in arcs_a]
    added = [(s, b[s]) for s in steps if s > 0] + [(0, -s) for s in steps if s < 0 and (0, -s) not in arcs_a]
    return dropped, added


def similar_routes(rng, routes):
    """Parents that share most arcs have many small cycles."""
    flat = list(itertools.chain(*routes))
    for _ in range(6):
        flat.insert(rng.integers(len(flat)), flat.pop(rng.integers(len(flat))))
    return [part.tolist() for part in np.split(np.array(flat), np.cumsum(list(map(len, routes)))[:-1])]


def parents(seed, extra_routes=0):
    rng = np.random.default_rng(seed)
    first = random_routes(rng, 30, 5)
    return first, similar_routes(rng, first) if seed % 2 and not extra_routes else random_routes(
        rng, 30, 5 + extra_routes
    )


@pytest.mark.parametrize("extra_routes", [0, 2, -2])
def test_ab_cycles_partition_the_differing_arcs(extra_routes):
    context = context_for(random_problem(0))
    cycles = new_crossover_buffers(context.sites).cycles
    for seed in range(100):
        routes_a, routes_b = parents(seed, extra_routes)
        a, b, arcs_a, arcs_b = successors(routes_a, 31), successors(routes_b, 31), arcs(routes_a), arcs(routes_b)
        access.find_cycles(cycles, a, b, context.rng)
        all_dropped, all_added = [], []
        for begin, end in itertools.pairwise(cycles.bounds[: cycles.counts["cycles"] + 1]):
            dropped, added = arcs_of_steps(cycles.steps[begin:end].tolist(), a, b, arcs_a)
            for side in (0, 1):  # a cycle leaves every degree as it is, the depot's too if the fleets are equal
                degrees = [
                    Counter(arc[side] for arc in half if arc[side] or not extra_routes) for half in (dropped, added)
                ]
                assert degrees[0] == degrees[1]
            all_dropped, all_added = all_dropped + dropped, all_added + added
        assert sorted(all_dropped) == sorted(arcs_a - arcs_b)
        assert sorted(all_added) == sorted(arcs_b - arcs_a)


@pytest.mark.parametrize("extra_routes", [0, 2, -2])
@pytest.mark.parametrize("block", [False, True])
def test_every_child_is_a_valid_plan(block, extra_routes):
    context, merged, exact = context_for(random_problem(1, asymmetric=True)), 0, 0
    cycles, room, *_ = new_crossover_buffers(context.sites)
    for seed in range(60):
        routes_a, routes_b = parents(seed, extra_routes)
        a, b, plan = successors(routes_a, 31), successors(routes_b, 31), loaded(context, routes_a, slots=7)
        access.find_cycles(cycles, a, b, context.rng)
        for centre in range(cycles.counts["cycles"]):
            assembled, size = access.make_child(context.net, plan, cycles, room, a, b, centre, block, context.rng)
            child = routes_in(plan)
            assert assembled
            assert sorted(itertools.chain(*child)) == list(range(1, 31))
            assert extra_routes or sum(map(bool, child)) == 5
            assert plan.routes["distance"][1:8] == pytest.approx([measure(context.net, route)[0] for route in child])
            dropped, added = arcs_of_steps(room.e_set[:size].tolist(), a, b, arcs(routes_a))
            is_exact = arcs(child) == arcs(routes_a) - set(dropped) | set(added)
            exact, merged = exact + is_exact, merged + (not is_exact)
            access.rollback(plan)
    assert exact > 10
    assert merged > 10


@pytest.mark.parametrize("asymmetric", [False, True])
def test_repair_tells_the_truth_and_education_only_shortens(asymmetric):
    repaired = shortened = 0
    for seed in range(30):
        context = context_for(random_problem(seed, 30, asymmetric))
        plan, worklist = new_plan(context.sites), new_crossover_buffers(context.sites).worklist
        load(context, plan, Population(context).mutant(finish(first_plan(context, 1.0)), 50))
        first, second, third = routes_in(plan)[:3]
        for v, w in ((first[0], second[-1]), (first[-1], third[0])):
            access.apply_move(context.net, plan, Move.OUT_RELOCATE.value, v, w)
        was_broken = not all(is_feasible(context.net, route) for route in routes_in(plan))
        succeeded = access.repair(context.net, plan, Weights(1e-6, 1.0, 1.0), context.rng)
        assert succeeded == all(is_feasible(context.net, route) for route in routes_in(plan))
        if succeeded:
            before = sum(measure(context.net, route) for route in routes_in(plan))
            access.educate(context.net, plan, worklist, context.rng)
            after = sum(measure(context.net, route) for route in routes_in(plan))
            assert after[0] <= before[0] and not after[1:].any()
            repaired, shortened = repaired + was_broken, shortened + (after[0] < before[0])
    assert repaired > 10
    assert shortened > 10


@pytest.mark.parametrize("preset", ["auto", "paper"])
@pytest.mark.parametrize("asymmetric", [False, True])
def test_a_generation_replaces_parents_by_shorter_feasible_children(preset, asymmetric):
    problem = random_problem(3, 40, asymmetric)
    context = context_for(problem, preset=preset)
    population, start = Population(context), finish(first_plan(context_for(problem), 1.0))
    population.members = [population.mutant(start, 200) for _ in range(10)]
    initial = population.best
    for _ in range(10):
        before = list(population.members)
        finish(population.generation())
        for parent, member in zip(before, population.members, strict=True):
            verdict = check_plan(problem, routes_of(context.data, member))
            assert not verdict.violations
            assert verdict.distance == pytest.approx(member.distance)
            assert member == parent or member.score < parent.score
    assert population.best.distance < 0.9 * initial.distance
