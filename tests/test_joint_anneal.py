from itertools import zip_longest
from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.truth import context_for, loaded, random_problem, random_routes
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.joint_anneal import customers_of_part
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import PartReport
from vrptw_islands.islands.cooperation.teams import Teams
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.search.annealing import Schedule
from vrptw_islands.islands.search.annealing_state import WorkingPlan

SCHEDULE = Schedule(0.0, 100.0)


def working(*successors):
    return WorkingPlan(np.array([0, *successors], np.int16), np.ones(len(successors) + 1, np.float32))


def report(round_, part=None, feasible=None, now=0.0, fleet=4):
    return PartReport(fleet, 2, SCHEDULE, now, round_, part, feasible)


def team_of_two():
    """Both islands are at work on round 2."""
    teams, start = Teams(), working(0, 0, 0, 0)
    assert teams.exchange(0, report(0, start)).parts == 1
    assert teams.exchange(1, report(0, working(2, 3, 4, 0))) is None
    first, second = teams.exchange(0, report(1, start)), teams.exchange(1, report(0))
    assert [(task.round, task.rank, task.parts) for task in (first, second)] == [(2, 0, 2), (2, 1, 2)]
    assert second.whole.successors.tolist() == start.successors.tolist()
    return teams


@pytest.mark.parametrize("both_feasible", [False, True])
def test_a_round_ends_when_all_parts_are_back(both_feasible):
    teams = team_of_two()
    assert teams.exchange(0, report(2, working(2, 0, -1, -1), working(0, 1, -1, -1))) is None
    task = teams.exchange(1, report(2, working(-1, -1, 4, 0), working(-1, -1, 0, 3) if both_feasible else None))
    assert task.whole.successors[1:].tolist() == [2, 0, 4, 0]
    assert (task.best_feasible and task.best_feasible.successors[1:].tolist()) == (
        [0, 1, 0, 3] if both_feasible else None
    )


def test_a_late_part_stays_as_it_was_and_its_island_rejoins():
    teams, part = team_of_two(), working(2, 0, -1, -1)
    assert teams.exchange(0, report(2, part, part, now=1.0)) is None
    task = teams.exchange(0, report(2, now=10.0))
    assert (task.parts, task.best_feasible, task.whole.successors[1:].tolist()) == (1, None, [2, 0, 0, 0])
    assert teams.exchange(1, report(2, working(-1, -1, 4, 0), now=10.1)) is None
    task = teams.exchange(0, report(3, working(3, 0, 2, 0), now=10.3))
    assert (task.parts, task.whole.successors[1:].tolist()) == (2, [3, 0, 2, 0])


def test_a_round_does_not_wait_for_a_member_that_has_left():
    teams, part = team_of_two(), working(2, 0, -1, -1)
    teams.leave(1)
    task = teams.exchange(0, report(2, part, part))
    assert (task.parts, task.best_feasible, task.whole.successors[1:].tolist()) == (1, None, [2, 0, 0, 0])


def test_the_anneal_goes_on_under_a_new_coordinator():
    values = {"nominal_time": 2, "annealing": {"depth": 1e5, "part_size": 50}}
    context, rounds = context_for(random_problem(4, 200), **values), []

    class Interrupted(DirectLink):
        def reply(self, wait):
            reply = super().reply(wait)
            if reply and reply.assignment:
                rounds.append((self._coordinator, reply.assignment))
                if self._coordinator is first and reply.assignment.round == 4:
                    self._coordinator = second
            return reply

    first, second = Coordinator(context.settings, 2), Coordinator(context.settings, 2)
    islands = [Island(number, context.data, context.settings, context.goal, islands=2) for number in range(2)]
    list(zip_longest(*(IslandLoop(island, Interrupted(first, island.number)).slices() for island in islands)))
    before, after = ([task for each, task in rounds if each is coordinator] for coordinator in (first, second))
    assert after[0].whole is before[-1].whole
    assert {task.schedule for task in after} == {before[-1].schedule}
    assert any(task.parts == 2 for task in after)
    assert after[-1].until is None


def test_every_member_finishes_the_same_plan_alone():
    teams = team_of_two()
    teams.exchange(0, report(2, working(2, 0, -1, -1), now=1.0))
    tasks = [teams.exchange(1, report(2, working(-1, -1, 4, 0), now=97.0)), teams.exchange(0, report(2, now=97.0))]
    assert [(task.until, task.whole.successors[1:].tolist()) for task in tasks] == [(None, [2, 0, 4, 0])] * 2


def test_a_full_team_or_a_smaller_fleet_founds_another():
    teams, other = team_of_two(), working(2, 0, 0, 0)
    assert teams.exchange(2, report(0, other)).whole is other
    assert teams.exchange(0, report(0, other, fleet=3)).fleet == 3


@pytest.mark.parametrize("parts", [2, 3, 5])
def test_the_parts_share_out_whole_routes_evenly(parts):
    for seed in range(10):
        context = context_for(random_problem(seed, 200, asymmetric=seed % 2))
        routes = random_routes(np.random.default_rng(seed), 200, 60)
        route_of = loaded(context, routes).nodes["route"][:201]
        shares = [customers_of_part(context.net.distance, route_of, rank, parts, Random(seed)) for rank in range(parts)]
        assert sorted(np.concatenate(shares)) == list(range(1, 201))
        assert sum(len(set(route_of[share])) for share in shares) == 60
        assert all(abs(len(share) - 200 / parts) <= max(map(len, routes)) for share in shares)


@pytest.mark.usefixtures("running_ray")
@pytest.mark.parametrize("objective", ["vehicles", "distance"])
@pytest.mark.slow
def test_islands_on_ray_share_an_anneal_and_repeat_it(objective):
    values = {"islands": 3, "generations": 1, "nominal_time": 1, "seed": 3, "objective": objective}
    shared, again, apart = (
        vi.solve(random_problem(4, 200), annealing={"depth": 1e5, "part_size": part_size}, **values)
        for part_size in (50, 50, 200)
    )
    assert shared.routes == again.routes != apart.routes
    assert shared.vehicles <= apart.vehicles
    assert shared.distance < 1.02 * apart.distance
