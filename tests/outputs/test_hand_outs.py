"""What drivers and planners are handed: late departures, the workbook, the maps, and the terminal."""

import csv
import io
import itertools
import re
import sys
import time
from datetime import timedelta

import numpy as np
import openpyxl
import pytest
from matplotlib.text import Annotation

import vrptw_islands as vi
from tests.truth import random_problem
from vrptw_islands.driver.outputs.schedule import trips_of

ORDERS = """Name,Lat,Lon,Load,Opens,Closes,Service,Phone,Order,Notes
Depot,48.20,11.50,,06:00,18:00,,,,
=Baker(),48.26,11.51,4,10:00,11:00,10,0891234,7,"=1+1"
Florist,48.25,11.60,5,13:00,,10,+49 89,8,<b>ring\x07</b>
"""
OPTIONS = {"capacity": 10, "speed": 30}
FLAGS = "--capacity", 10, "--speed", 30, "--generations", 1, "--islands", 1


@pytest.fixture
def plan(saved):
    return vi.check(vi.read(saved(ORDERS), **OPTIONS), [["=Baker()", "Florist"]], depart="late")


def return_and_lateness(problem, route, leaves):
    clock, lateness = leaves, []
    for origin, stop in itertools.pairwise([0, *route, 0]):
        clock = max(clock + problem.duration(origin, stop), problem.ready[stop])
        lateness.append(max(0.0, clock - problem.due[stop]))
        clock += problem.service[stop]
    return np.array([clock, *lateness])


@pytest.mark.parametrize("seed", range(30))
def test_a_late_departure_is_the_last_that_makes_nothing_later(seed):
    problem = random_problem(seed, 6).departing("late")
    route = sorted(range(1, 7), key=lambda stop: problem.due[stop])[seed % 2 :: 2]
    (trip,) = trips_of(problem, [route])
    early, late, later = (
        return_and_lateness(problem, route, leaves) for leaves in (problem.ready[0], trip.leaves, trip.leaves + 1e-3)
    )
    assert late == pytest.approx(early, abs=1e-9)
    assert (later > early + 1e-4).any()
    assert trip.is_back == pytest.approx(late[0])


def test_the_summary_says_what_leaving_later_saves_and_a_run_keeps_the_choice(islands, saved):
    saved(ORDERS)
    assert "Leaving later would save 4 h 47 min of waiting" in islands("solve", "input", *FLAGS)[2]
    assert "Leaving later" not in islands("solve", "input", *FLAGS, "--depart", "late", "--run-dir", "run")[2]
    resumed = vi.resume("run")
    assert (resumed.schedule()[1]["arrival"], resumed.schedule(full=True)[1]["Phone"]) == ("11:00:00", "0891234")
    assert vi.resume("run", depart="early").schedule()[0]["departure"] == "06:00:00"


def test_the_csv_gains_columns_and_is_still_a_plan(plan, tmp_path):
    plan.save(path := tmp_path / "plan.csv")
    header, _, baker, florist, _ = csv.reader(io.StringIO(path.read_text()))
    assert header[7:] == ["load", "ready", "due", "leg", "Phone", "Order (yours)", "Notes"]
    assert baker[8:] == ["10:00:00", "11:00:00", "6.713", "0891234", "7", "'=1+1"]
    assert florist[9] == ""
    assert vi.check(plan.problem, path).routes == plan.routes


def test_the_workbook_has_a_sheet_a_vehicle_with_text_as_text(plan, tmp_path):
    plan.save(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "Vehicle 1"]
    header, _, baker, florist, _ = book["Vehicle 1"].iter_rows(min_row=4, max_row=8)
    shown = {name.value: cell.value for name, cell in zip(header, baker, strict=True)}
    assert (shown["Id"], shown["Phone"], shown["Notes"], shown["Unload"]) == ("=Baker()", "0891234", "=1+1", 4)
    assert (shown["Ready"], shown["Arrival"]) == (timedelta(hours=10), timedelta(hours=11))
    assert shown["Leg (km)"] == pytest.approx(6.713, abs=1e-3)
    assert florist[-1].value == "<b>ring </b>"
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert book["Summary"]["D5"].value == pytest.approx(plan.distance)
    assert vi.check(plan.problem, path).routes == plan.routes


def test_the_report_has_a_page_a_vehicle_with_the_users_text_escaped(plan, tmp_path):
    vi.check(plan.problem, [["=Baker()"], ["Florist"]]).save(path := tmp_path / "plan.html")
    _, first, second = path.read_text().split("<article")
    assert all(part in first for part in ("0891234", "10:00 to 11:00", 'class="arrow'))
    assert ("&lt;b&gt;ring" in second, "<b>ring" in path.read_text()) == (True, False)


def test_no_label_of_a_picture_covers_another():
    places = np.vstack([[[0, 0], [100, 100]], 50 + np.random.default_rng(1).normal(0, 4, (30, 2))])
    problem = vi.Problem(coordinates=places, ids=[f"Customer {number}" for number in range(32)])
    figure = vi.check(problem, [problem.ids[1:]]).plot()
    figure.draw_without_rendering()
    notes = figure.axes[0].findobj(Annotation)
    boxes = [note.get_window_extent() for note in notes if note.get_text()]
    assert 5 < len(boxes) < len(notes)
    assert not any(one.padded(-0.5).overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_terminal_gets_a_table_and_a_pipe_the_routes(islands, saved, monkeypatch):
    saved(ORDERS.replace("Florist", "Flo\x1b[2Jrist"))
    _, piped, said = islands("solve", "input", *FLAGS)
    assert (piped.splitlines()[0], "Chose scheme" in said) == ("Route #1: 1 2", False)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, shown, said = islands("solve", "input", *FLAGS, "--verbose")
    assert all(part in shown for part in ("06:00", "10:00 =Baker()", "13:00 Flo [2Jrist", " km", " min"))
    assert "Chose scheme" in said


def test_progress_shows_the_time_left(islands, monkeypatch):
    monkeypatch.setattr("vrptw_islands.driver.commands.search.STARTED", time.monotonic())
    assert re.search(r"distance [\d.]+  [01] s left", islands("solve", "tiny.txt", "--time-limit", 1.4)[2])


@pytest.mark.parametrize(
    ("command", "has", "lacks"),
    [
        ("solve", ["--roads", "--column", "Travel", ".xlsx"], []),
        ("resume", ["--depart", "--time-limit"], ["--capacity", "--distances", "--column"]),
        ("study", [".html", "--schemes"], [".geojson", "--depart"]),
        ("check", ["--capacity"], ["--time-limit"]),
    ],
)
def test_help_is_true_of_each_command(islands, monkeypatch, command, has, lacks):
    monkeypatch.setenv("COLUMNS", "200")
    text = islands(command, "--help")[1]
    assert [part for part in [*has, *lacks] if part in text] == has
    assert f"Example: islands {command}" in text
