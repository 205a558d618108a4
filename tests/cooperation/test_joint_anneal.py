from itertools import groupby, zip_longest

import numpy as np
import pytest

import vrptw_islands as vi
from tests.cooperation.test_archive import step_until
from tests.cooperation.test_coordinator import exchange, plan
from tests.truth import context_for, random_problem
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.joint_anneal import JointAnneal
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import Founding, PartReport, Report, Status
from vrptw_islands.islands.cooperation.teams import Teams
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.search.annealing import Annealer, PausedAnneal
from vrptw_islands.islands.search.annealing_state import WorkingPlan
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings


def working(*successors):
    return WorkingPlan(np.array([0, *successors], np.int16), np.ones(len(successors) + 1, np.float32))


def report(round_, part=None, feasible=None, now=0.0, fleet=4, progress=0.5, shortest_round=0.0):
    """In round 0, a plan founds an anneal that ends at 100 s. From half way on, it has no drafts."""
    if round_ == 0 and part is not None:
        anneal = PausedAnneal(part, fleet, False, 1.0, progress, 100.0)
        return PartReport(now, founding=Founding(fleet, anneal, 100.0, 2, shortest_round))
    return PartReport(now, round_, part, feasible)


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


@pytest.mark.parametrize(
    ("islands", "time_limit", "size"),
    [(1, 60, 1), (2, 60, 2), (3, 60, 3), (16, 60, 2), (96, 60, 6), (96, 15, 2), (16, 1, 8)],
)
def test_teams_are_small_where_that_still_makes_a_deep_anneal(islands, time_limit, size):
    context = context_for(random_problem(0, 1000), time_limit=time_limit)
    start = Individual(b"", 90, 1.0, (90, 1.0))
    assert JointAnneal(context, islands).team_size(Annealer(context), start) == size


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
    assert after[0].anneal.progress == pytest.approx(before[-1].anneal.progress)
    assert after[-1].schedule.end == pytest.approx(before[-1].schedule.end, rel=0.02)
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


def test_a_draft_cools_a_copy_and_the_anneal_goes_on_from_where_it_was():
    teams, tasks = Teams(), []
    task = teams.exchange(0, report(0, working(0, 0), progress=0.0, shortest_round=0.5))
    while task.until is not None:
        tasks.append(task)
        marked = WorkingPlan(task.whole.successors, task.whole.prices + 1)  # counts the rounds that it has been through
        task = teams.exchange(0, report(task.round, marked, marked, now=task.until))
    before, draft, after = (list(group) for _, group in groupby(tasks, lambda each: each.schedule))
    assert draft[0].whole.prices[0] == after[0].whole.prices[0] == len(before) + 1
    assert all(each.anneal.working is draft[0].whole for each in draft)
    assert draft[0].schedule.heat == pytest.approx(1 - after[0].anneal.progress)
    assert draft[-1].until == pytest.approx(draft[0].schedule.end)
    assert after[-1].until == pytest.approx(100.0)


@pytest.mark.parametrize("partner_is_lost", [False, True])
def test_a_reply_is_held_until_the_next_round_opens_but_not_for_long(partner_is_lost):
    now, start = [0.0], working(0, 0, 0, 0)
    coordinator = Coordinator(Settings.of({}), 2, now=lambda: now[0])

    def send(island, part):
        return exchange(coordinator, Report(Status(island, Stage.POPULATION, 4, (4, 9.0)), plan(4, 9.0), part=part))

    assert send(0, report(0, start)).assignment.parts == 1
    assert send(1, report(0, start)) is None
    if partner_is_lost:
        now[0] = 1.0
        assert coordinator.collect(1).assignment is None
    else:
        assert send(0, report(1, start)).assignment.rank == 0
        assert coordinator.collect(1).assignment.rank == 1


@pytest.mark.parametrize(("nominal_time", "goes_on"), [(1, True), (30, False)])
def test_a_restored_island_goes_on_with_its_anneal_unless_it_has_far_more_time(nominal_time, goes_on):
    def island(seconds, origin=None):
        context = context_for(random_problem(4, 100), nominal_time=seconds, annealing={"depth": 1e5})
        return Island(0, context.data, context.settings, context.goal, origin=origin)

    paused = step_until(island(2), lambda seen: seen.anneal and seen.anneal.progress > 0.5)
    second = island(nominal_time, paused)
    later = step_until(second, lambda seen: seen.anneal and seen.anneal is not paused.anneal)
    assert (later.anneal.working is paused.anneal.working) == goes_on
    assert later.anneal.progress == pytest.approx(paused.anneal.progress * goes_on)
    if goes_on:
        end = step_until(second, lambda seen: seen.members)
        assert end.anneal is None
        assert end.best.score < paused.best.score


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
