"""Why there is no plan, and why a stop is left out."""

import math

import pytest

import vrptw_islands as vi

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
