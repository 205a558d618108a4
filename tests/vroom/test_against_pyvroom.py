"""pyvroom's `check` as the referee: of plan mode, and of the plans that we find."""

import copy
import itertools
import json
from collections import Counter
from random import Random

import pytest
import vroom

import vrptw_islands as vi
from tests.kernels.test_general import predicted_insertions, stir, warm_state_of
from tests.vroom.requests import answer, random_request
from vrptw_islands.islands.checking.checker import check_plan, check_route


@pytest.fixture
def their_check(saved):
    return lambda request: vroom.Input.from_json(saved(json.dumps(request), "theirs.json")).check().to_dict()


def with_steps(request, steps):
    request = copy.deepcopy(request)
    for vehicle, own in zip(request["vehicles"], steps, strict=True):
        vehicle["steps"] = own
    return request | {"options": {"c": True}}


def random_steps(request, random):
    tasks = [{"type": "job", "id": job["id"]} for job in request["jobs"]]
    tasks += [{"type": end, "id": each[end]["id"]} for each in request["shipments"] for end in ("pickup", "delivery")]
    random.shuffle(tasks)
    steps = [tasks[:5], tasks[5:9]]
    for vehicle, own in zip(request["vehicles"], steps, strict=True):
        for rest in vehicle["breaks"]:
            own.insert(random.randint(0, len(own)), {"type": "break", "id": rest["id"]})
        own[:] = [step for step in own if step["type"] != "break" or random.random() < 0.8]
        if random.random() < 0.3:
            task = random.choice([step for step in own if step["type"] != "break"])  # it mistimes a break that has any
            task["service_after"] = 3500
    return steps


def causes(holder):
    return {(each["cause"], each.get("duration")) for each in holder["violations"]}


def test_plan_mode_gives_its_violations(their_check):
    seen = Counter()
    for seed in range(80):
        request = random_request(seed, jobs=6, shipments=2, vehicles=2)
        request = with_steps(request, random_steps(request, Random(seed)))
        ours, theirs = answer(request), their_check(request)
        assert causes(ours["summary"]) == causes(theirs["summary"]), seed
        for own, other in zip(ours["routes"], theirs["routes"], strict=True):
            assert (own["cost"], causes(own)) == (other["cost"], causes(other)), seed
            for key in (causes, *(lambda step, key=key: step[key] for key in ("arrival", "waiting_time", "load"))):
                assert list(map(key, own["steps"])) == list(map(key, other["steps"])), seed
        seen.update(cause for cause, _ in causes(ours["summary"]))
    assert len(seen) == 10, seen


def test_our_plans_break_none_of_its_rules_and_cost_what_it_says(their_check):
    served = 0
    for seed in range(40):
        request = random_request(seed, jobs=8, shipments=2, vehicles=3)
        ours = answer(request)
        steps = {route["vehicle"]: route["steps"] for route in ours["routes"]}
        theirs = their_check(with_steps(request, [steps.get(each["id"], []) for each in request["vehicles"]]))
        assert theirs["summary"]["violations"] == [], seed
        # Scaled times are rounded down, so a cost depends by a few seconds on where the waits are.
        assert ours["summary"]["cost"] == pytest.approx(theirs["summary"]["cost"], abs=8), seed
        served += 12 - ours["summary"]["unassigned"]
    assert served > 200


def test_the_checker_passes_a_route_just_if_some_places_for_its_breaks_do(their_check, saved):
    outcomes = Counter()
    for seed in range(150):
        request = random_request(seed, jobs=2, shipments=0, vehicles=1)
        problem, breaks = vi.read(saved(json.dumps(request))), request["vehicles"][0]["breaks"]

        def is_clean(places, request=request, breaks=breaks):
            steps = [{"type": "job", "id": number} for number in range(2)]
            for rest, place in reversed(list(zip(breaks, places, strict=True))):
                steps.insert(place, {"type": "break", "id": rest["id"]})
            return not their_check(with_steps(request, [steps]))["summary"]["violations"]

        is_possible = any(map(is_clean, itertools.combinations_with_replacement(range(3), len(breaks))))
        assert is_possible != bool(check_route(problem, problem.customer_stops.tolist(), 0).violations), seed
        outcomes[is_possible] += 1
    assert min(outcomes.values()) > 20


def test_the_kernels_predict_and_price_as_the_checker_does(saved):
    for seed in range(80):
        problem = vi.read(saved(json.dumps(random_request(seed, jobs=9, shipments=1, vehicles=3))))
        context, state = warm_state_of(problem, seed)
        stir(state, 30)
        for key, predicted, real in predicted_insertions(context, state):
            assert predicted == pytest.approx(real, abs=1e-5), (seed, key)
        verdict = check_plan(problem, context.data.routes_of(context.best.successors))
        assert not verdict.violations and verdict.cost == pytest.approx(context.best.score[1], abs=0.3), seed


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_request_gets_its_best_plan(saved, seed):
    problem = vi.read(saved(json.dumps(random_request(seed, jobs=4, shipments=0, vehicles=2))))

    def rank(routes):
        verdict, served = check_plan(problem, routes), [*routes[0], *routes[1]]
        return bool(verdict.violations), -problem.needs.priority[served].sum(), -len(served), verdict.cost

    orders = (each for size in range(5) for each in itertools.permutations(problem.customer_stops.tolist(), size))
    best = min(rank([order[:cut], order[cut:]]) for order in orders for cut in range(len(order) + 1))
    found = vi.solve(problem, generations=3, islands=1, seed=1).stops
    assert rank([*found, [], []][:2]) == pytest.approx(best, abs=0.3)  # the prices that rank ties
