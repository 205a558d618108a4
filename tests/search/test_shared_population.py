"""Islands that breed as one population."""

from itertools import zip_longest

import numpy as np
import pytest

import vrptw_islands as vi
from benchmarks.emulation import emulate
from tests.truth import context_for, finish, random_problem
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.mates import Elite, Mates, Subpopulation
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.stage import Stage


def plan(distance, family, changes=0):
    """Families share no arc."""
    genes = np.full(21, family, "<u2")
    genes[1 : 1 + changes] = 99
    return Individual(genes.tobytes(), 1, distance, (1, distance))


def test_near_copies_do_not_crowd_the_elite():
    best, copy, second, third = plan(1, 1), plan(2, 1, changes=2), plan(3, 2), plan(4, 3)
    elite = Elite([third, copy, best, second, best], 2)
    assert elite.plans == [best, second]
    assert elite.near_copy([third, copy]) == (1, best)
    assert elite.near_copy([third]) is None


def test_mates_are_each_senders_latest_after_as_many_restarts():
    mates = Mates()
    for island, restarts, distance in ((1, 0, 10), (2, 0, 20), (1, 0, 11), (2, 3, 21)):
        mates.take(Subpopulation(island, restarts, (plan(distance, island),)))
    assert [mate.distance for mate in mates.plans] == [20, 11]
    mates.restart()
    assert [mate.distance for mate in mates.plans] == [21]


def test_only_the_last_senders_are_kept():
    mates = Mates()
    for island in range(100):
        mates.take(Subpopulation(island, 0, (plan(island, island),)))
    assert [each.island for each in mates.subpopulations] == list(range(76, 100))


@pytest.mark.parametrize(("elite_share", "takes_a_copy"), [(1.0, False), (0.01, True)])
def test_members_gain_from_mates_and_at_the_end_an_island_works_on_the_best(elite_share, takes_a_copy):
    context = context_for(random_problem(3, 200))
    population, rough = Population(context), finish(first_plan(context, 1.0))
    polished = finish(Annealer(context).cool(rough, 0.2))
    population.members = [rough] * 3
    population.mates.take(Subpopulation(1, 0, (polished,)))
    finish(population.generation(elite_share))
    assert population.best.score < rough.score
    assert (population.best.score <= polished.score) == takes_a_copy


def statuses_on_the_way(islands, **values):
    context = context_for(random_problem(1, 60), scheme="panmictic", interval=1, generations=2, **values)
    coordinator, arguments = Coordinator(context.settings, islands), (context.data, context.settings, context.goal)
    all_islands = [Island(number, *arguments, islands=islands) for number in range(islands)]
    loops = [IslandLoop(island, DirectLink(coordinator, island.number), islands).slices() for island in all_islands]
    return [all_islands[0].status() for _ in zip_longest(*loops)]


def test_the_population_is_sized_from_all_islands_time_and_built_together():
    alone, one_of_four = (statuses_on_the_way(islands, nominal_time=2) for islands in (1, 4))
    assert one_of_four[-1].population < alone[-1].population < 4 * one_of_four[-1].population
    assert any(status.stage == Stage.POPULATION and status.migrations for status in one_of_four)


def test_emulated_islands_find_the_plan_that_a_real_one_does():
    problem = random_problem(5, 40)
    outcome = emulate(problem, islands=6, time_limit=0.5, seed=1)
    solved = vi.solve(problem, islands=1, generations=30, seed=1)
    assert (outcome.vehicles, outcome.distance) == (solved.vehicles, pytest.approx(solved.distance, rel=0.02))
    assert outcome.history[-1][1:] == (outcome.vehicles, pytest.approx(outcome.distance))
    assert 0 < outcome.coordinator_load < 1
