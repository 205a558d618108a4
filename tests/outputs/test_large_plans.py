"""Outputs of a plan that is too large to show whole."""

import csv

import pytest

import vrptw_islands as vi
from tests.large.problems import scattered
from vrptw_islands.driver.outputs.terminal import print_vehicles


def large_plan(customers=8000, left_out=0):
    problem = scattered(customers, capacity=30)
    return vi.check(problem, [list(range(first, first + 10)) for first in range(1, customers - left_out, 10)])


def test_the_table_at_a_terminal_says_what_it_leaves_out(capsys):
    print_vehicles(large_plan(), is_saved=True)
    assert capsys.readouterr().out.endswith("These are the first 500 of 800 vehicles.\n")


def test_the_schedule_and_the_picture_have_every_stop(tmp_path):
    plan = large_plan()
    plan.save(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open() as file:
        assert len({row["id"] for row in csv.DictReader(file)}) == 8001
    assert sum(map(len, plan.plot().axes[0].collections[0].get_segments())) == 8000


def test_a_workbook_that_cannot_hold_the_plan_is_refused_before_the_search(islands, monkeypatch):
    assert islands("generate", "--customers", 50_001, "--out", "big.txt")[0] == 0
    monkeypatch.setattr("vrptw_islands.driver.runs.run.Run.start", lambda _: pytest.fail("it searches"))
    status, _, said = islands("solve", "big.txt", "--out", "plan.xlsx")
    assert status == 2
    assert "plan.xlsx: a workbook has a sheet for each vehicle, and takes at most 50,000 customers" in said
