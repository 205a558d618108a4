"""The report in a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

import vrptw_islands as vi
from tests.outputs.test_large_plans import large_plan
from tests.outputs.test_outputs import ODD_IDS, odd_result

ON_SCREEN = """(line) => {
    const {x, y} = line.getPointAtLength(0.1 * line.getTotalLength()).matrixTransform(line.getScreenCTM());
    return [x, y];
}"""


pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--host-resolver-rules=MAP * ~NOTFOUND"])


@pytest.fixture
def report(browser, tmp_path):
    """The page, offline, and its result. It may neither fail nor load anything."""
    result, path, mishaps = odd_result(), tmp_path / "report.html", []
    result.save(path)
    page = browser.new_page(offline=True, viewport={"width": 1280, "height": 900})
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda mishap: mishaps.append(mishap))
    page.on("request", lambda request: request.url == path.as_uri() or mishaps.append(request))
    page.goto(path.as_uri())
    yield page, result
    page.close()
    assert not mishaps


def scheduled(page):
    return page.locator("#schedule td.id:visible").all_text_contents()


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


def test_in_print_each_vehicle_has_one_page_however_long_its_list(browser, tmp_path):
    places = [[stop % 9, stop // 9] for stop in range(61)]
    problem = vi.Problem(coordinates=places, details={"Address": [f"{stop} Long Street, Town" for stop in range(61)]})
    vi.check(problem, [range(1, 3), range(3, 15), range(15, 61)]).save(path := tmp_path / "report.html")
    page = browser.new_page(offline=True)
    page.goto(path.as_uri())
    assert page.locator(".page:visible").count() == 0
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1 + 3


def test_a_large_plan_is_drawn_whole_and_says_which_vehicles_it_lists(browser, tmp_path):
    large_plan(customers=14_000, left_out=6000).save(tmp_path / "report.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "report.html").as_uri())
    said = " ".join(page.locator("#overview p").text_content().split())
    assert "only the first 500 of its 800 vehicles" in said
    assert "only the first 5,000 are listed" in said
    assert page.locator("#overview img").evaluate("(picture) => picture.naturalWidth") > 1000
    assert page.locator("#faults li").last.text_content() == "And 1,000 more."
    page.locator("#vehicles button").nth(1).click()
    assert scheduled(page) == ["0", *map(str, range(11, 21)), "0"]
    page.close()
