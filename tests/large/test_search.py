"""What the search part by part achieves, on each kind of legs and on very long routes."""

from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.large.problems import prepared, scattered, solve_here
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.large.cooling import Cooling
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.folding import fold_around_a_stop
from vrptw_islands.islands.large.pacing import Pacing
from vrptw_islands.islands.large.proximity import nearest_customers, spatial_order
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.large.threshold import is_large
from vrptw_islands.islands.large.tunables import SIZES
from vrptw_islands.islands.settings import Settings


def with_legs(kind, customers=300):
    points = np.random.default_rng(1).uniform(0, 1, (customers + 1, 2))
    lengths = np.hypot(*(points[:, None] - points).T) * 100
    legs = {
        "plane": {"coordinates": 100 * points},
        "rounded": {"coordinates": 1000 * points, "rounding": "round"},
        "date line": {"lat_lon": points * (1, 2) + (60, 179), "speed": 50},
        "symmetric": {"distances": lengths},
        "one-way": {"distances": lengths * np.random.default_rng(2).uniform(1, 1.5, lengths.shape)},
        "one address": {"coordinates": (100 * points).round(-2)},
    }
    return vi.Problem(**legs[kind], demand=1, capacity=12)


@pytest.mark.parametrize("kind", ["plane", "rounded", "date line", "symmetric", "one-way", "one address"])
def test_neighbours_are_the_nearest_and_parts_do_nearly_as_well_as_whole_plans(request, monkeypatch, kind):
    problem = with_legs(kind)
    order = spatial_order(problem)
    nearest = nearest_customers(problem, order, 5)[order]
    legs = np.where(order[:, None] == order, np.inf, problem.distance(order[:, None], order))
    assert problem.distance(order[:, None], nearest) == pytest.approx(np.sort(legs)[:, :5])
    assert (nearest != order[:, None]).all()
    whole = solve_here(problem, generations=1, nominal_time=0.5)
    request.getfixturevalue("small_parts")
    if kind == "one address":  # the last route goes only if one part has the spare room of all addresses
        monkeypatch.setitem(vars(SIZES), "for_fleets", 4)
    in_parts = solve_here(problem, generations=20)
    assert in_parts.vehicles == whole.vehicles == 25
    assert in_parts.distance < 1.04 * whole.distance


def test_a_first_plan_sends_no_half_empty_vehicle_to_a_far_village(small_parts):
    rng = np.random.default_rng(0)
    villages = [rng.normal((1000 + 60 * number, 0), 1, (16, 2)) for number in range(10)]
    _, _, _, plan = prepared(vi.Problem(coordinates=np.vstack([(0, 0), *villages]), demand=1, capacity=10))
    assert plan.vehicles == 16  # where each village alone takes two


def test_a_first_plan_fills_its_vehicles_with_a_crowd_at_the_depot_s_address():
    assert prepared(with_legs("one address", customers=4800))[3].vehicles <= 4800 / 12 + 3


def test_parts_bring_the_fleet_down_to_what_is_allowed(small_parts):
    problem = scattered(400, windows=True)
    fewest = int(np.ceil(problem.demand.sum() / 20))
    assert prepared(problem)[3].vehicles > fewest + 5
    assert solve_here(problem, generations=20).vehicles <= fewest + 1
    limited = scattered(400, windows=True, vehicles=fewest + 2)
    assert solve_here(limited, generations=20, objective="distance").vehicles <= fewest + 2


@pytest.mark.parametrize("windows", [False, True])
def test_one_very_long_route_is_improved_area_by_area(small_parts, windows):
    due = {"due": np.full(601, 1e6), "service": 1} if windows else {}
    result = solve_here(scattered(600, capacity=10**6, **due), islands=2, generations=12)
    assert result.vehicles == 1
    assert result.distance == pytest.approx(result.history[-1].distance)
    assert result.distance < 2150  # the shortest tour of 600 points in this square is about 1,800


@pytest.mark.parametrize("seed", range(8))
def test_a_folded_route_is_on_time_exactly_when_the_whole_one_is(seed):
    problem, random = scattered(40, seed, windows=True, capacity=1000), Random(seed)
    problem = problem.amended(coordinates=problem.coordinates * 0.6)
    route = RouteSet.of([1 + np.argsort(problem.ready[1:])], [0])
    assert check_plan(problem, [route.stops.tolist()]).violations == []
    folding = fold_around_a_stop(problem, route, 8, random)
    stops = np.concatenate([[0], folding.folded(route, keeps_lasts=False).stops]).astype(np.int32)
    assert len(stops) < 30
    plain = vi.Problem(
        coordinates=problem.coordinates[stops],
        capacity=1000,
        **{name: getattr(problem, name)[stops] for name in ("demand", "ready", "due", "service")},
    )
    folded, verdicts = folding.with_pieces(plain, stops, problem), set()
    for _ in range(60):
        order, place = list(range(1, len(stops))), random.randrange(len(stops) - 2)
        order.insert(place + random.randint(0, 2), order.pop(place))
        whole = folding.unfolded(RouteSet.of([stops[order]], [0])).stops.tolist()
        assert sorted(whole) == list(range(1, 41))
        is_feasible = not check_plan(problem, [whole]).violations
        assert is_feasible == (not check_plan(folded, [order]).violations)
        verdicts.add(is_feasible)
    assert verdicts == {False, True}


def test_the_same_seed_and_islands_give_the_same_routes(small_parts):
    one, again, other = (solve_here(scattered(200, windows=True), islands=3, seed=seed) for seed in (1, 1, 2))
    assert one.stops == again.stops != other.stops
    assert one.generations >= 4


def test_the_size_chooses_the_path():
    auto, paper = Settings.of({}), Settings.of({"preset": "paper"})
    assert not is_large(scattered(1000), auto)
    assert not is_large(scattered(1000, windows=True), auto)
    assert is_large(scattered(5000), auto)
    assert is_large(scattered(5000, windows=True, max_stops=9), auto)
    assert not is_large(scattered(5000), paper)
    assert not is_large(scattered(5000, vehicles=3, open_routes=True, capacity=10**6), auto)
    assert isinstance(prepared(scattered(5000))[0], LargeData)


def test_the_schedule_ends_cold_and_does_not_undo_earlier_work(small_parts):
    data = prepared(scattered(100))[0]
    pacing = Pacing(data, Settings.of({"time_limit": 100}), islands=2)
    assert Cooling(pacing).span(0.0, 0.0).first == 0.0
    assert Cooling(pacing, cooled_from=0.9).span(0.0, 0.0).first == 0.9
    assert Cooling(pacing).span(99.99, 0.0).last == pytest.approx(1.0)
    patient = Cooling(Pacing(data, Settings.of({"time_limit": 100, "patience": 30}), islands=2))
    assert patient.span(24.9, 0.0).last == pytest.approx(1.0)
    assert patient.span(25.0, 0.0).first == 0.5
