"""How much of a CPU each island asks for. An actor that asks for more than there will ever be stays pending."""

import math
import os

import ray
from ray._private.state import available_resources_per_node

from vrptw_islands.islands.model.errors import InputError

CAPACITY_VARIABLE = "ISLANDS_CLUSTER_CPUS"


def cpus_now() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def cpus_at_most() -> int:
    """With the nodes that an autoscaler can add, which the cluster files state."""
    stated = os.environ.get(CAPACITY_VARIABLE) or "0"
    if not stated.isdecimal():
        raise InputError(f"{CAPACITY_VARIABLE} must be a whole number, not {stated!r}")
    return max(cpus_now(), int(stated))


def cpus_free() -> int:
    free = sum(int(node.get("CPU", 0)) for node in available_resources_per_node().values())
    return free + cpus_at_most() - cpus_now()


def share_of(cpus: int, islands: int) -> float:
    """A whole number of islands to a CPU, so that they fit however the CPUs are spread over nodes."""
    return int(1000 / math.ceil(islands / cpus)) / 1000 if cpus else 0.0
