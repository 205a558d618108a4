import csv

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.inputs.benchmarks.generator import generate
from vrptw_islands.driver.study.grid import NamedProblem
from vrptw_islands.driver.study.records import read_records, shipped_records


def read(path, objective="vehicles"):
    problem = vi.Problem(coordinates=[[0, 0], [1, 1]])
    found = read_records(path, [NamedProblem("Town", problem), NamedProblem("unknown", problem)], objective)
    return {name: (record.vehicles, record.distance) for name, record in found.items()}


@pytest.mark.parametrize(
    "text",
    [
        "instance,vehicles,distance\nother,1,2\ntown,4,1234.5\n",
        "\ufeffDistance;Instance;Vehicles;By\r\n1234,5;TOWN;4;me\r\n\r\n",
    ],
)
def test_records_are_found_by_name(saved, text):
    assert read(saved(text)) == {"Town": (4, 1234.5)}


@pytest.mark.parametrize(("ours", "theirs"), [("Go\u0308ttingen", "G\u00d6TTINGEN"), ("\u00e9vry", "e\u0301vry")])
def test_a_name_matches_however_its_accents_are_composed(saved, ours, theirs):
    named = NamedProblem(ours, vi.Problem(coordinates=[[0, 0], [1, 1]]))
    assert read_records(saved(f"instance,vehicles,distance\n{theirs},4,9\n"), [named], "vehicles")[ours].distance == 9


def test_a_record_holds_for_its_own_objective_alone(saved):
    assert read(saved("instance,vehicles,distance\ntown,4,9\n"), "distance") == {}
    assert read(saved("instance,distance\ntown,9\n"), "distance") == {"Town": (None, 9)}
    assert read(saved("instance,distance\ntown,9\n")) == {}


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ("town,4.5,9", "line 2.*whole number"),
        ("town,4,far", "line 2.*far"),
        ("town,4,0", "line 2.*above 0"),
        (",4,9", "line 2.*name is blank"),
        ("town,4", "line 2.*2 cells"),
        ("town,4,9\nTown,4,8", "line 3.*line 2"),
    ],
)
def test_a_bad_record_is_named_with_its_line(saved, rows, says):
    with pytest.raises(vi.InputError, match=f"mine.csv, {says}"):
        read(saved(f"instance,vehicles,distance\n{rows}\n", "mine.csv"))


def test_the_shipped_records_are_sintefs_and_go_by_the_data(data):
    with (data / "best_known.csv").open() as file:
        known = {row["instance"]: row for row in csv.DictReader(file)}
    paths = [path for folder in ("solomon", "gh200", "gh400", "gh1000") for path in (data / folder).glob("*.txt")]
    for path in paths:
        (record,) = shipped_records([NamedProblem("renamed", vi.read(path))], "vehicles").values()
        row = known[path.stem.lower()]
        assert (record.vehicles, record.distance) == (int(row["vehicles"]), float(row["distance"]))
    assert len(paths) == 236
    assert shipped_records([NamedProblem(paths[0].stem, vi.read(paths[0], capacity=12345))], "vehicles") == {}


def test_li_and_lim_s_records_are_shipped(data):
    with (data / "best_known_fleets.csv").open() as file:
        known = {row["instance"]: row for row in csv.DictReader(file) if row["set"] == "lilim"}
    paths = sorted(data.glob("lilim*0/*.txt"))[::10]
    for path in paths:
        (record,) = shipped_records([NamedProblem("renamed", vi.read(path))], "vehicles").values()
        assert (record.vehicles, record.distance) == (
            int(known[path.stem]["vehicles"]),
            round(float(known[path.stem]["cost"]), 2),
        )
    assert len(paths) > 20


@pytest.mark.parametrize(
    ("name", "customers", "pairs", "is_known"),
    [
        ("C1_6_1", 600, False, True),
        ("c1_6_1", 500, False, False),
        ("lc1_8_1", 820, True, True),
        ("lc1_8_1", 800, False, False),
    ],
)
def test_records_of_600_and_800_customers_go_by_name_size_and_kind(saved, name, customers, pairs, is_known):
    problem = vi.read(saved(generate(customers, "mixed", "short", 0, pairs)))
    assert bool(shipped_records([NamedProblem(name, problem)], "vehicles")) == is_known
