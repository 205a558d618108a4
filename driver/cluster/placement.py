"""How much of a CPU each island asks for. An actor that asks for more than there will ever be stays pending."""

import math
import os
from functools import cache
from typing import Any

import ray
from ray._private.state import available_resources_per_node
from ray.exceptions import GetTimeoutError

from vrptw_islands.driver.cluster.local_ray import ray_is_ours
from vrptw_islands.driver.cluster.machine import ISLAND_BYTES
from vrptw_islands.islands.model.errors import ClusterError, InputError

CAPACITY_VARIABLE = "ISLANDS_CLUSTER_CPUS"
_HEAD = "node:__internal_head__"
_PROBE_SECONDS = 60.0


def cpus_now() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def cpus_at_most() -> int:
    """With the nodes that an autoscaler can add, which the cluster files state where they start the head."""
    stated = os.environ.get(CAPACITY_VARIABLE) or ("" if ray_is_ours() else _stated_on_head(_session())) or "0"
    if not stated.isdecimal():
        raise InputError(f"{CAPACITY_VARIABLE} must be a whole number, not {stated!r}")
    return max(cpus_now(), int(stated))


def cpus_free(enough: float = math.inf) -> int:
    """Those still to come are counted only if the others are not `enough`."""
    free = sum(int(node.get("CPU", 0)) for node in available_resources_per_node().values())
    return free if free >= enough else free + cpus_at_most() - cpus_now()


def require_room_on_nodes(islands: int) -> None:
    """Islands spread over the CPUs, so a node gets its share of them."""
    if ray_is_ours():  # checked before it was started
        return
    cpus = cpus_now() if islands <= cpus_now() else cpus_at_most()
    for node in filter(lambda node: node["Alive"], ray.nodes()):
        own, memory = node["Resources"].get("CPU", 0), node["Resources"].get("memory", math.inf)
        gets = math.ceil(islands * own / max(1, cpus))
        if gets * ISLAND_BYTES > memory:
            raise InputError(
                f"the node {node['NodeManagerAddress']} would get {gets} of the {islands} islands, which take about "
                f"{gets * ISLAND_BYTES / 1e9:.1f} GB of memory, but it has {memory / 1e9:.1f} GB for them. "
                f"Use fewer islands, or state in {CAPACITY_VARIABLE} how many CPUs the cluster can grow to"
            )


def _session() -> str:
    return str(ray.get_runtime_context().get_session_name())


@cache
def _stated_on_head(session: str) -> str | None:
    """A worker there has the variables that `ray start` had, which a shell of `ray exec` has not."""
    probe: Any = ray.remote(num_cpus=0, resources={_HEAD: 0.001})(lambda name: os.environ.get(name))
    try:
        stated: str | None = ray.get(probe.remote(CAPACITY_VARIABLE), timeout=_PROBE_SECONDS)
    except GetTimeoutError:
        raise ClusterError("the cluster's head starts no worker. See `ray status`, and its logs") from None
    return stated


def share_of(cpus: int, islands: int) -> float:
    """A whole number of islands to a CPU, so that they fit however the CPUs are spread over nodes."""
    return int(1000 / math.ceil(islands / cpus)) / 1000 if cpus else 0.0
