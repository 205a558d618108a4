"""Write a study in the format that a file's suffix names."""

from pathlib import Path

from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.driver.study.texts import as_csv, as_json, as_text
from vrptw_islands.islands.model.errors import InputError


def _as_html(standings: Standings) -> str:
    from vrptw_islands.driver.study.page import as_html  # it imports Matplotlib

    return as_html(standings)


PRINTED = ".txt"
WRITERS = {".csv": as_csv, ".html": _as_html, ".json": as_json, PRINTED: as_text}


def require_study_suffix(path: Path) -> None:
    if path.suffix.lower() not in WRITERS.keys() - {PRINTED}:
        raise InputError(f"{path}: for a study, the name must end in .csv, .html or .json")


def render(standings: Standings, path: Path) -> bytes:
    return WRITERS[path.suffix.lower()](standings).encode(errors="replace")


def summary(standings: Standings) -> str:
    counts = f"{len(standings.finished)} runs are done"
    return counts + (f", and {len(standings.failed)} failed" if standings.failed else "")
