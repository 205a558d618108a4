"""Write a plan in the format that a file's suffix names."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from vrptw_islands.driver.outputs.files import require_writable, write_atomically
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.plan_texts import as_csv, as_geojson, as_json, as_sol
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem

Writer = Callable[[PlanData], str | bytes]


def _imported_late(module: str, name: str) -> Writer:
    """Matplotlib takes half a second to import, and most runs draw nothing."""
    return lambda plan: getattr(import_module(module), name)(plan)


_TEXTS: dict[str, Writer] = {".sol": as_sol, ".json": as_json, ".csv": as_csv, ".geojson": as_geojson}
_VROOM = ".vroom.json"
_SLOW = {
    _VROOM: _imported_late("vrptw_islands.driver.outputs.vroom.reply", "as_vroom"),
    ".xlsx": _imported_late("vrptw_islands.driver.outputs.workbooks.plan_book", "as_xlsx"),
    ".png": _imported_late("vrptw_islands.driver.outputs.pictures.routes", "as_png"),
    ".svg": _imported_late("vrptw_islands.driver.outputs.pictures.routes", "as_svg"),
    ".html": _imported_late("vrptw_islands.driver.outputs.report.page", "as_html"),
    ".zip": _imported_late("vrptw_islands.driver.outputs.report.phone_pages", "as_zip"),
}
_WRITERS = _TEXTS | _SLOW
_QUICK_ROWS = 20_000
MOST_IN_WORKBOOK = 50_000  # customers: their vehicles can take thousands of sheets


def is_slow(path: Path, problem: Problem) -> bool:
    """To write, so that a run does it seldom."""
    suffix = suffix_of(path)
    has_many_rows = problem.customers > _QUICK_ROWS and suffix != ".sol"
    return suffix in _SLOW or has_many_rows or (suffix == ".geojson" and problem.roads is not None)


def heeds_show(path: Path) -> bool:
    return suffix_of(path) in (".xlsx", ".html", ".zip")


def require_savable(path: Path, problem: Problem | None = None) -> None:
    _writer(path, problem)
    require_writable(path)


def render(plan: PlanData, path: Path) -> bytes:
    content = _writer(path, plan.problem)(plan)
    return content.encode(errors="replace") if isinstance(content, str) else content


def save(plan: PlanData, path: Path) -> None:
    require_savable(path, plan.problem)
    write_atomically(path, render(plan, path))


def _writer(path: Path, problem: Problem | None) -> Writer:
    if (suffix := suffix_of(path)) not in _WRITERS:
        raise InputError(f"{path}: the name must end in one of {', '.join(_WRITERS)}, which chooses the format")
    if problem is not None and suffix in (".png", ".svg", ".geojson") and problem.coordinates is None:
        raise InputError(f"{path}: there is no map, since the stops have no coordinates. An .html report has the rest")
    if problem is not None and suffix == _VROOM and problem.day.past.now is not None:
        raise InputError(f"{path}: VROOM's reply cannot hold a day that has begun. Use .json")
    if problem is not None and suffix == ".geojson" and not problem.is_geographic:
        raise InputError(f"{path}: GeoJSON needs degrees, in columns lat and lon. For x and y, use .svg or .html")
    if problem is not None and suffix in (".xlsx", ".zip") and problem.customers > MOST_IN_WORKBOOK:
        has = "a workbook has a sheet" if suffix == ".xlsx" else "a .zip has a page"
        raise InputError(
            f"{path}: {has} for each vehicle, and takes at most {MOST_IN_WORKBOOK:,} customers, "
            f"not {problem.customers:,}. A .csv file has the whole schedule"
        )
    return _WRITERS[suffix]


def suffix_of(path: Path) -> str:
    return _VROOM if f".{path.name.lower()}".endswith(_VROOM) else path.suffix.lower()
