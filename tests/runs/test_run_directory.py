import errno
import json
import os
import shutil
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from pathlib import Path
from random import Random

import numpy as np
import psutil
import pytest

import vrptw_islands as vi
from tests.cooperation.test_archive import step_until
from tests.running import eventually, migrations_in, reported_in, score_of, solving, survivors
from tests.truth import context_for, random_problem
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.migrant_log import MigrationLog
from vrptw_islands.driver.runs.store.populations import PopulationFiles
from vrptw_islands.driver.runs.store.problems import read_problem, write_problem
from vrptw_islands.islands.cooperation.messages import Migration
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.search.stage import Stage

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "run_v1"
ALONE = ["--islands", 1, "--generations", 2]


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(VERSION_1, tmp_path / "stored"))


def record_in(run_dir):
    return json.loads((run_dir / "run.json").read_text())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock"}


def test_a_run_of_format_version_1_opens_whole(stored):
    before, moves = record_in(stored), migrations_in(stored)
    problem, _ = RunDirectory(stored).load()
    context = context_for(problem, seed=before["settings"]["seed"])
    files = PopulationFiles(before["problem_digest"], context.data, context.goal, context.settings)
    snapshots = RunDirectory(stored).load_snapshots(files).values()
    assert [(each.status.stage, len(each.members)) for each in snapshots] == [(Stage.MEMETIC, 6)] * 2
    assert all(each.random_state for each in snapshots)
    assert min(each.best.distance for each in snapshots) == pytest.approx(before["history"][-1]["distance"])

    result = vi.resume(stored, islands=1, generations=3)
    assert (before["format_version"], result.seed, result.settings.scheme) == (1, before["settings"]["seed"], "ks")
    assert (result.generations, result.migrations) == (before["generations"] + 3, before["migrations"])
    assert [vars(point) for point in result.history][: len(before["history"])] == [
        point | {"cost": None} for point in before["history"]
    ]
    assert (result.vehicles, result.distance) <= (len(before["routes"]), before["history"][-1]["distance"] + 1e-9)
    assert migrations_in(stored) == moves != []


@pytest.mark.slow
def test_after_sigkill_no_worker_is_left_and_resume_is_no_worse(islands, instance, tmp_path, monkeypatch):
    monkeypatch.chdir("/")  # or this process would count as a survivor
    with solving(instance, "--islands", 2, "--time-limit", "10m", "--out", "plan.json") as run:
        run.until(lambda: len(list(run.run_dir.glob("populations/*.npz"))) == 2 and reported_in(run.said))
        status, _, said = islands("resume", run.run_dir)
        assert (status, "in use" in said) == (2, True)

    def only_agents_are_left():
        with suppress(psutil.Error):
            return all("agent" in " ".join(process.cmdline()[:3]).lower() for process in survivors(str(tmp_path)))

    eventually(only_agents_are_left, lambda: survivors(str(tmp_path)))
    for agent in survivors(str(tmp_path)):  # Ray's idle agents take a minute to notice
        with suppress(psutil.NoSuchProcess):
            agent.kill()
    best = min(reported_in(run.said))
    assert score_of(instance, (tmp_path / "plan.json").read_text()) <= best
    assert 0 < record_in(run.run_dir)["time_left"] < 600

    status, output, _ = islands("resume", run.run_dir, "--islands", 3, "--scheme", "ks", "--generations", 4, "--json")
    assert (status, json.loads(output)["islands"], json.loads(output)["scheme"]) == (0, 3, "ks")
    assert score_of(instance, output) <= best


def plainly(value):
    return {name: plainly(part) if is_dataclass(part) else part for name, part in vars(value).items()}


@pytest.mark.parametrize("asymmetric", [False, True])
def test_a_problem_and_a_snapshot_come_back_as_they_were(tmp_path, asymmetric):
    problem = random_problem(3, 40, asymmetric)
    write_problem(tmp_path / "problem.npz", problem)
    stored, given = (
        plainly(each) | {"fleet": (each.fleet.kinds, each.fleet.names, each.fleet.size)}
        for each in (read_problem(tmp_path / "problem.npz"), problem)
    )
    np.testing.assert_equal(stored, given)

    context = context_for(problem, generations=9, population={"size": 5})
    snapshot = step_until(Island(0, context.data, context.settings, context.goal), lambda seen: len(seen.members) == 5)
    files = PopulationFiles("digest", context.data, context.goal, context.settings)
    files.write(tmp_path / "island.npz", snapshot)
    back = files.read(tmp_path / "island.npz", 0)
    assert (back.best, back.members, back.random_state) == (snapshot.best, snapshot.members, snapshot.random_state)


def test_an_anneal_under_way_comes_back_as_it_was_and_a_broken_one_is_refused(tmp_path):
    context = context_for(random_problem(3, 60), nominal_time=1, annealing={"depth": 1e5})
    island = Island(0, context.data, context.settings, context.goal)
    snapshot = step_until(island, lambda seen: seen.anneal and seen.anneal.progress > 0.2)
    files, path = PopulationFiles("digest", context.data, context.goal, context.settings), tmp_path / "island.npz"
    working = snapshot.anneal.working
    working.successors[np.setdiff1d(np.arange(1, 61), working.successors)[0]] = -1  # a route's first stop is absent
    files.write(path, snapshot)
    np.testing.assert_equal(asdict(files.read(path, 0).anneal), asdict(snapshot.anneal))
    working.successors[1:3] = 3
    files.write(path, snapshot)
    with pytest.raises(ValueError, match="routes are broken"):
        files.read(path, 0)


def test_ids_open_windows_and_closed_legs_survive(tmp_path):
    problem = vi.Problem(distances=[[0, 1, np.inf], [1, 0, 1], [1, 1, 0]], ids=["depot", "007", 7])
    vi.solve(problem, run_dir=tmp_path, islands=1, generations=1)
    result = vi.resume(tmp_path)
    assert (result.routes, result.problem.durations is result.problem.distances) == ([["007", 7]], True)


def test_a_fleet_that_was_not_reached_can_be_resumed(tmp_path):
    problem = random_problem(0, 60, capacity=1000)
    problem.vehicles = vi.solve(problem, islands=1, generations=1).vehicles
    with pytest.raises(vi.NoPlanError, match="more time"):
        vi.solve(problem, run_dir=tmp_path, islands=1, time_limit=1e-6)
    assert vi.resume(tmp_path, generations=1, nominal_time=5).vehicles <= problem.vehicles


@pytest.mark.parametrize(
    ("state", "choices", "expected"),
    [
        ({"finished": True}, {}, {"time_limit": 100, "generations": 50}),
        ({"finished": False}, {}, {"time_limit": 30, "generations": 20}),
        ({"finished": False}, {"generations": 7}, {"time_limit": None, "generations": 7, "scheme": "ks"}),
        ({"finished": True}, {"preset": "auto"}, {"time_limit": 100, "scheme": "r-eax", "seed": 1}),
    ],
)
def test_the_limits_and_settings_of_a_resumed_run(stored, state, choices, expected):
    _, record = RunDirectory(stored).load()
    settings = record.settings | {"time_limit": 100, "generations": 50}
    record = record.model_copy(update={"settings": settings, "time_left": 30, "generations_left": 20} | state)
    assert record.settings_to_go_on(choices).model_dump(include=set(expected)) == expected


@pytest.mark.parametrize("change", [["--objective", "distance"], ["--preset", "auto"], ["--seed", 9]])
def test_other_settings_start_from_the_stored_plan(islands, stored, change):
    before = record_in(stored)["history"][-1]
    after = json.loads(islands("resume", stored, *ALONE, *change, "--json")[1])
    assert after["distance"] <= before["distance"] + 1e-9 or after["vehicles"] < before["vehicles"]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["solve", "tiny.txt", "--run-dir", "stored"], "holds another run"),
        (["solve", "tiny.txt", "--run-dir", "tiny.txt"], "this is a file"),
        (["solve", "tiny.txt", "--address", "local"], "--address is auto, or"),
        (["resume", "absent"], "there is no run here"),
        (["resume", "stored", "--capacity", 1], "Another problem needs a new run"),
        (["resume", "stored", "--out", "stored/run.json"], "the run directory needs this file"),
        (["resume", "stored", "--out", "no/folder.sol"], "cannot be written"),
        (["submit", "tiny.txt", "--out", "plan.sol"], "--out needs --wait"),
    ],
)
def test_a_refusal_changes_nothing(islands, stored, arguments, says):
    before = contents(stored)
    status, _, said = islands(*arguments)
    assert (status, says in said, contents(stored) == before) == (2, True, True)


def test_a_newer_run_is_refused(islands, stored):
    (stored / "run.json").write_text('{"format_version": 3}')
    assert "newer release" in islands("resume", stored)[2]


@pytest.mark.parametrize("name", ["run.json", "problem.npz", "populations/0001.npz"])
def test_a_damaged_file_is_named_or_does_no_harm(islands, stored, name):
    refusals = 0
    for seed in range(30):
        shutil.copytree(VERSION_1, stored, dirs_exist_ok=True)
        data, random = bytearray((stored / name).read_bytes()), Random(seed)
        for _ in range(3):
            data[random.randrange(len(data))] = random.randrange(256)
        (stored / name).write_bytes(data[: random.randrange(len(data))] if seed % 3 == 0 else data)
        before = contents(stored)
        status, _, said = islands("resume", stored, *ALONE)
        assert status == 0 or (status == 2 and str(stored) in said and contents(stored) == before), said
        refusals += status == 2
    assert refusals >= 10


@pytest.mark.parametrize("writes", [0, 2])
def test_a_full_disk_is_named_and_costs_no_plan(islands, instance, tmp_path, monkeypatch, writes):
    left = iter(range(writes))

    def fill_up(_):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fill_up)
    status, output, said = islands("solve", instance, *ALONE, "--run-dir", "run", "--json")
    assert (status, "the disk is full" in said) == (2, True)
    assert not list(tmp_path.rglob("*.part"))
    if writes:
        assert said.count("The search goes on") == 1
        assert score_of(instance, output)


def test_the_migration_log_loses_no_row_between_files(tmp_path):
    (tmp_path / "migrations").mkdir()
    for first in (0, 7000):
        log = MigrationLog(tmp_path / "migrations")
        for batch in range(first, first + 7000, 1000):
            log.add(1.0, [Migration(sender, 0, (1, 1.0)) for sender in range(batch, batch + 1000)])
            log.flush()
    assert [sender for sender, _ in migrations_in(tmp_path)] == list(range(14_000))
    assert len(list((tmp_path / "migrations").iterdir())) == 4
