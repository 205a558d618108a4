"""One tab of a browser, worked as a dispatcher would."""

from playwright.sync_api import expect

_PATIENCE_MILLISECONDS = 60_000
expect.set_options(timeout=_PATIENCE_MILLISECONDS)


class Tab:
    def __init__(self, page, server):
        self.page, self.server = page, server
        self.find, self.field = page.locator, page.get_by_label
        page.set_default_timeout(_PATIENCE_MILLISECONDS)

    def button(self, name):
        scope = self.find("dialog") if self.find("dialog").count() else self.page
        return scope.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def type_in(self, selector, text):
        self.find(selector).fill(text)
        self.find(selector).press("Enter")

    def column(self, header, role="orders"):
        return self.find(f"#columns [data-role={role}]").get_by_label(header, exact=True)

    def until_read(self):
        self.find("#verdict :is(.good, .bad)").wait_for()

    def until_planned(self, but_not=None):
        """Returns the id of the plan that can then be changed."""
        self.page.wait_for_url(lambda url: "#/plans/" in url and not url.endswith(f"/{but_not}"))
        self.find("body:not(.busy) #work.changeable").wait_for()
        return self.plan_id

    @property
    def plan_id(self):
        return self.page.url.rpartition("/")[2]

    def routes(self):
        """As the server has them for the open plan, by vehicle."""
        vehicles = self.server.get(f"/v1/plans/{self.plan_id}/view")["vehicles"]
        used = (vehicle for vehicle in vehicles if vehicle["route"])
        return {each["name"]: [call["id"] for call in each["route"]["calls"] if call["is_order"]] for each in used}

    def figure(self, name):
        return self.find(f'[data-figure="{name}"] dd')

    def vehicle(self, name):
        return self.find(f'.vehicle[data-vehicle="{name}"]')

    def stop(self, name, within="#timeline"):
        return self.find(f'{within} [data-stop="{name}"]')

    def pick(self, words):
        self.type_in("#search", words)

    def hold_over(self, source, target, share=(0.5, 0.5)):
        """Drags with the mouse, and does not let go yet."""
        self.page.mouse.move(*point_in(source))
        self.page.mouse.down()
        self.page.mouse.move(*point_in(target, share), steps=4)

    def download(self, name):
        with self.page.expect_download() as saving:
            self.page.get_by_text(name, exact=True).click()
        return saving.value


def point_in(element, share=(0.5, 0.5)):
    box = element.evaluate("element => element.getBoundingClientRect().toJSON()")
    return box["x"] + share[0] * box["width"], box["y"] + share[1] * box["height"]
