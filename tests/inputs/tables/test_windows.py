"""Spans, dates and units."""

import math
from datetime import datetime

import pandas as pd
import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of, windows_of


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("1:00-3:00 PM", (780, 900)),
        ("11:00-1:00 PM", (660, 780)),
        ("12-2pm", (720, 840)),
        ("11:30-12:00 p.m.", (690, 720)),
        ("9-5pm", (540, 1020)),
        ("1 PM to 3", (780, 900)),
        ("von 8 bis 12 Uhr", (480, 720)),
        ("8h30 à 10h", (510, 600)),
        ("before 12:00", (0, 720)),
        ("after 14:00", (840, math.inf)),
        ("2026-05-04 08:00-10:00", (480, 600)),
        ("2026-05-04T22:00/2026-05-05T02:00", (1320, 1560)),
        ("04.05.2026 22:00 - 05.05.2026 02:00", (1320, 1560)),
        ("2026-05-04", (0, 1440)),
        ("4 May 2026 22:00 to May 5 2026 02:00", (1320, 1560)),
    ],
)
def test_both_ends_in_one_cell(read, cell, window):
    assert windows_of(read(("window", "", cell, "")))[1] == window


@pytest.mark.parametrize("cell", ["08:00-10:00 & the afternoon", "soon", "04/05/2026 22:00 - 05/05/2026 02:00"])
def test_a_window_that_is_not_understood_is_refused(read, cell):
    with pytest.raises(vi.InputError, match=r"line 3: .*the window"):
        read(("window", "", cell, ""))


@pytest.mark.parametrize(
    ("name", "cell", "unit"),
    [
        ("Time window (s)", "32400-36000", None),
        ("Time window(s)", "540-600", None),
        ("Opening hours", "9-10", None),
        ("window", "9-10", "h"),
        ("window", "32400-36000", "s"),
        ("window", "900-1000", "hhmm"),
        ("window", "1777885200-1777888800", "unix"),
        ("window", "1777885200000-1777888800000", "unix"),
    ],
)
def test_the_unit_of_bare_numbers(read, name, cell, unit):
    problem = read((name, "", cell, cell), window_unit=unit)
    assert (windows_of(problem)[1], warnings_of(problem)) == ((540, 600), [])


@pytest.mark.parametrize(
    ("cell", "unit"), [("9-12", "h"), ("32400-36000", "s"), ("900-1030", "hhmm"), ("1777885200-1777888800", "unix")]
)
def test_bare_numbers_stay_minutes_but_their_look_is_told(read, cell, unit):
    problem = read(("window", "", cell, cell))
    assert problem.ready[1] == float(cell.split("-")[0])
    assert f"window_unit='{unit}'" in warnings_of(problem)[0]
    assert not warnings_of(read(("window", "", "480-720", "540-1020")))


def test_times_that_lost_their_format_are_told(read):
    for cell in ("0.375", "46146.375"):
        assert "lost their format" in warnings_of(read(("due", "", cell, cell)))[0]


def test_no_plan_names_the_likely_unit(read):
    with pytest.raises(vi.NoPlanError, match=r"(?s)proved.*look like hours.*window_unit='h'") as failure:
        vi.solve(read(("window", "8-18", "9-10", "13-15")), islands=1)
    assert failure.value.proved


@pytest.mark.parametrize(
    ("column", "minutes", "warnings"),
    [
        (("Service (mm:ss)", "", "05:00", "07:30"), [5, 7.5], 0),
        (("Service (mm:ss)", "", "05:00:00", "07:30:00"), [5, 7.5], 0),
        (("Service (mm:ss)", "", "00:05:00", "00:07:30"), [5, 7.5], 0),
        (("Service (hh:mm)", "", "00:05", "01:30"), [5, 90], 0),
        (("serviceSeconds", "", 300, 450), [5, 7.5], 0),
        (("Service", "", "05:00", "07:30"), [300, 450], 1),
        (("Service", 20, 5, 7), [5, 7], 1),
    ],
)
def test_service_times(read, column, minutes, warnings):
    problem = read(column)
    assert (problem.service[1:].tolist(), len(warnings_of(problem))) == (minutes, warnings)


def test_units_hold_beside_an_osrm_reply_and_among_themselves(saved):
    orders = saved("id,due (s),service (s)\nYard,7200,0\nA,600,90\n")
    reply = saved('{"durations": [[0, 60], [60, 0]], "distances": [[0, 500], [-0.1, 0]]}', "osrm.json")
    problem = vi.read(orders, distances=reply)
    assert (problem.due[1], problem.service[1], problem.distances.tolist()) == (10, 1.5, [[0, 0.5], [0, 0]])
    own_units = vi.read(orders, durations=[[0, 60], [60, 0]])
    assert (own_units.due[1], own_units.service[1]) == (600, 90)
    assert vi.read(saved("x,y,due (min),service (s)\n0,0,99,0\n1,1,50,90\n")).service[1] == 1.5


def test_a_date_as_a_deadline_is_the_end_of_that_day(read):
    assert read(("Due date", "", "2026-05-04", "2026-05-05")).due.tolist() == [math.inf, 1440, 2880]
    frame = pd.DataFrame({"x": [0, 1], "y": [0, 1], "due": [pd.NaT, datetime(2026, 5, 4)]})
    assert vi.read(frame, speed=30).due[1] == 1440
    evening = frame.assign(ready=[pd.NaT, datetime(2026, 5, 3, 22)])
    assert windows_of(vi.read(evening, speed=30))[1] == (1320, 1440)


def test_a_column_of_dates_can_be_chosen_for_the_windows_day(read):
    columns = ("window", "", "09:00-10:00", ""), ("Day", "", "2026-05-05", "2026-05-04")
    assert windows_of(read(*columns, columns={"date": "Day"}))[1:] == [(1980, 2040), (0, 1440)]
