import signal
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.inputs.roads.conftest import free_port
from tests.service.page.untidy_workbook import MARKUP
from tests.service.serving import serving

pytestmark = pytest.mark.slow

TOKEN = "a long secret"


def nudge_first_stop(tab):
    before = tab.until_planned()
    tab.pick(max(tab.routes().values(), key=len)[0])
    tab.page.keyboard.press("Alt+ArrowDown")
    return tab.until_planned(but_not=before)


def test_plans_are_listed_named_copied_compared_and_deleted(tab, day):
    moved = nudge_first_stop(tab)
    tab.press(day["name"])
    tab.type_in("dialog input", MARKUP)
    expect(tab.find("h1")).to_have_text(MARKUP)
    tab.find('header a[href="#/"]').click()
    row = tab.find(f'tr:has(a[href$="{moved}"])')
    expect(row).to_contain_text("2 versions")
    row.get_by_role("button", name="Copy").click()
    tab.type_in("dialog input", "Plan B")
    for name in (MARKUP, "Plan B"):
        tab.field(f"Compare {name}").check()
    tab.press("Compare two")
    expect(tab.find("main")).to_contain_text("Both plans have the same cost.")
    tab.page.go_back()
    row.get_by_role("button", name="Delete").click()
    tab.press("Delete")
    expect(row).to_have_count(0)
    assert [tab.server.ask("GET", f"/v1/plans/{key}").status_code for key in (day["id"], moved)] == [404, 404]
    tab.page.get_by_role("link", name="Plan B").click()
    tab.until_planned()


def test_the_list_opens_a_plan_as_it_was_after_an_undo(tab, day):
    moved = nudge_first_stop(tab)
    tab.page.keyboard.press("Control+z")
    tab.until_planned(but_not=moved)
    tab.find('header a[href="#/"]').click()
    tab.page.get_by_role("link", name=day["name"]).click()
    assert tab.until_planned() == day["id"]


def test_two_tabs_hear_of_each_other(server, tab, day, open_tab):
    other = open_tab(server, f"#/plans/{day['id']}")
    other.press(day["name"])
    tab.press(day["name"])
    tab.type_in("dialog input", "Mine")
    expect(tab.find("h1")).to_have_text("Mine")
    other.type_in("dialog input", "No, mine")
    expect(other.find("dialog .banner")).to_contain_text("changed elsewhere")
    other.press("Cancel")

    moved = nudge_first_stop(tab)
    expect(other.find("#banners")).to_contain_text("1 newer version from another tab. Moved")
    other.press("Open it")
    assert other.until_planned(but_not=day["id"]) == moved
    server.ask("DELETE", f"/v1/plans/{moved}")
    expect(other.find("#banners")).to_contain_text("deleted")
    other.page.reload()
    expect(other.find("main")).to_contain_text("There is no plan")


def test_every_output_downloads(tab):
    tab.press("Download…")
    names = tab.find("#outputs b").all_inner_texts()
    offered = server_formats(tab.server)
    saved = [tab.download(name) for name in names]
    assert {each.suggested_filename.partition(".")[2] for each in saved} == offered
    assert all(each.path().stat().st_size > 50 for each in saved)


def server_formats(server):
    parameters = server.get("/openapi.json")["paths"]["/v1/plans/{plan}/outputs/{format}"]["get"]["parameters"]
    return set(next(each for each in parameters if each["name"] == "format")["schema"]["enum"])


@pytest.fixture
def tile_server():
    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        tiles.asked, tiles.url = [], f"http://127.0.0.1:{tiles.server_port}"
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        yield tiles
        tiles.shutdown()


def test_a_first_visit_with_a_token_and_tiles_and_then_a_restart(open_tab, tile_server, tmp_path):
    options = "--port", free_port(), "--workers", 1, "--tiles", tile_server.url + "/{z}/{x}/{y}.png"
    with serving(tmp_path, *options, "--tiles-credit", "© Our maps", token=TOKEN) as server:
        tab = open_tab(server, also=[tile_server.url])
        tab.type_in("dialog input", "a guess")
        expect(tab.find("dialog h2")).to_have_text("That token is wrong")
        tab.type_in("dialog input", TOKEN)
        expect(tab.find("main")).to_contain_text("There are no plans yet")
        tab.page.get_by_role("link", name="Try the example").click()
        tab.until_read()
        tab.type_in("[name=speed]", "")
        tab.press("Go to the rule")
        tab.type_in(":focus", "30")
        tab.field("Search for").select_option("300")
        tab.press("Plan routes")
        expect(tab.figure("served")).to_have_text("25")
        expect(tab.find(".credit")).to_have_text("© Our maps")
        server.end(signal.SIGTERM)
        expect(tab.find("#offline")).to_be_visible()
    # The depot's tile, at each zoom that could fit the window.
    assert {"/11/1052/675.png", "/12/2105/1351.png", "/13/4211/2702.png"} & set(tile_server.asked)

    with serving(tmp_path, *options, token=TOKEN):
        expect(tab.find("#offline")).to_be_hidden()
        tab.press("Go on searching")
        tab.press("Stop, it is good enough")
        nudge_first_stop(tab)
