import re
from pathlib import Path

import pytest
from pydantic import BaseModel

from driver.formats.config import read_settings
from islands.settings import Settings

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md"])
def test_the_python_example_runs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names = {}
    exec(example, names)
    assert sum(map(len, names["result"].routes)) == 200


@pytest.mark.parametrize("path", list((ROOT / "examples").glob("*.toml")))
def test_the_example_configs_are_valid(path):
    assert read_settings(path, {}).preset == "paper"


def test_every_setting_is_documented_with_its_values():
    rows = re.findall(r"^\| `(\w+\.\w+)` \| (\S+) \| (\S*) ?\|", (ROOT / "docs/settings.md").read_text(), re.MULTILINE)
    documented = {key: (auto, paper or auto) for key, auto, paper in rows}

    def shown(value):
        return "unset" if value is None else str(value).lower() if isinstance(value, bool) else f"{value:.6g}"

    auto, paper = Settings.of({}), Settings.of({"preset": "paper"})
    assert documented == {
        f"{name}.{key}": (shown(value), shown(getattr(getattr(paper, name), key)))
        for name, section in auto
        if isinstance(section, BaseModel)
        for key, value in section
    }
