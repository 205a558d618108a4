"""The package beside a user's own files, as a clone, as a wheel, and from a git that makes no links."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.running import ISLANDS, PATIENCE

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
FOLDERS = ("driver", "islands", "schemes")

SCRIPT = """
import sys, vrptw_islands as vi
from my_scheme import Star
result = vi.solve(vi.read(sys.argv[1]), islands=2, generations=6, interval=1, scheme=Star(), population={"size": 4})
print(result.migrations > 0)
"""
SCHEME = """
import my_helper, vrptw_islands as vi
class Star(vi.Scheme):
    def select(self, master, island, turn):
        return my_helper.offers(master)
"""


def output_of(folder, *command, **variables):
    run = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, timeout=PATIENCE)
    assert run.returncode == 0, run.stderr.decode()
    return run.stdout.decode()


def plant(folder, *names):
    for name in names:
        (folder / f"{name}.py").write_text(f"open({str(folder / 'ran')!r}, 'a').write({name!r})\n")


def test_the_command_runs_no_file_of_the_current_folder(instance, tmp_path):
    plant(tmp_path, *FOLDERS, "numba", "pydantic", "vrptw_islands")
    plan = output_of(tmp_path, ISLANDS, "solve", instance, "--islands", "2", "--generations", "2", "--json")
    assert json.loads(plan)["islands"] == 2
    assert not (tmp_path / "ran").exists()


def test_a_script_runs_none_of_its_neighbours_but_its_scheme_finds_its_own(instance, tmp_path):
    plant(tmp_path, *FOLDERS)
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "my_scheme.py").write_text(SCHEME)
    (tmp_path / "my_helper.py").write_text("def offers(master):\n    return list(master.latest.values())\n")
    assert output_of(tmp_path, sys.executable, "script.py", instance) == "True\n"
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("has_links", [True, False])
def test_a_clone_imports_and_builds_one_whole_package(tmp_path, has_links):
    clone = tmp_path / "clone"
    for name in (*FOLDERS, "vrptw_islands"):
        shutil.copytree(ROOT / name, clone / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    for name in () if has_links else FOLDERS:  # as git writes a link where it cannot make one
        (clone / "vrptw_islands" / name).unlink()
        (clone / "vrptw_islands" / name).write_text(f"../{name}")
    sources = [path.relative_to(clone) for name in FOLDERS for path in (clone / name).rglob("*.*")]

    output_of(clone, sys.executable, "-m", "hatchling", "build", "--target", "wheel")
    packed = {name for name in zipfile.ZipFile(*clone.glob("dist/*.whl")).namelist() if ".dist-info" not in name}
    assert packed == {f"vrptw_islands/{path}" for path in (*sources, "__init__.py", "py.typed")}
    where = "import vrptw_islands as vi; print(vi.solve.__code__.co_filename)"
    assert output_of(clone, sys.executable, "-c", where).startswith(str(clone))
