import os
import sys

import pytest
from support.live import Run, Server
from support.plugins import BUILD
from support.pulse import Pulse
from support.screen import Screen

sys.path.insert(0, str(BUILD / "python"))


@pytest.fixture
def jackd(trimpot):
    """A JACK server of the test's own, which the command uses."""
    server = Server()
    trimpot.env["JACK_DEFAULT_SERVER"] = server.name
    yield server
    server.close()


@pytest.fixture
def pulse(trimpot):
    """Likewise a PulseAudio server."""
    server = Pulse()
    trimpot.env["PULSE_SERVER"] = server.address
    yield server
    server.close()


@pytest.fixture
def screen(trimpot):
    screen = Screen()
    trimpot.env["DISPLAY"] = screen.name
    yield screen
    screen.close()


@pytest.fixture
def module(trimpot, monkeypatch):
    """The Python module, in the command's environment. Name it after the servers that it should use."""
    for name in os.environ.keys() - trimpot.env.keys():
        monkeypatch.delenv(name)
    for name, value in trimpot.env.items():
        if name != "PYTEST_CURRENT_TEST":
            monkeypatch.setenv(name, value)
    yield __import__("trimpot")
    assert trimpot.breaches() == []


@pytest.fixture
def live(trimpot, jackd):
    """`live("-p", PLUGIN, ...)` starts `trimpot live`, and gives its `Run` once it plays."""
    runs = []

    def start(*args, **options):
        runs.append(Run(trimpot, jackd, *args, **options))
        return runs[-1]

    yield start
    for run in runs:
        run.close()


@pytest.fixture(params=["vst3", "clap"])
def pair(request):
    """The plugin of pair.cpp. A test that uses it runs once for each format."""
    return f"{BUILD}/tests/Pair.{request.param}"


def pytest_itemcollected(item):
    # What is left open warns in its finaliser, where an error can only be reported as unraisable.
    item.add_marker(
        pytest.mark.filterwarnings("error::ResourceWarning", "error::pytest.PytestUnraisableExceptionWarning")
    )
