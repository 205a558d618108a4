import csv
import json
import math
from xml.etree import ElementTree

import matplotlib.image
import pytest

import vrptw_islands as vi
from tests.inputs.tables.test_spellings import ORDERS
from tests.truth import random_problem
from vrptw_islands.driver.runs import checkpointer

ODD_IDS = ["depot", "=1+1", "<b>", "$^$", '@a,"b"', "</script><script>alert(1)", "東京", "007"]
LINE = "id,x,y,demand,ready,due,service\ndepot,0,0,,07:00,18:00,\nA,10,0,2,08:00,08:30,5\nB,10,10.25,0.5,,,10\n"
SUFFIXES = (".sol", ".json", ".csv", ".geojson", ".png", ".svg", ".html")


def odd_result():
    places = [[50 + math.sin(stop) / 10, 8 + math.cos(stop) / 10] for stop in range(len(ODD_IDS))]
    problem = vi.Problem(lat_lon=places, ids=ODD_IDS, speed=30, demand=1, capacity=4, name="$^$ <i>")
    return vi.solve(problem, generations=2, islands=1, seed=1)


def test_the_schedule_in_csv_and_json(islands, saved, tmp_path):
    saved(LINE, "line.csv"), saved("Route #1: 1 2\n", "plan.sol")
    _, output, _ = islands(
        "check", "line.csv", "plan.sol", "--speed", 30, "--capacity", 3, "--out", "out.csv", "--json"
    )
    assert [line.rsplit(",", 3)[0] for line in (tmp_path / "out.csv").read_text().splitlines()] == [
        "vehicle,order,id,arrival,wait,start,departure,load",
        "1,0,depot,07:00:00,0,07:00:00,07:00:00,2.5",
        "1,1,A,07:20:00,40,08:00:00,08:05:00,0.5",
        "1,2,B,08:25:30,0,08:25:30,08:35:30,0",
        "1,3,depot,09:04:08,0,09:04:08,09:04:08,0",
    ]
    row = {"vehicle": 1, "order": 1, "id": "A", "arrival": "07:20:00", "wait": 40, "start": "08:00:00"}
    assert json.loads(output)["schedule"][1] == row | {"departure": "08:05:00", "load": 0.5}


def test_from_a_depot_that_never_closes_a_vehicle_leaves_just_in_time(saved):
    problem = vi.read(saved(LINE.replace("07:00,18:00", ",").split("B,")[0]), speed=30, capacity=3)
    depot, first, _ = vi.solve(problem, generations=1, islands=1).schedule()
    assert (depot["departure"], first["arrival"], first["wait"]) == ("07:40:00", "08:00:00", 0)


def test_ids_stay_text_and_the_schedule_reads_back_as_a_plan(tmp_path):
    result = odd_result()
    for suffix in SUFFIXES:
        result.save(tmp_path / f"plan{suffix}")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert {row["id"] for row in csv.DictReader(file)} == {"'" * (id[0] in "=@") + id for id in ODD_IDS}
    texts = {text.text for text in ElementTree.parse(tmp_path / "plan.svg").iterfind(".//{*}text")}
    assert texts >= {id for id in ODD_IDS if len(id) < 20}
    assert matplotlib.image.imread(tmp_path / "plan.png").std() > 0.01
    again = vi.solve(result.problem, initial=tmp_path / "plan.csv", generations=1, islands=1)
    assert again.routes == result.routes


def test_geojson_has_longitude_first(saved, tmp_path):
    vi.solve(vi.read(saved(ORDERS), capacity=4, speed=30), generations=1, islands=1).save(tmp_path / "plan.geojson")
    first, _, *points = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert first["geometry"] == {
        "type": "LineString",
        "coordinates": [[13.405, 52.52], [13.39, 52.51], [13.405, 52.52]],
    }
    assert [point["properties"]["id"] for point in points] == ["Depot", "007", "Café"]
    assert points[1]["properties"]["start"] == "08:30:00"


@pytest.mark.parametrize("plan", ["Route #1:\nRoute #2: 1 1 2\n", "Route #1: 2\n", "Cost 0\n"])
def test_check_writes_every_format_for_a_broken_plan(islands, saved, tmp_path, plan):
    saved(ORDERS, "orders.csv"), saved(plan, "given.sol"), saved("0,1,inf\n1,0,1\n1,inf,0\n", "legs.csv")
    outs = [f"--out=plan{suffix}" for suffix in SUFFIXES]
    assert islands("check", "orders.csv", "given.sol", "--capacity", 9, "--durations", "legs.csv", *outs)[0] == 1
    for name in ("plan.json", "plan.geojson"):
        json.loads((tmp_path / name).read_text(), parse_constant=pytest.fail)
    page = (tmp_path / "plan.html").read_text()
    assert all(fault in page for fault in json.loads((tmp_path / "plan.json").read_text())["faults"])
    assert "Infeasible" in page
    assert "nan" not in page


def test_with_no_coordinates_it_says_that_there_is_no_map(islands, saved, tmp_path):
    saved("id\nA\nB\n", "stops.csv"), saved("0,1\n1,0\n", "legs.csv")
    command = ("solve", "stops.csv", "--distances", "legs.csv", "--time-limit", 0.1, "--out")
    assert islands(*command, "plan.html")[0] == 0
    assert "There is no map" in (tmp_path / "plan.html").read_text()
    status, _, said = islands(*command, "plan.png")
    assert (status, "there is no map" in said, "Done" in said) == (2, True, False)
    assert "needs degrees" in islands("solve", "tiny.txt", "--out", "plan.geojson")[2]
    assert "would be overwritten" in islands(*command, "legs.csv")[2]


def test_a_picture_is_drawn_during_a_run_but_not_for_every_better_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpointer, "_FIRST_PICTURE_SECONDS", 0.0)
    monkeypatch.setattr(checkpointer, "_TIME_SHARE", 1e-6)
    text, picture = tmp_path / "plan.sol", tmp_path / "plan.svg"
    keeping, contents = checkpointer.Checkpointer(pytest.fail, outs=[text, picture]), []
    for seed in (1, 2):
        result = vi.solve(random_problem(seed, 5), generations=1, islands=1)
        keeping.keep(lambda result=result: (result, True), 0.0)
        contents.append((text.read_text(), picture.read_text()))
    assert [before == after for before, after in zip(*contents, strict=True)] == [False, True]


def test_reprs_are_tables_that_keep_ids_as_text():
    result = odd_result()
    for shown in (result.problem, result.schedule()):
        assert "&lt;b&gt;" in shown._repr_html_()
        assert "<script>" not in shown._repr_html_()
    assert result._repr_html_().count("<tr>") == 1 + result.vehicles
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
