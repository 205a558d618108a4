"""Ruin-and-recreate steps and EAX children a second, on one core."""

import argparse
import time
from collections.abc import Generator
from statistics import median
from typing import Any

import vrptw_islands as vi
from benchmarks.suites import instances
from vrptw_islands.islands.checking.bounds import fleet_bound
from vrptw_islands.islands.cooperation.joint_anneal import JointAnneal
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.auto.strategy import AutoStrategy
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.route_models import build_search_data
from vrptw_islands.islands.search.warmup import load_kernels
from vrptw_islands.islands.settings import Settings

MEMBERS = 8


def finish(work: Generator[None, None, Any]) -> Any:
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def at_smallest_fleet(problem: vi.Problem) -> SearchContext:
    load_kernels()
    settings = Settings.of({"seed": 1, "time_limit": 30})
    data = build_search_data(problem, settings)
    context = SearchContext(
        data, settings, Goal(0, fleet_bound(problem, data.net).vehicles, problem.customers), Clock(), 0
    )
    finish(AutoStrategy(context, JointAnneal(context, 1)).shrink_fleet())
    return context


def anneal(context: SearchContext, count: int, seconds: float) -> tuple[list[Any], float]:
    """Annealed plans, and the steps a second that made them."""
    annealer, began = Annealer(context), time.perf_counter()
    plans = [finish(annealer.cool(context.best, seconds)) or context.best for _ in range(count)]
    return plans, annealer.steps / (time.perf_counter() - began)


def children_a_second(context: SearchContext, members: list[Any], seconds: float) -> float:
    """Only children that are repaired and educated count: not those that fail, or are dropped as hopeless."""
    population, began = Population(context), time.perf_counter()
    while time.perf_counter() - began < seconds:
        population.members = list(members)
        for _ in range(10):
            finish(population.generation())
    return float(population.crossover.buffers.tally["feasible"] / (time.perf_counter() - began))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["panel"])
    rates = []
    print("| | Steps a second | Children a second |\n|---|---|---|")
    for path in instances(parser.parse_args().instances):
        context = at_smallest_fleet(vi.read(path))
        members, steps = anneal(context, MEMBERS, seconds=0.75)
        rates.append((steps, children_a_second(context, members, seconds=2.0)))
        print("| {} | {:,.0f} | {:,.0f} |".format(path.stem, *rates[-1]), flush=True)
    print("| Median | {:,.0f} | {:,.0f} |".format(*map(median, zip(*rates, strict=True))))


if __name__ == "__main__":
    main()
