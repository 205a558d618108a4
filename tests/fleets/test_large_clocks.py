"""Unix times, in seconds and in milliseconds, where floats are too coarse for a fixed tolerance."""

import numpy as np
import pytest

import vrptw_islands as vi

SECONDS = 1_800_000_000


def day(seed, midnight, unit, is_fleet):
    """With legs that are no whole numbers, and a late window that puts the departure off until others just hold."""
    rng, size = np.random.default_rng(seed), 31
    ready = np.where(np.arange(size) == 1, 70_000, 0)
    due = np.where(np.arange(size) <= 1, 86_400, 50_000)
    stops = {"coordinates": unit * rng.uniform(0, 900, (size, 2)), "service": unit * 60}
    stops |= {"ready": unit * (midnight + ready), "due": unit * (midnight + due)}
    fleet = [vi.Vehicle("van", speed_factor=0.9, time_cost=1, max_duration=unit * 40_000)] if is_fleet else None
    return vi.Problem(**stops, fleet=fleet, depart="late")


@pytest.mark.parametrize("is_fleet", [False, True])
@pytest.mark.parametrize("unit", [1, 1000])
@pytest.mark.parametrize("seed", range(4))
def test_a_plan_holds_and_costs_the_same_whenever_the_clock_began(seed, unit, is_fleet):
    result = vi.solve(day(seed, SECONDS, unit, is_fleet), islands=1, generations=1, nominal_time=0.05, seed=seed)
    from_midnight = vi.check(day(seed, 0, unit, is_fleet), result.routes)
    assert (from_midnight.feasible, from_midnight.cost) == (True, pytest.approx(result.cost))


@pytest.mark.parametrize("unit", [1, 1000])
def test_one_unit_late_is_still_late(unit):
    midnight = unit * SECONDS
    plans = [
        vi.check(vi.Problem(distances=[[0, leg], [1, 0]], ready=midnight, due=[2e14, midnight + 10]), [[1]])
        for leg in (10, 11)
    ]
    assert [plan.feasible for plan in plans] == [True, False]


def test_the_sample_that_crashed(data, islands):
    brief = ("--speed", 30, "--generations", 1, "--seed", 1, "--islands", 1)
    assert islands("solve", data.parent / "samples/unix_times.json", *brief)[0] == 0
