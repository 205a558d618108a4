import json
from dataclasses import fields

import numpy as np
import pytest

import vrptw_islands as vi
from tests.day.truth import random_day_problem
from tests.fleets.test_optimum import random_fleet_problem
from tests.project.test_docs import ROOT, examples
from tests.vroom.requests import random_request
from vrptw_islands.driver.inputs.problem_json.form import VehicleForm

SMALL = {"format_version": 1, "stops": [{"id": "Yard", "x": 0, "y": 0}, {"id": "Mill", "x": 3, "y": 4}]}


def comparable(value):
    if isinstance(value, np.ndarray):
        return np.nan_to_num(value, nan=-1.0).tolist()
    if isinstance(value, dict):
        return {key: comparable(each) for key, each in value.items()}
    return list(map(comparable, value)) if isinstance(value, tuple | list) else value


def rules_of(problem):
    parts = (problem.stops, problem.needs, problem.fleet, problem.travel, problem.units, problem.day)
    found = {each.name: getattr(part, each.name) for part in parts for each in fields(part)}
    found["places"] = found["places"][:, None] == found["places"]
    found["traffic"] = found["traffic"].periods
    del found["past"], found["load_units"], found["balance_slack"]
    return comparable(found) | {"depart": problem.depart, "objective": problem.default_objective}


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_comes_back(saved, seed):
    for problem in (
        random_fleet_problem(seed, 8, optional=seed % 2),
        random_day_problem(seed, 8, optional=seed % 2, is_wild=True),
        vi.read(saved(json.dumps(random_request(seed, jobs=4, shipments=1, vehicles=3)))),
    ):
        assert rules_of(vi.read(saved(vi.as_json(problem), "problem.json"))) == rules_of(problem)


def test_a_table_comes_back_with_its_clock_and_its_own_columns():
    problem = vi.read(ROOT / "examples/working_day.csv", fleet=ROOT / "examples/crew.csv", speed=30)
    assert rules_of(vi.read(json.loads(vi.as_json(problem)))) == rules_of(problem)


def test_the_form_has_every_field_of_a_vehicle():
    assert set(VehicleForm.model_fields) == {each.name for each in fields(vi.Vehicle)}


def test_the_manual_s_example_is_solved():
    result = vi.solve(vi.read(json.loads(examples("docs/problem_json.md", "json")[0])), generations=1, islands=1)
    assert result.schedule()[1]["start"] >= "08:00:00"


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"format_version": 2}, "newer release"),
        ({"capacityy": 4}, "capacityy: there is no such key"),
        ({"stops": [{"id": 0, "x": 0, "y": 0}, {"id": 1, "x": 1}]}, r"stops\[1\]: it needs both x and y"),
        ({"stops": [{"id": 0, "x": 0, "y": 0}, {"id": 0, "x": 1, "y": 1}]}, r"stops\[1\]: .*used twice"),
        ({"stops": [{"id": 0, "service": "soon"}]}, r"stops\[0\].service: it must be"),
        ({"fleet": [{"max_stops": 0}]}, r"fleet\[0\]: max_stops must be above 0"),
        ({"distances": [[0, 1], [1]]}, "must be square"),
    ],
)
def test_a_fault_is_named_by_its_path(saved, changes, says):
    with pytest.raises(vi.InputError, match=f"problem.json: .*{says}"):
        vi.read(saved(json.dumps(SMALL | changes), "problem.json"))
