"""Run one peer on one instance, and print its routes as JSON. Needs the `peers` extra."""

import argparse
import json
import os
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import vrptw_islands as vi

Routes = list[list[int]]


@dataclass
class Task:
    """The problem in whole numbers. Travel times are rounded up, so that a peer's plan is feasible for us too."""

    problem: vi.Problem
    seconds: float
    seed: int
    fewest_vehicles: bool
    history: list[dict[str, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        problem, stops = self.problem, np.arange(self.problem.customers + 1)
        self.scale = 1 if problem.distances is not None else {"exact": 1000, "dimacs": 10, "round": 1}[problem.rounding]
        self.distance = np.rint(self.scale * problem.distance(stops[:, None], stops)).astype(np.int64)
        self.duration = np.ceil(self.scale * problem.duration(stops[:, None], stops) - 1e-6).astype(np.int64)
        self.ready, self.due, self.service, self.demand = (
            np.rint(self.scale * column).astype(np.int64).tolist()
            for column in (problem.ready, problem.due, problem.service, problem.demand)
        )
        self.capacity, self.vehicles = round(self.scale * problem.capacity), problem.vehicles or problem.customers
        self.fixed_cost = 20 * int(self.distance.max()) if self.fewest_vehicles else 0
        self._began = time.monotonic()  # reading and scaling are not charged to the peer

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def left(self) -> float:
        return max(0.1, self.seconds - self.elapsed())

    def note(self, elapsed: float, vehicles: int, distance: int) -> None:
        self.history.append({"elapsed": elapsed, "vehicles": vehicles, "distance": distance / self.scale})


def run_pyvrp(task: Task) -> Routes:
    """`minimise_fleet` gets a third of the time: it reaches smaller fleets than a fixed cost does."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    stops = range(task.problem.customers + 1)
    hours = {"tw_early": task.ready[0], "tw_late": task.due[0]}
    clients = [
        pyvrp.Client(i, [task.demand[i]], service_duration=task.service[i], tw_early=task.ready[i], tw_late=task.due[i])
        for i in stops[1:]
    ]
    fleet = pyvrp.VehicleType(task.vehicles, [task.capacity], **hours)
    places = [pyvrp.Location(x, y) for x, y in task.problem.coordinates]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0, **hours)], [fleet], [task.distance], [task.duration])
    if task.fewest_vehicles:
        data = data.replace(vehicle_types=[pyvrp.minimise_fleet(data, MaxRuntime(task.seconds / 3), task.seed)])
    result = pyvrp.solve(data, MaxRuntime(task.left()), task.seed)
    moments = task.elapsed() - np.cumsum(result.stats.runtimes[::-1])[::-1]
    shortest = np.inf
    for moment, datum in zip(moments, result.stats.data, strict=True):
        if datum.best_feas and datum.best_cost < shortest:
            shortest = datum.best_cost
            task.note(moment, result.best.num_routes(), datum.best_cost)
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in result.best.routes()]


def run_ortools(task: Task) -> Routes:
    """Guided local search. It takes no seed, so each core gets another first solution."""
    from ortools.constraint_solver import pywrapcp
    from ortools.constraint_solver import routing_enums_pb2 as enums

    manager = pywrapcp.RoutingIndexManager(len(task.demand), task.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(task.distance.tolist()))
    model.SetFixedCostOfAllVehicles(task.fixed_cost)
    model.AddDimension(model.RegisterUnaryTransitVector(task.demand), 0, task.capacity, True, "load")
    transit = model.RegisterTransitMatrix((task.duration + np.array(task.service)[:, None]).tolist())
    model.AddDimension(transit, task.due[0], task.due[0], False, "time")
    clock = model.GetDimensionOrDie("time")
    for stop in range(1, len(task.demand)):
        index, late_cost = manager.NodeToIndex(stop), round(task.problem.day.late_cost[stop])
        clock.CumulVar(index).SetRange(task.ready[stop], task.due[0 if late_cost else stop])
        if late_cost:
            clock.SetCumulVarSoftUpperBound(index, task.due[stop], late_cost)
            model.AddDisjunction([index], 1000 * task.due[0])  # or a tight fleet gets no first plan
    for vehicle in range(task.vehicles):
        clock.CumulVar(model.Start(vehicle)).SetMin(task.ready[0])

    def note() -> None:
        used = sum(not model.IsEnd(model.NextVar(model.Start(v)).Value()) for v in range(task.vehicles))
        task.note(task.elapsed(), used, model.CostVar().Min() - used * task.fixed_cost)

    model.AddAtSolutionCallback(note)
    parameters, first = pywrapcp.DefaultRoutingSearchParameters(), enums.FirstSolutionStrategy
    strategies = (first.PARALLEL_CHEAPEST_INSERTION, first.PATH_CHEAPEST_ARC, first.SAVINGS)
    parameters.first_solution_strategy = strategies[task.seed % (os.cpu_count() or 1) % len(strategies)]
    parameters.local_search_metaheuristic = enums.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(int(1000 * task.left()))
    solution = model.SolveWithParameters(parameters)
    routes: Routes = []
    for vehicle in range(task.vehicles if solution else 0):
        routes.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[-1].append(manager.IndexToNode(index))
    return routes


def run_vroom(task: Task) -> Routes:
    """It has threads of its own, so one process gets all the cores."""
    from datetime import timedelta

    import vroom

    model: Any = vroom.Input()
    model.set_durations_matrix("car", task.duration.astype(np.uint32))
    # Its costs must sum within 32 bits.
    shrink = max(1, task.scale // 10)
    model.set_costs_matrix("car", np.rint(task.distance / shrink).astype(np.uint32))
    costs, hours = vroom.VehicleCosts(fixed=task.fixed_cost // shrink), vroom.TimeWindow(task.ready[0], task.due[0])
    for number in range(task.vehicles):
        model.add_vehicle(
            vroom.Vehicle(number, start=0, end=0, capacity=[task.capacity], time_window=hours, costs=costs)
        )
    for i in range(1, len(task.demand)):
        window = [vroom.TimeWindow(task.ready[i], task.due[i])]
        model.add_job(
            vroom.Job(i, location=i, default_service=task.service[i], delivery=[task.demand[i]], time_windows=window)
        )
    solution = model.solve(exploration_level=2, nb_threads=os.cpu_count(), timeout=timedelta(seconds=task.left()))
    visits = solution.routes[solution.routes["type"] == "job"]
    return [route["id"].astype(int).tolist() for _, route in visits.groupby("vehicle_id")]


PEERS = {"pyvrp": run_pyvrp, "ortools": run_ortools, "vroom": run_vroom}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("instance")
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--objective", required=True)
    parser.add_argument("--rounding", required=True)
    parser.add_argument("--vehicles", type=int)
    parser.add_argument("--late-cost", type=int, help="for ortools")
    args = parser.parse_args()
    problem = vi.read(args.instance, rounding=args.rounding, vehicles=args.vehicles, late_cost=args.late_cost)
    task = Task(problem, args.time_limit, args.seed, args.objective == "vehicles")
    print(json.dumps({"routes": PEERS[args.peer](task), "history": task.history}))


if __name__ == "__main__":
    main()
