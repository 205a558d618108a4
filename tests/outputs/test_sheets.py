"""What the driver's sheet and the planner's summary say."""

from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

import vrptw_islands as vi
from tests.outputs.untidy import untidy_plan
from vrptw_islands.driver.outputs.workbooks.grids import PAGE_WIDTH

BRIEF = {"generations": 1, "islands": 1, "seed": 1}


@pytest.fixture
def sheets(tmp_path):
    def rows_by_title(plan, **options):
        plan.save(tmp_path / "plan.xlsx", **options)
        return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}

    return rows_by_title


def test_a_driver_s_sheet_has_the_driver_on_top_and_a_loading_list_for_each_trip(sheets, tmp_path):
    plan = untidy_plan()
    rows = sheets(plan)["Vehicle Van 1"]
    assert (rows[1][0], rows[3][:3]) == ("Driver A  ·  Plate: XX-101-X", ("Order", "Id", "Customer"))
    lists = [index for index, row in enumerate(rows) if str(row[0]).startswith("Loading list for trip")]
    assert [[row[0] for row in rows[first + 2 : first + 7]] for first in lists] == [[5, 4, 3, 2, 1], [11, 10, 9, 8, 7]]
    assert vi.check(plan.problem, tmp_path / "plan.xlsx").stops == plan.stops


def test_show_chooses_the_user_s_columns(sheets, tmp_path):
    header = sheets(untidy_plan(), show="phone, Customer")["Vehicle Van 1"][3]
    assert ("Phone" in header, "Customer" in header, "Notes" in header, "Details" in header) == (
        True,
        True,
        False,
        False,
    )
    untidy_plan().save(tmp_path / "report.html", show=["Phone"])
    assert "Gate code" not in (tmp_path / "report.html").read_text()
    with pytest.raises(vi.InputError, match=r"'Fone', which is no column\. Your columns are 'Address', "):
        sheets(untidy_plan(), show="Fone")


def test_the_summary_has_hours_and_how_full_each_vehicle_is_at_its_fullest(sheets):
    plan = untidy_plan()
    header, van = sheets(plan)["Summary"][3:5]
    shown = dict(zip(header, van, strict=True))
    assert (shown["Driver"], shown["Fullest"]) == ("Driver A", (60 + 70 + 80 + 90 + 100) / 500)
    assert shown["Hours"] == pytest.approx((shown["Is back"] - shown["Leaves"]).total_seconds() / 3600, abs=1 / 60)


@pytest.mark.parametrize(
    ("rules", "says"),
    [
        ({"capacity": 15}, "room was lacking"),
        ({"capacity": 20, "max_duration": 25}, "time was lacking"),
        ({"capacity": 20, "max_stops": 1}, "at their limit of stops"),
        ({"capacity": 10, "reload": True, "max_duration": 25}, "time was lacking"),
    ],
)
def test_an_order_that_is_left_out_has_its_columns_and_what_was_lacking(sheets, rules, says):
    places, details = [(0, 0), (10, 0), (-11, 0)], {"Customer": ["", "Bakery", "Kiosk"]}
    problem = vi.Problem(coordinates=places, demand=[0, 10, 10], vehicles=1, details=details, **rules)
    _, reason, customer, *_ = sheets(vi.solve(problem, allow_unserved=True, **BRIEF))["Left out"][4]
    assert (says in reason, customer) == (True, "Kiosk")


def test_a_plan_over_several_days_shows_dates(sheets, saved, tmp_path):
    orders = "id,x,y,ready,due\nDepot,0,0,2026-05-04 07:00,\nA,0,30,2026-05-08 09:25,2026-05-08 10:00\n"
    plan = vi.check(vi.read(saved(orders + "B,0,0,2026-05-05 08:00,2026-05-05 09:00"), speed=30), [["A", "B"]])
    assert plan.faults == [
        "time window: route 1 reaches customer B at Fri 8 May 10:25, but it closes at Tue 5 May 09:00"
    ]
    assert datetime(2026, 5, 8, 9, 25) in sheets(plan)["Vehicle 1"][5]
    assert (plan.schedule()[1]["start"], plan.schedule(full=True)[1]["date"]) == ("105:25:00", "2026-05-08")
    plan.save(tmp_path / "report.html")
    assert "Fri 8 May 09:25 to 10:00" in (tmp_path / "report.html").read_text()


def test_messages_have_units(saved):
    orders = saved("id,x,y,Weight (kg)\nDepot,0,0,\nA,0,100.68458,12.5")
    problem = vi.read(orders, speed=30, capacity=12.499, max_duration="6h", max_distance=200)
    assert vi.check(problem, [["A"]]).faults == [
        "capacity: route 1 carries 12.5 kg, but a vehicle holds 12.499 kg",
        "duration: route 1 takes 6 h 43 min, but its limit is 6 h",
        "distance: route 1 drives 201.37 km, but its limit is 200 km",
    ]


def test_a_long_link_in_the_notes_does_not_widen_what_is_printed(tmp_path):
    plan = untidy_plan()
    problem = plan.problem.amended(details=plan.problem.details | {"Link": ("https://example.org/" + "a1" * 50,) * 21})
    vi.check(problem, plan).save(tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Vehicle Van 1"]
    (printed,) = sheet[sheet.print_area.partition("!")[2]][:1]
    assert sum(sheet.column_dimensions[get_column_letter(cell.column)].width for cell in printed) <= PAGE_WIDTH + 1
