"""Each scheme's policy by itself, on plans that are only scores."""

from dataclasses import dataclass
from random import Random

import pytest

from vrptw_islands.schemes import SCHEMES, Course, Master, Offer, Vitals


@dataclass(frozen=True)
class Plan:
    distance: float

    @property
    def score(self):
        return 1, self.distance


class Habitat:
    def __init__(self, *distances, child=None):
        self.members, self.child, self.crossed = list(map(Plan, distances)), child, []

    def replace(self, index, plan):
        self.members[index] = plan

    def cross(self, first, second):
        self.crossed.append((first.distance, second.distance))
        return self.child and Plan(self.child)

    def after(self, scheme, *immigrants, seed=0):
        SCHEMES[scheme]().receive(self, list(map(Plan, immigrants)), Random(seed))
        return [member.distance for member in self.members]


def master(*distances, population=20, **values):
    state = Master(seed=1, population=population, islands=list(range(len(distances))), **values)
    for island, distance in enumerate(distances):
        state.accept(Offer(island, (1, distance), str(distance).encode()))
    return state


def senders(scheme, state, island, turn=1):
    return [offer.island for offer in SCHEMES[scheme]().select(state, island, turn)]


def test_independent_islands_get_nothing():
    assert senders("independent", master(5, 6), 0) == []
    assert not SCHEMES["independent"].migrates


def test_ring_hears_from_the_island_before_and_closes_over_gaps():
    state = master(5, 6, 7, 8)
    assert [senders("ring", state, island) for island in range(4)] == [[3], [0], [1], [2]]
    state.islands.remove(1)
    assert senders("ring", state, 2) == [0]


@pytest.mark.parametrize(("immigrant", "expected"), [(9, [20, 9, 30]), (10, [20, 10, 30]), (15, [20, 10, 30])])
def test_ring_replaces_the_best_only_by_a_better_one(immigrant, expected):
    habitat = Habitat(20, 10, 30, child=1)
    assert habitat.after("ring", immigrant) == expected
    assert not habitat.crossed


def test_r_eax_draws_one_new_ring_for_each_turn():
    state, rings = master(*range(6)), set()
    for turn in range(1, 11):
        before = tuple(senders("r-eax", state, island, turn)[0] for island in range(6))
        walk = [0]
        while before[walk[-1]] != 0:
            walk.append(before[walk[-1]])
        assert sorted(walk) == list(range(6))
        rings.add(before)
    assert len(rings) > 5


@pytest.mark.parametrize(
    ("immigrant", "child", "best", "crossed"),
    [(9, 1, 9, []), (15, 8, 8, [(10, 15)]), (15, 12, 10, [(10, 15)]), (15, None, 10, [(10, 15)])],
)
def test_r_eax_crosses_an_immigrant_that_is_no_better(immigrant, child, best, crossed):
    habitat = Habitat(20, 10, child=child)
    assert habitat.after("r-eax", immigrant) == [20, best]
    assert habitat.crossed == crossed


def test_ks_hands_out_the_best_distinct_current_plans():
    state = master(7, 5, 5, 6)
    assert senders("ks", state, 0) == [1, 3]
    assert senders("ks", master(7, 5, 6, best_count=3), 0) == [1, 2, 0]
    state.accept(Offer(3, (1, 9), b"9"))
    assert senders("ks", state, 0) == [1, 0]


def test_ks_replaces_the_worst_and_never_the_best():
    assert Habitat(20, 40, 10, 30).after("ks", 15, 16) == [20, 15, 10, 16]
    assert Habitat(20, 10).after("ks", 15, 16, 17) == [15, 10]
    assert Habitat(20, 10).after("ks", 10) == [20, 10]


def test_the_pool_remembers_earlier_emigrants():
    state = master(7, 5, 6, population=30)
    state.accept(Offer(1, (1, 4), b"4"))
    assert [offer.score[1] for offer in SCHEMES["pool"]().select(state, 0, 1)] == [4, 5, 6]


def test_the_pool_replaces_random_members():
    outcomes = {tuple(Habitat(10, 20, 30).after("pool", 50, 60, seed=seed)) for seed in range(60)}
    assert len(outcomes) == 6
    assert all({50, 60} < set(outcome) for outcome in outcomes)


@pytest.mark.parametrize(("immigrant", "child", "expected"), [(5, 99, 99), (5, None, 10), (10, 99, 10)])
def test_pool_eax_takes_any_feasible_child_of_different_parents(immigrant, child, expected):
    assert Habitat(10, child=child).after("pool-eax", immigrant) == [expected]


def steered(diversity, progress):
    """The adaptive scheme, once it has seen a diversity of 0.6 at a fifth of the run, and then this on island 0."""
    scheme, state = SCHEMES["adaptive"](), master(9, 5, 6, 7, 8, population=12)
    for vitals in (Vitals(0.6, 1, 0.2), Vitals(diversity, 50, progress)):
        state.vitals[0] = vitals
        course = scheme.steer(state, 0)
    return course, [offer.island for offer in scheme.select(state, 0, 1)]


@pytest.mark.parametrize(
    ("diversity", "progress", "course", "expected_senders"),
    [
        (0.6, 0.2, Course("ring", 2), [4]),
        (0.4, 0.2, Course("ring", 7), [4]),
        (0.2, 0.2, Course("ring", 20), [4]),
        (0.4, 0.8, Course("ks", 2), [1]),
        (0.4, 1.0, Course("ks", 2), [1]),
        (0.1, 0.5, Course("refill", 10), [1, 2, 3]),
        (0.0, 1.0, Course("refill", 10), [1, 2, 3]),
    ],
)
def test_adaptive_steers_by_diversity_and_progress(diversity, progress, course, expected_senders):
    assert steered(diversity, progress) == (course, expected_senders)


@pytest.mark.parametrize(("manner", "expected"), [("ring", [20, 9]), ("ks", [9, 10]), ("refill", [9, 10])])
def test_adaptive_receives_in_the_manner_that_it_was_told(manner, expected):
    scheme, habitat = SCHEMES["adaptive"](), Habitat(20, 10)
    scheme.follow(Course(manner, 2))
    scheme.receive(habitat, [Plan(9)], Random(0))
    assert [member.distance for member in habitat.members] == expected


def test_panmictic_islands_hear_from_the_best_and_in_time_from_all():
    state = master(*range(20))
    turns = [senders("panmictic", state, 1, turn) for turn in range(40)]
    assert all(heard[:2] == [0, 2] and len(set(heard)) == 6 for heard in turns)
    assert {island for heard in turns for island in heard} == set(range(20)) - {1}
