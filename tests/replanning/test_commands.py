import json
import shlex

import openpyxl
import pytest

import vrptw_islands as vi
from tests.project.test_docs import ROOT, examples

ORDERS = """id,window,x,y,demand,service,Phone
Yard,07:00-20:00,0,0,,,
Mill,,20,0,3,5,555 01
Dairy,,40,0,3,5,555 02
Forge,,40,20,3,5,555 03
Chapel,,0,20,3,5,555 04
Inn,,0,40,3,5,555 05
"""
PLAN = "vehicle,id\nred,Mill\nred,Dairy\nred,Forge\nblue,Chapel\nblue,Inn\n"
DAY = ("orders.csv", "--fleet", "fleet.csv", "--speed", 60)
QUICK = ("--generations", 2, "--seed", 1, "--islands", 1)


@pytest.fixture(autouse=True)
def files(saved):
    saved(ORDERS, "orders.csv")
    saved("id,capacity\nred,15\nblue,15\ngreen,15\n", "fleet.csv")
    saved(PLAN, "plan.csv")
    saved("id,x,y,demand,service,Phone\nStall,40,10,1,5,555 06\n", "more.csv")


@pytest.fixture
def replan(islands):
    def run(*options, plan="plan.csv"):
        status, output, messages = islands("replan", *DAY, plan, *QUICK, "--json", *options)
        assert status == 0, messages
        return json.loads(output)

    return run


def routes_of(plan):
    return dict(zip(plan["route_vehicles"], plan["routes"], strict=True))


def start_of(plan, stop):
    return next(row["start"] for row in plan["schedule"] if row["id"] == stop)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--broken", "pink"], "pink"),
        (["--now", "07:30", "--late", "pink=5"], "pink"),
        (["--late", "red"], "VEHICLE=MINUTES"),
        (["--now", "07:30", "--late", "red=soon"], "soon"),
        (["--cancel", "Castle"], "Castle"),
        (["--now", "07:30", "--cancel", "Mill"], "Mill cannot be cancelled, since it is done"),
        (["--now", "teatime"], "teatime"),
        (["--add", "orders.csv"], "orders.csv"),
        (["--out", "plan.csv"], "plan.csv"),
        (["--initial", "plan.csv"], "--initial"),
    ],
)
def test_bad_input_is_named_and_the_old_plan_is_kept(islands, tmp_path, options, cause):
    status, _, messages = islands("replan", *DAY, "plan.csv", *QUICK, *options)
    assert status == 2 and cause in messages and "Traceback" not in messages
    assert (tmp_path / "plan.csv").read_text() == PLAN


def test_a_plan_for_other_orders_is_refused(islands, saved):
    saved(PLAN.replace("Inn", "Castle"), "other.csv")
    status, _, messages = islands("replan", *DAY, "other.csv")
    assert status == 2 and "other.csv" in messages and "Castle" in messages


@pytest.mark.parametrize("name", ["first.json", "first.xlsx"])
def test_a_result_is_replanned_with_the_first_orders_and_time_runs_forwards(islands, replan, name):
    first = replan("--now", "07:30", "--add", "more.csv", "--out", name)
    assert routes_of(first)["green"] == ["Stall"]  # the others have left without its goods
    second = replan("--now", "07:40", "--cancel", "Forge", plan=name)
    assert routes_of(second) == {"red": ["Mill", "Dairy"], "blue": ["Chapel", "Inn"], "green": ["Stall"]}
    status, _, messages = islands("replan", *DAY, name, "--now", "07:10")
    assert status == 2 and "Time cannot run backwards" in messages


def test_a_record_from_a_newer_release_is_refused(islands, replan, saved):
    result = replan("--now", "07:30")
    result["replanning"]["format_version"] += 1
    status, _, messages = islands("replan", *DAY, saved(json.dumps(result), "newer.json"))
    assert status == 2 and "newer release" in messages


def test_the_goods_of_a_broken_vehicle_are_collected_where_it_stands(replan):
    result = replan("--now", "07:30", "--broken", "red")
    assert routes_of(result)["red"] == ["Mill"] and result["unserved"] == []
    collected = [row for row in result["schedule"] if row["activity"] == "collect"]
    assert [row["id"] for row in collected] == ["Mill", "Mill"]
    assert {change["id"] for change in result["changes"]} >= {"Dairy", "Forge"}


def test_a_status_wins_over_the_clock(replan, saved):
    saved("vehicle,id,status\nred,Mill,open\nred,Dairy,\nred,Forge,\nblue,Chapel,done\nblue,Inn,done\n", "said.csv")
    result = replan("--now", "07:30", plan="said.csv")
    assert start_of(result, "Inn") <= "07:30:00" <= start_of(result, "Mill")


def test_written_times_win_over_those_that_we_would_give(replan, saved):
    saved("vehicle,id,start\nred,Mill,09:00\nred,Dairy,\nred,Forge,\nblue,Chapel,\nblue,Inn,\n", "timed.csv")
    assert start_of(replan("--now", "09:10", plan="timed.csv"), "Mill") == "09:00:00"


def test_what_changed_comes_first_in_every_output(islands, tmp_path):
    outputs = ("--out", "new.xlsx", "--out", "new.html")
    _, _, messages = islands("replan", *DAY, "plan.csv", *QUICK, "--now", "07:30", "--late", "red=25", *outputs)
    assert messages.index("What changed:") < messages.index("Dairy, 555 02") < messages.index("Done after")
    sheet = openpyxl.load_workbook(tmp_path / "new.xlsx").worksheets[0]
    assert sheet.title == "Changes" and "555 02" in [cell for row in sheet.values for cell in row]
    page = (tmp_path / "new.html").read_text()
    assert page.index("What changed") < page.index("<svg")


def test_a_move_says_what_it_costs(islands):
    status, output, _ = islands("move", *DAY, "plan.csv", "Inn", "--to", "green")
    assert status == 0 and output.startswith("+40.0") and "1 vehicle more, nobody late" in output


def test_a_move_says_what_it_breaks(islands, saved):
    saved("id,capacity\nred,9\nblue,9\n", "fleet.csv")
    status, output, _ = islands("move", *DAY, "plan.csv", "Inn", "--to", "red")
    assert status == 1 and "it breaks a rule: capacity" in output


def test_moves_and_comparisons_in_python(tmp_path):
    problem = vi.read(tmp_path / "orders.csv", fleet=tmp_path / "fleet.csv", speed=60)
    old = vi.check(problem, tmp_path / "plan.csv")
    new = old.move("Inn", to="green")
    comparison = vi.compare(problem, old, new)
    assert [(row["id"], row["old_vehicle"], row["new_vehicle"]) for row in comparison.changes] == [
        ("Inn", "blue", "green")
    ]
    assert [totals["vehicles"] for totals in comparison.totals] == [2, 3]
    assert not comparison.is_within_noise
    assert vi.compare(problem, old, old).is_within_noise


def test_compare_sets_the_totals_side_by_side(islands, saved):
    saved(PLAN.replace("blue,Inn", "green,Inn"), "other.csv")
    status, output, _ = islands("compare", *DAY, "plan.csv", "other.csv")
    assert status == 0 and "higher by 40.00" in output and "green takes over" in output


def test_solve_does_without_a_vehicle(islands):
    _, output, _ = islands("solve", *DAY, "--without", "red", "--without", "blue", *QUICK, "--json")
    assert json.loads(output)["route_vehicles"] == ["green"]
    status, _, messages = islands("solve", *DAY, "--without", "pink")
    assert status == 2 and "pink" in messages


def test_a_route_stays_with_its_vehicle_among_identical_ones(islands, saved):
    saved(PLAN.replace("red", "green").replace("blue", "green"), "green.csv")
    _, output, _ = islands("solve", *DAY, "--initial", "green.csv", *QUICK, "--json")
    assert json.loads(output)["route_vehicles"] == ["green"]


def test_the_manual_s_examples_run(islands, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for line in examples("docs/replanning.md", "sh")[0].splitlines():
        status, _, messages = islands(*shlex.split(line)[1:])
        assert status == 0, messages
    names = {}
    exec(*examples("docs/replanning.md", "python"), names)
    assert names["noon"].changes
