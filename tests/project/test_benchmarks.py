import re
import shlex

import pytest

from benchmarks.__main__ import PAGE, ROOT, NotMeasuredError, with_table
from benchmarks.sections import SECTIONS


def test_the_page_has_a_place_for_each_section_and_for_no_other():
    marks = re.findall(r"^<!-- (\w+) -->$", PAGE.read_text(), re.MULTILINE)
    assert sorted(marks[::2]) == sorted(section.name for section in SECTIONS)
    assert set(marks[1::2]) == {"end"}


def test_each_section_names_a_module_and_all_fit_in_two_and_a_half_hours():
    assert all((ROOT / "benchmarks" / f"{shlex.split(each.command)[0]}.py").exists() for each in SECTIONS)
    assert sum(section.minutes for section in SECTIONS) <= 150


def test_a_table_replaces_only_its_own():
    page = "A\n<!-- one -->\nold\n<!-- end -->\nB\n<!-- two -->\nold\n<!-- end -->\nC\n"
    assert with_table(page, "one", "new") == page.replace("old", "new", 1)
    with pytest.raises(NotMeasuredError):
        with_table(page, "three", "new")
