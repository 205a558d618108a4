"""What a problem's file said beside its rules. No search sees this."""

from dataclasses import dataclass
from typing import Any, Literal

from vrptw_islands.islands.model.notes import Note

Objective = Literal["vehicles", "distance", "cost"]


@dataclass(frozen=True)
class Source:
    name: str
    notes: tuple[Note, ...] = ()  # on how its files were read
    headers: tuple[str, ...] = ()  # of the columns that became its rules
    shown: tuple[str, ...] | None = None  # the other columns that sheets and pages have, unless they have all
    set_objective: Objective | None = None  # by which its benchmark is scored
    vroom_request: str | None = None  # what it was read from, without the matrices, for the reply
    origin: Any = None  # the table and the keywords, so that it can be read again with more orders
    first_orders: Any = None  # of a day that was planned again: the problem that its events were applied to
    given_routes: list[list[int]] | None = None  # a plan to start from, if its file has one
