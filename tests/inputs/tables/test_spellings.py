import io
import math
from datetime import datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest

import vrptw_islands as vi

ORDERS = """id,lat,lon,demand,ready,due,service
007,52.51,13.39,2.5,08:30,13:15,10
Depot,52.52,13.405,,07:00,18:00,
Café,52.49,13.42,4,,,7.5
"""
SHEET = [
    ["Monday's orders"],
    [],
    ["ID", "Lat", "Lon", "Demand", "Ready", "Due", "Service"],
    ["007", 52.51, 13.39, 2.5, time(8, 30), datetime(2026, 3, 2, 13, 15), time(0, 10)],
    ["Depot", 52.52, 13.405, None, "07:00", time(18), None],
    ["Café", "52,49", 13.42, 4, None, None, 7.5],
]
OPTIONS = {"capacity": 10, "speed": 30}


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def assert_is_orders(problem):
    assert problem.ids == ("Depot", "007", "Café")
    assert problem.coordinates.tolist() == [[13.405, 52.52], [13.39, 52.51], [13.42, 52.49]]
    columns = np.array([problem.demand, problem.ready, problem.due, problem.service]).tolist()
    assert columns == [[0, 2.5, 4], [420, 510, 0], [1080, 795, math.inf], [0, 10, 7.5]]
    assert problem.clock_times


@pytest.mark.parametrize(
    "content",
    [
        ORDERS,
        ORDERS.encode("utf-8-sig"),
        ORDERS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ORDERS.replace(",", ";").replace(".", ",").encode("cp1252"),
        "sep=;\n" + ORDERS.replace(",", ";"),
        "Orders for Monday,,\n\n" + ORDERS.replace("\n", "\n,,,,,,\n"),
        "\n".join(", ".join(f'"{cell}"' for cell in line.split(",")) for line in ORDERS.splitlines()),
        "\n".join(",".join(line.split(",")[::-1]) for line in ORDERS.splitlines()),
        ORDERS.replace(ORDERS.split()[0], "Customer,LATITUDE,Lng,Weight (kg),tw_start,Window End,Service time [min]"),
        ORDERS.replace("007", '="007"').replace("52.51", "52.51° N") + "Total,,,6.5,,,\n",
        ORDERS.replace("service", "service (s)").replace(",10\n", ",600\n").replace("7.5", "0:07:30"),
        ORDERS.replace("ready,due", "window")
        .replace("30,13", "30-13")
        .replace("00,18", "00 to 18")
        .replace(",,,", ",,"),
        ORDERS + "TOTAL,157.52,40.215,6.5,,,17.5\n",
        ORDERS.replace("service", "service,Grüße für Zoë").encode() + b"\xa0\n",
        workbook(Notes=[["hello"]], Monday=SHEET),
    ],
    ids=lambda _: "",
)
def test_a_table_reads_the_same_however_it_was_saved(saved, content):
    assert_is_orders(vi.read(saved(content), **OPTIONS))


@pytest.mark.parametrize("index", [None, "id"])
def test_a_data_frame(index):
    assert_is_orders(vi.read(pd.read_csv(io.StringIO(ORDERS), index_col=index), **OPTIONS))


@pytest.mark.parametrize(
    ("spelling", "minutes"),
    [
        *((each, 795) for each in ("1:15 PM", "1.15pm", "13h15", "13.15", "13:15:00", "13:15 Uhr", "2026-03-02T13:15")),
        ("9am", 540),
        ("12 p.m.", 720),
        ("0930", 570),
        ("25:30", 1530),
        ("09:00:30", 540.5),
    ],
)
def test_clock_times(saved, spelling, minutes):
    assert vi.read(saved(ORDERS.replace("13:15", spelling)), **OPTIONS).due[1] == minutes


def test_degrees_give_great_circle_km_and_minutes():
    problem = vi.Problem(lat_lon=[[0, 179.5], [0, -179.5], [90, 0]], speed=30)
    assert problem.distance(0, [1, 2]) == pytest.approx([111.195, 10007.56], rel=1e-5)
    assert problem.duration(0, 1) == pytest.approx(222.39, rel=1e-5)


def test_it_says_what_it_took_and_what_it_ignored(islands, saved):
    saved(b"CUST NO.,XCOORD.,YCOORD.,Phone,DUE DATE\n5,0,0,1,99\n6,3,4,2,\n" + b"\xe9,1,1,3,\n")
    status, _, said = islands("solve", "input", "--generations", 1, "--islands", 1)
    assert status == 0
    for part in ("id = 'CUST NO.'", "due = 'DUE DATE'", "ignored: 'Phone'", "first row, '5'", "Windows-1252"):
        assert part in said


def test_a_customer_may_be_called_total(saved):
    assert vi.read(saved(ORDERS.replace("Café", "Total")), **OPTIONS).ids[-1] == "Total"


def test_options_settle_what_is_ambiguous(saved):
    assert vi.read(saved(ORDERS), depot="007", **OPTIONS).ids == ("007", "Depot", "Café")
    assert vi.read(saved("id,x,y\nŁódź,0,0\n".encode("cp1250")), encoding="cp1250").ids == ("Łódź",)
    grouped = saved("id;x;y\na;1.234;0\n")
    assert [vi.read(grouped, decimal=mark).coordinates[0, 0] for mark in ".,"] == [1.234, 1234]
    assert_is_orders(vi.read(saved(workbook(Monday=SHEET[:5], Tuesday=SHEET)), sheet="Tuesday", **OPTIONS))


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (ORDERS.replace("2.5,", "2.S,"), "line 2: the demand must be a number, not '2.S'"),
        (ORDERS.replace(",2.5,", ",2,5,"), "line 2: there are 8 cells, but the header has 7"),
        (ORDERS.replace("007", '"007'), "line 2: a quote"),
        (ORDERS.replace("Café", "007"), "line 4: the id 007 is used twice"),
        (ORDERS.replace("Café", ""), "line 4: the id is missing"),
        (ORDERS.replace("Café", "depot"), "line 4: this is a second depot"),
        (ORDERS.replace("52.49", ""), "line 4: the lat is missing"),
        (ORDERS.replace("52.49", "152.49"), "line 4: .*swapped"),
        (ORDERS.replace("13:15", "07:15"), "line 2: stop 007: the window opens at 08:30 but closes at 07:15"),
        (ORDERS.replace("13:15", "1000"), "line 2: the due must be a clock time"),
        (ORDERS.replace("demand,ready", "load,weight"), "line 1: the columns 'load' and 'weight'"),
        ("id;x;y\na;1.234;0\n", "line 2: .*1234 or 1.234.*decimal='.'"),
        ("id,x,y,due\na,0,0,8.30\n", "line 2: .*a number or a clock time"),
        ("id,demand\na,0\n", "line 1: a table needs the columns x and y"),
        ("id,x,y\n", "line 1: there are no rows"),
        (workbook(Monday=SHEET, Tuesday=SHEET), "sheet="),
        (workbook(Monday=[*SHEET, ["b", 52, 13, "=1+1"]]), "sheet Monday, row 7: the demand must be a number"),
    ],
    ids=lambda value: "" if len(value) > 80 else None,
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_place(saved, content, says):
    with pytest.raises(vi.InputError, match=f"input.*{says}"):
        vi.read(saved(content), **OPTIONS)


@pytest.mark.parametrize("missing", ["capacity", "speed"])
def test_a_missing_option_is_named(saved, missing):
    with pytest.raises(vi.InputError, match=f" {missing}="):
        vi.read(saved(ORDERS), **OPTIONS | {missing: None})


def test_a_run_directory_keeps_degrees_speed_and_clock(saved, tmp_path):
    result = vi.solve(vi.read(saved(ORDERS), **OPTIONS), generations=1, islands=1, run_dir=tmp_path / "run")
    resumed = vi.resume(tmp_path / "run")
    assert_is_orders(resumed.problem)
    assert resumed.schedule() == result.schedule()
