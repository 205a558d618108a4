import shutil
import signal
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.inputs.test_readers import SOLOMON
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.commands.app import run_app
from vrptw_islands.driver.inputs.benchmarks.generator import generate
from vrptw_islands.driver.runs.verification import EarlierPlans
from vrptw_islands.islands.paths import PartByPart
from vrptw_islands.islands.search.route_models import CLASSIC

DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session", autouse=True)
def kernels():
    PartByPart(CLASSIC).load_kernels()


@pytest.fixture(autouse=True)
def no_falling_back(monkeypatch):
    """Users get an earlier plan when the checker rejects the best. In a test, that would hide the bug."""
    monkeypatch.setattr(EarlierPlans, "fall_back", lambda _, draft_of, rejection: pytest.fail(str(rejection)))


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the public benchmarks are not in ../shared/data")
    return DATA


@pytest.fixture(scope="module")
def running_ray():
    with local_ray():
        yield


@pytest.fixture
def islands(monkeypatch, capsys, tmp_path):
    """Runs the command in this process and in an empty folder. Returns its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    (tmp_path / "tiny.txt").write_text(SOLOMON)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["islands", *map(str, arguments)])
        try:
            status = run_app()
        except SystemExit as end:
            status = end.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def ray_folders(monkeypatch):
    """Lists the folders of the Rays that this test's commands have started."""
    with tempfile.TemporaryDirectory(prefix="", dir="/tmp") as folder:  # short enough for Ray's sockets
        monkeypatch.setenv("TMPDIR", folder)
        yield lambda: list(Path(folder).glob("vi*"))


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def instance(tmp_path):
    path = tmp_path / "instance.txt"
    path.write_text(generate(100, "mixed", "short", 0))
    return path


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=program, args=[only_loopback])
