"""Problems of some size that need no download."""

import numpy as np

import vrptw_islands as vi


def orders(seed, customers):
    """A legacy generator, since NumPy promises that its numbers never change."""
    random, size = np.random.RandomState(seed), customers + 1
    places = random.randint(0, 100, (size, 2))
    places[0] = 50, 50
    ready = random.randint(0, 350, size)
    due = ready + random.randint(80, 160, size)
    ready[0], due[0] = 0, 650
    return {"coordinates": places, "demand": random.randint(1, 30, size), "ready": ready, "due": due, "service": 10}


def one_kind():
    return vi.Problem(**orders(1, 200), capacity=200)


def mixed_fleet():
    rest = {"break_length": 30, "break_window": (200, 300)}
    fleet = [
        vi.Vehicle("van", count=10, capacity=120, fixed_cost=60, time_cost=0.3, max_duration=400, **rest),
        vi.Vehicle("lorry", count=4, capacity=300, fixed_cost=120, distance_cost=1.4, skills="lift", start=1, **rest),
    ]
    stops = orders(2, 100)
    stops["ready"][1], stops["due"][1] = 0, 650  # the lorries' depot
    return vi.Problem(**stops, fleet=fleet, skills=[None if stop % 9 else "lift" for stop in range(101)])


def shipments():
    stops = orders(3, 100)
    by_hour = 1 + np.argsort(stops["ready"][1:], kind="stable")
    pickups, deliveries = by_hour[:50], by_hour[50:]
    stops["demand"][deliveries] = 0
    return vi.Problem(**stops, capacity=100, shipments=list(zip(pickups.tolist(), deliveries.tolist(), strict=True)))
