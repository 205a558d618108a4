"""Tiny problems with the rules of a working day on top of all others, and their answers by trying everything."""

import itertools
import math
from dataclasses import replace
from random import Random

import numba
import numpy as np

import vrptw_islands as vi
from tests.fleets.truth import (
    first_opening,
    fleet_keywords,
    keeps_limits,
    legs_of,
    paid_length,
    shortest_duration,
    trips_in,
    visits_of,
)

HORIZON = 200  # when the depots close. `fleet_keywords` leaves no open end without a shift here


def random_day_problem(seed, customers=4, optional=None, is_wild=False, **more):
    """Unless it `is_wild`, its rules about time go together only in ways for which trying everything is exact."""
    random, keywords = Random(f"day {seed}"), fleet_keywords(seed, customers, optional)
    size = len(keywords["distances"])

    def maybe(value, otherwise=None, chance=0.35):
        return value if random.random() < chance else otherwise

    def by_stop(draw, chance=0.4):
        return maybe([maybe(draw(), chance=chance) for _ in range(size)])

    is_late, has_traffic = random.random() < 0.5, random.random() < 0.35
    has_gaps = any(own and len(own) > 1 for own in keywords["windows"])

    def working(vehicle):
        vehicle = replace(vehicle, due=vehicle.due or HORIZON)
        if random.random() < 0.35:
            vehicle = replace(vehicle, overtime_after=random.randint(10, 70), overtime_cost=random.randint(1, 3))
        unrested = replace(vehicle, breaks=(), break_window=None, break_length=None, break_after=None)
        if random.random() < 0.5 and (is_wild or not has_traffic):
            length, driving = random.randint(3, 20), random.randint(12, 40)
            if is_wild and vehicle.break_window:
                return replace(vehicle, break_after_driving=driving)
            work = maybe(random.randint(14, 50), chance=0.6)
            rested = replace(unrested, break_length=length, break_after=work)
            rested = replace(rested, break_after_driving=maybe(driving) if work else driving)
            is_exact = is_wild or not (is_late or has_gaps)
            return rested if is_exact else replace(rested, time_cost=0, overtime_cost=0, max_duration=None)
        return vehicle if is_wild or not (is_late or has_traffic) else unrested

    fleet = list(map(working, keywords["fleet"]))
    names = [*(each.id for each in fleet), *(f"{each.id}-1" for each in fleet if each.count > 1)]
    if is_late:
        keywords["late_cost"] = [maybe(random.randint(0, 3), chance=0.7) for _ in range(size)]
        keywords["max_late"] = [maybe(random.randint(0, 30), chance=0.5) for _ in range(size)]
    if has_traffic:
        borders = sorted(random.sample(range(0, 150, 10), 4))
        keywords["traffic"] = [(*borders[:2], random.choice((1.5, 2))), (*borders[2:], random.choice((0.5, 1.25, 3)))]
    keywords |= {
        "fleet": fleet,
        "pin": by_stop(lambda: random.sample(names, min(len(names), random.randint(1, 2))), 0.3),
        "prefer": by_stop(lambda: random.choice(names), 0.6),
        "move_cost": random.randint(1, 25),
        "position": by_stop(lambda: random.choice(("first", "last")), 0.3),
        "together": by_stop(lambda: random.randint(1, max(2, customers // 4)), 0.55),
        "margin": maybe(random.randint(1, 8), chance=0.2),
    }
    return vi.Problem(**keywords | more)


def arrival_in_traffic(problem, clock, leg_time):
    """From one border to the next."""
    periods = problem.travel.traffic.periods
    for border in sorted({time for period in periods for time in period[:2] if time > clock} | {math.inf}):
        factor = next((factor for begins, ends, factor in periods if begins <= clock < ends), 1)
        if clock + leg_time * factor <= border:
            return clock + leg_time * factor
        clock, leg_time = border, leg_time - (border - clock) / factor


def calls_of(problem, route, kind):
    """For each stop and the end: the leg's time, the windows with their lateness, the service, and so on."""
    for stop, time, (windows, service, earliest) in zip(
        [*route, 0], legs_of(problem, route, kind)[1], visits_of(problem, route, kind), strict=True
    ):
        closes, late_cost = math.inf, 0.0
        if stop not in problem.depots:
            closes, late_cost = windows[-1][1], problem.day.late_cost[stop]
            windows = [*windows[:-1], (windows[-1][0], closes + problem.day.max_late[stop])]
        yield time, windows, service, earliest, closes, late_cost


def driven_from(problem, calls, clock):
    """With no break: its end, the lateness at each stop, its cost, and the driving."""
    minutes, cost, driving = 0.0, 0.0, 0.0
    for time, windows, service, earliest, closes, late_cost in calls:
        arrival = arrival_in_traffic(problem, clock, time)
        begins = first_opening([(opens, last + 1e-9) for opens, last in windows], max(arrival, earliest))
        if begins == math.inf:
            return math.inf, math.inf, math.inf, math.inf
        late = max(0.0, begins - closes)
        minutes, cost, driving = minutes + late, cost + late_cost * late, driving + arrival - clock
        clock = begins + service
    return clock, minutes, cost, driving


def day_from_earliest(problem, calls, earliest, leave_by):
    """Its duration, the cost of its lateness, and its driving. The departure is put off by halves."""
    ends, minutes, cost, _ = driven_from(problem, calls, earliest)
    if ends == math.inf:
        return math.inf, 0.0, 0.0
    leaves, too_late = earliest, leave_by
    for _ in range(45):
        middle = (leaves + too_late) / 2
        later = driven_from(problem, calls, middle)
        is_as_good = later[0] <= ends + 1e-9 and later[1] <= minutes + 1e-9
        leaves, too_late = (middle, too_late) if is_as_good else (leaves, middle)
    return ends - leaves, cost, driven_from(problem, calls, leaves)[3]


@numba.njit
def cheapest_with_breaks(begins, services, lateness, earliest, leave_by, rest, most_work, most_driving, wage):
    """Over every whole departure, and every whole time and length of each break. A step is a service, or else driving.

    `begins` and `lateness` are by step and time of arrival. Each stretch is tried from each step and time.
    """
    steps = len(services)
    cheapest, best = np.full((steps + 1, HORIZON + 1), np.inf), np.inf
    for leaves in range(earliest, leave_by + 1):
        cheapest[0, leaves] = -wage * leaves
    for first in range(steps):
        for start in range(HORIZON + 1):
            if first > 0 and start > 0:
                cheapest[first, start] = min(cheapest[first, start], cheapest[first, start - 1])
            cost, clock, driven = cheapest[first, start], start, 0
            for step in range(first, steps if cost < np.inf else 0):
                driven += services[step] < 0
                cost += lateness[step, clock]
                clock = begins[step, clock] + abs(services[step])
                if clock > HORIZON or clock - start > most_work or driven > most_driving:
                    break
                if step == steps - 1:
                    best = min(best, cost + wage * clock)
                elif clock + rest <= HORIZON:
                    cheapest[step + 1, clock + rest] = min(cheapest[step + 1, clock + rest], cost)
    return best


def day_with_breaks_by_the_hour(calls, kind, earliest):
    """Its duration if that counts, and else the cost of its lateness."""
    clocks, steps = np.arange(HORIZON + 1), []
    for time, windows, service, loaded, closes, late_cost in calls:
        steps += [(clocks, -1, 0.0 * clocks)] * int(time)
        begins = np.array([min(first_opening(windows, max(clock, loaded)), HORIZON + 1) for clock in clocks])
        steps.append((begins, service, late_cost * np.maximum(0, begins - closes)))
    begins, services, lateness = map(np.array, zip(*steps, strict=True))
    is_timed = kind.time_cost or kind.overtime_cost or kind.max_duration < math.inf
    limits = int(kind.rest_length), float(kind.most_work), float(kind.most_driving), float(bool(is_timed))
    value = cheapest_with_breaks(
        begins.astype(int), services.astype(int), lateness, int(earliest), int(kind.leave_by), *limits
    )
    return (value, 0.0) if is_timed or value == math.inf else (0.0, value)


def keeps_ties(problem, route, kind):
    day, stops = problem.day, [stop for stop in route if stop not in problem.depots]
    if any(stop in day.pins and not day.pins[stop] & kind.answers_to for stop in stops):
        return False
    names = {day.group_names[stop] for stop in stops if stop in day.group_names}
    has_whole_groups = all(stop in stops for stop, name in day.group_names.items() if name in names)
    return has_whole_groups and all(a <= b for a, b in itertools.pairwise(day.positions[stops]))


def moves_of(problem, route, kind):
    preferences = problem.day.preferences
    return sum(stop in preferences and not preferences[stop] & kind.answers_to for stop in route)


def day_truth(problem, route, kind):
    """What the search lowers under the other objectives, and under cost. None if it breaks a rule."""
    if not (keeps_ties(problem, route, kind) and keeps_limits(problem, route, kind)):
        return None
    (distance, driving), calls = map(sum, legs_of(problem, route, kind)), list(calls_of(problem, route, kind))
    earliest, lateness = max(kind.ready, *problem.needs.release[trips_in(problem, route)[0]]), 0.0
    if earliest > kind.leave_by:
        return None
    if kind.rest_length:
        duration, lateness = day_with_breaks_by_the_hour(calls, kind, earliest)
    elif problem.day.allows_lateness or problem.travel.traffic:
        duration, lateness, driving = day_from_earliest(problem, calls, earliest, kind.leave_by)
    else:
        duration = shortest_duration(problem, route, kind)
    if duration == math.inf or duration > kind.max_duration + 1e-6 or driving > kind.max_driving + 1e-6:
        return None
    wages = kind.time_cost * duration + kind.driving_cost * driving
    wages += kind.overtime_cost * max(0.0, duration - kind.overtime_after)
    extra = lateness + problem.day.move_cost * moves_of(problem, route, kind)
    return distance + extra, kind.fixed_cost + kind.distance_cost * paid_length(problem, route, kind) + wages + extra


def random_route(problem, random):
    vehicle, customers = random.randrange(len(problem.fleet.names)), problem.customer_stops.tolist()
    kind, route = problem.fleet.kind(vehicle), random.sample(customers, random.randint(1, min(4, len(customers))))
    if len(route) > 1 and kind.start is not None and kind.reload is not None and random.random() < 0.3:
        route.insert(random.randrange(1, len(route)), kind.start)
    return vehicle, kind, route
