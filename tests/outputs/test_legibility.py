"""On a phone, on a desktop and on paper, no text is cut off or broken inside a word."""

import re
import shutil
import subprocess
import zipfile

import pytest

from tests.outputs.paper import printed_pages
from tests.outputs.untidy import DETAILS, untidy_plan

pytestmark = pytest.mark.slow

# A box that scrolls up and down hides nothing. One that is too narrow does.
MISHAPS = r"""() => {
    const found = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    if (document.documentElement.scrollWidth > innerWidth) found.push("the page is wider than the screen");
    while (texts.nextNode()) {
        const text = texts.currentNode, holder = text.parentElement;
        if (!holder.checkVisibility() || holder.closest("svg, script")) continue;
        for (const word of text.data.matchAll(/[\p{L}\p{N}]+/gu)) {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            if (new Set([...range.getClientRects()].map((line) => line.top)).size > 1) found.push(`broken: ${word}`);
            const { left, right } = range.getBoundingClientRect();
            for (let box = holder; box; box = box.parentElement) {
                const frame = box.getBoundingClientRect();
                const clips = getComputedStyle(box).overflowX !== "visible" || box.matches("html, td");
                if (clips && (left < frame.left - 1 || right > frame.right + 1)) found.push(`cut off: ${word}`);
            }
        }
    }
    return [...new Set(found)];
}"""
WORDS = {word for cells in DETAILS.values() for cell in cells[1:] for word in re.findall(r"\w+", cell)}


def lacking(pages):
    return WORDS - {part for page in pages for word in page.words for part in re.findall(r"\w+", word)}


@pytest.mark.parametrize(
    ("width", "media"), [(390, "screen"), (768, "screen"), (1130, "screen"), (1280, "screen"), (703, "print")]
)
def test_the_report(opened, tmp_path, width, media):
    untidy_plan(is_broken=True).save(tmp_path / "report.html")
    page = opened(tmp_path / "report.html", width)
    page.emulate_media(media=media)
    assert page.evaluate(MISHAPS) == []


def test_the_check_itself_sees_a_broken_word_and_one_that_is_cut_off(opened, saved):
    html = '<p style="width:9px;overflow-wrap:anywhere">Bakery<p style="width:9px;overflow:hidden">Kiosk'
    assert opened(saved(html, "bad.html")).evaluate(MISHAPS) == ["broken: Bakery", "cut off: Kiosk"]


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_printed_report_has_every_word_at_9_pt_and_each_vehicle_on_a_new_page(opened, tmp_path, paper):
    untidy_plan().save(tmp_path / "report.html")
    pages = printed_pages(opened(tmp_path / "report.html").pdf(format=paper))
    assert (lacking(pages), min(page.smallest_type for page in pages) >= 9) == (set(), True)
    assert sum(page.letters.startswith(("VehicleVan1", "VehicleLorry/2")) for page in pages) == 2


def test_a_phone_page_has_links_to_navigate_and_to_call(opened, tmp_path):
    untidy_plan().save(tmp_path / "drivers.zip")
    with zipfile.ZipFile(tmp_path / "drivers.zip") as pages:
        assert pages.namelist() == ["vehicle-Van-1-Driver-A.html", "vehicle-Lorry-2-Driver-B.html"]
        pages.extractall(tmp_path)
    page = opened(tmp_path / "vehicle-Van-1-Driver-A.html", 390)
    page.get_by_text("What to load").click()
    assert page.evaluate(MISHAPS) == []
    stop = page.locator("article", has_text="SO-24002")
    navigate, other_map, call = (link.get_attribute("href") for link in stop.get_by_role("link").all())
    assert (navigate.endswith("=52.040000,5.000000"), other_map[:4], call) == (True, "geo:", "tel:+31305550102")
    assert "<b>Ring</b> twice" in stop.text_content()


def test_the_workbook_as_libreoffice_prints_it(tmp_path):
    if shutil.which("soffice") is None:
        pytest.skip("needs LibreOffice on the PATH")
    untidy_plan(is_broken=True).save(tmp_path / "plan.xlsx")
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to", "pdf"]
    subprocess.run([*command, "plan.xlsx"], cwd=tmp_path, check=True, capture_output=True, timeout=300)
    pages = printed_pages((tmp_path / "plan.pdf").read_bytes())
    assert (lacking(pages), min(page.smallest_type for page in pages) >= 9) == (set(), True)
    assert not any(page.has_overprints or "###" in page.letters for page in pages)
