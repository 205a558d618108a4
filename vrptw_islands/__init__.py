"""Vehicle routing with time windows. Everything not named here is private."""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING

if not _Path(__file__).with_name("driver").is_dir():  # a clone in which git could make no links
    __path__.append(str(_Path(__file__).parents[1]))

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
    "Vehicle",
    "Vitals",
    "as_json",
    "check",
    "compare",
    "inspect",
    "read",
    "replan",
    "resume",
    "solve",
]

if TYPE_CHECKING:
    from vrptw_islands.driver.api import as_json, check, compare, inspect, read, replan, resume, solve
    from vrptw_islands.driver.archipelago import Archipelago
    from vrptw_islands.driver.outputs.plan import Plan, Result
    from vrptw_islands.islands.model.errors import ClusterError, InputError, IslandsError, NoPlanError
    from vrptw_islands.islands.model.problem import Problem
    from vrptw_islands.islands.model.vehicle import Vehicle
    from vrptw_islands.schemes import Course, Habitat, Master, Offer, Scheme, Vitals

    __version__: str
else:
    # Names load when they are first used, so that the command's clock starts early and actors import no driver.
    _NAMES_BY_MODULE = {
        "driver.api": ("as_json", "check", "compare", "inspect", "read", "replan", "resume", "solve"),
        "driver.archipelago": ("Archipelago",),
        "driver.outputs.plan": ("Plan", "Result"),
        "islands.model.errors": ("ClusterError", "InputError", "IslandsError", "NoPlanError"),
        "islands.model.problem": ("Problem",),
        "islands.model.vehicle": ("Vehicle",),
        "schemes": ("Course", "Habitat", "Master", "Offer", "Scheme", "Vitals"),
    }

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _import_module(f"{__name__}.driver.cluster.release").release()
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(_import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
