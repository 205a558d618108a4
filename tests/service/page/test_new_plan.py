import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.project.test_docs import ROOT
from tests.service.page.untidy_workbook import BAD_CELL, BAD_ROW, MARKUP, ORDERS, TOO_HEAVY, write_workbook

pytestmark = pytest.mark.slow


def upload(tab, path, role="orders"):
    tab.find(f"input[name={role}]").set_input_files(path)
    tab.until_read()


def test_from_an_untidy_workbook_to_the_drivers_sheets_and_the_next_day(server, open_tab, tmp_path):
    tab = open_tab(server, "#/new")
    upload(tab, write_workbook(tmp_path / "tuesday.xlsx"))
    expect(tab.find("#verdict")).to_contain_text(f"row {BAD_ROW}")
    expect(tab.button("Plan routes")).to_be_disabled()
    tab.press("Mend it")
    expect(tab.find(":focus")).to_have_value(BAD_CELL)
    tab.type_in(":focus", "20")
    expect(tab.find("#verdict")).to_contain_text(f"Customers: {ORDERS}. Depots: 1. Vehicles: 5.")

    expect(tab.column("Latitude")).to_have_value("lat")
    expect(tab.column("Usual driver")).to_have_value("")
    expect(tab.find("#remarks")).to_contain_text("'Usual driver' names vehicles, but is NOT USED")
    for header, field in (("Usual driver", "pin"), ("Handling", "service")):
        tab.column(header).select_option(field)
        tab.until_read()
    expect(tab.find("#remarks")).not_to_contain_text("NOT USED")
    tab.type_in("[name=speed]", "35")
    tab.type_in("[name=max_stops]", "11")
    tab.field("Goal").select_option("distance")
    tab.field("Search for").select_option("300")
    tab.press("Plan routes")

    expect(tab.figure("served")).to_have_text(str(ORDERS - 1))
    tab.press("Stop, it is good enough")
    plan = server.get(f"/v1/plans/{tab.until_planned()}")
    assert (plan["name"], plan["status"], plan["objective"]) == ("tuesday", "stopped", "distance")
    assert {"SO-105", "SO-106"} <= set(tab.routes()["Van 2"]) and max(map(len, tab.routes().values())) <= 11
    expect(tab.stop(TOO_HEAVY, "#left-out")).to_contain_text("9000")
    tab.press("Download…")
    saved = tab.download("Workbook")
    book = openpyxl.load_workbook(io.BytesIO(saved.path().read_bytes()))
    assert saved.suggested_filename == "tuesday.xlsx"
    assert all(any(vehicle in title for title in book.sheetnames) for vehicle in tab.routes())
    assert any(MARKUP in str(cell) for sheet in book for row in sheet.values for cell in row)
    tab.press("Close")

    tab.page.get_by_role("link", name="Input and rules").click()
    expect(tab.find("#cells")).to_contain_text("1 cell changed")
    expect(tab.column("Usual driver")).to_have_value("pin")
    tab.page.goto(f"{server.url}/#/new")
    expect(tab.find("#verdict")).to_have_text("Choose your orders to begin.")
    upload(tab, write_workbook(tmp_path / "wednesday.xlsx", bad_cell=25))
    expect(tab.column("Usual driver")).to_have_value("pin")
    expect(tab.find("[name=speed]")).to_have_value("35")
    expect(tab.find("#cells")).not_to_contain_text("changed")
    tab.press("Forget my choices")
    expect(tab.column("Usual driver")).to_have_value("")


def test_a_row_and_a_load_can_be_left_out(server, open_tab, tmp_path):
    tab = open_tab(server, "#/new")
    upload(tab, write_workbook(tmp_path / "tuesday.xlsx"))
    tab.find(".faulty").get_by_role("button", name="Leave out").click()
    expect(tab.find("#verdict")).to_contain_text(f"Customers: {ORDERS - 1}.")
    expect(tab.find("#verdict")).to_contain_text("several loads")
    tab.column("Roll cages").select_option("")
    tab.until_read()
    expect(tab.find("#verdict")).not_to_contain_text("several loads")
    expect(tab.column("Roll cages").locator(":checked")).to_have_text("Left out")


def test_a_bad_rule_and_a_file_that_is_no_table_are_explained(server, open_tab, tmp_path):
    tab = open_tab(server, "#/new/example")
    tab.until_read()
    tab.type_in("[name=traffic]", "mornings")
    expect(tab.find("#verdict .bad")).to_contain_text("mornings")
    tab.type_in("[name=traffic]", "07:00-09:00=1.5")
    expect(tab.find("#verdict .good")).to_contain_text("traffic")
    (tmp_path / "photo.xlsx").write_bytes(b"\x89PNG\x00\x01")
    upload(tab, tmp_path / "photo.xlsx")
    expect(tab.find("#verdict .bad")).to_contain_text("photo.xlsx")
    expect(tab.button("Plan routes")).to_be_disabled()


def test_the_template_is_read_as_it_is(server, open_tab, tmp_path):
    tab = open_tab(server, "#/new")
    tab.download("fill in the template").save_as(tmp_path / "template.xlsx")
    upload(tab, tmp_path / "template.xlsx")
    expect(tab.button("Plan routes")).to_be_enabled()


@pytest.mark.parametrize("name", ["day.csv", "fleet.csv"])
def test_the_example_is_the_manual_s(server, name):
    assert server.ask("GET", f"/v1/examples/{name}").content == (ROOT / "examples" / name).read_bytes()


def test_with_no_plan_it_says_why_and_leads_back_to_the_rules(server, open_tab, tmp_path):
    tab = open_tab(server, "#/new")
    upload(tab, write_workbook(tmp_path / "tuesday.xlsx", bad_cell=20))
    tab.field("Allow unserved").uncheck()
    tab.press("Plan routes")
    expect(tab.find("#banners")).to_contain_text(TOO_HEAVY)
    expect(tab.find("#banners")).to_contain_text("“Allow unserved” plans for the others")
    tab.page.get_by_role("link", name="Change the input or the rules").click()
    expect(tab.field("Allow unserved")).not_to_be_checked()
