"""Service and set-up times that depend on the vehicle's type."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.needs import Needs
from vrptw_islands.islands.model.stops import Stops
from vrptw_islands.islands.model.values.arrays import per_customer, require_amounts
from vrptw_islands.islands.model.values.minutes import in_minutes
from vrptw_islands.islands.model.vehicle import Vehicle


def with_task_types(
    given: Mapping[str, Any], stops: Stops, needs: Needs, vehicles: Sequence[Vehicle]
) -> tuple[Stops, Needs]:
    """Each stop keeps the least times of any type, so that every bound which knows only those stays true."""
    if given["service_per_type"] is None and given["setup_per_type"] is None:
        return stops, needs
    types = tuple(dict.fromkeys(vehicle.type or "" for vehicle in vehicles))
    service = _by_type("service_per_type", given, stops.service, stops, types)
    setup = _by_type("setup_per_type", given, needs.setup, stops, types)
    stops, needs = replace(stops, service=service.min(axis=1)), replace(needs, setup=setup.min(axis=1))
    further_service, further_setup = service - stops.service[:, None], setup - needs.setup[:, None]
    if not (further_service.any() or further_setup.any()):
        return stops, needs
    return stops, replace(needs, task_types=types, further_service=further_service, further_setup=further_setup)


def _by_type(field: str, given: Mapping[str, Any], usual: Floats, stops: Stops, types: Sequence[str]) -> Floats:
    times = {} if given[field] is None else given[field]
    if not isinstance(times, Mapping):
        raise InputError(f"{field} maps types of vehicle to a time for each stop, and is not {times!r}")
    if strangers := [name for name in times if name not in types]:
        raise InputError(f"{field} has times for the type {strangers[0]!r}, which no vehicle has")
    columns = dict.fromkeys(types, usual)
    for name, values in times.items():
        columns[name] = per_customer(field, in_minutes(values, 0.0), len(stops.ids), stops.depots)
        require_amounts(stops.ids, field, columns[name])
    return np.column_stack(list(columns.values()))
