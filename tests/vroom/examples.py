"""Requests of the three kinds that VROOM's manual has: by locations, by a matrix, and in plan mode."""

MORNING = 1_780_000_000
YARD = [5.12, 52.09]


def by_locations():
    """Skills decide who serves whom."""
    van = {"start": YARD, "end": YARD, "capacity": [4], "time_window": [MORNING, MORNING + 4 * 3600]}
    lunch = {"id": 2, "service": 300, "time_windows": [[MORNING + 7200, MORNING + 9000]]}
    early = [[MORNING + 3600, MORNING + 7200]]
    return {
        "vehicles": [van | {"id": 1, "skills": [1, 9]}, van | {"id": 2, "skills": [2, 9], "breaks": [lunch]}],
        "jobs": [
            {"id": 1, "service": 300, "delivery": [1], "location": [4.98, 52.08], "skills": [1], "time_windows": early},
            {"id": 2, "service": 300, "pickup": [1], "location": [5.0, 52.03], "skills": [1]},
            {"id": 5, "service": 300, "delivery": [1], "location": [5.08, 52.02], "skills": [9]},
            {"id": 6, "service": 300, "delivery": [1], "location": [5.25, 52.16], "skills": [9]},
        ],
        "shipments": [
            {
                "amount": [1],
                "skills": [2],
                "pickup": {"id": 4, "service": 300, "location": [5.17, 52.22]},
                "delivery": {"id": 3, "service": 300, "location": [5.14, 52.17]},
            }
        ],
    }


def by_matrix(far=900):
    """Its best plan costs 500 + far."""
    durations = [[0, 200, 3000, 3000], [3000, 0, far, 3000], [3000, 3000, 0, 300], [3000, 3000, 3000, 0]]
    return {
        "vehicles": [{"id": 0, "start_index": 0, "end_index": 3}],
        "jobs": [{"id": 21, "location_index": 2}, {"id": 12, "location_index": 1}],
        "matrices": {"car": {"durations": durations}},
    }


def in_plan_mode():
    """The van is overloaded, and must leave before its shift."""
    request = by_locations() | {"shipments": [], "options": {"c": True}}
    for job in request["jobs"]:
        job |= {"delivery": [3], "skills": [], "time_windows": [[MORNING, MORNING + 1200]]}
    steps = [{"type": "start", "service_after": MORNING - 600}, {"type": "job", "id": 1}, {"type": "job", "id": 5}]
    request["vehicles"][0]["steps"] = steps
    return request
