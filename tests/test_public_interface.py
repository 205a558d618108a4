"""What released programs, scripts and files rely on. Add to these lists; never take from them."""

import inspect
import json
import multiprocessing
import pickle
import uuid
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
import typer

import vrptw_islands as vi
from vrptw_islands.driver.commands.app import app
from vrptw_islands.driver.inputs.plans.files import read_plan
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import SCHEMES

FIXTURES = Path(__file__).parent / "fixtures"
QUICK = {"islands": 1, "generations": 2, "seed": 1}

PARAMETERS = {
    "read": "path * capacity vehicles rounding speed depot distances durations encoding decimal sheet",
    "solve": "problem * config progress initial run_dir address settings",
    "resume": "run_dir * config progress initial address settings",
    "replan": "problem plan * now late broken add cancel config progress address settings",
    "compare": "problem first second *",
    "as_json": "problem *",
    "Plan.move": "self stop * to",
    "Problem": "* coordinates demand ready due service capacity vehicles distances durations rounding ids name "
    "lat_lon speed clock_times",
    "Archipelago": "problem * config initial address settings",
    "Archipelago.load": "run_dir * address settings",
    "Archipelago.wait": "self timeout * progress",
    "Archipelago.add": "self plan *",
    "Archipelago.save": "self path *",
    "Plan.plot": "self axes *",
    "Plan.save": "self path *",
    "Scheme.steer": "self master island *",
    "Scheme.follow": "self course *",
    "Scheme.select": "self master island turn *",
    "Scheme.receive": "self habitat immigrants rng *",
    "Offer": "island score fingerprint reference *",
    "Course": "manner interval *",
    "Vitals": "diversity generations progress *",
    "Master": "seed population islands latest pool pool_share best_count interval vitals *",
    "NoPlanError": "message proved *",
}
ATTRIBUTES = {
    "Archipelago": "settings is_evolving best evolve stop status populations close",
    "Habitat": "members replace cross",
    "Plan": "vehicles routes schedule",
    "Problem": "customers distance duration show_time",
    "Result": "vehicles routes schedule plot save islands seed generations migrations searching_share",
}
READING = "capacity vehicles speed depot distances durations rounding sheet encoding decimal out json"
SEARCHING = f"{READING} time-limit generations patience islands scheme interval preset config seed objective"
SEARCHING += " initial address"
OPTIONS = {
    "solve": f"{SEARCHING} run-dir",
    "resume": SEARCHING,
    "submit": f"{SEARCHING} run-dir wait",
    "study": f"{SEARCHING} run-dir schemes intervals runs records submit wait",
    "check": READING,
    "replan": f"{READING} time-limit seed now late broken add cancel",
    "move": f"{READING} to",
    "compare": "capacity vehicles speed json",
    "generate": "customers kind routes seed out",
    "compile": "",
    "serve": "host port workers address data-dir roads speed allow-origin allow-host max-body max-stops max-time "
    "max-queue max-plans",
    "vroom": "input output geometry choose-eta limit threads explore router host port version roads speed",
    "status": "json address",
    "logs": "follow address",
    "stop": "address",
    "result": "out json address",
}
RESULT_KEYS = (
    "format_version instance vehicles distance routes rounding fleet_bound objective preset scheme interval islands "
    "seed generations migrations searching_share elapsed interrupted history schedule"
)


def triangle(**values):
    return vi.Problem(lat_lon=[(50, 5), (50.1, 5), (50, 5.1)], speed=30, **values)


def test_every_public_name_is_there():
    errors = {"IslandsError", "InputError", "ClusterError"}
    assert {name.split(".")[0] for name in (*PARAMETERS, *ATTRIBUTES)} | errors <= set(vi.__all__) <= set(dir(vi))
    assert all(getattr(vi, name).__name__ == name for name in vi.__all__)
    assert not [
        name for kind, names in ATTRIBUTES.items() for name in names.split() if name not in dir(getattr(vi, kind))
    ]
    stored = "problem settings stops distance elapsed statuses history fleet_bound interrupted island_histories"
    assert set(stored.split()) <= {field.name for field in fields(vi.Result)}
    assert issubclass(vi.Result, vi.Plan) and issubclass(vi.InputError, ValueError)


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places(name):
    owner, _, method = name.partition(".")
    actual = list(inspect.signature(getattr(getattr(vi, owner), method) if method else getattr(vi, owner)).parameters)
    by_place, by_name = (part.split() for part in PARAMETERS[name].split("*"))
    assert actual[: len(by_place)] == by_place
    assert set(by_name) <= set(actual)


@pytest.mark.parametrize("command", OPTIONS)
def test_commands_keep_their_options(command):
    actual = {option for parameter in typer.main.get_command(app).commands[command].params for option in parameter.opts}
    assert {f"--{option}" for option in OPTIONS[command].split()} <= actual


def test_settings_and_schemes_keep_their_names():
    released = json.loads((FIXTURES / "run_v1" / "run.json").read_text())["settings"]
    for key, value in Settings.of(released).model_dump().items():
        if key in released:
            assert released[key].items() <= value.items() if isinstance(value, dict) else released[key] == value
    assert {"independent", "pool", "pool-eax", "ring", "r-eax", "ks", "adaptive"} <= SCHEMES.keys()


def test_a_result_keeps_its_keys(tmp_path):
    vi.solve(triangle(), **QUICK).save(tmp_path / "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert set(RESULT_KEYS.split()) <= saved.keys()
    assert saved["format_version"] == 1


@pytest.mark.parametrize(
    ("ids", "saved"),
    [
        (list(np.array([7, 8, 9])), [8, 9]),
        (np.array([7, 8, 9], np.uint8), [8, 9]),
        (list(np.array(["d", "a", "b"])), ["a", "b"]),
        (np.array([7.0, 8.0, 9.5]), [8, "9.5"]),
        ([uuid.UUID(int=number) for number in range(3)], [str(uuid.UUID(int=number)) for number in (1, 2)]),
    ],
)
def test_ids_and_numbers_of_any_type_are_saved(tmp_path, ids, saved):
    problem = triangle(ids=ids, vehicles=np.int32(2), capacity=np.float32(3), name=np.str_("day"))
    result = vi.solve(problem, islands=np.int64(1), generations=np.int64(2), seed=np.uint8(1), run_dir=tmp_path / "run")
    for suffix in ("json", "geojson", "csv", "html", "sol"):
        result.save(tmp_path / f"plan.{suffix}")
    assert set(result.routes[0]) == set(ids[1:])
    assert set(json.loads((tmp_path / "plan.json").read_text())["routes"][0]) == set(saved)
    assert set(vi.resume(tmp_path / "run").routes[0]) == set(saved)
    assert read_plan(tmp_path / "plan.json", problem).strictly().routes == result.stops


def repeat_an_id(_):
    triangle(ids=["d", "d", "a"])


@pytest.mark.parametrize(
    "fail",
    [
        lambda: repeat_an_id(0),
        lambda: vi.solve(triangle(), population={"size": 0}),
        lambda: vi.solve(triangle(due=[99, 0, 99])),
        lambda: vi.solve(triangle(), address="127.0.0.1:0"),
    ],
)
def test_errors_survive_pickling(fail):
    with pytest.raises(vi.IslandsError) as caught:
        fail()
    copy = pickle.loads(pickle.dumps(error := caught.value))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_pool_passes_an_error_on():
    with multiprocessing.get_context("spawn").Pool(1) as pool, pytest.raises(vi.InputError, match="used twice"):
        pool.map_async(repeat_an_id, [0]).get(timeout=60)


def test_a_result_survives_pickling():
    result = vi.solve(triangle(), **QUICK)
    assert pickle.loads(pickle.dumps(result)).schedule() == result.schedule()
