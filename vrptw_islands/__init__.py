"""Vehicle routing with time windows. Everything not named here is private."""

from driver.api import read, solve
from driver.result import Result
from islands.errors import InputError, IslandsError, NoPlanError
from islands.problem import Problem

__all__ = ["InputError", "IslandsError", "NoPlanError", "Problem", "Result", "read", "solve"]
