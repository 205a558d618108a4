"""Whole days of random events on random problems, and tiny ones against trying everything."""

import itertools
import math
from collections import Counter
from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.day.truth import random_day_problem
from vrptw_islands.driver.outputs.schedule import trips_of
from vrptw_islands.driver.replanning.whole_day import future_of, joined
from vrptw_islands.islands.checking.checker import check_plan, check_route
from vrptw_islands.islands.checking.violations import Rule

QUICK = {"generations": 1, "islands": 1, "seed": 1}
CLOSE = 1e-4
OF_THE_WAY_HOME = {Rule.SHIFT, Rule.TIME_WINDOW, Rule.DURATION, Rule.DRIVING, Rule.DISTANCE, Rule.BREAK}


def visits_of(plan):
    """By id: the vehicle, the start of the service, and when its trip left the depot."""
    found = {}
    for trip in trips_of(plan.problem, plan.stops):
        loaded = trip.leaves
        for call in trip.calls:
            loaded = call.departure if call.is_depot else loaded
            if call in trip.customers:
                found[plan.problem.ids[call.stop]] = trip.name, call.start, loaded
    return found


def random_events(plan, random, now):
    visits, names, problem = visits_of(plan), plan.route_vehicles, plan.problem
    begun = {stop for stop, (_, start, _) in visits.items() if start <= now}
    ends = {stop: {stop, problem.needs.partners.get(stop, stop)} for stop in problem.customer_stops.tolist()}
    open_stops = [stop for stop in ends if begun.isdisjoint(ends[stop]) and begun.isdisjoint(other_end(problem, stop))]
    return {
        "now": now,
        "late": {name: random.randint(1, 30) for name in names if random.random() < 0.2},
        "broken": [name for name in names if random.random() < 0.15],
        "cancel": [stop for stop in open_stops if random.random() < 0.08],
    }


def other_end(problem, stop):
    """Of its shipment as it was ordered."""
    first = problem.source.first_orders or problem
    return {first.needs.partners.get(stop, stop)}


def require_past_kept(old, new, now):
    before, after = visits_of(old), visits_of(new)
    for stop, (vehicle, start, _) in before.items():
        assert start > now or after[stop][:2] == (vehicle, pytest.approx(start, abs=CLOSE))
    assert all(start >= now - CLOSE or before[stop][1] <= now for stop, (_, start, _) in after.items())


def require_goods_stay(problem, old, new, now, seen):
    """On their vehicle, or they are collected from a broken one, or they are loaded from now on."""
    before, past, needs = visits_of(old), new.problem.day.past, problem.needs
    for stop, (vehicle, start, loaded) in visits_of(new).items():
        if stop in needs.partners or not needs.unload[stop].any() or start <= now:
            continue
        if new.problem.needs.partners.get(stop) in past.collections:
            seen["collected"] += 1
        elif loaded < now - CLOSE:
            was_aboard = stop in before and before[stop][0] == vehicle and before[stop][2] < now
            assert was_aboard or stop in old.problem.day.past.goods
            seen["aboard"] += 1
        elif stop in before and before[stop][2] < now and before[stop][0] != vehicle:
            holder = new.problem.fleet.names.index(before[stop][0])
            assert holder in past.broken  # before its first stop, or straight after a reload
    for stop in past.collections:
        assert any(
            new.problem.ids[route[-1]] == new.problem.ids[stop]
            for route in map(new.stops.__getitem__, past.broken & {*range(len(new.stops))})
            if route
        )


def require_only_forced_faults(new, has_had_delay, seen):
    for violation in new.violations:
        seen["forced"] += 1
        if violation.rule is not Rule.UNDELIVERED:
            assert has_had_delay or violation.rule is Rule.BREAK
            assert violation.rule in OF_THE_WAY_HOME
            is_break_missed = violation.rule is Rule.BREAK
            assert is_break_missed or adds_nothing(new, violation.vehicle)


def adds_nothing(plan, vehicle):
    """To what the way home would break in any case."""
    problem = plan.problem
    own, least = (
        {each.rule: each.amount for each in check_route(problem, route, vehicle).violations}
        for route in (plan.stops[vehicle], joined(problem, vehicle, []))
    )
    return all(amount <= least.get(rule, -1) + CLOSE for rule, amount in own.items() if rule in OF_THE_WAY_HOME)


@pytest.mark.slow
def test_whole_days_of_random_events(tmp_path):
    seen = Counter()
    for seed in (*range(24), 39, 93, 99, 110, 116, 132, 156):  # the last ones have rare turns
        try:
            play_a_day(seed, tmp_path, seen)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert min(seen[name] for name in ("collected", "aboard", "cancelled", "forced")) >= 3, seen


def play_a_day(seed, tmp_path, seen):
    random, problem = Random(seed), random_day_problem(seed, 10, optional=True, is_wild=True, prize=None)
    plan, now, cancelled, has_had_delay = vi.solve(problem, **QUICK), 0.5, set(), False
    for turn in range(3):
        events = random_events(plan, random, now := now + random.randint(0, 45))
        plan.save(path := tmp_path / ("plan.json" if (seed + turn) % 8 else "plan.xlsx"))
        old, plan = plan, vi.replan(problem, path if seed % 2 else plan, **events, **QUICK)
        has_had_delay |= bool(events["late"])
        cancelled |= {end for stop in events["cancel"] for end in (stop, *other_end(problem, stop))}
        require_past_kept(old, plan, now)
        require_goods_stay(problem, old, plan, now, seen)
        require_only_forced_faults(plan, has_had_delay, seen)
        served, left_out = set(visits_of(plan)), {row["id"] for row in plan.unserved if row["reason"]}
        assert sorted([*served, *left_out, *cancelled]) == problem.customer_stops.tolist()
        assert vi.check(problem, plan).cost == pytest.approx(plan.cost)
    seen["cancelled"] += len(cancelled)


@pytest.mark.parametrize("seed", range(12))
def test_with_no_event_no_plan_gets_worse(seed):
    problem = random_day_problem(seed, 10, optional=True, is_wild=True, prize=None)
    old = vi.solve(problem, objective="cost", **QUICK)
    new = vi.replan(problem, old, now=[None, 20.5, 60.5][seed % 3], **QUICK)
    assert new.feasible
    assert (len(new.unserved), round(new.cost, 4)) <= (len(old.unserved), round(old.cost, 4))


def all_futures(problem, stops):
    """Every way to share out some of these stops, in any order, with a reload before any of them."""
    vehicles = range(len(problem.fleet.names))
    for drivers in itertools.product([None, *vehicles], repeat=len(stops)):
        own = [[stop for stop, driver in zip(stops, drivers, strict=True) if driver == each] for each in vehicles]
        yield from itertools.product(*(futures_of(problem, vehicle, own[vehicle]) for vehicle in vehicles))


def futures_of(problem, vehicle, stops):
    for order in itertools.permutations(stops):
        for cut in range(len(order) * (problem.fleet.kind(vehicle).reload is not None) + 1):
            yield joined(
                problem,
                vehicle,
                [
                    *order[:cut],
                    *[0] * (cut < len(order) and problem.fleet.kind(vehicle).reload is not None),
                    *order[cut:],
                ],
            )


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_day_reaches_its_optimum(seed):
    random, move_cost = np.random.default_rng(seed), 7
    fleet = [vi.Vehicle("a", capacity=3, reload=5, time_cost=1), vi.Vehicle("b", capacity=4, fixed_cost=9)]
    due = [400, *random.integers(70, 160, 5)]
    problem = vi.Problem(
        coordinates=random.integers(0, 30, (6, 2)), demand=1, service=5, due=due, fleet=fleet, move_cost=move_cost
    )
    old = {"a": [1, 2], "b": [3, 4]}  # and 5 is new
    events = [{"late": {"a": 60}}, {"broken": "a"}, {"cancel": 2}, {"late": {"b": 90}}, {"broken": "b"}][seed % 5]
    first_starts = [start for _, start, _ in map(visits_of(vi.check(problem, old)).get, (1, 3))]
    now = 1.0 if "cancel" in events else first_starts[events.get("broken") == "b"] + 1
    result = vi.replan(problem, old, now=now, **events, **QUICK | {"generations": 8})
    day = result.problem
    settled = {
        stop
        for vehicle, route in enumerate(result.stops)
        for stop in route
        if stop not in future_of(day, vehicle, route)
    }
    stops = [stop for stop in (*day.customer_stops.tolist(), *day.day.past.collections) if stop not in settled]

    def rank(routes):
        verdict = check_plan(day, routes)
        if verdict.violations:
            return math.inf, 0
        moves = sum(stop in old[name] for name, route in zip("ba", routes, strict=False) for stop in route)
        lateness = sum(
            check_route(day, route, number).timetable.lateness for number, route in enumerate(routes) if route
        )
        is_forced = "broken" in events
        return len(verdict.unserved), verdict.cost + lateness + move_cost * moves * (not is_forced)

    assert rank(result.stops) == pytest.approx(min(map(rank, all_futures(day, stops))))
