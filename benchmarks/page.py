"""The planner's page with 1,000 stops, in a real browser: how long a plan takes to open, and a move to be priced."""

import json
import shutil
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.scale import write_fleet_problem
from benchmarks.serving import client, serving
from benchmarks.tables import head, row

_STOPS, _OPENINGS, _MOVES = 1000, 5, 10
# Each gives the milliseconds until the frame after the one in which the selector is found.
_PAINTED = """async ([selector, began]) => {
  while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return Date.now() - began;
}"""

Times = defaultdict[str, list[float]]


def planned(url: str, folder: Path) -> str:
    *_, speed = write_fleet_problem(folder, _STOPS)
    files = {role: (f"{role}.csv", (folder / f"{role}.csv").read_bytes()) for role in ("orders", "fleet")}
    problem = client().post(f"{url}/v1/problems/files", {"options": json.dumps({"speed": speed})}, files=files).json()
    asked = {"problem": problem["id"], "time_limit": 5}
    return str(client().post(f"{url}/v1/plans", json=asked, params={"wait": 60}).json()["id"])


def seconds_until(page: Page, selector: str, began: float) -> float:
    return float(page.evaluate(_PAINTED, [selector, 1000 * began])) / 1000


def opened(browser: Browser, address: str) -> tuple[Page, float]:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.time()
    page.goto(address, wait_until="commit")
    return page, seconds_until(page, "#work.changeable #map .stop", began)


def move_stops(page: Page, times: Times) -> None:
    """From the timeline's first lanes, which are in view, to the next one."""
    for turn in range(_MOVES):
        lanes = page.locator(".lane[data-vehicle]")
        lanes.nth(turn % 3).locator("[data-stop]").last.hover(force=True)
        box = lanes.nth(turn % 3 + 1).locator(".swatch").bounding_box()
        assert box is not None
        page.mouse.down()
        began = time.time()
        page.mouse.move(box["x"] + 20, box["y"] + 5)
        times["A drag is priced"].append(seconds_until(page, "#ghost .answer", began))
        page.evaluate("document.getElementById('notices').replaceChildren()")
        began = time.time()
        page.mouse.up()
        times["The move is stored and drawn"].append(seconds_until(page, ".notice:not(.bad)", began))


def main() -> None:
    times: Times = defaultdict(list)
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder, browser = Path(temporary), playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with serving(folder / "data") as (url, _):
            plan = planned(url, folder)
        with serving(folder / "data") as (url, _):
            for _ in range(_OPENINGS):
                for earlier in browser.contexts:
                    earlier.close()
                page, seconds = opened(browser, f"{url}/#/plans/{plan}")
                times["The plan opens"].append(seconds)
            move_stops(page, times)
    head("", "The first time", "Median", "Slowest")
    for name, seconds_each in times.items():
        row(name, *(f"{each:.2f} s" for each in (seconds_each[0], median(seconds_each), max(seconds_each))))


if __name__ == "__main__":
    main()
