"""Rules about the code's shape that import-linter cannot state."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_driver_does_not_ask_which_route_model_runs():
    files = [path for path in (ROOT / "driver").rglob("*") if path.suffix in (".py", ".html")]
    assert len(files) > 100
    assert [path.name for path in files if "is_general" in path.read_text()] == []


def test_only_the_evaluator_and_its_filters_work_out_time():
    rules_of_time = {
        "ready",
        "due",
        "deadline",
        "late_cost",
        "service",
        "setup",
        "release",
        "latest",
        "time_cost",
        "max_duration",
        "breaks",
    }
    readers = {
        path.relative_to(ROOT / "islands/kernels/general").parts[0]
        for path in (ROOT / "islands/kernels/general").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute) and node.attr in rules_of_time
    }
    assert readers == {"evaluator", "filters.py"}
