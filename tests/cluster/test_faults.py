import json
import subprocess

import pytest

from tests.running import ISLANDS, PATIENCE, migrations_in, reported_in, score_of, solving

pytestmark = pytest.mark.slow

LONG = ("--time-limit", "10m")


def on(nodes, instance, *options, islands=2, **variables):
    return solving(instance, "--address", nodes.address, "--islands", islands, *options, **variables)


def await_exchange(run):
    run.until(lambda: {(0, 1), (1, 0)} <= set(migrations_in(run.run_dir)))
    run.until(lambda: len(list(run.run_dir.glob("populations/*.npz"))) >= 2)


def test_islands_on_two_nodes_exchange_migrants_and_a_killed_one_comes_back(nodes, instance):
    with on(nodes, instance, *LONG) as run:
        await_exchange(run)
        (_,), (victim,) = (nodes.actors("IslandActor", node) for node in (nodes.head, nodes.worker))
        victim.kill()
        island = int(run.says(r"Island (\d) was lost")[1])
        run.says(f"Island {island} is back, from its last snapshot")
        earlier = len(migrations_in(run.run_dir))
        run.until(lambda: (1 - island, island) in migrations_in(run.run_dir)[earlier:])
        run.ends_well(interrupt=True)


@pytest.mark.parametrize(("kind", "told"), [("IslandActor", "is back"), ("CoordinatorActor", "coordinator was lost")])
def test_a_run_in_lockstep_reaches_its_end_after_a_kill(nodes, instance, kind, told):
    with on(nodes, instance, "--generations", 400, "--seed", 1) as run:
        run.says("vehicles")
        nodes.actors(kind)[0].kill()
        assert run.ends_well()["generations"] == 400
        assert told in run.said


def test_migration_goes_on_under_a_new_coordinator(nodes, instance):
    with on(nodes, instance, *LONG) as run:
        await_exchange(run)
        nodes.actors("CoordinatorActor", nodes.head)[0].kill()
        run.says("The coordinator was lost")
        earlier = len(migrations_in(run.run_dir))
        run.until(lambda: {(0, 1), (1, 0)} <= set(migrations_in(run.run_dir)[earlier:]))
        run.ends_well(interrupt=True)


def test_the_island_of_a_removed_node_comes_back_on_another(nodes, instance):
    with on(nodes, instance, *LONG, ISLANDS_CLUSTER_CPUS="0") as run:
        await_exchange(run)
        nodes.remove(nodes.worker)
        try:
            run.says(r"Island \d is back, from its last snapshot")
            assert len(nodes.actors("IslandActor", nodes.head)) == 2
            run.ends_well(interrupt=True)
        finally:
            nodes.worker = nodes.add()


def test_a_late_island_joins_and_a_frozen_one_does_not_hold_up_the_end(nodes, instance):
    with on(nodes, instance, *LONG, islands=3) as run:
        run.says("wait for a CPU: 1")
        run.until(lambda: migrations_in(run.run_dir))
        assert len({island for pair in migrations_in(run.run_dir) for island in pair}) == 2
        late = nodes.add()
        try:
            run.until(lambda: {receiver for _, receiver in migrations_in(run.run_dir)} == {0, 1, 2})
            nodes.actors("IslandActor", late)[0].suspend()
            run.ends_well(interrupt=True)
            assert "without a last word from island" in run.said
        finally:
            nodes.remove(late)


def test_a_killed_driver_is_resumed_with_more_islands_than_the_nodes_have_cpus(nodes, instance):
    with on(nodes, instance, *LONG) as run:
        await_exchange(run)
    command = [ISLANDS, "resume", run.run_dir, "--address", "auto", "--islands", "4", "--generations", "5", "--json"]
    resumed = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert resumed.returncode == 0, resumed.stderr
    assert score_of(instance, resumed.stdout) <= min(reported_in(run.said))
    assert json.loads(resumed.stdout)["islands"] == 4


def test_more_islands_than_a_node_has_memory_for_are_refused(nodes, instance):
    with on(nodes, instance, *LONG, islands=9000) as run:
        assert run.process.wait(PATIENCE) == 2
        assert "would get 3000 of the 9000 islands" in run.said


def test_attaching_with_a_wrong_token_says_so(nodes, instance):
    with on(nodes, instance, RAY_AUTH_TOKEN="wrong") as run:
        assert run.process.wait(PATIENCE) == 2
        assert "does not accept this machine's token" in run.said
