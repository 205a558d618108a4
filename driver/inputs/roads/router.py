"""What is asked of OSRM, wherever it runs. Replies are as its HTTP interface documents them."""

from collections.abc import Sequence
from typing import Any, Protocol

from vrptw_islands.islands.model.errors import InputError

Places = Sequence[Sequence[float]]  # longitude and latitude


class TooBigError(InputError):
    """The request is above the server's limit."""


class Router(Protocol):
    block: int  # how many sources, and as many targets, to try in one table

    def table(self, places: Places, sources: list[int], targets: list[int]) -> Any: ...

    def route(self, places: Places) -> Any:
        """With the geometry of each step, and free to turn round at each place."""
