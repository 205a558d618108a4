"""A kernel is compiled again whenever anything that is compiled into it has changed."""

import ast
import importlib
import pkgutil
import shutil
from pathlib import Path

import pytest

from vrptw_islands.islands import kernels
from vrptw_islands.islands.kernels import cache
from vrptw_islands.islands.kernels.classic.anneal import anneal
from vrptw_islands.islands.kernels.general.anneal import anneal_fleet


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_KERNELS", shutil.copytree(cache._KERNELS, tmp_path / "kernels"))
    yield tmp_path / "kernels"
    cache._version.cache_clear()


def keys():
    cache._version.cache_clear()
    cache._digest_of.cache_clear()
    return [(cache._version(), kernel._cache._file("types")) for kernel in (anneal, anneal_fleet)]


@pytest.mark.parametrize(
    ("changed", "is_new"),
    [
        ("sentinels.py", [True, True]),
        ("classic/plan.py", [True, False]),
        ("general/evaluator.py", [False, True]),
        ("general/deeper/rule.py", [False, True]),
    ],
)
def test_a_change_renews_the_kernels_that_can_see_it(sources, changed, is_new):
    before = keys()
    (sources / changed).parent.mkdir(exist_ok=True)
    (sources / changed).write_text("LIMIT = 1\n")
    assert [old != new for old, new in zip(before, keys(), strict=True)] == is_new


def test_no_kernel_imports_from_a_folder_that_its_key_misses():
    for module in pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}."):
        own = module.name.removeprefix(f"{kernels.__name__}.").partition(".")[0]
        others = {"classic", "general", "untimed", "large"} - {own}
        for node in ast.walk(ast.parse(Path(importlib.import_module(module.name).__file__).read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("vrptw_islands"):
                assert node.module.startswith(kernels.__name__), module.name
                assert others.isdisjoint(node.module.split(".")), module.name
