"""The general kernels against slow, plain truth."""

from collections import Counter
from itertools import takewhile

import numba
import numpy as np
import pytest

from tests.fleets.truth import general_context, random_fleet_problem, route_truth
from tests.truth import finish
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.general import insertion, plan, shipments
from vrptw_islands.islands.kernels.general.crossover import exchange_arcs, exchange_routes, new_scratch
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.auto.renewal import reheat_part
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.general.construction import first_plan
from vrptw_islands.islands.search.general.merging import merge
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.population import Population

LOAD_PRICE = 7.0


@numba.njit(_nrt=False)
def predicted_and_real(net, state, v, left, manner):
    if manner == insertion.ALONE:
        predicted = insertion.price_alone(net, state, v, left, UNLIMITED)
    else:
        predicted = insertion.price_with_reload(net, state, v, left, manner, UNLIMITED)
    return min(predicted, UNLIMITED), real_change(net, state, v, left, manner)


@numba.njit(_nrt=False)
def real_change(net, state, v, left, manner):
    state.totals.known_stop = 0  # or the prediction would be taken over
    insertion.insert(net, state, v, left, manner)
    real = UNLIMITED if plan.is_pending_broken(state) else plan.pending_cost(state)
    plan.rollback(net, state)
    return real


@numba.njit(_nrt=False)
def shipment_place(net, state, index, v, rng):
    return shipments.cheapest_for_shipment(
        net, state, state.routes[index], v, insertion.Place(UNLIMITED, 0, 0), 0.0, rng
    )


def warm_state(seed, customers):
    problem = random_fleet_problem(seed, customers, optional=True)
    return problem, *warm_state_of(problem, seed)


def warm_state_of(problem, seed):
    context = general_context(problem, seed)
    state = GeneralState(context)
    state.load_genes(finish(first_plan(context, 1.0)).successors, context.goal.available)
    state.reset(LOAD_PRICE)
    return context, state


def stir(state, steps):
    """Hot, and with cheap overload and absence."""
    state.run(AnnealParams(20.0, 2, 0.2, LoadPenalty(LOAD_PRICE, 1.0, 0.0, 0.0), 40.0, 0.0), steps)


def predicted_insertions(context, state):
    """Of each absent customer at each place: which it is, and its predicted and its real change."""
    net, nodes, routes = context.net, state.plan.nodes, state.plan.routes
    is_alone = net.stops["delivery"] + net.stops["pickup"] == 0
    for v in 1 + np.flatnonzero((nodes["route"] == 0)[1 : context.sites] & is_alone[1 : context.sites]):
        for route in routes[: state.plan.totals["top"] + 1]:
            left, kind = route["start"], net.kinds[route["kind"]]
            can_open = route["size"] or state.plan.free[route["kind"]]
            while route["is_open"] and can_open and net.may_serve[route["kind"], v] and left != route["end"]:
                right = nodes[left]["succ"]
                beside = [bool(kind["reload"]) and node < context.sites for node in (left, right)]
                beside = [is_beside and not nodes[left]["load"] for is_beside in beside]
                for manner in np.flatnonzero([True, *beside]):
                    yield (v, left, manner), *predicted_and_real(net, state.plan, int(v), int(left), int(manner))
                left = right


def test_every_predicted_insertion_is_the_real_one():
    outcomes = Counter()
    for seed in range(600):
        _, context, state = warm_state(seed, 12)
        stir(state, 40)
        for key, predicted, real in predicted_insertions(context, state):
            assert predicted == pytest.approx(real, abs=1e-5), (seed, key)
            outcomes[key[-1], real < UNLIMITED] += 1
    assert len(outcomes) == 6
    assert min(outcomes.values()) > 50


@pytest.mark.parametrize("is_metric", [True, False])
def test_a_shipment_s_place_costs_what_is_predicted_and_is_the_cheapest_where_no_detour_is_shorter(is_metric):
    found = 0
    for seed in range(400):
        problem = random_fleet_problem(seed, 14, optional=True)
        if not problem.needs.shipments:
            continue
        if is_metric:
            places = np.random.default_rng(seed).integers(0, 15, (len(problem.ids), 2))
            problem.distances = problem.durations = np.abs(places[:, None] - places).sum(axis=2).astype(float)
            problem.profiles["own"] = (problem.distances, problem.distances)
        context, state = warm_state_of(problem, seed)
        stir(state, 40)
        net, nodes = context.net, state.plan.nodes
        for v in np.flatnonzero(
            (nodes["route"][: context.sites] == 0) & (net.stops["delivery"][: context.sites] > 0)
        ).tolist():
            for index, route in enumerate(state.plan.routes[: state.plan.totals["top"] + 1]):
                if not (route["is_open"] and route["size"] and net.may_serve[route["kind"], v]):
                    continue
                path = [int(route["start"])]
                while nodes[path[-1]]["succ"] != route["end"]:
                    path.append(int(nodes[path[-1]]["succ"]))
                real = {
                    (left, second): real_change(net, state.plan, v, left, second)
                    for first, left in enumerate(path)
                    for second in [v, *takewhile(lambda node: node < context.sites, path[first + 1 :])]  # noqa: B023
                }
                cost, *place = shipment_place(net, state.plan, index, v, context.rng)
                assert cost == pytest.approx(real.get(tuple(place), UNLIMITED), abs=1e-5)
                assert not is_metric or cost == pytest.approx(min(real.values()), abs=1e-5), (seed, v)
                found += cost < UNLIMITED
    assert found > 20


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
        assert not verdict.violations
        assert (individual.score[1], individual.distance) == pytest.approx((verdict.cost, verdict.distance), abs=1e-4)
