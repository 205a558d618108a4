"""What the matcher of the fleet may see of the orders and the depots."""

from dataclasses import dataclass
from functools import cached_property

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.matcher import Matcher
from vrptw_islands.driver.inputs.tables.matching.stop_claims import StopColumn
from vrptw_islands.driver.inputs.tables.matching.stop_columns import likeliest_axes
from vrptw_islands.driver.inputs.tables.sheets import Sheet


@dataclass(frozen=True)
class OtherTables:
    """Beside a benchmark file, there are none."""

    options: ReadOptions
    orders: Sheet | None = None
    depots: Sheet | None = None

    @cached_property
    def matcher(self) -> Matcher[StopColumn] | None:
        """Of the orders, with only the user's own choices taken."""
        return None if self.orders is None else Matcher(self.orders, StopColumn, self.options.stop_columns)

    @property
    def order_columns(self) -> list[StopColumn]:
        """Those that the user has given to no field, or to the demand."""
        if self.matcher is None:
            return []
        demand = self.matcher.taken.get("demand")
        return [column for column in self.matcher.all if column in self.matcher.free or column is demand]

    @cached_property
    def axes(self) -> tuple[str, ...]:
        """Those in which a vehicle's start may be given. A matrix has no legs for another place."""
        if self.matcher is None or self.options.distances is not None or self.options.durations is not None:
            return ()
        return likeliest_axes(self.matcher)

    @cached_property
    def place_names(self) -> set[str]:
        """In lower case, all that may be the id of a depot."""
        columns: list[Column] = [] if self.depots is None else Column.all_in(self.depots)
        if self.matcher is not None:
            own = self.matcher.taken.get("id")
            columns += self.matcher.claimants("id") if own is None else [own]
        return {text for column in columns for text in column.texts}
