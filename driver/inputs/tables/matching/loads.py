"""Which of the fleet's capacities limits which load of the orders."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.load_units import cannot_be_compared, is_collected, quantity_of
from vrptw_islands.driver.inputs.tables.headers import spellings
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.fleet_claims import FleetColumn
from vrptw_islands.driver.inputs.tables.matching.matcher import Matcher, is_tied, surest_first
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP

_CAPACITY_WORDS = ("capacity", "maximum", "limit", "cap", "max")

_Pairs = dict[FleetColumn, Column]  # a capacity, and its load


@dataclass(frozen=True)
class Loads:
    """There is one plain capacity for the one demand, or else each load has a name."""

    plain: list[FleetColumn] = field(default_factory=list)  # the surest first
    capacities: dict[str, FleetColumn] = field(default_factory=dict)  # by name
    of_orders: dict[str, Column] = field(default_factory=dict)  # by field


def pair_loads(
    fleet: Matcher[FleetColumn], unused: Sequence[FleetColumn], flags: Collection[Column], others: OtherTables
) -> Loads:
    """`flags` are the orders' columns whose 1 means yes."""
    amounts = [column for column in others.order_columns if _may_be_load(column) and column not in flags]
    by_name = _pairs_by_name(unused, amounts)
    spare = [column for column in fleet.claimants("capacity") if column in unused and column not in by_name]
    if "capacity" in fleet.taken:
        spare = [fleet.taken["capacity"]]
    limits = [column for column in spare if column.states_a_limit or "capacity" in fleet.taken]
    if "demand" in others.options.stop_columns:
        amounts = []
    if not by_name and len(spare) == len(limits) == 1:
        return Loads(limits, of_orders=_for_one_capacity(limits[0], amounts))
    pairs = by_name | _pairs_by_quantity(spare, [column for column in amounts if column not in by_name.values()])
    if limits and limits[0] not in pairs and not limits[0].quantity:
        demands = _demands([column for column in amounts if column not in pairs.values()])
        if pairs and demands and not is_tied(demands) and "capacity" not in fleet.taken:
            pairs[limits[0]] = demands[0]
        elif by_name and (limits[0].whole_name or "capacity" in fleet.taken):
            names = " and ".join(repr(column.name) for column in (limits[0], *by_name))
            raise fleet.header.row.place.error(
                f"{names} are capacities. Name each after its load's column in the orders"
            )
        elif not by_name:
            pairs = {}
    if not pairs:
        return Loads(limits)
    if len(pairs) == 1 and (only := next(iter(pairs))).whole_name and not by_name:
        return Loads([only], of_orders=_for_one_capacity(only, amounts))
    return _named(pairs, by_name)


def columns_for(names: Sequence[str], paired: Mapping[str, Column], others: OtherTables) -> dict[str, str]:
    """The choice of the orders' columns for loads that have these names, in place of the one demand."""
    matcher = others.matcher
    assert matcher is not None
    found, amounts = dict(paired), list(filter(_may_be_load, matcher.all))
    for name in names:
        if NAMED_LOAD + name in found or NAMED_PICKUP + name in found:
            continue
        key = _key(name)
        own: list[Column] = [column for column in matcher.all if column.name == name]
        own = own or [column for column in amounts if _key(column.name) == key]
        own = own or [column for column in amounts if key in _key(column.name) and not is_collected(column.name)]
        if len(own) == 1:
            found[NAMED_LOAD + name] = own[0]
        elif own or _collected(name, quantity_of(name), amounts) is None:
            raise matcher.header.row.place.error(
                f"there is a capacity for {name!r}, so one column must have that name. They are {matcher.listing}"
            )
    for name in names:
        load = found.get(NAMED_LOAD + name)
        free = [column for column in amounts if column not in found.values()]
        if pickup := _collected(name, load.quantity if load else quantity_of(name), free):
            found.setdefault(NAMED_PICKUP + name, pickup)
    return {"demand": ""} | {each: column.by_place for each, column in found.items()}


def _key(header: str) -> str:
    """What `weight`, `Weight (kg)` and `max_weight` have in common."""
    key = spellings(header)[-1]
    for word in _CAPACITY_WORDS:
        key = key.removeprefix(word).removesuffix(word)
    return key


def _may_be_load(column: Column) -> bool:
    return column.kind in (Kind.NUMBER, Kind.BLANK) and (column.claim is None or column.claims("demand", "pickup"))


def _demands(amounts: Sequence[Column]) -> list[Column]:
    return surest_first(column for column in amounts if column.claims("demand"))


def _pairs_by_name(unused: Sequence[FleetColumn], amounts: Sequence[Column]) -> _Pairs:
    numbers = (column for column in unused if column.kind in (Kind.NUMBER, Kind.BLANK))
    capacities = {_key(column.name): column for column in numbers if not column.whole_name}
    loads = {key: column for column in amounts if (key := _key(column.name)) and not column.claims("pickup")}
    return {capacities[key]: column for key, column in loads.items() if key in capacities}


def _pairs_by_quantity(capacities: Sequence[FleetColumn], amounts: Sequence[Column]) -> _Pairs:
    pairs: _Pairs = {}
    for capacity in capacities:
        quantity, free = capacity.quantity, [column for column in amounts if column not in pairs.values()]
        if quantity and quantity not in (each.quantity for each in pairs):
            load = _delivered(quantity, free) or _collected("", quantity, free)
            pairs |= {capacity: load} if load else {}
    return pairs


def _delivered(quantity: str, amounts: Sequence[Column]) -> Column | None:
    """Not the weight of one piece, nor a price by the kg."""
    found = [column for column in amounts if column.quantity == quantity and not column.meaning.has("other")]
    found = [column for column in found if not is_collected(column.name)]
    found = _demands(found) or found
    return found[0] if found and not is_tied(found) else None


def _collected(name: str, quantity: str, amounts: Sequence[Column]) -> Column | None:
    pickups, key = [column for column in amounts if is_collected(column.name)], _key(name)
    found = [column for column in pickups if _key(column.name) in (f"pickup{key}", f"{key}pickup")]
    found = found or [column for column in pickups if quantity and column.quantity == quantity]
    return found[0] if len(found) == 1 else None


def _for_one_capacity(capacity: Column, amounts: Sequence[Column]) -> dict[str, Column]:
    """A column that is called demand stays that, unless its unit says otherwise."""
    quantity, found = capacity.quantity, {}
    surest = next(iter(_demands(amounts)), None)
    is_sure = surest is not None and surest.claim == ("demand", 0) and not cannot_be_compared(surest.quantity, quantity)
    if quantity and not is_sure and (load := _delivered(quantity, amounts)):
        found["demand"] = load
    if pickup := _collected("", quantity or (surest.quantity if surest else ""), amounts):
        found["pickup"] = pickup
    return found


def _named(pairs: _Pairs, by_name: _Pairs) -> Loads:
    """A load has its column's name. One that is only collected has its capacity's."""
    loads = Loads()
    for capacity, load in sorted(pairs.items(), key=lambda pair: pair[1].index):
        is_pickup = is_collected(load.name) and capacity not in by_name
        name = capacity.name if is_pickup else load.name
        if name in loads.capacities:
            name = load.name_with_unit
        loads.capacities[name] = capacity
        loads.of_orders[(NAMED_PICKUP if is_pickup else NAMED_LOAD) + name] = load
    return loads
