"""Rules about the code's shape that import-linter cannot state."""

from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_driver_does_not_ask_which_route_model_runs():
    files = [path for path in (ROOT / "driver").rglob("*") if path.suffix in (".py", ".html")]
    assert len(files) > 100
    assert [path.name for path in files if "is_general" in path.read_text()] == []
