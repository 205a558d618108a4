"""The checker, the kernels and the whole search against trying everything, with the rules of a working day."""

import itertools
from collections import Counter
from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.day.truth import arrival_in_traffic, day_truth, legs_of, random_day_problem, random_route
from tests.fleets.truth import best_rank, rank_of
from tests.kernels.test_general import predicted_insertions, stir, warm_state_of
from tests.truth import finish
from vrptw_islands.islands.checking.checker import check_plan, check_route
from vrptw_islands.islands.checking.costs import planned_extras
from vrptw_islands.islands.checking.sentences import sentences
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.auto.renewal import reheat_part
from vrptw_islands.islands.search.general.merging import merge
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.population import Population

CLOSE = 1e-4


def values_of(problem, route, vehicle):
    """By the checker, in the form of `day_truth`."""
    verdict = check_route(problem, route, vehicle)
    extras = planned_extras(problem, route, problem.fleet.kind(vehicle), verdict.timetable)
    return verdict.distance + extras, verdict.cost - verdict.costs.lateness + extras


def value_of(problem, routes, objective="cost"):
    return sum(values_of(problem, route, number)[objective == "cost"] for number, route in enumerate(routes) if route)


def route_violations(problem, route, vehicle):
    verdict = check_plan(problem, [*[[]] * vehicle, route])
    return [each for each in verdict.violations if each.vehicle is not None]


def test_the_checker_agrees_with_trying_every_schedule_and_names_each_rule():
    rules, timings = Counter(), Counter()
    for seed in range(300):
        problem, random = random_day_problem(seed), Random(seed)
        for _ in range(8):
            vehicle, kind, route = random_route(problem, random)
            expected, violations = day_truth(problem, route, kind), route_violations(problem, route, vehicle)
            assert bool(violations) == (expected is None), (seed, route, violations)
            if expected is not None:
                assert values_of(problem, route, vehicle)[1] == pytest.approx(expected[1], abs=CLOSE), (seed, route)
                day = check_route(problem, route, vehicle).timetable
                timings.update(late=day.lateness > 0, rested=any(visit.breaks for visit in day.visits))
            rules.update(each.rule for each in violations)
            assert all(f"vehicle {problem.fleet.name(vehicle)} " in each for each in sentences(problem, violations))
    assert {Rule.MAX_LATE, Rule.MARGIN, Rule.PIN, Rule.POSITION, Rule.TOGETHER} <= rules.keys()
    assert min(timings.values()) > 15


@pytest.mark.parametrize("depart", ["early", "late"])
def test_the_schedule_that_is_shown_keeps_every_rule_in_any_combination(depart):
    breaks = 0
    for seed in range(500):
        problem, random = random_day_problem(seed, is_wild=True, depart=depart), Random(seed)
        for _ in range(8):
            vehicle, kind, route = random_route(problem, random)
            verdict = check_route(problem, route, vehicle)
            if problem.is_timed_from_earliest(kind) and not verdict.violations:
                require_sound_schedule(problem, route, kind, verdict.timetable)
                breaks += sum(len(visit.breaks) for visit in verdict.timetable.visits)
    assert breaks > 500


def require_sound_schedule(problem, route, kind, day):
    driven, began, lateness = 0.0, day.leaves, 0.0
    assert kind.ready - CLOSE <= day.leaves <= kind.leave_by + CLOSE
    for (before, visit), leg_time in zip(itertools.pairwise(day.visits), legs_of(problem, route, kind)[1], strict=True):
        borders = [before.departure, *itertools.chain(*visit.breaks), visit.arrival, visit.start]
        assert all(earlier <= later + CLOSE for earlier, later in itertools.pairwise(borders))
        for number, (begins, ends) in enumerate(zip(borders[:-1:2], borders[1::2], strict=False)):
            covered = min(leg_time, problem.travel.traffic.covered(begins, max(0.0, ends - begins)))
            driven += arrival_in_traffic(problem, begins, covered) - begins
            leg_time -= covered
            if number < len(visit.breaks):
                assert visit.breaks[number][1] - ends >= kind.rest_length - CLOSE
                assert ends - began <= kind.most_work + CLOSE
                assert driven <= kind.most_driving + CLOSE or kind.breaks  # it may stand still until that opens
                driven, began = 0.0, visit.breaks[number][1]
        assert leg_time < CLOSE
        if visit.stop in problem.customer_stops:
            windows = problem.allowed_windows_of(visit.stop)
            assert any(opens - CLOSE <= visit.start <= closes + CLOSE for opens, closes in windows)
            lateness += problem.day.late_cost[visit.stop] * max(0.0, visit.start - problem.due[visit.stop])
    assert max(day.ends - began - kind.most_work, driven - kind.most_driving) <= CLOSE
    assert max(day.ends - kind.due, day.ends - day.leaves - kind.max_duration) <= CLOSE
    assert lateness == pytest.approx(day.lateness, abs=CLOSE)
    assert problem.depart == "early" or day.ends - day.leaves == pytest.approx(day.duration, abs=CLOSE)
    starts = [begins for visit in day.visits for begins, _ in visit.breaks]
    for _, windows in kind.breaks if starts and not (kind.may_skip_break and kind.rest_length) else ():
        assert any(opens - CLOSE <= begins <= closes + CLOSE for begins in starts for opens, closes in windows)


def test_every_predicted_insertion_is_the_real_one():
    outcomes = Counter()
    for seed in range(500):
        context, state = warm_state_of(random_day_problem(seed, 12, optional=True, is_wild=True), seed)
        stir(state, 40)
        for key, predicted, real in predicted_insertions(context, state):
            assert predicted == pytest.approx(real, abs=1e-4), (seed, key)
            outcomes[key[-1], real < 1e20] += 1
    assert len(outcomes) == 6
    assert min(outcomes.values()) > 30


def test_the_kernels_price_any_combination_as_the_checker_does():
    for seed in range(250):
        problem = random_day_problem(seed, 12, optional=True, is_wild=True)
        context, state = warm_state_of(problem, seed)
        for _ in range(3):
            stir(state, 50)
            plan = context.judge(state.export().successors.astype(np.int32))
            require_true_score(problem, context, plan, seed)


def require_true_score(problem, context, plan, seed):
    routes = routes_of(context.data, plan)
    verdict = check_plan(problem, routes)
    assert not verdict.violations, seed
    assert plan.score[1] == pytest.approx(value_of(problem, routes) + verdict.costs.prizes, abs=CLOSE), seed


@pytest.mark.parametrize("seed", range(15))
def test_children_parts_and_merged_plans_are_feasible_and_scored_truly(seed):
    problem = random_day_problem(seed, 30, optional=True, is_wild=True)
    context, _ = warm_state_of(problem, seed)
    annealer, population, start = Annealer(context), Population(context), context.best
    a, b = (finish(annealer.cool(start, 0.004)) or start for _ in range(2))
    made = [merge(context, a, b), population.cross(a, b), population.mutant(a, 20)]
    for plan in filter(None, [a, b, *made, finish(reheat_part(context, annealer, a))]):
        require_true_score(problem, context, plan, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_search_reaches_the_optimum_and_a_proof_is_true(seed):
    problem, objective = random_day_problem(seed), ("cost", "cost", "vehicles", "distance")[seed % 4]
    expected = best_rank(problem, objective, day_truth)
    try:
        result = vi.solve(problem, objective=objective, islands=1, generations=12, seed=seed)
    except vi.NoPlanError:
        assert expected is None
        return
    rank = rank_of(problem, objective, result.absent, result.vehicles, value_of(problem, result.stops, objective))
    assert rank == pytest.approx(expected, abs=CLOSE)
    assert result.vehicles >= result.fleet_bound
