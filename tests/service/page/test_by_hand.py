import re

import pytest
from playwright.sync_api import expect

from tests.service.page.tab import point_in
from tests.service.page.untidy_workbook import MARKUP, TOO_HEAVY

pytestmark = pytest.mark.slow

A_PRICE = re.compile(r"[+-][\d.]+ km, [+-][\d.]+, ")


def two_routes(tab):
    """The longest, each with its vehicle."""
    return sorted(tab.routes().items(), key=lambda pair: -len(pair[1]))[:2]


def test_the_search_the_map_the_timeline_and_the_lists_pick_each_other_out(tab):
    tab.pick("cafe brug")
    for panel in ("#map", "#timeline", "#route"):
        expect(tab.find(f"{panel} .marked")).to_have_attribute("data-stop", "SO-112")
    expect(tab.find("#stop-card")).to_contain_text("030 555 0112")
    tab.stop("SO-103").click()
    expect(tab.find("#stop-card h2")).to_have_text(f"SO-103 · {MARKUP}")
    assert tab.find("img").count() == 0
    tab.page.keyboard.press("Escape")
    tab.page.mouse.click(*point_in(tab.stop("SO-112", "#map")))
    expect(tab.find("#timeline .marked")).to_have_attribute("data-stop", "SO-112")
    tab.pick("nobody")
    expect(tab.find("#found")).to_have_text("No order has those words.")


def test_a_drag_is_priced_then_made_then_undone_and_redone(tab, day):
    (_, [stop, *_]), (other, its_stops) = two_routes(tab)
    tab.hold_over(tab.stop(stop), tab.stop(its_stops[1]), share=(0.1, 0.5))
    expect(tab.find("#ghost .answer")).to_have_text(A_PRICE)
    price = tab.find("#ghost .answer").inner_text()
    assert tab.server.get("/v1/plans", params={"parent": day["id"]}) == []
    tab.page.mouse.up()
    moved = tab.until_planned(but_not=day["id"])
    assert tab.routes()[other] == [its_stops[0], stop, *its_stops[1:]]
    expect(tab.find("#notices")).to_contain_text(price)

    tab.page.keyboard.press("Control+z")
    assert tab.until_planned(but_not=moved) == day["id"]
    expect(tab.stop(stop, f'.lane[data-vehicle="{other}"]')).to_have_count(0)
    tab.page.reload()
    tab.press("Redo")
    assert tab.until_planned(but_not=day["id"]) == moved


def test_a_drag_from_the_map_and_one_that_is_called_off(tab, day):
    (_, [stop, *_]), (other, _) = two_routes(tab)
    tab.hold_over(tab.stop(stop), tab.vehicle(other))
    tab.page.keyboard.press("Escape")
    tab.page.mouse.up()
    expect(tab.find("#ghost")).to_have_count(0)
    tab.pick(stop)
    tab.hold_over(tab.stop(stop, "#map"), tab.find(f'.lane[data-vehicle="{other}"] .swatch'))
    tab.page.mouse.up()
    tab.until_planned(but_not=day["id"])
    assert stop in tab.routes()[other] and len(tab.server.get("/v1/plans", params={"parent": day["id"]})) == 1


def test_a_move_by_keyboard_says_what_it_breaks(tab, day):
    (vehicle, stops), _ = two_routes(tab)
    tab.page.keyboard.press("/")
    tab.page.keyboard.type(f"{stops[0]}\n")
    tab.page.keyboard.press("ArrowDown")
    tab.page.keyboard.press("Alt+ArrowDown")
    nudged = tab.until_planned(but_not=day["id"])
    assert tab.routes()[vehicle][:3] == [stops[0], stops[2], stops[1]]

    tab.pick(TOO_HEAVY)
    tab.page.keyboard.press("m")
    tab.find("dialog select").first.select_option(vehicle)
    expect(tab.find("dialog .answer")).to_contain_text("it breaks a rule")
    tab.button("Move").press("Enter")
    tab.until_planned(but_not=nudged)
    expect(tab.figure("left out")).to_have_text("0")
    expect(tab.find("#faults")).to_contain_text(vehicle)


def test_pins_hold_when_the_rest_is_solved_again(tab, day):
    (first, stops), (_, others) = two_routes(tab)
    idle = tab.find(".vehicle.idle").first.get_attribute("data-vehicle")
    lonely = next(stop for stop in others if int(stop[3:]) % 9)  # which needs no skill
    tab.hold_over(tab.stop(lonely), tab.vehicle(idle))
    tab.page.mouse.up()
    moved = tab.until_planned(but_not=day["id"])
    tab.press("Pin")
    expect(tab.stop(lonely, "#route")).to_contain_text("pinned")
    tab.vehicle(first).click()
    tab.press("Pin route")
    expect(tab.vehicle(first)).to_contain_text("pinned")
    for key, count in (("Control+z", 0), ("Control+y", 1)):
        tab.page.keyboard.press(key)
        expect(tab.vehicle(first).get_by_text("pinned")).to_have_count(count)

    tab.press("Solve again…")
    tab.field("Search for").select_option("2")
    tab.press("Solve")
    tab.until_planned(but_not=moved)
    assert tab.routes()[first] == stops and lonely in tab.routes()[idle]
    assert tab.server.get(f"/v1/plans/{tab.plan_id}")["pins"] == {"stops": [lonely], "routes": [first]}


def test_a_finger_moves_a_stop_on_a_tablet(server, day, open_tab):
    tablet = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}
    tab = open_tab(server, f"#/plans/{day['id']}", **tablet)
    tab.until_planned()
    (first, [stop, *_]), (other, _) = two_routes(tab)
    tab.vehicle(first).tap()
    grip, lane = tab.stop(stop, "#route").locator(".grip"), tab.find(f'.lane[data-vehicle="{other}"] .swatch')
    grip.scroll_into_view_if_needed()
    screen = tab.page.context.new_cdp_session(tab.page)
    for kind, places in (("touchStart", [grip]), ("touchMove", [lane]), ("touchEnd", [])):
        points = [dict(zip("xy", point_in(place), strict=True)) for place in places]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    tab.until_planned(but_not=day["id"])
    assert stop in tab.routes()[other]
    assert tab.find("main").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_an_undo_leaves_another_tab_s_pin_alone(server, tab, day):
    (first, _), (second, _) = two_routes(tab)
    tab.vehicle(first).click()
    tab.press("Pin route")
    expect(tab.button("Undo")).to_be_enabled()
    server.ask("PATCH", f"/v1/plans/{day['id']}", json={"pins": {"routes": [first, second]}})
    expect(tab.vehicle(second)).to_contain_text("pinned")
    expect(tab.button("Undo")).to_be_disabled()
