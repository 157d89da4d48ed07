import os
import sys

import pytest
from support.plugins import BUILD

sys.path.insert(0, str(BUILD / "python"))


@pytest.fixture(autouse=True)
def command(trimpot, monkeypatch):
    """Gives the module the command's folder and environment, and fails a test in which a probe complains."""
    trimpot.env["PYTHONPATH"] = str(BUILD / "python")
    for name in os.environ.keys() - trimpot.env.keys():
        monkeypatch.delenv(name)
    for name, value in trimpot.env.items():
        if name != "PYTEST_CURRENT_TEST":
            monkeypatch.setenv(name, value)
    yield trimpot
    assert trimpot.breaches() == []


@pytest.fixture
def trace(command, monkeypatch):
    """Gives what the probes have logged so far."""
    monkeypatch.setenv("TRIMPOT_PROBE_TRACE", str(command.trace_file))
    return command.trace


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.filterwarnings("error::trimpot.RenderWarning"), append=False)
    # Probes put out values, not music.
    item.add_marker(pytest.mark.filterwarnings("ignore:(take .*)?the (output|stem .*) (is silent|peaks)"))
