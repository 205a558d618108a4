"""Vehicle routing with time windows. Everything not named here is private."""

from driver.api import read, resume, solve
from driver.result import Result
from islands.errors import ClusterError, InputError, IslandsError, NoPlanError
from islands.problem import Problem

__all__ = ["ClusterError", "InputError", "IslandsError", "NoPlanError", "Problem", "Result", "read", "resume", "solve"]
