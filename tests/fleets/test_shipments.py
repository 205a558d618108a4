"""Pickups and deliveries, from each kind of file to the report."""

import csv
from pathlib import Path

import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of
from vrptw_islands.driver.inputs.benchmarks.generator import generate

BRIEF = {"generations": 2, "islands": 1, "seed": 1}
TWO_ROWS = "id,x,y,demand,shipment,type\nDepot,0,0,,,\nA,0,3,6,S1,pickup\nB,4,3,-6,S1,Delivery\nC,4,0,2,,\n"
ONE_ROW = (
    "order_id,pickup_x,pickup_y,delivery_x,delivery_y,demand,Pickup window,DeliveryWindow,phone\n"
    "S1,0,3,4,3,6,0-50,10-90,555\nC,,,4,0,2,,,\n"
)
LI_LIM = "2\t9\t1\n0 0 0 0 0 99 0 0 0\n1 0 3 6 0 50 0 0 2\n2 4 3 -6 10 90 0 1 0\n"
SARTORI = (
    "NAME: tiny\nTYPE: PDPTW\nSIZE: 3\nCAPACITY: 9\nNODES\n0 41.1 2.1 0 0 99 0 0 0\n1 41.2 2.1 6 0 50 0 0 2\n"
    "2 41.2 2.2 -6 10 90 0 1 0\nEDGES\n0 3 9\n9 0 4\n5 9 0\nEOF\n"
)
VRPLIB = (
    "NAME: tiny\nTYPE: PDPTW\nDIMENSION: 3\nVEHICLES: 2\nCAPACITY: 9\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 3\n"
    "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 6 0 50 0 0 3\n3 -6 10 90 0 2 0\nDEPOT_SECTION\n1\n-1\nEOF\n"
)


@pytest.mark.parametrize("text", [LI_LIM, SARTORI, VRPLIB])
def test_the_benchmark_formats_are_told_by_their_content(saved, text):
    result = vi.solve(problem := vi.read(saved(text)), **BRIEF)
    assert (problem.needs.shipments, problem.needs.collect.ravel().tolist()) == (((1, 2),), [0, 6, -6])
    assert (result.stops, result.distance, problem.capacity, problem.due.tolist()) == ([[1, 2]], 12, 9, [99, 50, 90])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (LI_LIM.replace("0 1 0\n", "0 2 0\n"), "line 3: node 1 names 2 as its delivery"),
        (LI_LIM.replace("-6", "-5"), "line 4: .*unloads 5"),
        (LI_LIM.replace("50 0 0 2", "50 0 2"), "line 3: expected 9 values"),
        (SARTORI.replace("5 9 0\n", ""), "line 9: 3 nodes take 9 edges"),
        (TWO_ROWS.replace("S1,Delivery", "S2,Delivery"), "line 3: the shipment 'S1' has no delivery"),
        (TWO_ROWS.replace("2,,", "2,S1,pickup"), "line 5: .*second pickup"),
        (TWO_ROWS.replace("2,,", "2,S2,fetch"), "line 5: the type must be pickup or delivery"),
    ],
)
def test_a_broken_pair_is_refused_with_its_line(saved, text, says):
    with pytest.raises(vi.InputError, match=says):
        vi.read(saved(text), capacity=9)


def test_both_forms_of_a_table_give_the_same_plan(saved):
    two, one = vi.read(saved(TWO_ROWS), capacity=6), vi.read(saved(ONE_ROW), capacity=6, depot_at="0,0")
    assert (one.ids, one.due.tolist()[1:3], one.details["phone"][1:3]) == (
        ("Depot", "S1 pickup", "S1 delivery", "C"),
        [50, 90],
        ("555", "555"),
    )
    for problem in (two, one):  # with C's load still on board, the shipment would not fit
        assert (vi.solve(problem, **BRIEF).stops, warnings_of(problem)) == ([[3, 1, 2]], [])


def test_the_checker_names_a_parted_pair_and_the_report_links_a_whole_one(saved, tmp_path):
    problem = vi.read(saved(TWO_ROWS), capacity=9)
    assert "delivers to B before it has collected at A" in vi.check(problem, [["B", "A", "C"]]).faults[0]
    assert "does not deliver to B" in vi.check(problem, [["A"], ["B", "C"]]).faults[0]
    plan = vi.check(problem, [["A", "B", "C"]])
    assert [(row["activity"], row["load"]) for row in plan.schedule()][:3] == [
        ("start", 2),
        ("pickup", 8),
        ("delivery", 2),
    ]
    plan.save(tmp_path / "plan.html")
    assert all(
        part in (tmp_path / "plan.html").read_text()
        for part in ('class="shipment"', 'class="load"', "A (pickup for B)")
    )


def test_a_shipment_that_cannot_be_carried_is_left_out_whole_with_the_reason():
    rules = {"coordinates": [(0, 0), (0, 3), (4, 3)], "shipments": [(1, 2)], "ready": [0, 20, 0], "due": [99, 50, 22]}
    result = vi.solve(vi.Problem(**rules, allow_unserved=True), **BRIEF)
    assert [stop["reason"] for stop in result.unserved] == [
        "the load from 1 is not at 2 before 24, but that closes at 22"
    ] * 2


@pytest.mark.parametrize("seed", range(3))
def test_generated_pairs_can_all_be_served(saved, seed):
    problem = vi.read(saved(generate(60, "mixed", "short", seed, pairs=True)))
    assert vi.check(problem, problem.needs.shipments).feasible
    assert vi.solve(problem, **BRIEF).vehicles < 15


def test_new_york_s_pairs_are_found_by_their_names(data):
    problem = vi.read(data / "new_york/orders_pdp.csv", capacity=100, speed=25, depot_at=(40.75, -73.98))
    assert (len(problem.needs.shipments), problem.needs.collect.any()) == (problem.customers // 2, True)


@pytest.mark.slow
def test_the_record_plans_are_feasible_at_their_records(data):
    with (data / "best_known_fleets.csv").open() as file:
        known = {row["instance"]: row for row in csv.DictReader(file) if row["vehicles"]}
    plans = {data / "lilim1000" / path.name: path for path in (data / "lilim1000_records").glob("*.txt")}
    plans |= {path.with_suffix(".txt"): path for path in (data / "sartori").glob("*.sol")}
    for instance, path in plans.items():
        plan, row = vi.check(vi.read(instance), path), known[instance.stem]
        assert (plan.faults, plan.vehicles, plan.distance) == (
            [],
            int(row["vehicles"]),
            pytest.approx(float(row["cost"]), abs=0.01),
        )
    assert len(plans) > 80


def test_our_own_record_plan_is_feasible_at_the_distance_that_the_docs_give(data):
    path = Path(__file__).parents[2] / "benchmarks" / "records" / "nyc-n200-5.sol"
    plan = vi.check(vi.read(data / "sartori" / "nyc-n200-5.txt"), path)
    assert (plan.faults, plan.vehicles, plan.distance) == ([], 5, 1178)


def test_ids_that_look_like_types_yield_to_the_column_of_types(saved):
    rows = [
        "id,x,y,shipment,type",
        "D,0,0,,",
        "p1,1,0,a,pickup",
        "d1,2,0,a,delivery",
        "p2,3,0,b,pickup",
        "d2,4,0,b,delivery",
    ]
    problem = vi.read(saved("\n".join(rows)))
    assert "type = 'type'" in problem.notes[0]
    assert not any(note.is_warning for note in problem.source.notes)
