import pytest


@pytest.fixture
def opened(browser):
    """Opens a file, offline. Its page may neither fail nor load anything."""
    pages, mishaps = [], []

    def open_page(path, width=1280, **options):
        page = browser.new_page(offline=True, viewport={"width": width, "height": 900}, **options)
        for event in ("pageerror", "console", "dialog"):
            page.on(event, lambda mishap: mishaps.append(mishap))
        page.on("request", lambda request: request.url.startswith(path.as_uri()) or mishaps.append(request))
        page.goto(path.as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not mishaps
