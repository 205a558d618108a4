"""Which rules take a problem beyond one depot, one load, one window a stop and one kind of vehicle."""

import math
from collections.abc import Sequence

import numpy as np

from vrptw_islands.islands.model.day.rules import WorkingDay
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.needs import Needs
from vrptw_islands.islands.model.traffic import Traffic

OPTIONAL_STOPS = "optional stops"


def name_further_rules(needs: Needs, kinds: Sequence[Kind], depots: int, depot_hours: Window) -> list[str]:
    opens, closes = depot_hours
    rules = {
        "several depots": depots > 1,
        "several kinds of vehicle": len(kinds) > 1,
        "open routes": any(None in (kind.start, kind.end) for kind in kinds),
        "shifts": any(
            kind.start == kind.end == 0 and (kind.ready, kind.leave_by, kind.due) != (opens, closes, closes)
            for kind in kinds
        ),
        "limits on routes": any(
            min(kind.max_duration, kind.max_distance, kind.max_stops, kind.max_driving) < math.inf for kind in kinds
        ),
        "costs": any(kind.has_costs for kind in kinds),
        "vehicles' own travel times": any(kind.speed or kind.profile or kind.speed_factor != 1 for kind in kinds),
        "set-up times": needs.setup.any(),
        "times by the type of vehicle": needs.task_types,
        "breaks": any(kind.has_breaks for kind in kinds),
        "reloads": any(kind.reload is not None for kind in kinds),
        "several loads": len(needs.loads) > 1 or not any(kind.capacity[0] for kind in kinds),
        "returns": needs.returns.any(),
        "shipments": needs.shipments,
        "several windows": needs.windows,
        "skills": any(needs.skills),
        "release times": np.isfinite(needs.release).any(),
        OPTIONAL_STOPS: needs.is_optional.any(),
    }
    return [rule for rule, holds in rules.items() if holds]


def name_day_rules(day: WorkingDay, traffic: Traffic) -> list[str]:
    """A margin and split orders are not among them, since they only change the stops."""
    rules = {
        "lateness": day.allows_lateness,
        "traffic": traffic,
        "pins": day.pins,
        "preferred vehicles": day.preferences,
        "positions": day.positions.any(),
        "groups": day.groups,
        "balance": day.balance,
        "a day that has begun": day.past.now is not None,
    }
    return [rule for rule, holds in rules.items() if holds]
