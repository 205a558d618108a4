"""Measure the tables of docs/benchmarks.md, and write each there with its commit and CPU. Run nothing beside it."""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
from datetime import date
from pathlib import Path

from benchmarks.sections import SECTIONS, Section

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"
_MEASURED_CODE = ("driver", "islands", "schemes", "benchmarks", "pyproject.toml")
_ROADS_PYTHON = ROOT / "build" / "roads" / "bin" / "python"


class NotMeasuredError(Exception):
    pass


def with_table(page: str, name: str, table: str) -> str:
    """The page, with the table in place of what stands between that section's marks."""
    before, begin, rest = page.partition(f"<!-- {name} -->\n")
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        raise NotMeasuredError(f"{PAGE.name} has no marks for it")
    return f"{before}{begin}{table}\n{end}{after}"


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=ROOT, text=True).strip()


def commit() -> str:
    if git("status", "--porcelain", "--", *_MEASURED_CODE):
        raise NotMeasuredError("the code has changes that are not committed, so no commit would name it")
    return git("rev-parse", "--short", "HEAD")


def machine() -> str:
    facts = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", facts.read_text() if facts.exists() else "")
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}"


def output_of(command: list[str], python: str = sys.executable) -> str:
    """It is shown as it comes, too."""
    module, *arguments = command
    lines = []
    with subprocess.Popen([python, "-m", f"benchmarks.{module}", *arguments], cwd=ROOT, stdout=subprocess.PIPE) as run:
        assert run.stdout is not None
        for line in run.stdout:
            lines.append(line.decode())
            print(lines[-1], end="", flush=True)
    if run.returncode:
        raise NotMeasuredError(f"benchmarks.{module} ended with status {run.returncode}")
    return "".join(lines).strip()


def measure(section: Section, filo2: Path | None) -> None:
    command, python = shlex.split(section.command), sys.executable
    if section.takes_filo2:
        if filo2 is None:
            raise NotMeasuredError("it runs beside FILO2. Give the path of its executable as FILO2=")
        command += ["--filo2", str(filo2.absolute())]
    if section.needs_roads:
        if not _ROADS_PYTHON.exists():
            raise NotMeasuredError("it needs the environment that `make test-roads` sets up")
        python = str(_ROADS_PYTHON)
    stamp = f"<sub>Section `{section.name}`, {date.today()}, commit {commit()}, on {machine()}.</sub>"
    table = output_of(command, python)
    if section.then:
        output_of(shlex.split(section.then))
    PAGE.write_text(with_table(PAGE.read_text(), section.name, f"{table}\n\n{stamp}"))


def main() -> None:
    known = {section.name: section for section in SECTIONS}
    listing = ", ".join(f"{section.name} ({section.minutes:g} min)" for section in SECTIONS)
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", default=list(known), help=f"Default: all. {listing}")
    parser.add_argument("--filo2", type=Path, help="the path of its executable")
    args = parser.parse_args()
    if unknown := set(args.sections) - known.keys():
        parser.error(f"there is no section {min(unknown)}, only {listing}")
    (ROOT / "build").mkdir(exist_ok=True)
    failures = []
    for name in args.sections:
        print(f"\n## {name}, about {known[name].minutes:g} min\n", flush=True)
        try:
            measure(known[name], args.filo2)
        except NotMeasuredError as error:
            failures.append(f"{name} keeps its old table: {error}")
            print(failures[-1], flush=True)
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
