"""A day with long addresses and notes in eight columns of the user's, two loads, breaks and a reload."""

from datetime import time

import vrptw_islands as vi

NOTE = "Gate code 0000#; do not leave goods outside, ask for the kitchen and take back the empty crates from yesterday"
STOPS = range(21)
DETAILS = {
    "Address": [f"Burgemeester van Walsumweg {stop}, behind the Wirtschaftsprüfungsgesellschaft" for stop in STOPS],
    "Postcode": [f"35{stop:02} AB" for stop in STOPS],
    "City": ["Alphen aan den Rijn" for _ in STOPS],
    "Customer": [f"Café-Restaurant De Oude Haven number {stop}" for stop in STOPS],
    "Phone": [f"+31 (0)30 555 01{stop:02}" for stop in STOPS],
    "Contact": ["The manager on duty" for _ in STOPS],
    "Reference": [f"PO2026123400{stop:02}" for stop in STOPS],
    "Notes": [(NOTE, "", "<b>Ring</b> twice")[stop % 3] for stop in STOPS],
}


def untidy_plan(is_broken=False):
    rules = {"ready": time(7), "break_length": 30, "break_window": (time(9), time(10)), "reload": 15}
    problem = vi.Problem(
        name="Tuesday",
        ids=["Depot", *(f"SO-240{stop:02}" for stop in STOPS[1:])],
        lat_lon=[(52 + stop % 5 / 50, 5 + stop // 5 / 30) for stop in STOPS],
        speed=40,
        demand={"Weight (kg)": [10 * stop for stop in STOPS], "Roll cages": [0.25] * len(STOPS)},
        ready=time(7),
        due=[time(8) if is_broken and stop == 10 else time(17) for stop in STOPS],
        service=15,
        details=DETAILS,
        fleet=[
            vi.Vehicle(name, driver=driver, details={"Plate": plate}, capacity={"Weight (kg)": most}, **rules)
            for name, driver, plate, most in (
                ("Van 1", "Driver A", "XX-101-X", 300 if is_broken else 500),
                ("Lorry / 2", "Driver B", "XX-102-X", 3100),
            )
        ],
    )
    ids = problem.ids
    return vi.check(problem, {"Van 1": [*ids[1:6], "Depot", *ids[6:11]], "Lorry / 2": ids[11:]})
