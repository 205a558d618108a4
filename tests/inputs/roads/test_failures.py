"""Servers that misbehave, and roads that cannot be had. These need no OSRM."""

import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import vrptw_islands as vi
from tests.inputs.roads.conftest import free_port, orders_at

ORDERS = orders_at((0, 0), (1, 1))
TABLE = {"code": "Ok", "durations": [[0, 60], [90, 0]], "distances": [[0, 500], [700, 0]]}
TABLE["sources"] = [{"distance": 1}, {"distance": 400}]


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr("vrptw_islands.driver.inputs.roads.server._BACKOFF_SECONDS", 0)


@pytest.fixture
def serving():
    """Answers with each status and body in turn, and then with the last for ever. None never answers."""
    replies, asked, ended = [], [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if (reply := replies.pop(0) if len(replies) > 1 else replies[0]) is None:
                ended.wait()
                return
            self.send_response(reply[0])
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(json.dumps(reply[1]).encode())

        def log_message(self, *_):
            pass

    def serve(*given):
        replies.extend(given)
        return f"http://127.0.0.1:{server.server_port}", asked

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield serve
        ended.set()
        server.shutdown()


def test_a_dead_server_gets_a_clear_error_that_keeps_its_secrets(islands, saved):
    saved(ORDERS)
    status, _, said = islands(
        "solve", "input", "--roads", f"http://me:secret@127.0.0.1:{(port := free_port())}?k=secret"
    )
    assert status == 2
    assert said.startswith(f"Error: http://127.0.0.1:{port}: the server cannot be reached")
    assert "secret" not in said


def test_a_passing_fault_is_tried_again(serving, saved):
    url, asked = serving((503, ""), (429, ""), (200, TABLE))
    problem = vi.read(saved(ORDERS), roads=f"{url}/osrm/?key=1", profile="foot")
    assert (problem.durations[1, 0], len(asked)) == (1.5, 3)
    assert asked[0].startswith("/osrm/table/v1/foot/1.000000,1.000000;")
    assert asked[0].endswith("&key=1")
    assert any("not counted for S1 (400 m)" in note for note in problem.notes)


@pytest.mark.parametrize(
    ("reply", "says"),
    [
        (None, "did not answer in time"),
        ((404, "<html>"), "HTTP 404, and not OSRM's"),
        ((302, ""), "HTTP 302"),
        ((400, {"code": "NoSegment", "message": "far"}), "NoSegment.*far"),
        ((400, {"code": "TooBig"}), "even the smallest"),
        ((200, {"code": "Ok", "durations": [[0]]}), "not a whole table"),
    ],
)
def test_a_server_that_gives_no_table(serving, saved, monkeypatch, reply, says):
    if reply is None:
        monkeypatch.setattr("vrptw_islands.driver.inputs.roads.server._TIMEOUTS", (5, 0.2))
    url, asked = serving(reply)
    with pytest.raises(vi.InputError, match=f"{url}: .*{says}"):
        vi.read(saved(ORDERS), roads=url)
    assert "/elsewhere" not in asked


def test_a_plan_is_still_drawn_when_the_server_has_gone(serving, saved, tmp_path, caplog):
    url, _ = serving((200, TABLE), (500, ""))
    vi.check(vi.read(saved(ORDERS), roads=url), [["S1"]]).save(tmp_path / "plan.html")
    assert "Legs are drawn straight" in caplog.text
    assert "Legs are drawn straight" in (tmp_path / "plan.html").read_text()


def test_roads_need_degrees_and_a_map(saved):
    with pytest.raises(vi.InputError, match="needs degrees"):
        vi.read(saved("x,y\n0,0\n"), roads="town.osm.pbf")
    with pytest.raises(vi.InputError, match=r"localhost:5000: cannot be read.*http://"):
        vi.read(saved(ORDERS), roads="localhost:5000")


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="this Python can have the extra")
def test_python_3_11_says_what_a_map_file_needs(saved):
    with pytest.raises(vi.InputError, match=r"needs Python 3\.12 or newer"):
        vi.read(saved(ORDERS), roads=saved("", "town.osm.pbf"))
