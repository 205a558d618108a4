"""Each test runs the command on a copy of the compiled kernels, and harms the one that is quickest to compile."""

import os
import shutil
import subprocess

import pytest

from tests.running import ISLANDS, PATIENCE
from vrptw_islands.islands.kernels.cache import KernelCache

pytestmark = pytest.mark.slow


@pytest.fixture
def cache(tmp_path):
    for name in ("spare", "gone"):
        (tmp_path / name).mkdir()
    return shutil.copytree(KernelCache.last_folder, tmp_path / "cache" / KernelCache.last_folder.name)


def small_kernel(cache):
    return next(cache.glob("store_plan-*"))


def run(cache, *arguments, after=""):
    """`after` is a shell command, which may mount in a namespace of its own."""
    folder, sealed = cache.parents[1], ["unshare", "--map-root-user", "--mount"] * ("mount" in after)
    if sealed and (not shutil.which("unshare") or subprocess.run([*sealed, "true"], capture_output=True).returncode):
        pytest.skip("needs the right to make a mount namespace")
    command = [*sealed, "sh", "-ec", f'{after}\nexec "$@"', "sh", ISLANDS, *arguments]
    environment = os.environ | {"ISLANDS_CACHE_DIR": str(cache.parent), "TMPDIR": str(folder / "spare")}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=PATIENCE)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, done.stderr


READ_ONLY = "mount --bind -o ro cache cache"


@pytest.mark.parametrize("damage", [lambda old: old[: len(old) // 2], lambda old: old[:-99] + bytes(99)])
def test_a_damaged_kernel_is_compiled_again_once(cache, damage):
    small_kernel(cache).write_bytes(damage(small_kernel(cache).read_bytes()))
    first, second = run(cache, "compile"), run(cache, "compile")
    assert (first[0], "Compiling" in first[1], second[0], "Compiling" in second[1]) == (0, True, 0, False)


def test_a_read_only_cache_is_used(cache):
    assert run(cache, "compile", after=READ_ONLY) == (0, f"The kernels are in {cache}\n")


def test_what_a_read_only_cache_lacks_is_kept_elsewhere(cache):
    small_kernel(cache).unlink()
    assert ["Compiling" in run(cache, "compile", after=READ_ONLY)[1] for _ in range(2)] == [True, False]


def test_a_full_disk_is_named_and_costs_no_plan(cache, instance):
    small_kernel(cache).unlink()
    full = f"{READ_ONLY}; mount -t tmpfs -o size=8k tmpfs spare"
    status, said = run(cache, "solve", instance, "--islands", "1", "--generations", "1", after=full)
    assert (status, "cannot be stored" in said) == (0, True)
    assert run(cache, "compile", after=full)[0] == 2


def test_it_compiles_in_a_folder_that_was_deleted(cache):
    next(cache.glob("dissolve_route-*")).unlink()
    assert run(cache, "compile", after="cd gone; rmdir ../gone")[0] == 0
