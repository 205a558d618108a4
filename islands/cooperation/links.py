"""How an island reaches the coordinator and the other islands' plans."""

from typing import Any, Protocol, cast

from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.messages import Reply, Report
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.search.mates import Migrant


class Link(Protocol):
    """An island's line to the coordinator and to the store of migrants."""

    lost_migrants: int

    def send(self, report: Report) -> None: ...

    def reply(self, wait: bool) -> Reply | None:
        """The answer to the last report, or None while it is on its way. It is empty if the report was lost."""

    def publish(self, emigrant: Migrant) -> Any:
        """Store a plan, and return a reference to it."""

    def fetch(self, references: list[Any], wait: bool) -> list[Migrant]:
        """The plans that have arrived, of these and earlier references. Lost ones are skipped."""

    def fetch_part(self, reference: Any) -> Part | None:
        """It waits for it. None if it is lost."""


class DirectLink:
    """The link to a coordinator in this process."""

    lost_migrants = 0

    def __init__(self, coordinator: Coordinator, island: int) -> None:
        self._coordinator, self._island = coordinator, island

    def send(self, report: Report) -> None:
        self._coordinator.post(report)

    def reply(self, wait: bool) -> Reply | None:
        return self._coordinator.collect(self._island)

    def publish(self, emigrant: Migrant) -> Any:
        return emigrant

    def fetch(self, references: list[Any], wait: bool) -> list[Migrant]:
        return references

    def fetch_part(self, reference: Any) -> Part | None:
        return cast(Part, reference)
