"""Real OSRM, in this process and as a server."""

import json
import shutil
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import polyline
import pytest

import vrptw_islands as vi
from tests.inputs.roads.conftest import SIDE, TABLE_LIMIT, orders_at, place
from vrptw_islands.driver.cluster.protocol import ANSWER, Answer
from vrptw_islands.driver.commands import head
from vrptw_islands.driver.inputs.roads.shapes import shapes_on
from vrptw_islands.driver.inputs.roads.sources import router_for
from vrptw_islands.islands.model.geometry import great_circles, on_unit_sphere

BLOCK_KM = 0.2217
STOPS = [(0, 0.5), (0.25, 0), (3.75, 0), *((0.5 + number % 4, 1 + number // 4) for number in range(14))]
QUICK = "--generations", 1, "--islands", 1, "--seed", 1


def length_of(line):
    lon, lat = np.array(line).T
    return sum(great_circles(on_unit_sphere(lon, lat), *leg) for leg in pairwise(range(len(line))))


def test_a_map_file_and_a_server_agree_on_more_stops_than_its_limit(map_file, server, saved):
    orders = saved(orders_at(*STOPS))
    here, there = (vi.read(orders, roads=roads) for roads in (map_file, server))
    assert len(STOPS) > 4 * TABLE_LIMIT
    assert here.distances == pytest.approx(there.distances, abs=2e-4)
    assert here.durations == pytest.approx(there.durations)
    assert (here.distance_unit, here.time_unit, np.isfinite(here.durations).all()) == ("km", "min", True)


def test_a_car_obeys_the_one_way_street_and_a_walker_need_not(map_file, saved):
    orders = saved(orders_at((0.5, 0), (1.5, 0)))
    by_car, on_foot = (vi.read(orders, roads=map_file, profile=profile) for profile in ("car", "foot"))
    assert by_car.distances / BLOCK_KM == pytest.approx(np.array([[0, 1], [5, 0]]), rel=0.01)
    assert on_foot.distances / BLOCK_KM == pytest.approx(np.array([[0, 1], [1, 0]]), rel=0.01)
    assert on_foot.durations[0, 1] > 3 * by_car.durations[0, 1]


@pytest.mark.parametrize("east", [1.25, 1.75])
def test_a_truck_goes_round_a_low_street_and_one_that_is_closed_to_lorries(map_file, saved, east):
    orders = saved(orders_at((east, 1), (east, 2)))
    legs = [vi.read(orders, roads=map_file, profile=profile).distances[0, 1] for profile in ("car", "truck")]
    assert np.array(legs) / BLOCK_KM == pytest.approx([1.5, 3.5], rel=0.01)


def test_a_bicycle_takes_the_path(map_file, saved):
    orders = saved(orders_at((1.5, 2), (3.5, 3)))
    legs = [vi.read(orders, roads=map_file, profile=profile).distances[0, 1] for profile in ("car", "bicycle")]
    assert np.array(legs) / BLOCK_KM == pytest.approx([3, 1 + 2**0.5], rel=0.01)


def test_each_vehicle_has_the_legs_of_its_own_profile(map_file, saved, tmp_path):
    fleet = [vi.Vehicle("van", profile="car"), vi.Vehicle("bike", profile="bicycle", end="none")]
    problem = vi.read(saved(orders_at((1.5, 2), (3.5, 3))), roads=map_file, fleet=fleet)
    plans = [vi.check(problem, {name: ["S1"]}) for name in ("van", "bike")]
    assert [plan.distance / BLOCK_KM for plan in plans] == pytest.approx([6, 1 + 2**0.5], rel=0.01)
    plans[1].save(tmp_path / "plan.geojson")
    line = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert length_of(line) == pytest.approx(plans[1].distance, rel=0.01)


def test_a_vroom_request_on_roads_gets_its_geometry(map_file, saved, tmp_path):
    start, job = (place(*corner)[::-1] for corner in ((1.5, 2), (3.5, 3)))
    request = {"vehicles": [{"id": 1, "start": start}], "jobs": [{"id": 5, "location": job}]}
    vi.check(vi.read(saved(json.dumps(request)), roads=map_file), [[5]]).save(tmp_path / "plan.vroom.json")
    (route,) = json.loads((tmp_path / "plan.vroom.json").read_text())["routes"]
    assert route["distance"] == pytest.approx(3000 * BLOCK_KM, rel=0.01)
    assert length_of(polyline.decode(route["geometry"], geojson=True)) == pytest.approx(3 * BLOCK_KM, rel=0.02)


def test_a_stop_far_from_any_street_is_refused_by_name(map_file, server, saved):
    for roads in (map_file, server):
        with pytest.raises(vi.InputError, match=r"line 4: stop S2 is 10\.\d km from the nearest street"):
            vi.read(saved(orders_at((0, 1), (1, 1), (2, 50))), roads=roads)


def test_a_stop_with_no_way_back_is_named(map_file, saved):
    problem = vi.read(saved(orders_at((0, 1), (1, 1), (SIDE - 0.3, SIDE - 1))), roads=map_file)
    assert any("no street leads from the depot to S2 and back" in note for note in problem.notes)
    with pytest.raises(vi.NoPlanError, match="S2: no open way"):
        vi.solve(problem, islands=1)


@pytest.mark.parametrize("kind", ["map_file", "server"])
def test_drawings_follow_the_streets_also_after_resume(request, islands, saved, tmp_path, kind):
    saved(orders_at(*STOPS))
    assert islands("solve", "input", "--roads", request.getfixturevalue(kind), *QUICK, "--run-dir", "run")[0] == 0
    shapes_on.cache_clear()
    outs = [part for suffix in ("geojson", "html", "svg", "xlsx") for part in ("--out", f"plan.{suffix}")]
    result = json.loads(islands("resume", "run", *outs, "--json")[1])
    drawn = json.loads((tmp_path / "plan.geojson").read_text())
    line = drawn["features"][0]["geometry"]["coordinates"]
    assert length_of(line) == pytest.approx(result["distance"], rel=0.01)
    assert (abs(np.diff(line, axis=0)).min(axis=1) < 1e-5).all()  # each step runs along the grid
    assert all("OpenStreetMap" in (tmp_path / f"plan.{each}").read_text() for each in ("geojson", "html", "svg"))
    assert ('id="streets2"' in (tmp_path / "plan.html").read_text()) == (kind == "map_file")


def test_a_jobs_result_is_drawn_where_the_roads_are(map_file, islands, saved, tmp_path, monkeypatch, capsys):
    def fetch(job, suffixes, depart, show):
        with monkeypatch.context() as on_the_head:
            on_the_head.setattr("vrptw_islands.driver.outputs.route_lines.shapes_on", None)
            head.fetch(job, suffixes, str(tmp_path / "run"), depart, list(show) or None)
        return Answer.model_validate_json(capsys.readouterr().out.removeprefix(ANSWER))

    result = vi.solve(vi.read(saved(orders_at(*STOPS)), roads=map_file), generations=1, islands=1, run_dir="run")
    result.save("expected.geojson")
    monkeypatch.setattr("vrptw_islands.driver.commands.jobs.connect", lambda _: SimpleNamespace(fetch=fetch))
    assert islands("result", "job", "--out", "plan.geojson")[0] == 0
    assert (tmp_path / "plan.geojson").read_text() == (tmp_path / "expected.geojson").read_text()


def test_a_map_is_prepared_once_and_then_need_not_stay(map_file, islands, saved, tmp_path):
    saved(orders_at(*STOPS[:3]))
    shutil.copy(map_file.with_suffix(""), "own.osm")
    first, second = (islands("solve", "input", "--roads", "own.osm", *QUICK, "--run-dir", run)[2] for run in "ab")
    assert ("Step 2 of 3" in first, "Preparing" in second) == (True, False)
    (tmp_path / "own.osm").unlink()
    assert islands("resume", "a", "--out", "plan.html")[0] == 0
    assert "Legs follow the streets" in (tmp_path / "plan.html").read_text()


def test_a_damaged_map_is_refused(map_file, saved):
    with pytest.raises(vi.InputError, match=r"bad\.osm\.pbf: OSRM could not prepare this map: \w"):
        vi.read(saved(orders_at(*STOPS)), roads=saved(map_file.read_bytes()[:200], "bad.osm.pbf"))


@pytest.fixture
def own_cache(map_file, saved, tmp_path, monkeypatch):
    """With a map of its own, which has been prepared."""
    monkeypatch.setattr("vrptw_islands.driver.inputs.roads.maps.cache_root", lambda: tmp_path / "cache")
    own = Path(shutil.copy(map_file, tmp_path / "own.osm.pbf"))
    problem = vi.read(saved(orders_at(*STOPS[:3])), roads=own)
    return SimpleNamespace(problem=problem, map=own, index=next(tmp_path.glob("cache/**/map.osrm.fileIndex")))


@pytest.mark.parametrize("damage", [lambda old: old[: len(old) // 2], lambda old: bytes(len(old)), None])
def test_a_damaged_file_in_the_cache_is_prepared_again(own_cache, tmp_path, caplog, damage):
    if damage is None:  # as an earlier release left it
        own_cache.index.with_name("manifest-1.json").unlink()
    own_cache.index.write_bytes(damage(own_cache.index.read_bytes()) if damage else b"")
    assert (vi.read(tmp_path / "input", roads=own_cache.map).distances == own_cache.problem.distances).all()
    assert ("fileIndex is damaged" in caplog.text) == (damage is not None)


def test_a_damaged_file_is_named_if_its_map_has_gone(own_cache):
    own_cache.map.unlink()
    own_cache.index.write_bytes(b"")
    with pytest.raises(vi.InputError, match="fileIndex: this file is damaged"):
        router_for(own_cache.problem.roads, print)
