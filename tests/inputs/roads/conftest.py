"""A made-up town: a grid of streets, of which the southernmost is one-way to the east, and a path across one block.

One street is too low for a lorry, and one is closed to it.
"""

import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from vrptw_islands.driver.inputs.roads.maps import DATASET, prepared
from vrptw_islands.driver.inputs.roads.sources import roads_at

SIDE, BLOCK = 5, 0.002  # corners, and degrees between two
TABLE_LIMIT = 4


def place(east, north):
    return round(1 + BLOCK * north, 6), round(1 + BLOCK * east, 6)


def orders_at(*corners):
    rows = (f"S{number},{','.join(map(str, place(*corner)))}" for number, corner in enumerate(corners))
    return "\n".join(["id,lat,lon", *rows])


def town():
    def node(east, north):
        return 1 + east + SIDE * north

    corners = [(east, north) for north in range(SIDE) for east in range(SIDE)]
    nodes = ['<node id="{}" version="1" lat="{}" lon="{}"/>'.format(node(*at), *place(*at)) for at in corners]
    street, dead_end = {"highway": "residential"}, SIDE * SIDE + 1
    nodes.append('<node id="{}" version="1" lat="{}" lon="{}"/>'.format(dead_end, *place(SIDE, SIDE - 1)))
    not_for_lorries = {1: {"maxheight": "3.2"}, 2: {"hgv": "no"}}
    ways = [
        ([node(east, north) for north in range(SIDE)], street | not_for_lorries.get(east, {})) for east in range(SIDE)
    ]
    ways += [
        ([node(east, north) for east in range(SIDE)], street | {"oneway": "no" if north else "yes"})
        for north in range(SIDE)
    ]
    ways += [([node(2, 2), node(3, 3)], {"highway": "path"}), ([dead_end - 1, dead_end], street | {"oneway": "yes"})]
    lines = [
        f'<way id="{number}" version="1">'
        + "".join(f'<nd ref="{ref}"/>' for ref in refs)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for number, (refs, tags) in enumerate(ways, 1)
    ]
    return "\n".join(['<?xml version="1.0"?><osm version="0.6">', *nodes, *lines, "</osm>"])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def map_file(tmp_path_factory):
    pytest.importorskip("osrm", reason="a map file needs Python 3.12 and the extra roads: run `make test-roads`")
    import osmium

    folder = tmp_path_factory.mktemp("map")
    (folder / "town.osm").write_text(town())
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for each in osmium.FileProcessor(folder / "town.osm"):
            writer.add(each)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("vrptw_islands.driver.inputs.roads.maps.cache_root", lambda: folder / "cache")
        yield folder / "town.osm.pbf"


@pytest.fixture(scope="session")
def server(map_file):
    """The URL of a real osrm-routed."""
    dataset, port = prepared(roads_at(str(map_file), "car"), print) / DATASET, free_port()
    program = Path(sys.modules["osrm"].__file__).parent / "bin" / "osrm-routed"
    limits = ["--max-table-size", str(TABLE_LIMIT), "--max-viaroute-size", "5"]
    command = [program, dataset, "--ip", "127.0.0.1", "--port", str(port), "--verbosity", "ERROR", *limits]
    with subprocess.Popen(command) as process:
        try:
            while process.poll() is None and not psutil.Process(process.pid).net_connections():
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
