"""What islands start from after a loss, or when a run is resumed."""

from dataclasses import replace

import pytest

from tests.cooperation.test_coordinator import plan
from tests.truth import context_for, random_problem
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings


def archive():
    """Island 2 has the best population, and the best plan is newer than any snapshot."""
    members = {island: (plan(5, 100 - 10 * island), plan(5, 101 - 10 * island)) for island in range(3)}
    snapshots = {island: Snapshot(Status(island, Stage.MEMETIC), own[0], own) for island, own in members.items()}
    return Archive(plan(5, 1), snapshots)


def test_fewer_islands_take_over_the_best_populations_and_the_best_plan():
    snapshots = archive().for_islands(2).snapshots
    assert [(number, each.status.island, each.members[0].distance) for number, each in snapshots.items()] == [
        (0, 0, 80),
        (1, 1, 90),
    ]
    assert snapshots[0].best == plan(5, 1)


@pytest.mark.parametrize(("scheme", "members"), [("ring", 2), ("independent", 0)])
def test_a_newcomer_borrows_members_only_where_plans_migrate(scheme, members):
    origin = archive().origin(7, Settings.of({"scheme": scheme}))
    assert (origin.status, origin.best, len(set(origin.members))) == (Status(7, Stage.MEMETIC), plan(5, 1), members)


def step_until(island, condition):
    while not condition(island.snapshot()):
        assert not island.is_done
        island.step()
    return island.snapshot()


@pytest.mark.parametrize("preset", ["auto", "paper"])
@pytest.mark.parametrize("stage", [Stage.POPULATION, Stage.MEMETIC])
def test_a_restored_island_keeps_its_members_and_its_random_state(preset, stage):
    values = {"generations": 50, "nominal_time": 0.5, "population": {"size": 6}, "fleet": {"time_share": 0.5}}
    context = context_for(random_problem(0, 60), preset=preset, **values)
    first = Island(0, context.data, context.settings, context.goal)
    snapshot = step_until(first, lambda seen: seen.status.stage == stage and len(seen.members) >= 3)
    second = Island(0, context.data, context.settings, context.goal, origin=snapshot)
    assert second.snapshot() == snapshot

    stages = set()
    later = step_until(second, lambda seen: stages.add(seen.status.stage) or len(seen.members) == 6)
    second.step()
    assert Stage.FLEET not in stages | {second.stage}
    assert len(set(snapshot.members) - set(second.snapshot().members)) <= 1  # one step may replace one
    assert later.best.score <= snapshot.best.score


def test_members_with_a_larger_fleet_are_not_restored():
    context = context_for(random_problem(0, 40), preset="paper", generations=9, population={"size": 4})
    snapshot = step_until(Island(0, context.data, context.settings, context.goal), lambda seen: len(seen.members) == 4)
    island = Island(
        0, context.data, context.settings, context.goal, origin=replace(snapshot, members=(plan(40, 1),) * 4)
    )
    island.step()
    assert {member.vehicles for member in island.snapshot().members} == {snapshot.best.vehicles}


def test_the_paper_preset_goes_on_with_a_converged_population():
    context = context_for(random_problem(0, 40), preset="paper", generations=3, population={"size": 4})
    arguments = 0, context.data, context.settings, context.goal
    snapshot = step_until(Island(*arguments), lambda seen: seen.status.stage == Stage.MEMETIC)
    converged = replace(snapshot, members=(snapshot.best,) * 4)
    later = step_until(Island(*arguments, origin=converged), lambda seen: seen.status.generations == 2)
    assert later.members == converged.members
