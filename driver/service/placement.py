"""Which nodes the workers run on."""

import ray

from vrptw_islands.driver.cluster.placement import cpus_now


def own_node() -> str:
    return str(ray.get_runtime_context().get_node_id())


def nodes_for(workers: int | None) -> list[str]:
    """One entry a worker, by the nodes' CPUs. The first is the server's own node, where its files are."""
    cpus = {node["NodeID"]: node["Resources"].get("CPU", 0) for node in ray.nodes() if node["Alive"]}
    chosen = [own_node()]
    while len(chosen) < (workers or cpus_now()):
        chosen.append(max(cpus, key=lambda node: cpus[node] / (1 + chosen.count(node))))
    return chosen
