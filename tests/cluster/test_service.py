import pytest

from tests.running import eventually
from tests.service.serving import serving
from tests.vroom.requests import random_request

pytestmark = pytest.mark.slow


def test_workers_on_two_nodes_serve(nodes, tmp_path):
    request = random_request(1, jobs=60, shipments=0, vehicles=4) | {"options": {"l": 0.5}}
    with serving(tmp_path, "--address", nodes.address) as server:
        by_node = [nodes.actors("Worker", node) for node in (nodes.head, nodes.worker)]

        def seconds():
            return [sum(worker.cpu_times().user for worker in workers) for workers in by_node]

        def have_both_served(before):
            assert server.post("/", request)["summary"]["routes"]
            return all(now > then + 1.0 for now, then in zip(seconds(), before, strict=True))

        assert sorted(map(len, by_node)) == [1, 2]
        before = seconds()
        eventually(lambda: have_both_served(before))
        assert server.end() == 0
    eventually(lambda: not nodes.actors("Worker"))


def test_the_worker_of_a_removed_node_comes_back_on_another(nodes, tmp_path):
    leaving = nodes.add()
    with serving(tmp_path, "--address", nodes.address) as server:
        try:
            assert len(nodes.actors("Worker", leaving)) == 1
        finally:
            nodes.remove(leaving)
        eventually(lambda: len(nodes.actors("Worker")) == 4)
        assert server.post("/", random_request(1, jobs=10, shipments=0, vehicles=2))["summary"]["routes"]
        assert server.end() == 0
