"""Vehicle routing with time windows. Everything not named here is private."""

from driver.api import read, resume, solve
from driver.archipelago import Archipelago
from driver.outputs.plan import Plan, Result
from islands.model.errors import ClusterError, InputError, IslandsError, NoPlanError
from islands.model.problem import Problem
from schemes import Course, Habitat, Master, Offer, Scheme, Vitals

__all__ = [
    "Archipelago",
    "ClusterError",
    "Course",
    "Habitat",
    "InputError",
    "IslandsError",
    "Master",
    "NoPlanError",
    "Offer",
    "Plan",
    "Problem",
    "Result",
    "Scheme",
    "Vitals",
    "read",
    "resume",
    "solve",
]
