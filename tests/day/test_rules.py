"""Each rule of a working day as a user meets it: in tables, in messages, in outputs and in a stored run."""

import json
import re
import shlex
import zipfile
from datetime import time

import openpyxl
import pytest

import vrptw_islands as vi
from tests.day.truth import random_day_problem
from tests.project.test_docs import ROOT, examples
from vrptw_islands.driver.runs.store.problems import read_problem, rules_digest, write_problem

QUICK = {"generations": 6, "islands": 1, "seed": 1}
QUICKLY = "--generations", 6, "--islands", 1, "--seed", 1
CREW = 'id,driver,count,capacity\nvan,,2,10\nlorry,"Doe, J",1,20'
LINE = {"ids": ["depot", "a", "b", "c"], "coordinates": [(0, 0), (10, 0), (20, 0), (30, 0)]}


@pytest.fixture
def read(saved):
    def read(header, first, second, fleet=CREW, **options):
        orders = f"id,x,y,demand,window,{header}\nDepot,0,0,,,\nA,3,4,1,0-50,{first}\nB,6,8,1,0-60,{second}"
        return vi.read(saved(orders, "orders.csv"), fleet=saved(fleet, "fleet.csv"), **options)

    return read


def served_by(result):
    return {stop: name for name, route in zip(result.route_vehicles, result.routes, strict=True) for stop in route}


def test_a_pin_names_a_vehicle_a_row_or_a_driver(read):
    assert served_by(vi.solve(read("Pin", "VAN-2", '"doe, j"'), **QUICK)) == {"A": "van-2", "B": "lorry"}
    assert read("pin", "van", "van-1; lorry").day.pins == {1: {"van"}, 2: {"van-1", "lorry"}}


def test_a_mistyped_pin_is_refused_with_its_line(read):
    with pytest.raises(vi.InputError, match=r"orders.csv.*4.*its pin names 'van-3', which is no vehicle"):
        read("pin", "lorry", "van-3")


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("PIN", ("560001", "3511 AB"), None),
        ("position", ("manager", "clerk"), None),
        ("pin", ("north", "south"), "name no vehicles"),
        ("together", ("yes", "no"), "a name in common"),
        ("Driver", ("lorry", "van-1"), "columns={'pin': 'Driver'}"),
    ],
)
def test_a_column_whose_cells_do_not_fit_stays_text(read, header, cells, warning):
    problem = read(header, *cells)
    assert problem.further_rules == ["several kinds of vehicle"]
    assert problem.details[header] == ("", *cells)
    assert [warning in each for each in problem.warnings] == ([True] if warning else [])


def test_any_column_can_be_chosen_as_the_preference(read):
    assert read("Driver", "lorry", "", columns={"prefer": "Driver"}).day.preferences == {1: {"lorry"}}


def test_an_option_fills_the_blanks_of_its_column(read):
    day = read("Max late (h)", "0.5", "", max_late="10 min", late_cost=3, speed=60).day
    assert (day.max_late.tolist(), day.late_cost.tolist()) == ([0, 30, 10], [0, 3, 3])
    day = read("late cost", "$2.50/min", "").day
    assert (day.max_late.tolist(), day.late_cost.tolist()) == ([0, float("inf"), 0], [0, 2.5, 0])


def test_the_option_break_goes_to_the_vehicles_that_say_when_to_rest(read):
    fleet = "id,capacity,break_after_driving,break_window\nlorry,9,4.5 h,\nvan,9,,100-200\nbike,9,,"
    lorry, van, bike = read("note", "", "", fleet, break_length="45").fleet.kinds
    assert (lorry.rest_length, lorry.most_driving, van.breaks[0].length, bike.has_breaks) == (45, 270, 45, False)


def test_an_overtime_cost_alone_is_not_used_and_says_why(read):
    problem = read("note", "", "", "id,capacity,overtime_cost\nvan,9,30")
    assert "needs a column overtime_after" in problem.warnings[0]
    assert problem.default_objective == "vehicles"


@pytest.mark.parametrize("option", [{"move_cost": 3}, {"split": True}, {"balance_slack": "2%"}])
def test_an_option_with_no_effect_says_so(read, option):
    assert "has no effect" in read("note", "", "", **option).warnings[0]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"traffic": "7-9"}, "a period and a factor"),
        ({"traffic": "7-9=150"}, "half as long again"),
        ({"traffic": ["7-9=2", "8-10=2"]}, "overlap"),
        ({"traffic": [(9, 7, 2)]}, "must end after it begins"),
        ({"late_cost": -1, "due": 50}, "late_cost must be 0 or more"),
        ({"margin": "soon"}, "margin"),
        ({"balance": "money"}, "hours, stops or load"),
        ({"balance_slack": 5}, "such as 5% or 0.05"),
        ({"position": {"a": "second"}}, "first or last"),
        ({"pin": {"z": 1}}, "the id of no stop"),
        ({"break_after_driving": 60}, "the break has no length"),
        ({"break_length": 30}, "break_window"),
        ({"demand": [0, 1e9, 0, 0], "capacity": 1, "split": True}, "more than 1,000 parts"),
    ],
)
def test_bad_keywords_are_refused(keywords, words):
    with pytest.raises(vi.InputError, match=words):
        vi.Problem(**LINE, **keywords)


TWO = [vi.Vehicle("one", capacity=4), vi.Vehicle("two", capacity=4), vi.Vehicle("parked", count=0)]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"pin": {"a": "one", "b": "two"}, "together": {"a": "G", "b": "G"}}, "group G, in which a is pinned to one"),
        ({"pin": {"a": "parked"}}, "a: it is pinned to parked, and no available vehicle"),
        ({"together": {"a": "G", "b": "G"}, "demand": 3}, "group G.*demand is 6 in all"),
        ({"pin": {"a": "one", "b": "one"}, "demand": 3}, "2 stops that are pinned to one.*6 in all"),
        (
            {"together": {"a": 1, "c": 1}, "position": {"c": "first"}, "due": [None, 20, None, None]},
            "c has the position first, but a closes at 20",
        ),
        ({"shipments": [("a", "b")], "position": {"b": "first"}}, "b has the position first"),
        ({"due": [None, None, None, 20], "max_late": 5}, "closes at 20 and has a max_late of 5"),
        ({"due": [None, None, None, 32], "margin": 5}, "closes at 32 and has a margin of 5"),
        ({"due": [None, None, None, 35], "traffic": "0-20=2"}, "before 40, with the traffic"),
        ({"due": [None, None, None, 35], "break_length": 9, "break_after_driving": 20}, "39, with its breaks"),
        ({"service": 30, "break_length": 9, "break_after": 20}, "service takes 30, but break_after is 20"),
    ],
)
def test_what_cannot_be_served_names_the_rule(keywords, words):
    with pytest.raises(vi.NoPlanError, match=words) as caught:
        vi.solve(vi.Problem(**LINE, fleet=TWO, **keywords), **QUICK)
    assert caught.value.proved


def test_traffic_comes_again_each_day_and_may_pass_midnight():
    problem = vi.Problem(
        coordinates=[(0, 0), (1500, 0)], speed=60, ready=[time(21), 0], traffic=[(time(22), time(2), 2)]
    )
    arrival = vi.solve(problem, **QUICK).schedule()[1]["arrival"]
    assert arrival == "50:00:00"  # 60, then 120 in four hours, 1200 by day, and 120 in four hours more


def test_a_margin_keeps_the_true_windows_for_outputs_and_the_cost():
    problem = vi.Problem(**LINE, due=[None, 12, 22, 28], margin=5, late_cost=2, vehicles=1)
    result = vi.solve(problem, **QUICK)
    assert (result.late, result.costs["lateness"]) == ([{"id": "c", "minutes": 2}], 4)
    assert [row["due"] for row in result.schedule(full=True)[1:-1]] == [12, 22, 28]


def test_a_split_order_keeps_its_legs_its_partner_and_its_rules():
    legs = [[9, 5, 7], [5, 9, 3], [7, 3, 9]]
    fleet = [vi.Vehicle("van", capacity={"kg": 10, "m3": 9}, reload=True), vi.Vehicle("lorry", capacity=None)]
    problem = vi.Problem(
        ids=["depot", "mill", "shop"],
        distances=legs,
        demand={"kg": [0, 25, 0], "m3": [0, 5, 0]},
        shipments=[("mill", "shop")],
        pin={"shop": "van"},
        fleet=fleet,
        split=True,
    )
    result = vi.solve(problem, **QUICK)
    assert result.split[0] == {"id": "mill", "parts": ["mill (1/3)", "mill (2/3)", "mill (3/3)"]}
    assert problem.needs.collect[list(problem.day.split_orders["mill"])].tolist() == [[10, 2], [10, 2], [5, 1]]
    assert (result.route_vehicles, result.distance) == (["van"], 5 + 5 * 3 + 7)


def test_the_move_cost_is_that_of_a_stop_in_the_given_plan(caplog):
    fleet = [vi.Vehicle("one", fixed_cost=21), vi.Vehicle("two", fixed_cost=21)]
    problem, old = (
        vi.Problem(**LINE, fleet=fleet, prefer=[None, "one", "two", "two"]),
        {"one": ["a"], "two": ["b", "c"]},
    )
    with caplog.at_level("INFO", "vrptw_islands"):
        result = vi.solve(problem, initial=old, **QUICK)
    assert "counts as 40.67" in caplog.text
    assert (result.moved, result.cost) == (["a"], 81)  # which saves 41
    assert vi.solve(problem.amended(move_cost=42.0), **QUICK).moved == []


def test_a_group_changes_its_vehicle_as_a_whole():
    fleet = [vi.Vehicle("dear", distance_cost=5), vi.Vehicle("cheap")]
    spots = [(0, 0), *((10 + step, step % 3) for step in range(25)), (-9, 0), (-8, 1)]
    problem = vi.Problem(coordinates=spots, fleet=fleet, together=[None, *["G"] * 25, None, None], pin={26: "dear"})
    result = vi.solve(problem, initial={"dear": list(range(1, 27)), "cheap": [27]}, **QUICK)
    assert {served_by(result)[stop] for stop in range(1, 26)} == {"cheap"}


@pytest.mark.parametrize("seed", range(25))
def test_a_stored_problem_has_every_rule(seed, tmp_path):
    problem = random_day_problem(seed, 8, optional=True, is_wild=True, split=True, balance="load", balance_slack="150%")
    write_problem(tmp_path / "problem.npz", problem)
    stored = read_problem(tmp_path / "problem.npz")
    assert (rules_digest(stored), stored.fleet.kinds) == (rules_digest(problem), problem.fleet.kinds)
    assert (stored.due.tolist(), stored.further_rules) == (problem.due.tolist(), problem.further_rules)
    assert (stored.day.groups, stored.travel.traffic) == (problem.day.groups, problem.travel.traffic)


def test_the_manual_s_examples_run_and_every_output_shows_the_rules(islands, tmp_path):
    exec(*examples("docs/working_day.md", "python"), {})
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    command = shlex.split(examples("docs/working_day.md", "sh")[0])[1:]
    outs = [part for name in ("p.html", "p.zip", "p.csv") for part in ("--out", name)]
    command[command.index("--time-limit") : command.index("--time-limit") + 2] = QUICKLY
    status, printed, said = islands(*command, "--late-cost", 0.02, "--run-dir", "run", "--json", *outs)
    result = json.loads(printed)
    assert (status, result["notes"]) == (0, [])
    assert sum(result["costs"].values()) == pytest.approx(result["cost"])
    assert result["cost"] <= 1.05 * result["balance"]["before"]["cost"] + 1e-6
    book = openpyxl.load_workbook("plan.xlsx")
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    for text in (said, cells, (tmp_path / "p.html").read_text()):
        assert all(words in text for words in ("The cost is ", "Late: ", "Balance of hours: ", "the best plan has"))
    with zipfile.ZipFile("p.zip") as pages:
        marks = sum(len(re.findall(r'class="late"', pages.read(name).decode())) for name in pages.namelist())
    assert marks == len(result["late"]) == sum(row["late"] is not None for row in result["schedule"]) > 0
    status, printed, _ = islands("resume", "run", "--generations", 1, "--json")
    assert (status, json.loads(printed)["balance"]["before"]["cost"] <= result["balance"]["before"]["cost"]) == (
        0,
        True,
    )
