import pytest
from harness import DEMO, Daemon


@pytest.fixture(scope="session")
def shared_daemon(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("data"), "--connection-timeout", 0)
    yield daemon
    daemon.stop()


@pytest.fixture
def api(shared_daemon):
    """A client of the daemon that all tests share. Other tests' things may be in its lists."""
    client = shared_daemon.client()
    yield client
    client.close()


@pytest.fixture
def demo(api):
    """The demo game's id."""
    return api.upload(DEMO.read_bytes())


@pytest.fixture
def serve(tmp_path):
    """serve(*flags) starts a daemon of the test's own. Each call uses the same data folder, unless given `data`."""
    daemons = []

    def start(*flags, data=tmp_path / "data", **options):
        daemons.append(Daemon(data, *flags, **options))
        return daemons[-1]

    yield start
    for daemon in daemons:
        daemon.stop()
