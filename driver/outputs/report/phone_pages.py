"""One page for each driver's phone, in a .zip."""

import io
import re
import zipfile
from functools import partial
from urllib.parse import quote

from vrptw_islands.driver.outputs.hand_outs import OwnColumns, is_phone
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.report.plan_pages import templates_for
from vrptw_islands.driver.outputs.report.templates import asset
from vrptw_islands.driver.outputs.schedule import Trip, trips_of
from vrptw_islands.islands.model.problem import Problem

# Phones open this address in their app for maps. Nothing is fetched until the driver taps it.
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_NUMBER = re.compile(r"\+?\(?[0-9][0-9 ()./-]*[0-9]")
_BETWEEN_NUMBERS = re.compile(r"\s/\s|[,;\n]")
_LEAST_DIGITS, _MOST_DIGITS = 5, 15
_LONGEST_NAME = 60


def as_zip(plan: PlanData) -> bytes:
    problem, file = plan.problem, io.BytesIO()
    template, style = templates_for(plan).get_template("phone.html"), asset("phone.css")
    helpers = {"is_phone": is_phone, "numbers_in": _numbers_in}
    helpers["ways_to"] = partial(_ways_to, problem, OwnColumns(problem))
    names: set[str] = set()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for trip in trips_of(problem, plan.stops):
            page = template.render(helpers, trip=trip, phone_style=style)
            archive.writestr(_file_name(trip, names), page.encode(errors="replace"))
    return file.getvalue()


def _file_name(trip: Trip, taken: set[str]) -> str:
    """One that every system can unpack, and that differs from the others in more than its case."""
    words = re.findall(r"[^\W_]+", f"vehicle {trip.name} {trip.driver or ''}")
    name = "-".join(words)[:_LONGEST_NAME]
    while name.casefold() in taken:
        name += f"_{trip.vehicle}"
    taken.add(name.casefold())
    return f"{name}.html"


def _ways_to(problem: Problem, own: OwnColumns, stop: int) -> list[tuple[str, str]]:
    """Each link's words, and its address."""
    if problem.coordinates is not None and problem.is_geographic:
        lon, lat = problem.coordinates[stop].tolist()
        position = f"{lat:.6f},{(lon + 180) % 360 - 180:.6f}"
        return [("Navigate", _DIRECTIONS + position), ("Other map", f"geo:{position}?q={position}")]
    address = own.address(stop)
    return [("Navigate", _DIRECTIONS + quote(address, errors="replace"))] if address else []


def _numbers_in(text: str) -> list[tuple[str, str]]:
    """Each as it is written, and as it is dialled. The (0) after a country's code is not."""
    written = [number for part in _BETWEEN_NUMBERS.split(text) for number in _NUMBER.findall(part)]
    dialled = [re.sub("[^+0-9]", "", each.replace("(0)", "") if each[0] == "+" else each) for each in written]
    return [
        pair for pair in zip(written, dialled, strict=True) if _LEAST_DIGITS <= len(pair[1].lstrip("+")) <= _MOST_DIGITS
    ]
