"""Why there is no plan, and why a stop is left out."""

import math
from collections import Counter

import numpy as np
import pytest

import vrptw_islands as vi
from tests.fleets.truth import random_fleet_problem, route_truth
from vrptw_islands.islands.checking.reasons import unservable

BRIEF = {"generations": 3, "islands": 1, "seed": 1}


def line(*fleet, **rules):
    """A depot, and two customers 10 and 20 away."""
    return vi.Problem(ids=["depot", "near", "far"], coordinates=[(0, 0), (10, 0), (20, 0)], fleet=fleet, **rules)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (line(vi.Vehicle("van"), skills=["", "", "crane"]), "skill crane, which no vehicle has"),
        (
            line(vi.Vehicle("van"), vi.Vehicle("reefer", count=2, skills="fridge", due=30), skills=["", "", "fridge"]),
            "skill fridge, which only reefer has, and the shift ends at 30",
        ),
        (line(vi.Vehicle("van", max_distance=39)), "at least 40 long, but the limit is 39"),
        (line(vi.Vehicle("van", max_duration=39)), "takes at least 40, but the limit is 39"),
        (
            line(
                vi.Vehicle("van", break_length=5, break_window=(40, 60)),
                windows={"far": [(30, 35)]},
                service=[0, 0, 50],
            ),
            "leaves no time for the break of 5 that must begin from 40 to 60",
        ),
        (
            line(vi.Vehicle("van", due=45, breaks=[(3, [(0, 20)]), (3, [(20, 40)])])),
            "no time for the vehicle's 2 breaks",
        ),
        (
            line(vi.Vehicle("van", max_duration=44, break_length=5, break_window=(0, 99), break_after=30)),
            "takes at least 45 with its waits and breaks, but the limit is 44",
        ),
        (line(vi.Vehicle("van", max_duration=44), setup=[0, 0, 5]), "takes at least 45, but the limit is 44"),
        (line(vi.Vehicle("van", capacity=5), pickup=[0, 0, 6]), "pickup of 6 is above the capacity of 5"),
        (line(vi.Vehicle("van"), release=[0, 0, 15], due=[99, 99, 30]), "before 35, after the release of its goods"),
        (line(vi.Vehicle("van", capacity=1), vi.Vehicle("bus", due=30), demand=[0, 0, 2]), "for van, its demand of 2"),
    ],
)
def test_a_stop_that_no_vehicle_can_serve_is_named_with_the_rule(problem, words):
    with pytest.raises(vi.NoPlanError, match=f"customer far: .*{words}") as refusal:
        vi.solve(problem, **BRIEF)
    assert (refusal.value.proved, "customer near" in str(refusal.value)) == (True, False)
    result = vi.solve(problem, allow_unserved=True, **BRIEF)
    assert (result.routes, [stop["id"] for stop in result.unserved]) == ([["near"]], ["far"])
    assert words in result.unserved[0]["reason"]


def test_a_stop_that_only_a_detour_reaches_is_served():
    legs = [[0, 1, math.inf], [math.inf, 0, 1], [1, math.inf, 0]]
    assert vi.solve(vi.Problem(distances=legs, max_distance=3), **BRIEF).stops == [[1, 2]]


@pytest.mark.parametrize(
    ("rules", "words"),
    [({"demand": 6}, "the demand is 12"), ({"max_stops": 1}, "the stops are 2"), ({"pickup": 6}, "pickups")],
)
def test_a_fleet_that_is_too_small_is_proved_so(rules, words):
    with pytest.raises(vi.NoPlanError, match=f"proved.*at least 2 vehicles.*{words}"):
        vi.solve(line(vi.Vehicle("van", capacity=10, end="none"), **rules), **BRIEF)


def test_reloads_void_the_bound_by_load():
    result = vi.solve(line(vi.Vehicle("van", capacity=10, reload=True), demand=6), **BRIEF)
    assert (result.fleet_bound, len(result.routes[0]), result.routes[0][1]) == (1, 3, "depot")


def test_a_failure_that_is_no_proof_says_who_is_left_over():
    problem = line(vi.Vehicle("van", fixed_cost=1), windows={"near": [(20, 20)], "far": [(20, 20)]}, priority=[0, 0, 1])
    with pytest.raises(vi.NoPlanError, match="leaves out 1") as refusal:
        vi.solve(problem, **BRIEF)
    assert not refusal.value.proved
    assert vi.solve(problem, allow_unserved=True, **BRIEF).routes == [["far"]]


def test_no_prize_pays():
    result = vi.solve(line(vi.Vehicle("van"), prize=[0, 1, 2], allow_unserved=True), **BRIEF)
    assert (result.routes, result.cost, "prize of 2" in result.unserved[1]["reason"]) == ([], 3, True)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"max_distance": 35}, "is at least 40 long, but the limit is 35"),
        ({"max_duration": 35}, "takes at least 40, but the limit is 35"),
        ({"max_driving": 35}, "drives for at least 40, but the limit is 35"),
        ({"max_stops": 1}, "has 2 stops, but the limit is 1"),
    ],
)
def test_a_shipment_whose_ends_are_each_in_reach_is_named_too(limit, words):
    places = {"ids": ["D", "p", "d"], "coordinates": [(0, 0), (10, 0), (-10, 0)]}
    problem = vi.Problem(**places, shipments=[("p", "d")], fleet=[vi.Vehicle("van", count=2, **limit)])
    with pytest.raises(vi.NoPlanError, match=f"proved(.|\n)*p: a route with the shipment from p to d {words}"):
        vi.solve(problem, **BRIEF)


def test_without_a_proof_the_rule_that_a_route_of_its_own_breaks_is_still_named():
    legs = [[0, 1, 9], [1, 0, 1], [1, 1, 0]]  # the far one is on time only by way of the near one, which opens too late
    problem = vi.Problem(distances=legs, ready=[0, 20, 0], due=[99, 99, 5], allow_unserved=True)
    assert "cannot be served alone (time window: route 1 reaches" in vi.solve(problem, **BRIEF).unserved[0]["reason"]


def test_where_no_detour_saves_time_exactly_those_are_named_that_no_route_of_their_own_can_serve():
    outcomes = Counter()
    for seed in range(300):
        problem = random_fleet_problem(seed, customers=6)
        places = np.random.default_rng(seed).integers(0, 25, (len(problem.ids), 2))
        legs = np.abs(places[:, None] - places).sum(axis=2).astype(float)
        problem = problem.amended(distances=legs, durations=legs, profiles={"own": (legs, legs)})
        named, needs = unservable(problem), problem.needs
        # A set-up that another stop can save, or a later trip, can help a stop that fails alone.
        has_helpers = needs.avoidable_setup.any() or any(kind.reload is not None for kind in problem.fleet.kinds)
        for stop in problem.customer_stops.tolist():
            route = next((list(pair) for pair in needs.shipments if stop in pair), [stop])
            is_servable = any(route_truth(problem, route, kind) for kind in problem.fleet.kinds)
            assert stop not in named if is_servable else has_helpers or stop in named, (seed, stop)
            outcomes[is_servable, stop in named] += 1
    assert min(outcomes[True, False], outcomes[False, True]) > 200
