"""A problem for the general kernels, and its plans as genes: see `kernels/general/genes.py`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.general.genes import END, RELOAD, TARGET, load_genes, store_genes
from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, new_plan
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.rng import new_rng
from vrptw_islands.islands.kernels.strings import Removal, new_removal
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import Measured, SearchData, typical_leg
from vrptw_islands.islands.search.general.day_tables import sites_of_groups
from vrptw_islands.islands.search.general.legs import squares_for
from vrptw_islands.islands.search.general.network import build_network, pricings_for
from vrptw_islands.islands.settings import Settings

_SHIPMENT_EFFORT = 1.4  # the last routes go more slowly, since each request needs two places on one route
_TABLES_BY_KIND = 5  # with a number for each kind and customer, beside one for each load, while the data is built


@dataclass(frozen=True)
class GeneralData(SearchData):
    """`spacing` and `customer_cost` are costs."""

    net: GeneralNetwork
    route_cost: float  # about the most that serving one customer alone can cost
    stops_a_load: float
    has_hours: bool  # whether any customer's window closes, or any route's duration is limited
    vehicle_numbers: list[list[int]]  # by kind
    reload_stops: list[int]
    optional_loss: int
    groups: list[NDArray[np.intp]]  # of sites

    @property
    def tolerated_loss(self) -> int:
        return self.optional_loss

    @property
    def fleet_effort(self) -> float:
        return _SHIPMENT_EFFORT if self.net.has_shipments else 1.0

    def new_plan(self) -> tuple[GeneralPlan, Removal]:
        plan = new_plan(self.net)
        return plan, new_removal(self.sites, int(plan.totals["saved_nodes"]), np.uint32)

    def loaded(self, successors: IntArray) -> GeneralPlan:
        """Without whatever breaks a rule."""
        plan, removal = self.new_plan()
        plan.free[:], plan.totals["most_vehicles"] = self.net.kinds["count"], self.sites
        load_genes(self.net, plan, removal, successors, 0.0, new_rng(0))
        return plan

    def measure(self, successors: IntArray) -> Measured:
        plan, genes = self.loaded(successors), np.zeros(self.sites, np.int32)
        store_genes(self.net, plan, genes)
        routes = plan.routes[len(self.net.kinds) + 1 : plan.totals["top"] + 1]
        routes, missed = (
            routes[routes["is_open"]],
            self.net.stops["prize"][: self.sites][genes == np.arange(self.sites)],
        )
        distance, cost = float(routes["distance"].sum()), float(routes["cost"].sum() + missed.sum())
        if self.net.blends_legs or (self.net.kinds["offset"] != self.net.kinds["length_offset"]).any():
            distance = self._true_distance(plan)
        return Measured(genes, len(routes), distance, cost, int(plan.totals["loss"]))

    def route_costs(self, successors: IntArray) -> Floats:
        """For each site that is served, the cost of its route."""
        plan = self.loaded(successors)
        return np.asarray(plan.routes["cost"][plan.nodes["route"][: self.sites]])

    def _true_distance(self, plan: GeneralPlan) -> float:
        nodes = plan.nodes[: plan.totals["saved_nodes"]]
        routes = plan.routes[nodes["route"]]
        drives = routes["is_open"] & (routes["size"] > 0) & (routes["end"] != np.arange(len(nodes)))
        origins = self.net.kinds["length_offset"][routes["kind"][drives]] + nodes["site"][drives]
        return float(self.net.distance[origins, nodes["site"][nodes["succ"][drives]]].sum())

    def routes_of(self, successors: IntArray) -> list[list[int]]:
        """Each at its vehicle's number. Those of one kind are in the order of their first stops."""
        genes, stop_of_site = successors.tolist(), self.stop_of_site.tolist()
        by_kind: list[list[list[int]]] = [[] for _ in self.vehicle_numbers]
        for site in np.setdiff1d(np.arange(1, self.sites), successors[1:] & TARGET).tolist():
            stops: list[int | None] = []
            while site < END:
                stops += [stop_of_site[site], *[None] * (genes[site] >= RELOAD)]
                site = genes[site] & TARGET
            by_kind[site - END].append([stop or self.reload_stops[site - END] for stop in stops])
        driven = {
            number: route
            for numbers, routes in zip(self.vehicle_numbers, by_kind, strict=True)
            for number, route in zip(numbers, sorted(routes), strict=False)
        }
        return [driven.get(number, []) for number in range(max(driven, default=-1) + 1)]

    def successors_of(self, routes: Sequence[Sequence[int]]) -> IntArray:
        """A customer who is visited again counts only the first time."""
        genes = np.arange(self.sites, dtype=np.int32)
        site_of = {stop: site for site, stop in enumerate(self.stop_of_site.tolist()) if site}
        kind_of = {number: kind for kind, numbers in enumerate(self.vehicle_numbers) for number in numbers}
        customers = set(site_of)
        for number, route in enumerate(routes):
            kind, sites = kind_of.get(number, len(self.vehicle_numbers) - 1), []
            for before, stop in pairwise([0, *route]):
                if stop in site_of:
                    sites.append(
                        site_of.pop(stop) + RELOAD * bool(before not in customers and self.net.kinds["reload"][kind])
                    )
            genes[[site & TARGET for site in sites]] = [*sites[1:], END + kind][: len(sites)]
        return genes

    def is_plan(self, successors: IntArray, is_whole: bool) -> bool:
        genes = successors[1:]
        targets = genes & TARGET
        followers, is_end = targets[targets < END], targets >= END
        is_known = np.where(is_end, genes < END + len(self.net.kinds), (targets > 0) & (targets < self.sites))
        may_reload = genes.max() < (2 * RELOAD if self.net.has_reloads else RELOAD)
        return bool(genes.min() >= 0 and is_known.all() and may_reload and len(set(followers)) == len(followers))


def general_data(problem: Problem, settings: Settings, order: NDArray[np.intp]) -> GeneralData:
    if len(order) > END:
        raise InputError(f"a fleet's rules take at most {END - 1:,} customers, not {problem.customers:,}")
    net, surroundings = build_network(problem, order, settings)
    kinds, stops = net.kinds, net.stops[1 : len(order)]
    # Each kind's legs, beside those by which neighbours were ranked.
    offsets = {*kinds["offset"].tolist(), *kinds["time_offset"].tolist()}
    scale_at = {offset: typical_leg(net.distance[offset:], net.nearest) / surroundings.spacing for offset in offsets}
    lengths, times = (np.array([scale_at[offset] for offset in kinds[name]]) for name in ("offset", "time_offset"))
    rates = kinds["distance_cost"] * (lengths + kinds["blend"] * times) + kinds["time_cost"] * kinds["slowness"] * times
    round_trips = np.array([_round_trips(net, kind) for kind in kinds]) / lengths[:, None]
    loads = np.maximum(net.cargo["unload"], net.cargo["collect"])[1 : len(order)]
    shares = np.maximum((loads / net.capacity[:, None]).max(axis=2).clip(max=1.0), 1 / kinds["max_stops"][:, None])
    # A customer is served from a depot near it, by a vehicle of any size.
    trips = kinds["fixed_cost"][:, None] + rates[:, None] * round_trips.min(axis=0)
    trip_share = float(np.median((trips * shares).mean(axis=1)))
    spacing = float(np.median(rates)) * surroundings.spacing or 0.1 * trip_share or 1.0
    spacing *= 1 + net.has_shipments  # a request then has two stops
    dearest = kinds["fixed_cost"] + rates * round_trips.max(axis=1) + kinds["time_cost"] * stops["service"].max()
    longest_task = (stops["service"] + stops["setup"]).max() + net.further_times["service"].max(initial=0.0)
    dearest += kinds["task_cost"] * (longest_task + net.further_times["setup"].max(initial=0.0))
    return GeneralData(
        net=net,
        stop_of_site=order,
        spacing=spacing,
        customer_cost=spacing + trip_share,
        pace=surroundings.pace,
        route_cost=float(dearest.max()) + net.move_cost + _dearest_lateness(net),
        stops_a_load=1 / max(float(np.median(shares.mean(axis=1))), 1 / len(stops)),
        has_hours=any(min(kind.max_duration, problem.due[order[1:]].min()) < math.inf for kind in problem.fleet.kinds),
        vehicle_numbers=problem.fleet.numbers,
        optional_loss=int(net.stops["loss"][: len(order)][problem.needs.is_optional[order]].sum()),
        groups=sites_of_groups(problem, order),
        reload_stops=[kind.reload_stop or 0 for kind in problem.fleet.kinds],
    )


def general_bytes(problem: Problem, settings: Settings) -> int:
    width, squares = len(problem.ids) + 1, squares_for(pricings_for(problem, settings))
    tables = len(problem.fleet.kinds) * (_TABLES_BY_KIND + len(problem.needs.loads))
    return 8 * width * (width * len(squares) + tables)


def _dearest_lateness(net: GeneralNetwork) -> float:
    """About, for one stop: as if it were late by twice the time that all windows span."""
    stops = net.stops[1 : net.sites]
    soft = stops[stops["due"] < stops["deadline"]]
    span = soft["due"].max(initial=0.0) - net.stops["ready"].min()
    return float((soft["late_cost"] * np.minimum(soft["deadline"] - soft["due"], 2 * span)).max(initial=0.0))


def _round_trips(net: GeneralNetwork, kind: np.void) -> Floats:
    """To each customer. A closed leg, which is far too long, counts as the leg back."""
    legs, customers = net.distance[kind["offset"] :], slice(1, net.sites)
    start, end = net.stops["site"][[kind["start"], kind["end"]]]
    there, back = legs[start, customers], legs[customers, end]
    is_closed = np.maximum(there, back) > net.stops["deadline"].max()
    return np.where(is_closed & (np.minimum(there, back) > 0), 2 * np.minimum(there, back), there + back)
