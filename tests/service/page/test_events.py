import openpyxl
import pytest
from playwright.sync_api import expect

from tests.service.page.untidy_workbook import ORDERS

pytestmark = pytest.mark.slow

MORE = "Order no;Customer;Latitude;Longitude;Weight (kg);Roll cages\nSO-201;School;52,09;5,11;30;0,5\n"


def replan(tab):
    before = tab.plan_id
    tab.field("Search for").select_option("2")
    tab.press("Replan")
    tab.until_planned(but_not=before)


def test_a_vehicle_is_taken_out_before_the_day_and_orders_come_and_go(tab, tmp_path):
    vehicle, stops = next(iter(tab.routes().items()))
    tab.vehicle(vehicle).click()
    tab.press("Take out…")
    tab.field("Cancel an order").select_option(stops[0])
    (tmp_path / "more.csv").write_text(MORE)
    tab.find("input[name=added]").set_input_files(tmp_path / "more.csv")
    expect(tab.find("dialog")).to_contain_text("1 order from more.csv")
    tab.press("Type an order")
    for header, text in {"Order no": "SO-202", "Latitude": "north", "Longitude": "5.2", "Weight (kg)": "8"}.items():
        tab.field(header).fill(text)
    tab.press("Replan")
    expect(tab.find("dialog .banner")).to_contain_text("north")
    tab.field("Latitude").fill("52.1")
    replan(tab)

    served = [stop for route in tab.routes().values() for stop in route]
    assert vehicle not in tab.routes() and stops[0] not in served and {"SO-201", "SO-202"} <= set(served)
    expect(tab.figure("served")).to_have_text(str(ORDERS))
    expect(tab.vehicle(vehicle)).to_contain_text("out")
    expect(tab.find("#changes")).to_contain_text(stops[1])
    tab.press("Compare…")
    tab.press("Compare")
    expect(tab.find("#totals")).to_contain_text(f"{vehicle} is out")
    expect(tab.page.get_by_role("row", name="SO-202")).to_contain_text("Not served")


def test_hidden_rows_among_added_orders_are_named(tab, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Order no", "Latitude", "Longitude"], ["SO-201", 52.09, 5.11], ["SO-202", 52.1, 5.2]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "more.xlsx")
    tab.vehicle(next(iter(tab.routes()))).click()
    tab.press("Take out…")
    tab.find("input[name=added]").set_input_files(tmp_path / "more.xlsx")
    expect(tab.find("dialog .chosen .warn")).to_contain_text("more.xlsx, sheet Sheet has hidden rows")


def test_what_is_done_by_now_stays_and_cannot_be_dragged(tab):
    view = tab.server.get(f"/v1/plans/{tab.plan_id}/view")
    used = [vehicle for vehicle in view["vehicles"] if vehicle["route"]]
    calls = [(call["time"], call["id"], each["name"]) for each in used for call in each["route"]["calls"][1:-1]]
    now, done, vehicle = sorted(calls)[1]
    tab.vehicle(vehicle).click()
    tab.press("Is late…")
    tab.field("Minutes late").fill("20")
    tab.field("Time now").fill(now)
    replan(tab)
    expect(tab.figure("replanned at")).to_have_text(now)
    tab.pick(done)
    expect(tab.find("#stop-card")).to_contain_text("It is done")
    tab.hold_over(tab.stop(done), tab.find(".lane .swatch").last)
    assert tab.find("#ghost").count() == 0
    tab.page.mouse.up()

    before = tab.plan_id
    tab.press("Solve again…")
    tab.field("Search for").select_option("2")
    tab.press("Solve")
    tab.until_planned(but_not=before)
    expect(tab.figure("replanned at")).to_have_text(now)
    assert done in tab.routes()[vehicle]


def test_events_win_over_pins(tab):
    (broken, _), (_, [cancelled, *_]) = list(tab.routes().items())[:2]
    pins = {"routes": [broken], "stops": [cancelled]}
    assert tab.server.ask("PATCH", f"/v1/plans/{tab.plan_id}", json={"pins": pins}).ok
    tab.press("Replan…")
    tab.field("Take a vehicle out").select_option(broken)
    tab.field("Cancel an order").select_option(cancelled)
    replan(tab)
    tab.press("Replan…")
    replan(tab)
    assert broken not in tab.routes()
    expect(tab.figure("served")).to_have_text(str(ORDERS - 2))
    expect(tab.figure("left out")).to_have_text("1")
