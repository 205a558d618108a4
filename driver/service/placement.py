"""Which nodes the workers run on."""

import ray

from vrptw_islands.driver.cluster.placement import cpus_now


def own_node() -> str:
    return str(ray.get_runtime_context().get_node_id())


def nodes_for(workers: int | None) -> list[str]:
    """One entry a worker, by the nodes' CPUs. The first is the server's own node, where its files are."""
    cpus = _cpus_of_living_nodes()
    chosen = [own_node()]
    while len(chosen) < (workers or cpus_now()):
        chosen.append(_roomiest(cpus, chosen))
    return chosen


def node_after(last: str, taken: list[str]) -> str:
    """Where a lost worker starts again. `taken` has the node of each worker."""
    cpus = _cpus_of_living_nodes()
    return last if last in cpus else _roomiest(cpus, taken)


def _cpus_of_living_nodes() -> dict[str, float]:
    return {node["NodeID"]: node["Resources"].get("CPU", 0) for node in ray.nodes() if node["Alive"]}


def _roomiest(cpus: dict[str, float], taken: list[str]) -> str:
    return max(cpus, key=lambda node: cpus[node] / (1 + taken.count(node)))
