import json

import pytest

from tests.running import PATIENCE
from tests.service.page.tab import Tab
from tests.service.page.untidy_workbook import write_workbook

HARMLESS = ("Failed to load resource", "[DOM]")  # a refusal that the page handles, and advice on password managers
LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture
def open_tab(browser):
    """No page may fail, break its content policy, show an alert, or load anything but from `also` and its server."""
    contexts, mishaps = [], []

    def opened(server, place="", also=(), **options):
        contexts.append(browser.new_context(**{"viewport": LAPTOP, **options}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: mishaps.append(error))
        page.on("dialog", lambda dialog: (mishaps.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.text.startswith(HARMLESS) or mishaps.append(line.text))
        page.on("request", lambda asked: asked.url.startswith((server.url, *also)) or mishaps.append(asked.url))
        page.goto(f"{server.url}/{place}")
        return Tab(page, server)

    yield opened
    for context in contexts:
        context.close()
    assert not mishaps


@pytest.fixture(scope="package")
def planned_day(server, tmp_path_factory):
    workbook = write_workbook(tmp_path_factory.mktemp("day") / "tuesday.xlsx", bad_cell=20)
    options = {"allow_unserved": True, "columns": {"service": "Handling"}}
    asked = {"problem": server.upload(json.dumps(options), orders=workbook)["id"], "time_limit": 1}
    return server.post("/v1/plans", asked, params={"wait": PATIENCE})


@pytest.fixture
def day(server, planned_day, request):
    """A copy for one test, under its name."""
    return server.post(f"/v1/plans/{planned_day['id']}/copies", {"name": request.node.name})


@pytest.fixture
def tab(server, day, open_tab):
    opened = open_tab(server, f"#/plans/{day['id']}")
    opened.until_planned()
    return opened
