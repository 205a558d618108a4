"""Random requests with every key of VROOM's, and ways to have them answered."""

import json
import math
from pathlib import Path
from random import Random

from vrptw_islands.driver.api import follow
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.vroom_protocol import Call

TYPES = ("van", "bike")


def search(request, elapsed):
    display = Display(request.settings, quiet=True)
    return follow(Run(request, display, elapsed), display)


def answer(request, **options):
    return Call.of(Path("request"), json.dumps(request)).answer(ReadOptions(**options), search)


def random_request(seed, jobs, shipments, vehicles):
    random, size = Random(seed), 2 + jobs + shipments
    places = [(random.uniform(0, 600), random.uniform(0, 600)) for _ in range(size)]
    durations = [[round(math.dist(one, other)) for other in places] for one in places]
    distances = [[9 * leg + random.randrange(50) * bool(leg) for leg in row] for row in durations]

    def some(share, **keys):
        return {key: value for key, value in keys.items() if random.random() < share}

    def windows():
        borders = sorted(random.sample(range(1000, 5000), random.choice([2, 2, 4])))
        return [borders[first : first + 2] for first in range(0, len(borders), 2)]

    def amount(most):
        return [random.randint(0, most), random.randint(0, most)]

    def task(number):
        times = {name: random.randrange(200) for name in ("service", "setup")}
        times |= {f"{name}_per_type": {random.choice(TYPES): random.randrange(400)} for name in times}
        return {"id": number, "location_index": random.randrange(size)} | some(0.5, time_windows=windows(), **times)

    def rest(number):
        opens = 1200 + 1300 * number + random.randrange(800)
        own = {"id": number, "service": random.randrange(300), "time_windows": [[opens, opens + random.randrange(400)]]}
        return own | some(0.6, max_load=amount(6))

    def vehicle(number):
        ends = some(0.8, start_index=0, end_index=random.randrange(2)) or {"start_index": 1}
        costs = some(0.4, fixed=500, per_hour=random.choice([0, 5000]), per_km=40, per_task_hour=random.randrange(9000))
        limits = some(0.2, max_tasks=random.randint(1, 4), max_travel_time=1200, max_distance=11000)
        own = some(0.5, type=random.choice(TYPES), skills=[1], speed_factor=random.choice([0.7, 1.6]))
        breaks = [rest(each) for each in range(random.choice([0, 1, 1, 2]))]
        shift = [random.randint(900, 1200), random.randint(3800, 6000)]
        return (
            {"id": number, "capacity": [8, 9], "time_window": shift, "costs": costs, "breaks": breaks}
            | ends
            | limits
            | own
        )

    def order():
        return some(0.2, skills=[1], priority=random.randrange(9))

    return {
        "vehicles": [vehicle(number) for number in range(vehicles)],
        "jobs": [task(each) | order() | some(0.6, delivery=amount(4), pickup=amount(4)) for each in range(jobs)],
        "shipments": [
            {"pickup": task(each), "delivery": task(each), "amount": amount(4)} | order() for each in range(shipments)
        ],
        "matrices": {"car": {"durations": durations, "distances": distances}},
    }
