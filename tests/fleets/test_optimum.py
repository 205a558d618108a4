"""The whole search, and the checker, against trying everything."""

from collections import Counter
from random import Random

import pytest

import vrptw_islands as vi
from tests.fleets.truth import best_rank, random_fleet_problem, rank_of, route_truth
from vrptw_islands.islands.checking.checker import check_plan, check_route
from vrptw_islands.islands.checking.sentences import sentences
from vrptw_islands.islands.checking.violations import Rule, Violation


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_the_search_reaches_the_optimum_and_a_proof_is_true(seed):
    problem, objective = (
        random_fleet_problem(seed, customers=4 + seed % 2),
        ("cost", "cost", "vehicles", "distance")[seed // 2 % 4],
    )
    expected = best_rank(problem, objective)
    try:
        result = vi.solve(problem, objective=objective, islands=1, generations=12, seed=seed)
    except vi.NoPlanError:
        assert expected is None
        return
    verdict = check_plan(problem, result.stops)
    value = (
        verdict.cost - problem.needs.prizes_in_force[verdict.unserved].sum()
        if objective == "cost"
        else verdict.distance
    )
    assert rank_of(problem, objective, verdict.unserved, verdict.vehicles, value) == expected
    assert result.vehicles >= result.fleet_bound


def test_the_checker_agrees_with_trying_every_schedule_and_names_each_rule():
    rules = Counter()
    for seed in range(250):
        problem, random = random_fleet_problem(seed), Random(seed)
        for _ in range(12):
            vehicle = random.randrange(len(problem.fleet.names))
            kind, route = (
                problem.fleet.kind(vehicle),
                random.sample(problem.customer_stops.tolist(), random.randint(1, 4)),
            )
            if len(route) > 1 and kind.start is not None and random.random() < 0.3:
                route.insert(random.randrange(1, len(route)), kind.start)
            expected = route_truth(problem, route, kind)
            for depart in ("late", "early"):
                verdict = check_route(problem.departing(depart), route, vehicle)
                assert (None if verdict.violations else (verdict.distance, verdict.cost)) == expected, (seed, route)
                visits = verdict.timetable.visits
                assert verdict.violations or visits[-1].start - visits[0].departure <= kind.max_duration
                if not (verdict.violations or any(visit.breaks for visit in visits)):
                    assert visits[-1].start - visits[0].departure <= problem.break_after(kind)
            rules.update(violation.rule for violation in verdict.violations or [Violation(None)])
            assert all(
                f"vehicle {problem.fleet.name(vehicle)} " in each for each in sentences(problem, verdict.violations)
            )
    of_whole_plans = {Rule.UNVISITED, Rule.REPEATED, Rule.FLEET_SIZE, Rule.NO_SUCH_VEHICLE}
    of_a_working_day = {Rule.MAX_LATE, Rule.MARGIN, Rule.PIN, Rule.POSITION, Rule.TOGETHER}
    of_a_working_day |= {Rule.PAST, Rule.GOODS, Rule.UNLOADED}
    assert {None, *Rule} - of_whole_plans - of_a_working_day - {Rule.CLOSED_LEG, Rule.RELEASE} <= rules.keys()
