"""The times and the further rules of all stops, as the keywords of `Problem`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.cells.rows import Row, id_text
from vrptw_islands.driver.inputs.tables.field_table import FieldTable
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.matching.stop_claims import ANY_POSITION, NAMED_PICKUP
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.tables.windows import Span, Stop, Times, length_in, services, span_of

_NO_SPAN, _RELEASE = Span(""), Span("release")


def asked_times(stops: Sequence[Stop], further: list[Span]) -> list[tuple[FieldTable, Row, Span]]:
    """As many for each stop: its first window, its release, and its further windows."""
    asked: list[tuple[FieldTable, Row, Span]] = []
    for table, row in stops:
        given = [span if any(table.entry(row, name) for name in span) else _NO_SPAN for span in further]
        first = span_of(table)
        if set(given) - {_NO_SPAN} and not any(table.entry(row, name) for name in first):
            first = _NO_SPAN  # or its date would open the whole day
        asked += [(table, row, span) for span in (first, _RELEASE, *given)]
    return asked


def timing(times: Times, stops: Sequence[Stop], spans_a_stop: int) -> dict[str, Any]:
    """`times` begins with those of `asked_times`."""
    windows, releases, *further = (
        times.windows[first : spans_a_stop * len(stops) : spans_a_stop] for first in range(spans_a_stop)
    )
    if further:
        given = (
            [span for spans in own for span in spans if span != (None, None)]
            for own in zip(windows, *further, strict=True)
        )
        windows = [spans or [(None, None)] for spans in given]
    ready, due = zip(*(spans[0] for spans in windows), strict=True)
    return {
        "ready": list(ready),
        "due": list(due),
        "windows": [spans if len(spans) > 1 else None for spans in windows],
        "release": [spans[0][0] for spans in releases],
        "service": services(stops, times.minutes_a_unit, times.notes),
        "clock_times": times.is_clock,
    }


def further_needs(
    orders: StopTable, stops: Sequence[tuple[StopTable, Row]], fleet: GivenFleet, loads: list[str]
) -> dict[str, Any]:
    def collected(field: str, name: str) -> list[float]:
        unit = orders.load_unit(name)
        return [table.load(row, field, unit) or 0.0 for table, row in stops]

    def skills(table: StopTable, row: Row) -> list[str]:
        guessed = fleet.skills_of(row) if fleet.needs and table is orders else []
        return table.names(row, "skills") + guessed

    pickups = {name: collected(NAMED_PICKUP + name, name) for name in loads if orders.has(NAMED_PICKUP + name)}
    return {
        "pickup": collected("pickup", loads[0]) if orders.has("pickup") else pickups,
        "skills": [skills(table, row) for table, row in stops],
        "priority": [table.priority(row) for table, row in stops],
        "prize": [table.money(row, "prize") for table, row in stops],
    }


def day_rules(orders: StopTable, stops: Sequence[tuple[StopTable, Row]], times: Times) -> dict[str, Any]:
    """Those for which the orders have a column."""

    def text(table: StopTable, row: Row, field: str) -> str | None:
        return None if (entry := table.entry(row, field)) is None else id_text(entry.cell)

    def position(table: StopTable, row: Row, field: str) -> str | None:
        return None if (mark := text(table, row, field) or "").casefold() in ANY_POSITION else mark

    def length(table: StopTable, row: Row, field: str) -> float | None:
        entry = table.entry(row, field)
        return None if entry is None else length_in(table, entry, table.time_unit(field), times.minutes_a_unit)

    readers: dict[str, Callable[[StopTable, Row, str], object]] = {
        "late_cost": StopTable.money,
        "max_late": length,
        "pin": text,
        "prefer": text,
        "position": position,
        "together": text,
    }
    given = {field: read for field, read in readers.items() if orders.has(field)}
    return {field: [read(table, row, field) for table, row in stops] for field, read in given.items()}


def collect_at(pickups: list[int], fields: dict[str, Any]) -> None:
    """What those stops have as their demand is collected there."""
    if not pickups:
        return
    given, fields["pickup"] = fields["pickup"], {}
    for name, amounts in fields["demand"].items():
        collected = np.zeros(len(amounts)) + (given.get(name, 0.0) if isinstance(given, dict) else given)
        collected[pickups] = np.maximum(collected[pickups], abs(amounts[pickups]))
        amounts[pickups] = 0.0
        fields["pickup"][name] = collected
