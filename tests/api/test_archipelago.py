"""Those with one island need no Ray, and the others share a real one."""

import subprocess
import sys

import pytest

import vrptw_islands as vi
from tests.running import PATIENCE, eventually, survivors
from tests.truth import random_problem

pytestmark = pytest.mark.slow

SMALL = {"preset": "paper", "interval": 1, "nominal_time": 0.5, "seed": 1, "population": {"size": 6}}


class Deaf(vi.Scheme):
    def select(self, master, island, turn):
        return list(master.latest.values())


class Broken(Deaf):
    def receive(self, habitat, immigrants, rng):
        raise ZeroDivisionError("on an island")


def distances(archipelago):
    return [[plan.distance for plan in population] for population in archipelago.populations()]


def score(plan):
    return plan.vehicles, plan.distance


@pytest.fixture(scope="module")
def problem():
    return random_problem(1, 120)


def test_before_it_evolves_it_has_no_plan_but_takes_one(problem):
    with vi.Archipelago(problem, islands=1) as archipelago:
        assert archipelago.best is None
        assert "no plan yet" in repr(archipelago)
        with pytest.raises(vi.InputError, match="evolve first"):
            archipelago.wait()
        archipelago.add([[stop] for stop in range(1, 121)])
        assert archipelago.best.vehicles == 120
    with pytest.raises(vi.InputError, match="closed"):
        archipelago.evolve()


def test_wrong_settings_and_a_timeout_leave_the_search_going(problem):
    with vi.Archipelago(problem, islands=1) as archipelago:
        archipelago.evolve(time_limit=600)
        with pytest.raises(vi.InputError, match="scheme"):
            archipelago.evolve(scheme=object())
        with pytest.raises(TimeoutError):
            archipelago.wait(0.05)
        early = eventually(lambda: archipelago.best)
        assert archipelago.is_evolving and early.interrupted
        archipelago.evolve(generations=2, objective="distance")
        result = archipelago.wait()
        assert result.distance <= early.distance and not result.interrupted


def test_it_is_saved_and_loaded_whole_and_overwrites_only_its_own(problem, tmp_path):
    with vi.Archipelago(problem, islands=1, scheme=Deaf(), **SMALL) as archipelago:
        for _ in range(2):
            archipelago.evolve(generations=2)
            result = archipelago.wait()
            archipelago.save(tmp_path / "run")
    with pytest.raises(vi.InputError, match="scheme of its own, Deaf"):
        vi.Archipelago.load(tmp_path / "run")
    with vi.Archipelago.load(tmp_path / "run", scheme="ring") as loaded:
        assert distances(loaded) == distances(archipelago)
        assert (loaded.best.routes, loaded.best.generations) == (result.routes, 4)
    with vi.Archipelago(problem, islands=1) as other, pytest.raises(vi.InputError, match="holds another run"):
        other.save(tmp_path / "run")
    assert score(vi.resume(tmp_path / "run", scheme="ks")) <= score(result)


def test_a_script_with_no_main_guard_that_never_closes_leaves_nothing(instance, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"""
import vrptw_islands as vi
first, second = (vi.Archipelago(vi.read({str(instance)!r}), islands=2) for _ in range(2))
first.evolve(generations=2)
second.evolve(generations=2)
first.wait()
first.close()
print(second.wait().islands)
second.evolve(time_limit=600)
""")
    run = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert (run.returncode, run.stdout, run.stderr) == (0, "2\n", "")
    assert not survivors(str(tmp_path))


@pytest.mark.usefixtures("running_ray")
class TestOnARunningRay:
    def test_the_same_populations_go_on_under_another_scheme(self, problem):
        import ray

        with vi.Archipelago(problem, islands=2, scheme="independent", **SMALL) as archipelago:
            archipelago.evolve(generations=8)
            first, before = archipelago.wait(), distances(archipelago)
            archipelago.evolve(generations=2, scheme=Deaf())
            second, after = archipelago.wait(), distances(archipelago)
        assert ray.is_initialized()
        assert (first.migrations, second.migrations > 0, second.settings.scheme) == (0, True, "Deaf")
        assert [row["generations"] for row in archipelago.status()] == [10, 10]
        assert second.island_histories.keys() == {0, 1}
        for old, new in zip(before, after, strict=True):  # with that scheme, a member only gives way to its child
            assert len(new) == 6
            assert all(child <= parent for parent, child in zip(old, new, strict=True))

    def test_a_plan_that_is_added_during_a_search_reaches_every_island(self, problem):
        good = vi.solve(problem, generations=40, islands=1, seed=1)
        feeble = {"population": {"size": 2}, "fleet": {"time_share": 0}, "scheme": "independent"}
        with vi.Archipelago(problem, islands=2, **SMALL | feeble) as archipelago:
            archipelago.evolve(generations=10**9)
            eventually(lambda: all(row["generations"] for row in archipelago.status()))
            assert score(archipelago.best) > score(good)
            archipelago.add(good)
            assert archipelago.best.routes == good.routes
            eventually(lambda: all(row["vehicles"] == good.vehicles for row in archipelago.status()))

    def test_wait_raises_what_an_island_raised_and_the_search_can_go_on(self, problem):
        with vi.Archipelago(problem, islands=2, scheme=Broken(), **SMALL) as archipelago:
            archipelago.evolve(generations=5)
            with pytest.raises(ZeroDivisionError, match="on an island"):
                archipelago.wait()
            assert "failed" in repr(archipelago)
            archipelago.evolve(generations=2, scheme="ring")
            assert not archipelago.wait().interrupted
