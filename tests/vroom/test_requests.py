"""VROOM's JSON, in and out."""

import copy
import json
import subprocess
import sys

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.runs.store.problems import read_problem, write_problem

BRIEF = {"generations": 3, "islands": 1, "seed": 1}
LINE = [[100 * abs(origin - target) for target in range(4)] for origin in range(4)]
REQUEST = {
    "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "capacity": [4]}],
    "jobs": [{"id": 1, "location_index": 1, "delivery": [1], "description": "near"}],
    "shipments": [
        {"pickup": {"id": 1, "location_index": 3}, "delivery": {"id": 1, "location_index": 2}, "amount": [4]}
    ],
    "matrices": {"car": {"durations": LINE, "distances": [[10 * leg for leg in row] for row in LINE]}},
}


def changed(**changes):
    """Each keyword is a path, such as vehicles__0__capacity. None takes the key away."""
    request = copy.deepcopy(REQUEST)
    for path, value in changes.items():
        *keys, last = (int(key) if key.isdigit() else key for key in path.split("__"))
        holder = request
        for key in keys:
            holder = holder[key]
        holder.pop(last) if value is None else holder.__setitem__(last, value)
    return request


@pytest.fixture
def reply(saved, tmp_path):
    def solved(request, **options):
        write_problem(tmp_path / "problem.npz", vi.read(saved(json.dumps(request)), **options))
        vi.solve(read_problem(tmp_path / "problem.npz"), **BRIEF).save(tmp_path / "plan.vroom.json")
        return json.loads((tmp_path / "plan.vroom.json").read_text())

    return solved


def steps_of(answer, *keys):
    return [tuple(step.get(key) for key in keys) for step in answer["routes"][0]["steps"]]


def test_the_reply_has_the_request_s_own_ids_times_and_loads(reply):
    answer = reply(REQUEST)
    assert steps_of(answer, "type", "id", "arrival", "load", "distance") == [
        ("start", None, 0, [1], 0),
        ("job", 1, 100, [0], 1000),
        ("pickup", 1, 300, [4], 3000),
        ("delivery", 1, 400, [0], 4000),
        ("end", None, 600, [0], 6000),
    ]
    summary, (route,) = answer["summary"], answer["routes"]
    assert (summary["cost"], summary["delivery"], route["vehicle"], route["steps"][1]["description"]) == (
        600,
        [5],
        7,
        "near",
    )


@pytest.mark.parametrize(
    ("changes", "cost", "unassigned"),
    [
        ({"vehicles__0__costs": {"fixed": 50, "per_hour": 7200, "per_km": 10}}, 50 + 1200 + 60, 0),
        ({"vehicles__0__speed_factor": 0.3}, 1998, 0),
        ({"vehicles__0__speed_factor": 1.6}, 378, 0),
        ({"vehicles__0__end_index": None}, 400, 0),
        ({"vehicles__0__costs": {"per_task_hour": 7200}, "jobs__0__service": 10, "jobs__0__setup": 5}, 630, 0),
        (
            {
                "vehicles__0__type": "slow",
                "jobs__0__service_per_type": {"slow": 1},
                "vehicles__0__time_window": [0, 600],
            },
            600,
            1,
        ),
        (
            {
                "vehicles__0__type": "fast",
                "jobs__0__service_per_type": {"slow": 1},
                "vehicles__0__time_window": [0, 600],
            },
            600,
            0,
        ),
        ({"vehicles__0__breaks": [{"id": 1, "time_windows": [[0, 0]], "max_load": [0]}]}, 600, 1),
        ({"vehicles": [REQUEST["vehicles"][0] | {"max_tasks": 2}] * 2}, 800, 0),
        ({"matrices__car__costs": [[1] * 4] * 4}, 4, 0),
        ({"vehicles__0__max_travel_time": 599}, 200, 2),
        ({"vehicles__0__max_distance": 5999}, 200, 2),
        ({"vehicles__0__max_tasks": 2}, 600, 1),
        ({"vehicles__0__max_tasks": 2, "jobs__0__priority": 3, "shipments__0__priority": 1}, 200, 2),
        ({"shipments__0__skills": [5]}, 200, 2),
        ({"vehicles__0__time_window": [0, 600], "vehicles__0__breaks": [{"id": 1, "service": 1}]}, 200, 2),
    ],
)
def test_each_key_has_its_effect(reply, changes, cost, unassigned):
    answer = reply(changed(**changes))
    assert (answer["summary"]["cost"], len(answer["unassigned"])) == (cost, unassigned)


def test_several_breaks_split_a_leg_in_the_order_of_their_windows(reply):
    breaks = [{"id": 9, "service": 5, "time_windows": [[60, 60]]}, {"id": 8, "service": 10, "time_windows": [[20, 20]]}]
    answer = reply(
        changed(vehicles__0__breaks=breaks, vehicles__0__time_window=[0, 615], jobs__0__time_windows=[[0, 115]])
    )
    assert steps_of(answer, "type", "id", "arrival", "duration")[1:4] == [
        ("break", 8, 20, 20),
        ("break", 9, 60, 50),
        ("job", 1, 115, 100),
    ]


def test_a_set_up_is_saved_at_the_same_place(reply):
    jobs = [
        {"id": number, "location_index": 1, "setup": 50, "service": 5, "time_windows": [[100, 155]]}
        for number in (1, 2)
    ]
    answer = reply(changed(jobs=jobs, shipments=[], vehicles__0__time_window=[0, 260]))
    assert steps_of(answer, "arrival", "setup") == [(0, 0), (100, 50), (155, 0), (260, 0)]


def test_steps_are_the_plan_to_start_from(saved):
    steps = [{"type": "start"}, *({"type": kind, "id": 1} for kind in ("pickup", "delivery", "job"))]
    problem = vi.read(saved(json.dumps(changed(vehicles__0__steps=steps))))
    assert vi.solve(problem, **BRIEF | {"generations": 1}).history[0].cost == 600
    assert [problem.ids[stop] for stop in problem.given_routes[0]] == ["pickup 1", "delivery 1", "job 1"]


def test_without_matrices_it_takes_a_speed(reply, saved):
    request = {"vehicles": [{"id": 1, "start": [2.0, 48.0]}], "jobs": [{"id": 5, "location": [2.0, 48.1]}]}
    assert steps_of(reply(request, speed=36), "location", "duration")[-1] == ([2.0, 48.1], 1112)
    with pytest.raises(vi.InputError, match=r"roads.*speed"):
        vi.read(saved(json.dumps(request)))


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"jobs__0__service_per_type": {"van": -1}}, r"jobs\[0\].service_per_type.van: it must be greater"),
        ({"vehicles__0__breaks": [{"id": 1, "max_load": [1, 1]}]}, r"breaks: a max_load: it has 2 values"),
        ({"options": {"c": True}}, r"options.c: plan mode searches nothing"),
        ({"vehicles__0__max_tasks": 0}, r"vehicles: each has max_tasks 0"),
        ({"jobs__0__service": -1}, r"jobs\[0\].service: it must be greater"),
        ({"jobs__0__time_windows": [[0, 5], [5, 9]]}, r"jobs\[0\].time_windows: the windows overlap"),
        ({"jobs__0__delivery": [1, 1]}, r"jobs\[0\].delivery: it has 2 values"),
        ({"jobs__0__location_index": 4}, r"jobs\[0\]: its index is 4"),
        ({"shipments__0__pickup__id": None}, r"shipments\[0\].pickup.id: it is missing"),
        ({"matrices__car__durations": [[0, 1], [1]]}, r"matrices.car.durations: it must be square"),
        ({"vehicles__0__profile": "truck"}, r"vehicles\[0\].profile: there are no matrices.truck"),
        ({"vehicles__0__steps": [{"type": "job", "id": 2}]}, r"steps\[0\]: there is no job 2"),
        ({"jobs": REQUEST["jobs"] * 2}, r"jobs\[1\]: another job has the id 1"),
    ],
)
def test_bad_input_is_named_by_its_path(saved, changes, says):
    with pytest.raises(vi.InputError, match=says):
        vi.read(saved(json.dumps(changed(**changes))))


def test_other_keys_are_ignored_and_get_a_warning_if_they_may_be_rules(saved):
    request = changed(meta={}, vehicles__0__startDescription="Yard", jobs__0__time_window=[0, 5])
    harmless, unknown, _ = vi.read(saved(json.dumps(request))).notes
    assert harmless == "These keys are no rules, and are ignored: 'meta', 'startDescription'."
    assert unknown == "Note: these keys are unknown, and are NOT USED, as in VROOM: 'jobs[0].time_window'."


@pytest.mark.parametrize("limit", ["max_tasks", "max_distance", "max_travel_time"])
def test_a_limit_of_0_keeps_a_vehicle_at_home(reply, limit):
    dear = REQUEST["vehicles"][0] | {"id": 8, "costs": {"fixed": 50}}
    answer = reply(changed(vehicles=[REQUEST["vehicles"][0] | {limit: 0}, dear]))
    assert ([route["vehicle"] for route in answer["routes"]], answer["unassigned"]) == ([8], [])


def test_a_table_s_plan_is_written_in_seconds_and_metres(tmp_path):
    problem = vi.Problem(ids=["depot", "kiosk"], coordinates=[(0, 0), (3, 4)], speed=30)
    vi.check(problem, [["kiosk"]]).save(tmp_path / "plan.vroom.json")
    answer = json.loads((tmp_path / "plan.vroom.json").read_text())
    assert steps_of(answer, "description", "arrival", "distance")[1] == ("kiosk", 600, 5000)


def test_vroom_s_own_example(data, reply):
    assert reply(json.loads((data / "vroom/example_2.json").read_text()))["summary"]["cost"] == 5461


@pytest.mark.slow
def test_the_referee_accepts_a_reply_to_every_rule_at_once(data, reply, tmp_path):
    def referee(*arguments):
        return json.loads(
            subprocess.run(
                [sys.executable, data.parent / "tools/vroom_referee.py", *arguments], capture_output=True
            ).stdout
        )

    reply(referee("make", "120", "1"))
    verdict = referee("judge", tmp_path / "input", tmp_path / "plan.vroom.json")
    assert (verdict["faults"], verdict["tasks"]) == ([], 120)


def test_a_checked_plan_s_reply_shows_what_it_breaks(saved, tmp_path):
    problem = vi.read(saved(json.dumps(changed(jobs__0__time_windows=[[0, 150]], vehicles__0__max_tasks=2))))
    vi.check(problem, [["pickup 1", "delivery 1", "job 1"]]).save(tmp_path / "plan.vroom.json")
    answer = json.loads((tmp_path / "plan.vroom.json").read_text())
    late, too_many, too_much = {"cause": "delay", "duration": 350}, {"cause": "max_tasks"}, {"cause": "load"}
    assert steps_of(answer, "violations") == [([],), ([too_much],), ([],), ([late, too_many],), ([],)]
    assert answer["summary"]["violations"] == answer["routes"][0]["violations"] == [too_much, late, too_many]


def test_a_rule_that_vroom_lacks_is_still_named(tmp_path):
    problem = vi.Problem(coordinates=[(0, 0), (3, 4), (6, 8)], max_duration=5)
    vi.check(problem, [[1]]).save(tmp_path / "plan.vroom.json")
    violations = json.loads((tmp_path / "plan.vroom.json").read_text())["summary"]["violations"]
    assert [each["cause"] for each in violations] == ["duration", "unvisited"]
