"""The general kernels against slow, plain truth."""

from collections import Counter

import numba
import numpy as np
import pytest

from tests.fleets.truth import general_context, random_fleet_problem, route_truth
from tests.truth import finish
from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.general import insertion, plan
from vrptw_islands.islands.kernels.general.crossover import exchange_arcs, exchange_routes, new_scratch
from vrptw_islands.islands.kernels.local_search import UNLIMITED
from vrptw_islands.islands.model.checker import check_plan
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.general.construction import first_plan
from vrptw_islands.islands.search.general.merging import merge
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.renewal import reheat_part

LOAD_PRICE = 7.0


@numba.njit(_nrt=False)
def predicted_and_real(net, state, v, left, manner):
    if manner == insertion.ALONE:
        predicted = insertion.price_alone(net, state, v, left, UNLIMITED)
    else:
        predicted = insertion.price_with_reload(net, state, v, left, manner, UNLIMITED)
    insertion.insert(net, state, v, left, manner)
    real = UNLIMITED if plan.is_pending_broken(state) else plan.pending_cost(state)
    plan.rollback(net, state)
    return min(predicted, UNLIMITED), real


def warm_state(seed, customers):
    problem = random_fleet_problem(seed, customers, optional=True)
    context = general_context(problem, seed)
    state = GeneralState(context)
    state.load_genes(finish(first_plan(context, 1.0)).successors, context.goal.available)
    state.reset(LOAD_PRICE)
    return problem, context, state


def stir(state, steps):
    """Hot, and with cheap overload and absence."""
    state.run(AnnealParams(20.0, 2, 0.2, LoadPenalty(LOAD_PRICE, 1.0, 0.0, 0.0), 40.0, 0.0), steps)


def test_every_predicted_insertion_is_the_real_one():
    outcomes = Counter()
    for seed in range(150):
        _, context, state = warm_state(seed, 12)
        stir(state, 40)
        net, nodes, routes = context.net, state.plan.nodes, state.plan.routes
        for v in 1 + np.flatnonzero(nodes["route"][1 : context.sites] == 0):
            for route in routes[: state.plan.totals["top"] + 1]:
                left, kind = route["start"], net.kinds[route["kind"]]
                can_open = route["size"] or state.plan.free[route["kind"]]
                while route["is_open"] and can_open and net.may_serve[route["kind"], v] and left != route["end"]:
                    right = nodes[left]["succ"]
                    beside = [bool(kind["reload"]) and node < context.sites for node in (left, right)]
                    for manner in np.flatnonzero([True, *beside]):
                        predicted, real = predicted_and_real(net, state.plan, int(v), int(left), int(manner))
                        assert predicted == pytest.approx(real, abs=1e-5), (seed, v, left, manner)
                        outcomes[manner, real < UNLIMITED] += 1
                    left = right
    assert len(outcomes) == 6
    assert min(outcomes.values()) > 50


@pytest.mark.parametrize("seed", range(40))
def test_the_totals_stay_true_through_an_anneal(seed):
    problem, context, state = warm_state(seed, 12)
    for _ in range(8):
        stir(state, 50)
        routes, totals = context.data.routes_of(state.export().successors), state.plan.totals
        used = [(route, problem.fleet.kind(vehicle)) for vehicle, route in enumerate(routes) if route]
        served = [stop for route in routes for stop in route if stop not in problem.depots]
        missed = problem.needs.prizes_in_force.sum() - problem.needs.prizes_in_force[served].sum()
        cost = sum(route_truth(problem, *each, ignores_excess=True)[1] for each in used) + missed
        overloaded = sum(route_truth(problem, *each) is None for each in used)
        assert totals["cost"] == pytest.approx(cost, abs=1e-4)
        assert (totals["vehicles"], totals["violations"], totals["served"]) == (len(used), overloaded, len(set(served)))
        assert state.plan.free.sum() == len(problem.fleet.names) - len(used)


@pytest.mark.parametrize("seed", range(25))
def test_children_parts_and_merged_plans_are_feasible_and_scored_truly(seed):
    problem, context, _ = warm_state(seed, 30)
    annealer, population, start = Annealer(context), Population(context), context.best
    a, b = (finish(annealer.cool(start, 0.004)) or start for _ in range(2))
    for site in range(1, context.sites):
        children, scratch = (a.successors, a.successors), new_scratch(context.sites)
        exchange_arcs(context.net, children[0], b.successors, scratch, site, 1 + site % 3)
        exchange_routes(context.net, children[1], b.successors, scratch, site, 1 + site % 3, context.rng)
        assert all(context.data.is_plan(child, is_whole=True) for child in children)
        assert children[0][site] == b.successors[site]
    merged = merge(context, a, b)
    assert merged.score <= a.score
    made = [merged, population.cross(a, b), population.mutant(a, 20), finish(reheat_part(context, annealer, a))]
    for individual in filter(None, made):
        verdict = check_plan(problem, routes_of(context.data, individual))
        assert not verdict.faults
        assert (individual.score[1], individual.distance) == pytest.approx((verdict.cost, verdict.distance), abs=1e-4)
