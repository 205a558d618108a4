import pytest

from tests.service.serving import serving


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--workers", 2, "--speed", 30) as running:
        yield running
        assert "Traceback" not in running.said, running.said
