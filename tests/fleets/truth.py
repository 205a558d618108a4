"""Tiny problems with random mixes of all the rules, and their answers by trying everything."""

import itertools
import math
from functools import cache
from random import Random

import numpy as np

import vrptw_islands as vi
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.settings import Settings


def random_fleet_problem(seed, customers=5, optional=None):
    return vi.Problem(**fleet_keywords(seed, customers, optional))


def fleet_keywords(seed, customers, optional):
    """Whole numbers throughout, so that a search over whole departure times is exact."""
    random, rng = Random(seed), np.random.default_rng(seed)

    def maybe(value, otherwise=None, chance=0.3):
        return value if random.random() < chance else otherwise

    depots = random.choice((1, 1, 2))
    size, names = depots + customers, random.choice((["kg"], ["kg"], ["kg", "m3"]))
    travel = {"distances": np.abs((xy := rng.integers(0, 15, (size, 2)))[:, None] - xy).sum(axis=2)}
    if random.random() < 0.5:
        travel = {"distances": rng.integers(1, 30, (size, size)), "durations": rng.integers(1, 30, (size, size))}
    has_windows, has_gaps, has_skills = (random.random() < chance for chance in (0.6, 0.4, 0.3))

    def windows():
        opens = sorted(random.sample(range(0, 120, 5), 1 + has_gaps * random.randrange(3)))
        return [(ready, ready + random.randint(3, 15 if has_gaps else 60)) for ready in opens]

    def compulsory_breaks():
        opens = sorted(random.sample(range(10, 130, 20), random.randint(2, 4)))
        spans = [(ready, ready + random.randint(5, 19)) for ready in opens]
        return [(random.randint(2, 10), own) for own in (spans[:1], spans[1:3], spans[3:]) if own]

    hours = [(0, 200), (maybe(random.randint(40, 95), 0, 0.5), 200)][:depots]

    def vehicle(name):
        start, rest = maybe("none", random.randrange(depots), 0.15), maybe(random.randint(10, 60))
        return vi.Vehicle(
            name,
            count=random.randint(1, max(2, customers // 3)),
            capacity={load: random.randint(7, 20) for load in names},
            start=start,
            end=maybe(random.choice(("none", *range(depots)))),
            ready=maybe(random.randint(0, 30)),
            due=maybe(random.randint(100, 180)),
            max_duration=maybe(random.randint(60, 120)),
            max_distance=maybe(random.randint(40, 80)),
            max_stops=maybe(random.randint(2, 4)),
            fixed_cost=maybe(random.randint(1, 40), 0),
            distance_cost=maybe(random.randint(0, 3), 1),
            time_cost=maybe(random.randint(1, 2), 0),
            profile=maybe("own", chance=0.2),
            skills=["fridge"] * (name == "a" or random.random() < 0.3),
            break_length=rest and random.randint(5, 20),
            break_window=rest and (rest, rest + random.randint(0, 25)),
            break_after=rest and maybe(random.randint(15, 70), chance=0.7),
            breaks=() if rest else maybe(compulsory_breaks(), (), 0.25),
            max_driving=maybe(random.randint(40, 90), chance=0.2),
            driving_cost=maybe(random.randint(1, 3), 0),
            speed_factor=maybe(0.5, 1, 0.2),
            reload=start != "none" and maybe(random.choice((True, 5)), False),
        )

    paired = random.sample(range(depots, size), 2 * maybe(random.randint(1, customers // 2), 0, 0.45))
    alone = np.isin(np.arange(size), paired, invert=True)
    return dict(
        **travel,
        shipments=list(zip(paired[::2], paired[1::2], strict=True)),
        depots=range(depots),
        fleet=[vehicle(name) for name in "abc"[: random.randint(1, 3)]],
        profiles={"own": tuple(rng.integers(1, 25, (maybe(3, 2), size, size)))},
        demand={name: rng.integers(0, 8, size) * np.isin(np.arange(size), paired[1::2], invert=True) for name in names},
        pickup=maybe({name: rng.integers(0, 8, size) * alone for name in names}, 0.0),
        service=rng.integers(0, 8, size),
        windows=[[each] for each in hours] + [windows() if has_windows else None for _ in range(customers)],
        skills=[maybe("fridge") if has_skills else None for _ in range(size)],
        release=maybe([maybe(random.randint(0, 60), chance=0.5 * is_alone) for is_alone in alone]),
        setup=maybe(rng.integers(0, 8, size), 0),
        places=maybe(rng.integers(0, 4, size), chance=0.7),
        priority=maybe(rng.integers(0, 4, size), 0),
        prize=maybe([maybe(random.randint(1, 60), chance=0.7) for _ in range(size)], chance=0.4),
        allow_unserved=random.random() < 0.5 if optional is None else optional,
    )


def general_context(problem, seed=0, **values):
    settings = Settings.of({"seed": seed, "generations": 1, "objective": "cost", **values})
    prepared = prepare_run(problem, settings)
    return SearchContext(prepared.data, settings, prepared.goal, WorkClock(), 0)


def trips_in(problem, route):
    return [
        list(group) for is_depot, group in itertools.groupby(route, lambda stop: stop in problem.depots) if not is_depot
    ]


def legs_of(problem, route, kind):
    """Their lengths, and their times."""
    distances, durations = problem.profiles.get(kind.profile, (problem.distances, problem.durations))[:2]
    legs = list(itertools.pairwise([kind.start, *route, kind.end]))
    lengths = [0.0 if None in leg or leg[0] == leg[1] else distances[leg] for leg in legs]
    times = [0.0 if None in leg or leg[0] == leg[1] else durations[leg] / kind.speed_factor for leg in legs]
    return lengths, times


def first_opening(windows, clock):
    return min((max(clock, ready) for ready, due in windows if clock <= due), default=math.inf)


def arrival_after(clock, leg_time, breaks):
    """The vehicle drives on until a break may begin."""
    for length, windows in breaks:
        begins = first_opening(windows, clock)
        if begins == math.inf:
            return math.inf
        leg_time = max(0, leg_time - (begins - clock))
        clock = begins + length
    return clock + leg_time


def visits_of(problem, route, kind):
    """For each stop and for the end: its windows, how long it takes, and how early it can begin."""
    needs, visits = problem.needs, []
    releases = (max(needs.release[trip]) for trip in trips_in(problem, route)[1:])
    for before, stop in itertools.pairwise([kind.start, *route]):
        if stop in problem.depots:
            visits.append(([(kind.ready, kind.leave_by)], kind.reload, next(releases) - kind.reload))
        else:
            is_set_up = before is not None and needs.places[before] == needs.places[stop]
            setup = 0 if is_set_up else needs.setup[stop]
            visits.append((problem.windows_of(stop), problem.service[stop] + setup, -math.inf))
    opens = -math.inf if kind.end is None else problem.ready[kind.end]
    return [*visits, ([(opens, kind.due)] * bool(opens <= kind.due), 0, -math.inf)]


def ends_of_day(leaves, times, visits, breaks):
    """The earliest for each number of breaks, over every way to spread them on the legs."""
    clocks = [leaves] + [math.inf] * len(breaks)
    for leg_time, (windows, service, earliest) in zip(times, visits, strict=True):
        arrivals = [
            min(arrival_after(clocks[before], leg_time, breaks[before:taken]) for before in range(taken + 1))
            for taken in range(len(clocks))
        ]
        clocks = [first_opening(windows, max(arrival, earliest)) + service for arrival in arrivals]
    return clocks


def shortest_duration(problem, route, kind):
    """Over every whole departure time. Infinite if there is no schedule."""
    times, visits = legs_of(problem, route, kind)[1], visits_of(problem, route, kind)
    release, shortest = max(problem.needs.release[trips_in(problem, route)[0]]), math.inf
    busy = sum(times) + sum(service for _, service, _ in visits)
    busy += 0 if kind.may_skip_break else sum(length for length, _ in kind.breaks)
    for leaves in range(int(max(kind.ready, release)), int(min(kind.leave_by, 200)) + 1):
        ends = ends_of_day(leaves, times, visits, kind.breaks)
        if ends[0] == math.inf or shortest == busy:
            break
        shortest = min(shortest, ends[-1] - leaves)
        if kind.may_skip_break:
            ((opens, closes),) = kind.breaks[0].windows
            if (leaves > opens or ends[0] <= closes) and ends[0] - leaves <= (kind.break_after or math.inf):
                shortest = min(shortest, ends[0] - leaves)
    return shortest


def overload(problem, route, kind):
    """By load, summed over the trips."""
    needs, excess = problem.needs, np.zeros(len(kind.capacity))
    for trip in trips_in(problem, route):
        aboard = [
            needs.unload[trip[done:]].sum(axis=0) + needs.collect[trip[:done]].sum(axis=0)
            for done in range(len(trip) + 1)
        ]
        excess += np.maximum(np.max(aboard, axis=0) - kind.capacity, 0)
    return excess


def keeps_limits(problem, route, kind, ignores_excess=False):
    """All rules that no schedule can change."""
    stops = [stop for stop in route if stop not in problem.depots]
    distance = sum(legs_of(problem, route, kind)[0])
    if len(stops) > kind.max_stops or distance > kind.max_distance or (len(stops) < len(route) and kind.reload is None):
        return False
    if any(problem.needs.skills[stop] - kind.skills for stop in stops) or (
        not ignores_excess and overload(problem, route, kind).any()
    ):
        return False
    for pickup, delivery in problem.needs.shipments:
        is_carried = any(pickup in trip and delivery in trip[trip.index(pickup) :] for trip in trips_in(problem, route))
        if not is_carried and (pickup in route or delivery in route):
            return False
    return True


def paid_length(problem, route, kind):
    for costs in problem.profiles.get(kind.profile, ())[2:]:
        legs = itertools.pairwise([kind.start, *route, kind.end])
        return sum(costs[leg] for leg in legs if None not in leg and leg[0] != leg[1])
    return sum(legs_of(problem, route, kind)[0])


def route_truth(problem, route, kind, ignores_excess=False):
    """Its distance and its cost, or None if it breaks a rule."""
    distance, driving = map(sum, legs_of(problem, route, kind))
    if driving > kind.max_driving or not keeps_limits(problem, route, kind, ignores_excess):
        return None
    duration = shortest_duration(problem, route, kind)
    if (duration > kind.max_duration and not ignores_excess) or duration == math.inf:
        return None
    wages = kind.time_cost * duration + kind.driving_cost * driving
    return distance, kind.fixed_cost + kind.distance_cost * paid_length(problem, route, kind) + wages


def all_routes(stops, kind):
    for order in itertools.permutations(stops):
        for reloads in itertools.product((0, 1)[: 1 + (kind.reload is not None)], repeat=len(order) - 1):
            yield [
                each
                for stop, reload in zip(order, (0, *reloads), strict=True)
                for each in (*[kind.start] * reload, stop)
            ]


def rank_of(problem, objective, unserved, vehicles, value):
    """Lower is better. `value` is the routes' cost or distance."""
    needs = problem.needs
    plain = [stop for stop in unserved if not needs.has_prize[stop]]
    missed = needs.prizes_in_force[list(unserved)].sum()
    return needs.priority[plain].sum(), len(plain), vehicles * (objective == "vehicles"), round(value + missed, 5)


def best_rank(problem, objective, truth=route_truth):
    """None if there is no plan. `truth` gives a route's value under the other objectives, and under cost."""
    fleet, customers = problem.fleet, frozenset(problem.customer_stops.tolist())

    @cache
    def cheapest(kind, stops):
        found = filter(None, (truth(problem, route, kind) for route in all_routes(stops, kind)))
        return min((each[objective == "cost"] for each in found), default=math.inf)

    @cache
    def plans(vehicle, left):
        if vehicle == len(fleet.names):
            return {(left, 0): 0.0}
        found = dict(plans(vehicle + 1, left))
        for stops in (frozenset(each) for size in range(len(left)) for each in itertools.combinations(left, size + 1)):
            if (value := cheapest(fleet.kind(vehicle), stops)) < math.inf:
                for (unserved, used), rest in plans(vehicle + 1, left - stops).items():
                    found[unserved, used + 1] = min(found.get((unserved, used + 1), math.inf), value + rest)
        return found

    whole = (each for each in plans(0, customers).items() if problem.needs.is_optional[list(each[0][0])].all())
    return min((rank_of(problem, objective, *key, value) for key, value in whole), default=None)
