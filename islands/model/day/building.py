"""Make the rules of a working day from the keywords of `Problem`, and refuse what does not fit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from vrptw_islands.islands.model.day.rules import POSITION_NAMES, USUAL_BALANCE_SLACK, Balance, WorkingDay
from vrptw_islands.islands.model.errors import InputError, StopError
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.needs import Needs
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.stops import Stops
from vrptw_islands.islands.model.values.arrays import LARGEST, per_customer, require, require_amounts
from vrptw_islands.islands.model.values.labels import StopId
from vrptw_islands.islands.model.values.minutes import in_minutes, one_time
from vrptw_islands.islands.model.vehicle import Vehicle
from vrptw_islands.islands.model.vehicle_names import VehicleNames, text_of

_USUAL_LATE_COST = 1.0


def working_day(given: Mapping[str, Any], stops: Stops, needs: Needs, vehicles: Sequence[Vehicle]) -> WorkingDay:
    late_cost, max_late, never_late = _lateness(given, stops)
    names, group_names = VehicleNames(vehicles), _by_stop("together", given["together"], stops)
    return WorkingDay(
        late_cost=late_cost,
        max_late=max_late,
        never_late=never_late,
        allows_lateness=bool(max_late.any()),
        positions=_positions(given["position"], stops),
        pins=_vehicles_of("pin", given["pin"], stops, names),
        preferences=_vehicles_of("prefer", given["prefer"], stops, names),
        group_names={stop: text_of(name) for stop, name in group_names.items()},
        groups=groups_of(group_names, needs.shipments),
        move_cost=None if given["move_cost"] is None else _amount("move_cost", given["move_cost"]),
        balance=_balance(given["balance"]),
        balance_slack=_share(given["balance_slack"]),
    )


def with_whole_groups(needs: Needs, day: WorkingDay) -> Needs:
    """A group may be left out only if each of its stops may."""
    is_optional = needs.is_optional.copy()
    for group in map(list, day.groups):
        is_optional[group] = is_optional[group].all()
    return replace(needs, is_optional=is_optional)


def with_margin(margin: Any, stops: Stops, needs: Needs, day: WorkingDay) -> tuple[Stops, Needs, WorkingDay]:
    """The customers' windows close sooner, though not before they open."""
    if margin is None or not (margin := _amount("margin", margin)):
        return stops, needs, day
    due = np.maximum(stops.ready, stops.due - margin)
    due[list(stops.depots)] = stops.due[list(stops.depots)]
    windows = {
        stop: tuple((opens, max(opens, closes - margin)) for opens, closes in own)
        for stop, own in needs.windows.items()
    }
    due[list(windows)] = [own[-1][1] for own in windows.values()]
    due.flags.writeable = False
    day = replace(day, margin=margin, true_due=stops.due, true_windows=needs.windows)
    return replace(stops, due=due), replace(needs, windows=windows), day


def groups_of(names: Mapping[int, object], shipments: Iterable[tuple[int, int]]) -> tuple[tuple[int, ...], ...]:
    """A shipment joins the groups that its ends are in. Upper and lower case are the same."""
    by_name: dict[str, list[int]] = {}
    for stop, name in names.items():
        by_name.setdefault(text_of(name).casefold(), []).append(stop)
    members = {stop: group for group in by_name.values() for stop in group}
    for ends in (ends for ends in shipments if not members.keys().isdisjoint(ends)):
        joined = sorted({member for stop in ends for member in members.get(stop, [stop])})
        members |= dict.fromkeys(joined, joined)
    return tuple(tuple(group) for stop, group in sorted(members.items()) if stop == group[0] and len(group) > 1)


def _lateness(given: Mapping[str, Any], stops: Stops) -> tuple[Floats, Floats, frozenset[int]]:
    """Either one allows it. Also gives the stops that are never to be late."""
    ids, size = stops.ids, len(stops.ids)
    cost, most = (_listed(name, given[name], ids) for name in ("late_cost", "max_late"))
    cost = per_customer("late_cost", cost, size, stops.depots, math.nan)
    most = per_customer("max_late", in_minutes(most, math.nan), size, stops.depots, math.nan)
    is_allowed = ~(np.isnan(cost) & np.isnan(most)) & np.isfinite(stops.due)
    cost, most = np.where(np.isnan(cost), _USUAL_LATE_COST, cost), np.where(np.isnan(most), math.inf, most)
    require_amounts(ids, "late_cost", cost)
    require(ids, cost < LARGEST, "the late_cost of {:g} is too large. For no lateness, leave it blank", cost)
    require(ids, most >= 0, "max_late must be 0 or more, not {:g}", most)
    is_allowed &= most > 0
    return (
        np.where(is_allowed, cost, 0.0),
        np.where(is_allowed, most, 0.0),
        frozenset(np.flatnonzero(most == 0).tolist()),
    )


def _listed(field: str, values: Any, ids: Sequence[StopId]) -> Any:
    """A mapping from ids becomes a value for each stop."""
    if not isinstance(values, Mapping):
        return values
    known = set(ids)
    if strangers := [stop for stop in values if stop not in known]:
        raise InputError(f"there is a {field} for {strangers[0]!r}, which is the id of no stop")
    return [values.get(stop) for stop in ids]


def _by_stop(field: str, values: Any, stops: Stops) -> dict[int, Any]:
    """Of the customers for whom it is not blank."""
    if values is None:
        return {}
    values, size, depots = _listed(field, values, stops.ids), len(stops.ids), set(stops.depots)
    if isinstance(values, str) or not isinstance(values, Iterable) or len(values := list(values)) != size:
        raise InputError(f"{field} must have an entry for each of the {size} stops, or map ids to entries")
    return {stop: value for stop, value in enumerate(values) if stop not in depots and not _is_blank(value)}


def _is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, Iterable):
        return not list(value)
    return value is None or str(value) in ("nan", "<NA>")


def _positions(values: Any, stops: Stops) -> Any:
    positions = np.zeros(len(stops.ids), np.int8)
    known = {name: position for position, name in POSITION_NAMES.items()}
    for stop, name in _by_stop("position", values, stops).items():
        if (position := known.get(str(name).strip().casefold())) is None:
            raise StopError(stop, f"stop {stops.ids[stop]}: the position must be first or last, not {name!r}")
        positions[stop] = position
    return positions


def _vehicles_of(field: str, values: Any, stops: Stops, names: VehicleNames) -> dict[int, frozenset[str]]:
    found = {}
    for stop, value in _by_stop(field, values, stops).items():
        known, strangers = names.among(value)
        if strangers:
            raise StopError(
                stop, f"stop {stops.ids[stop]}: its {field} names {strangers[0]!r}, which is no vehicle and no driver"
            )
        if known:
            found[stop] = known
    return found


def _amount(name: str, value: Any) -> float:
    try:
        amount = float(one_time(value, math.nan))
    except (TypeError, ValueError):
        amount = math.nan
    if not 0 <= amount < LARGEST:
        raise InputError(f"{option(name)} must be a number of 0 or more, not {value!r}")
    return amount


def _balance(measure: Any) -> Balance | None:
    if measure is not None and measure not in get_args(Balance):
        raise InputError(f"{option('balance')} must be hours, stops or load, not {measure!r}")
    return measure  # type: ignore[no-any-return]


def _share(slack: Any) -> float:
    """A bare number of 1 or more could be meant as a percentage or not."""
    if slack is None:
        return USUAL_BALANCE_SLACK
    text = str(slack).strip().replace(",", ".")
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < (LARGEST if text.endswith("%") else 1):
        raise InputError(f"{option('balance_slack')} is a share, such as 5% or 0.05, not {slack!r}")
    return share
