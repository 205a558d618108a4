"""Print pip constraints that hold each dependency at its declared floor."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    for need in project["dependencies"]:
        name, floor = re.match(r"([\w-]+)[^>]*>=([\d.]+)", need).groups()
        print(f"{name}=={floor}")
