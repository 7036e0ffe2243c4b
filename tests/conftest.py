import gc
import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from siteassess.cli import run
from siteassess.engine.compiling import compile_now
from siteassess.settings import URLS
from tests.landscape import GRASS, flat, raster
from tests.server import Services

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile before any test or worker starts, so that no time-out ever covers the compiler."""
    if not hasattr(session.config, "workerinput"):
        compile_now()


def pytest_collection_finish():
    gc.freeze()  # or every full collection goes through all that was imported


@pytest.fixture(scope="session", autouse=True)
def private_and_offline(tmp_path_factory):
    """No test touches the user's cache or the network unless it sets that up itself."""
    folder = tmp_path_factory.mktemp("home")
    os.environ.update(SITEASSESS_CACHE=str(folder / "cache"), SITEASSESS_HOME=str(folder), SITEASSESS_OFFLINE="1")
    for service in URLS:
        os.environ.pop(f"SITEASSESS_URL_{service.upper()}", None)


@pytest.fixture(scope="session")
def plain(tmp_path_factory):
    return raster(tmp_path_factory.mktemp("plain") / "plain.tif", flat(), cell=30, half=4000)


@pytest.fixture(scope="session")
def grass(tmp_path_factory):
    return raster(tmp_path_factory.mktemp("grass") / "worldcover.tif", flat(GRASS), cell=30, half=4000, dtype="uint8")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process: (exit status, output, errors)."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["siteassess", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            run()
        return stop.value.code or 0, *capsys.readouterr()

    return call


@pytest.fixture
def spawn():
    """Start `python -m ...` processes that end with the test."""
    started = []

    def start(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        started.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **quiet | options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def services(monkeypatch, tmp_path):
    """Every service points at one loopback server, with an empty cache."""
    server = Services()
    for service in URLS:
        monkeypatch.setenv(f"SITEASSESS_URL_{service.upper()}", f"{server.base}/{service}")
    monkeypatch.setenv("SITEASSESS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("SITEASSESS_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("SITEASSESS_OFFLINE")
    yield server
    server.stop()
