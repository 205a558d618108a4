"""A wage is for an hour wherever time is known to be minutes, and the user is told if a schedule costs more."""

import json
from datetime import time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import vrptw_islands as vi

BRIEF = {"generations": 1, "islands": 1, "seed": 1}
AN_HOUR_IN_ALL = [[0, 30], [30, 0]]


def wages(problem):
    plan = vi.check(problem, [[1]])
    return plan.cost - plan.distance


def round_trip(van=None, **rules):
    return vi.Problem(distances=AN_HOUR_IN_ALL, fleet=[vi.Vehicle("van", time_cost=24, **van or {})], **rules)


@pytest.mark.parametrize(
    ("van", "rules", "is_clock"),
    [
        ({}, {"due": [None, time(12)]}, True),
        ({}, {"windows": {1: [(time(8), time(9)), (time(14), time(15))]}}, True),
        ({}, {"windows": iter([None, [(time(8), None)]])}, True),
        ({}, {"release": [None, time(8)]}, True),
        ({"ready": time(8), "due": time(16)}, {"max_stops": 5}, True),
        ({"break_length": 30, "break_window": (time(12), time(13))}, {}, True),
        ({"breaks": [(0, [(time(0), time(13))])]}, {}, True),
        ({"max_duration": timedelta(hours=8)}, {}, False),
        ({"max_driving": np.timedelta64(8, "h")}, {}, False),
        ({}, {"max_duration": timedelta(hours=8)}, False),
        ({}, {"due": pd.Series(pd.to_timedelta(["9h", "8h"]))}, False),
    ],
)
def test_any_time_that_is_given_as_one_makes_wages_hourly(van, rules, is_clock):
    problem = round_trip(van, **rules)
    assert (wages(problem), problem.clock_times) == (pytest.approx(24), is_clock)


def test_plain_numbers_are_paid_one_by_one():
    assert wages(round_trip({"ready": 480})) == 24 * 60


def test_a_shift_on_the_clock_needs_no_speed_and_is_stored(tmp_path):
    fleet = [vi.Vehicle("van", time_cost=24, ready=time(8))]
    result = vi.solve(vi.Problem(coordinates=[(0, 0), (30, 0)], fleet=fleet), run_dir=tmp_path, **BRIEF)
    resumed = vi.resume(tmp_path)
    assert (result.cost, resumed.cost, resumed.schedule()[0]["departure"]) == (84, 84, "08:00:00")


def test_a_fleet_table_with_shifts_beside_a_benchmark_file(saved):
    instance = saved("VEHICLE\n5 10\nCUSTOMER\n0 0 0 0 0 1000 0\n1 30 0 1 0 1000 0\n")
    assert wages(vi.read(instance, fleet=[{"id": "van", "shift": "08:00-16:00", "time_cost": 24}])) == pytest.approx(24)


def test_allowing_unserved_stops_moves_no_departure():
    orders = [
        {"id": "Depot", "x": 0, "y": 0, "window": "06:00-18:00"},
        {"id": "A", "x": 9, "y": 0, "window": "10:00-11:00"},
    ]
    results = [
        vi.solve(vi.read(orders, speed=60), **BRIEF),
        vi.solve(vi.read(orders, speed=60, allow_unserved=True), **BRIEF),
        vi.solve(vi.read(orders, speed=60), allow_unserved=True, **BRIEF),
    ]
    assert [result.schedule()[0]["departure"] for result in results] == ["06:00:00"] * 3


def test_the_wages_of_leaving_early_are_told_with_their_amount(islands, saved, caplog):
    orders = saved("id,x,y,window\nDepot,0,0,06:00-18:00\nA,30,0,08:00-11:00\n")
    fleet = saved("id,time_cost\nvan,24\n", "fleet.csv")
    day = (orders, "--fleet", fleet, "--speed", 60)
    told = "cost of 84.00 is that of leaving late. This schedule leaves early, which adds 36.00 in wages, or 43%"
    outs = ("--out", "plan.json", "--out", "plan.html", "--out", "plan.xlsx")
    assert told in islands("solve", *day, "--generations", 1, "--islands", 1, "--depart", "early", *outs)[2]
    assert told in json.loads(Path("plan.json").read_text())["notes"][0]
    assert told in Path("plan.html").read_text()
    assert told in openpyxl.load_workbook("plan.xlsx")["Summary"]["A7"].value
    assert told in islands("check", orders, "plan.json", *day[1:], "--depart", "early")[2]
    problem = vi.read(orders, fleet=fleet, speed=60)
    assert vi.check(problem, "plan.json").notes == []
    vi.check(problem, "plan.json", depart="early")
    assert told in caplog.text
