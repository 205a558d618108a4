"""The rules of a working day: what each costs in steps a second, and how good plans are under lateness."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.kernels import finish
from benchmarks.suites import DATA, instances, record
from benchmarks.tables import head, row
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.fairness import FairState
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels
from vrptw_islands.islands.settings import Settings

_TIMED = ("r1_2_5", "rc1_2_3", "rc2_2_6")
_TIGHT = ("r101", "r102", "r103", "r105", "r106", "r107", "r109", "r110", "rc101", "rc102", "rc105", "rc106")
_OF_200 = ("c1_2_2", "c2_2_4", "r1_2_5", "r2_2_3", "rc1_2_2", "rc2_2_6")
_PROHIBITIVE = "1000000"
_VEHICLES = 30

Keywords = dict[str, Any]


def rules_for(base: vi.Problem) -> dict[str, tuple[Keywords, Keywords]]:
    """The keywords of the problem and of its vehicles, each so that the rule binds on most routes."""
    random, size, day = np.random.default_rng(1), len(base.ids), float(base.due[0])
    x, y = (base.coordinates - base.coordinates[0]).T
    sectors = ((np.arctan2(y, x) / (2 * np.pi) + 0.5) * 10).astype(int).clip(max=9)
    nearest = np.argsort(base.distance(np.arange(size)[:, None], np.arange(size)), axis=1)[:, 1]
    is_roomy = (base.due - base.ready > day / 20) & (base.due > day / 3) & (base.ready < 2 * day / 3)

    def some(share: float, values: Any, among: Any = True) -> list[Any]:
        return [
            value if is_drawn else None
            for value, is_drawn in zip(values, (random.random(size) < share) & among, strict=True)
        ]

    pairs = {stop: min(stop, nearest[stop]) for stop in range(1, size) if nearest[nearest[stop]] == stop}
    rules: dict[str, tuple[Keywords, Keywords]] = {
        "late_cost": ({"late_cost": 1}, {}),
        "max_late": ({"max_late": day / 40}, {}),
        "traffic": ({"traffic": [(0.15 * day, 0.35 * day, 1.5), (0.7 * day, 0.85 * day, 1.3)]}, {}),
        "overtime": ({}, {"overtime_after": 0.6 * day, "overtime_cost": 1}),
        "break_after": ({}, {"break_length": day / 40, "break_after": 0.4 * day}),
        "break_after_driving": ({}, {"break_length": day / 40, "break_after_driving": 0.15 * day}),
        "pin": ({"pin": some(0.2, [f"sector {each}" for each in sectors])}, {}),
        "prefer": ({"prefer": [f"sector {each}" for each in sectors], "move_cost": 10}, {}),
        "position": ({"position": some(0.1, np.where(base.ready + base.due < day, "first", "last"))}, {}),
        "together": ({"together": some(1, [pairs.get(stop) for stop in range(size)], is_roomy)}, {}),
        "margin": ({"margin": day / 200}, {}),
        "balance": ({"balance": "hours"}, {}),
    }
    together = [
        {name: value for each in side for name, value in each.items()} for side in zip(*rules.values(), strict=True)
    ]
    return {"none": ({}, {}), **rules, "all": (together[0], together[1])}


def annealer_for(base: vi.Problem, keywords: Keywords, of_vehicles: Keywords) -> tuple[Annealer, Any]:
    """With a plan that has been annealed once. A limit on stops that never binds calls for the general model."""
    fleet = [vi.Vehicle(f"sector {number}", count=_VEHICLES, **of_vehicles) for number in range(10)]
    columns = {name: getattr(base, name) for name in ("coordinates", "demand", "ready", "due", "service", "capacity")}
    problem = vi.Problem(**columns, fleet=fleet, max_stops=10**6, allow_unserved=True, **keywords)
    settings = Settings.of({"seed": 1, "time_limit": 30, "objective": "cost"})
    prepared = prepare_run(problem, settings)
    context = SearchContext(prepared.data, settings, prepared.goal, Clock(), 0)
    annealer = Annealer(context)
    finish(annealer.cool(finish(GENERAL.first_plan(context, 1.0)), 0.3))
    if problem.day.balance:
        annealer.state = FairState(context, problem.day.balance, context.best, 1.05 * context.best.score[1])
    return annealer, context.best


def steps_a_second(annealer: Annealer, start: Any) -> float:
    clock, steps = annealer.state.context.clock, annealer.steps
    began = clock.now()
    finish(annealer.cool(start, 0.25))
    return (annealer.steps - steps) / (clock.now() - began)


def speed(names: list[str]) -> None:
    """All rules take turns, three times."""
    columns = []
    for path in instances(names or list(_TIMED)):
        base = vi.read(path)
        annealers = {name: annealer_for(base, *rules) for name, rules in rules_for(base).items()}
        turns = [{name: steps_a_second(*each) for name, each in annealers.items()} for _ in range(3)]
        columns.append({name: median(turn[name] for turn in turns) for name in annealers})
    head("", *(names or _TIMED))
    row("Steps a second with none", *(f"{column['none']:,.0f}" for column in columns))
    for name in list(columns[0])[1:]:
        row(name, *(f"{column[name] / column['none']:.0%}" for column in columns))


def solved(path: Path, *options: object) -> dict[str, Any]:
    command = [ISLANDS, "solve", path, "--json", *map(str, options)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    return dict(json.loads(run.stdout)) if run.returncode == 0 else {"cost": float("inf"), "late": []}


def or_tools_cost(path: Path, vehicles: int, seconds: float) -> float:
    """The best of one process a core, by our checker."""
    command = [sys.executable, "-m", "benchmarks.peers", "ortools", str(path), "--time-limit", str(seconds)]
    command += ["--objective", "distance", "--rounding", "exact", "--vehicles", str(vehicles), "--late-cost", "1"]
    seeds = range(os.cpu_count() or 1)
    processes = [subprocess.Popen([*command, "--seed", str(seed)], stdout=subprocess.PIPE) for seed in seeds]
    problem = vi.read(path, vehicles=vehicles, late_cost=1)
    routes = [json.loads(process.communicate()[0])["routes"] for process in processes]
    plans = [vi.check(problem, [[problem.ids[stop] for stop in route] for route in each]) for each in routes]
    return min((plan.cost for plan in plans if plan.feasible), default=float("inf"))


def lateness(names: list[str], seconds: float, seed: int) -> None:
    """With one vehicle fewer than the record."""
    head("", "Vehicles", "Cost", "Late stops", "OR-Tools")
    for path in instances(names or list(_TIGHT)):
        vehicles = (record(path, "vehicles").vehicles or 0) - 1
        ours = solved(path, "--vehicles", vehicles, "--late-cost", 1, "--time-limit", seconds, "--seed", seed)
        theirs = or_tools_cost(path, vehicles, seconds)
        row(path.stem, str(vehicles), f"{ours['cost']:.2f}", str(len(ours["late"])), f"{theirs:.2f}")


def prohibitive(names: list[str], seconds: float, seed: int) -> None:
    """For distance alone: with any fleet, and with the record's."""
    head("", "Hard", "Prohibitive", "More", "Hard, at the record's fleet", "Prohibitive", "More")
    for path in instances(names or list(_OF_200)):
        cells = []
        for fleet in ((), ("--vehicles", record(path, "vehicles").vehicles)):
            common = (*fleet, "--time-limit", seconds, "--seed", seed)
            hard = solved(path, *common, "--objective", "distance")["cost"]
            soft = solved(path, *common, "--late-cost", _PROHIBITIVE)["cost"]
            cells += [f"{hard:.2f}", f"{soft:.2f}", f"{soft / hard - 1:.2%}"]
        row(path.stem, *cells)


def tuesday(seconds: float) -> None:
    path, rush_hour = DATA.parent / "samples" / "tuesday.xlsx", "07:00-09:00=1.5"
    titles = "Longest day less shortest", "With `--balance hours`", "Cost with traffic", "Left out"
    head("Seed", "Cost", *titles, "Late if traffic is ignored")
    for seed in (1, 2, 3):
        common = ("--speed", 40, "--time-limit", seconds, "--seed", seed)
        plain, fair = solved(path, *common), solved(path, *common, "--balance", "hours")
        slowed = solved(path, *common, "--traffic", rush_hour)
        routes = dict(zip(plain["route_vehicles"], plain["routes"], strict=True))
        late = vi.check(vi.read(path, speed=40, traffic=rush_hour, late_cost=1), routes).late
        before, after = fair["balance"]["before"], fair["balance"]["after"]
        first, then = (f"{each['most'] - each['least']:.0f} min" for each in (before, after))
        spreads = first, f"{then}, for {after['cost'] / before['cost'] - 1:+.1%}"
        with_traffic = f"{slowed['cost']:.2f}", str(len(slowed["unserved"])), str(len(late))
        row(str(seed), f"{plain['cost']:.2f}", *spreads, *with_traffic)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("speed", "lateness", "prohibitive", "tuesday"))
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    load_kernels()
    load_kernels(model=GENERAL)
    if args.what == "speed":
        speed(args.instances)
    elif args.what == "tuesday":
        tuesday(args.time_limit)
    else:
        {"lateness": lateness, "prohibitive": prohibitive}[args.what](args.instances, args.time_limit, args.seed)


if __name__ == "__main__":
    main()
