"""The failures that a user is told about in a sentence, with no traceback."""

from typing import Any


class IslandsError(Exception):
    """The base of every error that this package raises on purpose."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle would call the constructor with the message alone, and subclasses take other arguments.
        return type(self).__new__, (type(self), *self.args), self.__dict__


class InputError(IslandsError, ValueError):
    """A file, a value or an option is wrong."""


class RoutingError(InputError):
    """The streets gave no legs: their server or their map failed, or a place has no way."""


class TooLargeError(InputError):
    """It is beyond a limit that a server has set."""


class ClusterError(IslandsError):
    """A cluster cannot be reached or used."""


class NoPlanError(IslandsError):
    """There is no feasible plan to return. `proved` says whether none exists, or none was found."""

    def __init__(self, message: str, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved


class StopError(InputError):
    """One stop's data is wrong. Readers use `index` to name its line."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


class VehicleError(InputError):
    """The same for one entry of the fleet."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


class MissingOptionError(InputError):
    """The data is right, but solving needs more. `stand_in` has keywords with which it can still be looked at."""

    def __init__(self, message: str, **stand_in: float) -> None:
        super().__init__(message)
        self.stand_in = stand_in
