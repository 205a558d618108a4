import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def importers(package, module):
    found = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            if any(name.split(".")[0] == module for name in names):
                found.add(path.relative_to(ROOT).as_posix())
    return found


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("schemes", ["islands", "driver", "vrptw_islands", "ray", "numba"]),
        ("islands", ["driver", "vrptw_islands"]),
        ("driver", ["vrptw_islands", "numba"]),
    ],
)
def test_imports_run_one_way(package, forbidden):
    assert not [path for module in forbidden for path in importers(package, module)]


def test_only_the_actors_know_ray_and_only_the_kernels_numba():
    assert importers("islands", "ray") == {"islands/actors.py"}
    assert {path.rsplit("/", 1)[0] for path in importers("islands", "numba")} == {"islands/kernels"}
