"""Pairs of stops: one vehicle collects a load at the first, and unloads it at the second on the same trip."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrptw_islands.islands.model.errors import InputError, StopError
from vrptw_islands.islands.model.needs import Needs
from vrptw_islands.islands.model.values.labels import StopId


def pairs_of(shipments: Any, ids: Sequence[StopId], depots: Sequence[int]) -> tuple[tuple[int, int], ...]:
    """As numbers of stops."""
    number_of, pairs, seen = {stop: number for number, stop in enumerate(ids)}, [], set(depots)
    for shipment in shipments if isinstance(shipments, Iterable) else [shipments]:
        ends = list(shipment) if isinstance(shipment, Iterable) and not isinstance(shipment, str) else []
        if len(ends) != 2 or not all(end in number_of for end in ends):
            raise InputError(f"a shipment is the ids of two stops, its pickup and its delivery, not {shipment!r}")
        pairs.append((number_of[ends[0]], number_of[ends[1]]))
        for stop in pairs[-1]:
            if stop in seen:
                fault = "is a depot, so it cannot be in a shipment" if stop in depots else "is in shipments twice"
                raise StopError(stop, f"stop {ids[stop]} {fault}. Give each end of a shipment a stop of its own")
            seen.add(stop)
    return tuple(pairs)


def with_shipments(needs: Needs, pairs: tuple[tuple[int, int], ...], ids: Sequence[StopId]) -> Needs:
    """A shipment's load is the demand of either of its stops."""
    if not pairs:
        return needs
    unload, collect, prize = needs.unload.copy(), needs.collect.copy(), needs.prize.copy()
    is_optional = needs.is_optional.copy()
    for pair in map(list, pairs):
        first, second = given = np.maximum(unload[pair], collect[pair])
        if (first != second)[(first > 0) & (second > 0)].any():
            raise StopError(
                pair[1], f"stop {ids[pair[1]]} unloads {second.max():g}, but {ids[pair[0]]} collects {first.max():g}"
            )
        if np.isfinite(needs.release[pair]).any():
            raise StopError(
                pair[0], f"stop {ids[pair[0]]}: a shipment has no release time. Let its pickup's window open later"
            )
        unload[pair], collect[pair] = 0.0, np.outer([1, -1], given.max(axis=0))
        prize[pair] = prize[pair] if np.isnan(prize[pair]).all() else np.nan_to_num(prize[pair])
        is_optional[pair] = is_optional[pair].all()
    return replace(needs, unload=unload, collect=collect, prize=prize, is_optional=is_optional, shipments=pairs)
