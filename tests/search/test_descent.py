"""Further starts for a population, which come down to the fleet from a plan with more routes."""

from random import Random

import pytest

from tests.truth import context_for, finish, random_problem
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.auto.descent import descended_plans
from vrptw_islands.islands.search.auto.lineage import Annealed, Lineage
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.fleet import FleetSearch
from vrptw_islands.islands.search.individual import Individual, routes_of
from vrptw_islands.islands.search.mates import Mates

PROBLEM = random_problem(1, 200, capacity=100, width=60)


def after_the_fleet_stage(**values):
    context = context_for(PROBLEM, **values)
    first, fleet = finish(first_plan(context, 1.0)), FleetSearch(context)
    while context.best.vehicles > first.vehicles - 3:
        assert context.clock.now() < 10
        fleet.advance()
    return context, context.best


@pytest.mark.parametrize(("wants_several", "count"), [(False, 1), (True, 3)])
def test_descended_plans_are_feasible_distinct_and_shorter_at_the_same_fleet(wants_several, count):
    context, like = after_the_fleet_stage()
    plans = finish(descended_plans(context, Annealer(context), like, 20.0, wants_several))
    assert len(set(plans)) == count
    for plan in plans:
        assert not check_plan(PROBLEM, routes_of(context.data, plan)).violations
        assert plan.score < like.score


def test_a_fleet_that_is_out_of_reach_is_given_up_with_time_left_for_the_population():
    context, like = after_the_fleet_stage()
    impossible, began = Individual(like.genes, 2, like.distance, (2, like.distance)), context.clock.now()
    assert finish(descended_plans(context, Annealer(context), impossible, 1.0, True)) == []
    assert 0.5 < context.clock.now() - began < 0.8


def test_there_is_no_descent_where_the_fleet_costs_little_distance():
    context, like = after_the_fleet_stage()
    short = Individual(like.genes, like.vehicles, 1.0, (like.vehicles, 1.0))
    assert finish(descended_plans(context, Annealer(context), short, 20.0, True)) == []


def test_there_is_no_descent_without_the_absence_search():
    context, like = after_the_fleet_stage(fleet={"absence_search": False})
    assert finish(descended_plans(context, Annealer(context), like, 20.0, True)) == []


def test_each_start_gets_a_member_and_then_the_best_of_those_is_the_parent():
    starts, members = (
        [Individual(bytes([distance, 0]), 1, distance, (1, distance)) for distance in distances]
        for distances in ((10, 30, 20), (9, 5, 7))
    )
    lineage, parents = Lineage(starts[0], [], 6, False, starts[1:]), []
    for member in members:
        parents.append(lineage.parent(Mates(), Random(0)).member)
        lineage.add(Annealed(member, False))
    assert parents == starts
    assert lineage.parent(Mates(), Random(0)).member == members[1]
