"""The server beside pyvroom, and under load. It needs `vroom_referee.py` of the benchmark data for its requests."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
import psutil

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.serving import client, serving
from benchmarks.suites import DATA
from benchmarks.tables import head, row

_EXAMPLES = Path(__file__).parents[1] / "examples"
_REFEREE = DATA.parent / "tools" / "vroom_referee.py"
_CLIENTS, _SMALL_TASKS = 20, 10


def made(tasks: int, seed: int) -> Any:
    return json.loads(subprocess.check_output([sys.executable, _REFEREE, "make", str(tasks), str(seed)]))


def timed_reply(url: str, request: Any) -> tuple[float, Any]:
    body, began = json.dumps(request), time.monotonic()
    reply = client().post(url, data=body)
    return time.monotonic() - began, reply.json()


def judged(request: Any, reply: Any) -> Any:
    """By the referee, which must find no fault."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("request.json", "reply.json")]
        for path, content in zip(paths, (request, reply), strict=True):
            path.write_text(json.dumps(content))
        return json.loads(subprocess.check_output([sys.executable, _REFEREE, "judge", *paths]))


def their_reply(request: Any) -> tuple[float, int, int]:
    """Its seconds, the tasks left out, and the cost."""
    import vroom

    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        began = time.monotonic()
        summary = vroom.Input.from_json(file.name).solve(exploration_level=5, nb_threads=os.cpu_count()).summary
        return time.monotonic() - began, summary.unassigned, summary.cost


def beside_pyvroom(sizes: list[int]) -> None:
    head("Tasks", "Seed", "pyvroom's s", "Our s", "Cost", "With `l` at a fifth: s", "Cost", "Left out")
    changes = []
    with serving() as (url, _):
        for request, tasks, seed in ((made(tasks, seed), tasks, seed) for tasks in sizes for seed in (1, 2, 3)):
            seconds, left_out, cost = their_reply(request)
            ours = [timed_reply(url, request | {"options": options}) for options in ({}, {"l": seconds / 5})]
            assert not any(judged(request, reply)["faults"] for _, reply in ours)
            changes.append([reply["summary"]["cost"] / cost - 1 for _, reply in ours])
            cells = [
                each
                for (own, _), change in zip(ours, changes[-1], strict=True)
                for each in (f"{own:.2f}", f"{change:+.1%}")
            ]
            counts = " / ".join(map(str, (left_out, *(reply["summary"]["unassigned"] for _, reply in ours))))
            row(str(tasks), str(seed), f"{seconds:.2f}", *cells, counts)
    unlimited, limited = (f"{mean(column):+.1%}" for column in zip(*changes, strict=True))
    row("Mean", "", "", "", unlimited, "", limited, "")


def small_things() -> None:
    example = DATA / "vroom" / "example_2.json"
    with serving() as (url, _):
        seconds = [timed_reply(url, json.loads(example.read_text()))[0] for _ in range(50)]
    head("", "Measured")
    row("VROOM's example 2 over HTTP: the first request", f"{1000 * seconds[0]:.0f} ms")
    row(f"The median of {len(seconds)}", f"{1000 * median(seconds):.0f} ms")
    seconds = []
    for _ in range(5):
        began = time.monotonic()
        subprocess.run([ISLANDS, "solve", example], check=True, capture_output=True)
        seconds.append(time.monotonic() - began)
    row(f"`islands solve` on it, the median of {len(seconds)}", f"{median(seconds):.2f} s")
    problem = vi.read(_EXAMPLES / "day.csv", fleet=_EXAMPLES / "fleet.csv", speed=30)
    vi.solve(problem, time_limit=0.1)
    costs = [round(vi.solve(problem, time_limit=1, seed=seed).cost, 2) for seed in range(100, 130)]
    row("Seeds that reach the best cost of examples/day.csv in 1 s", f"{costs.count(min(costs))} of {len(costs)}")
    row("That cost, and the highest", f"{min(costs)} and {max(costs)}")


def under_load(seconds: float) -> None:
    """Each request has ids of its own, by which its answer is known."""
    small, is_over = made(_SMALL_TASKS, 1), threading.Event()

    def ask_on(number: int) -> list[float]:
        session, times = client(), list[float]()
        while not is_over.is_set():
            first = 10**9 * (1 + number) + 100 * len(times)
            jobs = [job | {"id": first + index} for index, job in enumerate(small["jobs"])]
            began, reply = time.monotonic(), session.post(url, json=small | {"jobs": jobs}).json()
            times.append(time.monotonic() - began)
            served = {step["id"] for route in reply["routes"] for step in route["steps"] if step["type"] == "job"}
            assert served == {job["id"] for job in jobs}
        return times

    with serving() as (url, server), ThreadPoolExecutor(_CLIENTS) as clients:
        files = {"orders": ("town.txt", subprocess.check_output([ISLANDS, "generate", "--customers", "1000"]))}
        problem = client().post(f"{url}/v1/problems/files", files=files).json()["id"]
        plan = client().post(f"{url}/v1/plans", json={"problem": problem, "time_limit": seconds}).json()["id"]
        asking = [clients.submit(ask_on, number) for number in range(_CLIENTS)]
        try:
            health, megabytes = _watch(url, server, seconds)
        finally:
            is_over.set()
        times = np.concatenate([each.result() for each in asking])
        ended = client().get(f"{url}/v1/plans/{plan}", params={"wait": 60}).json()
    assert ended["figures"]["unserved"] == 0, ended
    head("", "Measured")
    row("Right answers, and none other", f"{len(times):,}, or {len(times) / seconds:.0f} a second")
    row("The median answer", f"{1000 * np.median(times):.0f} ms")
    row("The slowest 1%, from", f"{1000 * np.quantile(times, 0.99):.0f} ms")
    row(f"The slowest of {len(health):,} answers from `/health`", f"{1000 * max(health):.0f} ms")
    row("MB of all processes, after each tenth of the time", ", ".join(map(str, megabytes)))
    row("The long plan", ended["status"])


def _watch(url: str, server: psutil.Process, seconds: float) -> tuple[list[float], list[int]]:
    """After a third of the time, it kills the worker that has done the most."""
    health, megabytes, began = [], [], time.monotonic()
    for tenth in range(1, 11):
        while (now := time.monotonic()) < began + seconds * tenth / 10:
            client().get(f"{url}/health").raise_for_status()
            health.append(time.monotonic() - now)
            time.sleep(0.25)
        family = [server, *server.children(recursive=True)]
        megabytes.append(round(sum(each.memory_full_info().uss for each in family) / 1e6))
        if tenth == 3:
            workers = [each for each in family if " ".join(each.cmdline()).startswith("ray::Worker")]
            max(workers, key=lambda worker: worker.cpu_times().user).kill()
    return health, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("pyvroom", "small", "load"))
    parser.add_argument("--tasks", type=int, nargs="+", default=[50, 100, 200, 500])
    parser.add_argument("--seconds", type=float, default=300)
    args = parser.parse_args()
    if args.what == "pyvroom":
        beside_pyvroom(args.tasks)
    elif args.what == "small":
        small_things()
    else:
        under_load(args.seconds)


if __name__ == "__main__":
    main()
