"""The report in a real browser."""

import colorsys

import pytest
from matplotlib.colors import to_rgb

import vrptw_islands as vi
from tests.outputs.paper import letters_of, printed_pages
from tests.outputs.test_large_plans import large_plan
from tests.outputs.test_outputs import ODD_IDS, odd_result
from tests.outputs.untidy import untidy_plan
from vrptw_islands.driver.outputs.pictures.canvas import colour

ON_SCREEN = """(line) => {
    const {x, y} = line.getPointAtLength(0.25 * line.getTotalLength()).matrixTransform(line.getScreenCTM());
    return [x, y];
}"""


pytestmark = pytest.mark.slow


@pytest.fixture
def report(opened, tmp_path):
    result = odd_result()
    result.save(tmp_path / "report.html")
    return opened(tmp_path / "report.html"), result


@pytest.fixture
def saved_report(opened, tmp_path):
    def open_report(plan, **options):
        plan.save(tmp_path / "report.html")
        return opened(tmp_path / "report.html", **options)

    return open_report


def centre_of(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def picked(page):
    return page.locator("#vehicles .picked a").all_text_contents()


def scheduled(page):
    return page.locator("#schedule .id:visible").all_text_contents()


def test_a_click_on_the_map_picks_a_route_out(report):
    page, result = report
    page.mouse.click(*page.locator("#map .legs").nth(1).evaluate(ON_SCREEN))
    assert page.locator("#map .route.picked").get_attribute("data-vehicle") == "2"
    assert page.locator("#map .route").first.evaluate("(route) => getComputedStyle(route).opacity") != "1"
    assert scheduled(page) == ["depot", *result.routes[1], "depot"]
    assert page.locator("#timeline .track .window:visible").count() == len(result.routes[1])
    page.locator("#vehicles [data-vehicle='1']").click()
    assert scheduled(page) == ["depot", *result.routes[0], "depot"]
    page.keyboard.press("Escape")
    assert set(scheduled(page)) == set(ODD_IDS)


def test_the_map_zooms_at_the_pointer_and_a_drag_moves_it(report):
    page, _ = report
    line = page.locator("#map .legs").first
    (x, y), width = line.evaluate(ON_SCREEN), line.bounding_box()["width"]
    page.mouse.move(x, y)
    page.mouse.wheel(0, -400)
    page.wait_for_function("() => document.getElementById('map').viewBox.baseVal.height < 600")
    assert line.bounding_box()["width"] > 1.5 * width
    assert line.evaluate(ON_SCREEN) == pytest.approx([x, y], abs=2)
    page.mouse.down(), page.mouse.move(x + 40, y + 20), page.mouse.up()
    assert line.evaluate(ON_SCREEN) == pytest.approx([x + 40, y + 20], abs=2)
    assert page.locator(".picked").count() == 0
    page.get_by_text("Show all").click()
    assert line.evaluate(ON_SCREEN) == pytest.approx([x, y], abs=2)


def test_the_name_stays_text_and_the_convergence_shows(report):
    page, result = report
    assert page.locator("h1").text_content() == result.problem.name
    assert page.locator("#convergence img").evaluate("(image) => image.naturalWidth") > 0


def test_a_click_on_a_stop_picks_its_vehicle_though_another_s_line_crosses_it(saved_report):
    problem = vi.Problem(coordinates=[(0, 9), (5, 0), (0, 0), (10, 0)])
    page = saved_report(vi.check(problem, [[1], [2, 3]]))
    page.mouse.click(*centre_of(page.locator("#map [data-stop='1']")))
    assert (picked(page), page.locator("#schedule .marked .id").text_content()) == (["1"], "1")


def test_a_search_a_row_and_a_link_each_pick_a_vehicle(saved_report):
    page = saved_report(untidy_plan())
    page.fill("#search", "cafe NUMBER 17")
    assert picked(page) == ["Lorry / 2"]
    assert "vehicle Lorry / 2, stop 7" in page.locator("#found").text_content()
    page.reload()
    assert picked(page) == ["Lorry / 2"]
    page.get_by_text("Every vehicle").click()
    page.locator("#schedule [data-stop='2']").click()
    assert picked(page) == ["Van 1"]
    page.goto(page.url.partition("#")[0] + page.locator("#vehicles a").last.get_attribute("href"))
    assert picked(page) == ["Lorry / 2"]
    page.fill("#search", "nobody")
    assert page.locator("#found").text_content() == "No stop has that."


def test_a_stop_has_one_number_everywhere_after_a_reload_at_the_depot(saved_report):
    page = saved_report(untidy_plan())
    number = page.locator("#schedule [data-stop='8'] .no").text_content()
    assert number == "9"
    assert "stop 9," in page.locator("#map [data-stop='8'] title").text_content()
    assert page.locator("#timeline").get_by_text("9. SO-24008").count() == 1
    assert page.locator(".loading li[value='9'] .id").first.text_content() == "SO-24008"


def test_fingers_zoom_in_until_a_crowded_map_has_labels(saved_report):
    problem = vi.Problem(coordinates=[(stop % 30, stop // 30) for stop in range(900)])
    page = saved_report(vi.check(problem, [range(1, 450), range(450, 900)]), width=390, has_touch=True)
    page.locator("#map").scroll_into_view_if_needed()
    assert page.locator("#labels text").count() <= 1
    (x, y), fingers = centre_of(page.locator("#map")), page.context.new_cdp_session(page)
    for kind, gap in (("touchStart", 20), ("touchMove", 60), ("touchMove", 160)):
        points = [{"x": x + side * gap, "y": y, "id": side + 1} for side in (-1, 1)]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function("() => document.querySelectorAll('#labels text').length > 9")
    assert picked(page) == []


def test_a_broken_rule_is_whole_and_marked_at_its_vehicle_and_stop_on_paper_too(saved_report):
    plan = untidy_plan(is_broken=True)
    page = saved_report(plan)
    (late,) = (fault for fault in plan.faults if fault.startswith("time window"))
    assert page.locator("#schedule [data-stop='10'] .fault").text_content() == late
    assert page.locator("#map .broken").get_attribute("data-stop") == "10"
    assert page.locator("#vehicles tr:has(.bad) a").all_text_contents() == ["Van 1"]
    overview, *pages = printed_pages(page.pdf(format="A4"))
    assert all(letters_of(fault) in overview.letters for fault in plan.faults)
    assert letters_of(late) in next(each for each in pages if each.letters.startswith("VehicleVan1")).letters


def test_no_vehicle_is_red():
    hues = [colorsys.rgb_to_hls(*to_rgb(colour(vehicle)))[0] for vehicle in range(1, 200)]
    assert 0.08 < min(hues) < max(hues) < 0.85


def test_a_large_plan_is_drawn_whole_and_says_which_vehicles_it_lists(browser, tmp_path):
    large_plan(customers=14_000, left_out=6000).save(tmp_path / "report.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "report.html").as_uri())
    said = " ".join(page.locator("#overview p").text_content().split())
    assert "only the first 500 of its 800 vehicles" in said
    assert "only the first 5,000 are listed" in said
    assert page.locator("#overview img").evaluate("(picture) => picture.naturalWidth") > 1000
    assert page.locator("#faults li").last.text_content() == "And 1,000 more."
    page.locator("#vehicles a").nth(1).click()
    assert scheduled(page) == ["0", *map(str, range(11, 21)), "0"]
    page.close()
