"""The stops, with what every problem says of them: one load, one window and a service time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vrptw_islands.islands.model.errors import StopError
from vrptw_islands.islands.model.fleet import Window
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.units import Units
from vrptw_islands.islands.model.values.arrays import as_array, require
from vrptw_islands.islands.model.values.labels import StopId
from vrptw_islands.islands.model.values.minutes import in_minutes


@dataclass(frozen=True, eq=False)
class Stops:
    ids: tuple[StopId, ...]
    depots: tuple[int, ...]  # as numbers of stops, with 0 first
    demand: Floats  # the first load
    ready: Floats  # of the first window
    due: Floats  # of the last
    service: Floats
    details: dict[str, tuple[str, ...]]


def opening_hours(
    ready: Any, due: Any, windows: Mapping[int, tuple[Window, ...]], ids: Sequence[StopId], depots: Sequence[int]
) -> tuple[Floats, Floats]:
    """From each stop's first opening to its last closing. Its `windows` override the other two."""
    shape = (len(ids),)
    opens = as_array("ready", in_minutes(ready, 0.0), shape).copy()
    closes = as_array("due", in_minutes(due, math.inf), shape).copy()
    for stop, spans in windows.items():
        if stop in depots and len(spans) > 1:
            raise StopError(stop, f"the depot {ids[stop]} can have only one window")
        opens[stop], closes[stop] = spans[0][0], spans[-1][1]
    return as_array("ready", opens, shape), as_array("due", closes, shape)


def require_open_windows(ready: Floats, due: Floats, ids: Sequence[StopId], units: Units) -> None:
    require(ids, np.isfinite(ready), "the ready time must be a finite number, not {:g}", ready)
    is_open = due >= ready
    if is_open.all():
        return
    index = int(np.argmin(is_open))
    cause = f"the window opens at {units.show_time(ready[index])} but closes at {units.show_time(due[index])}"
    if units.clock_times:
        cause += ". After midnight, count on: 25:30"
    raise StopError(index, f"stop {ids[index]}: {cause}")
