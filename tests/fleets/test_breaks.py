"""A long day takes its break, however it is timed."""

import json
import math

import pytest

import vrptw_islands as vi

BRIEF = {"generations": 1, "islands": 1, "seed": 1}


def day(km, shift="06:00-22:00", window="", fleet=None, **options):
    """There and back at a km a minute, with wages of 30 an hour."""
    orders = [
        {"id": "Depot", "x": 0, "y": 0, "window": "00:01-23:59"},
        {"id": "Port", "x": km, "y": 0, "window": window},
    ]
    lorry = {"id": "lorry", "shift": shift, "time_cost": 30, "break": 45, "break_window": "11:30-13:30"}
    return vi.read(orders, fleet=[lorry | (fleet or {})], speed=60, **options)


def times_of(plan):
    """Its departure, and when its break begins."""
    rows = plan.schedule()
    return rows[0]["departure"][:5], next((row["break start"][:5] for row in rows if row["break start"]), None)


@pytest.mark.parametrize(
    ("problem", "paid_minutes"),
    [
        (day(180), 360),
        (day(181), 362 + 45),
        (day(181, break_after="7h"), 362),
        (day(181, break_after=math.inf), 362),
        (day(100, break_after="3:00"), 200 + 45),
        (day(100, break_after="7h", fleet={"break_after": "3 h"}), 200 + 45),
        (day(200, shift="14:00-22:00"), 400),  # the window is not within this shift, so there is no default
    ],
)
def test_a_route_that_is_longer_than_break_after_takes_its_break(problem, paid_minutes):
    result = vi.solve(problem, **BRIEF)
    assert (result.cost - result.distance, result.remarks) == (pytest.approx(paid_minutes / 2), [])


def test_there_is_no_default_where_the_unit_is_unknown():
    van = vi.Vehicle("van", time_cost=1, break_length=45, break_window=(300, 400))
    assert vi.solve(vi.Problem(coordinates=[(0, 0), (250, 0)], fleet=[van]), **BRIEF).cost == 1000


def test_a_late_shift_with_a_stated_limit_has_no_long_routes():
    assert vi.check(day(200, shift="14:00-22:00", break_after="6h"), [["Port"]]).faults == [
        "break: vehicle lorry has no time for its break"
    ]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [(day(240, shift="04:00-22:00"), ("05:30", "11:30")), (day(240, shift="10:45-22:00"), ("10:45", "13:30"))],
)
def test_the_schedule_avoids_a_long_stretch_where_that_costs_nothing(problem, expected):
    plan = vi.check(problem, [["Port"]])
    assert (times_of(plan), plan.cost - plan.distance, plan.notes) == (expected, 262.5, [])


def test_a_stretch_that_stays_too_long_gets_a_warning():
    result = vi.solve(day(250, window="17:30-18:00"), **BRIEF)
    assert times_of(result) == ("12:35", "13:30")
    assert result.notes == [
        "Note: vehicle lorry works from 14:15 to 21:40 without a break, which is longer than its break_after of 6 h."
    ]


def test_leaving_early_does_not_stretch_a_day_that_has_no_break():
    assert times_of(vi.check(day(30, shift="03:00-22:00", window="10:00-10:30"), [["Port"]], depart="early")) == (
        "04:30",
        None,
    )


def test_break_after_is_never_dropped_in_silence():
    with pytest.raises(vi.InputError, match="no vehicle has a break"):
        vi.Problem(coordinates=[(0, 0), (9, 0)], break_after=60)
    fleet = [vi.Vehicle("van", break_length=5, break_window=(10, 20), fixed_cost=99), vi.Vehicle("bike")]
    result = vi.solve(vi.Problem(coordinates=[(0, 0), (40, 0)], fleet=fleet, break_after=60), **BRIEF)
    assert "vehicle bike works from 0 to 80 without a break" in result.notes[0]
    assert any("For hours, write 6 h" in note for note in day(9, fleet={"break_after": 6}).notes)


def test_break_after_is_stored(tmp_path):
    cost = vi.solve(day(181, break_after=math.inf), run_dir=tmp_path, **BRIEF).cost
    assert vi.resume(tmp_path).cost == cost


def test_the_case_of_the_long_day(data, islands):
    folder = data.parent / "day_cases"
    given = (folder / "long_day.csv", "--fleet", folder / "long_day_fleet.csv", "--speed", 60)
    assert json.loads(islands("solve", *given, "--islands", 1, "--generations", 1, "--json")[1])["cost"] == 684.5


@pytest.mark.parametrize("depart", ["early", "late"])
def test_a_route_that_is_late_anyway_keeps_its_break(depart):
    plan = vi.check(day(240, window="06:00-09:00"), [["Port"]], depart=depart)
    assert plan.faults == ["time window: vehicle lorry reaches customer Port at 10:00, but it closes at 09:00"]
    assert (times_of(plan), plan.cost - plan.distance) == (("06:00", "13:30"), 262.5)


def test_a_late_route_that_has_no_time_for_its_break_is_told_both():
    plan = vi.check(day(200, shift="14:00-22:00", window="14:00-15:00", break_after="6h"), [["Port"]])
    assert [fault.split(":")[0] for fault in plan.faults] == ["time window", "break"]
