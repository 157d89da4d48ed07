import os
import sys

import pytest
from playwright.sync_api import sync_playwright
from support.command import DEADLINE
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


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        # No name resolves, so the page and the browser have nothing but this machine.
        alone = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path="/usr/bin/chromium", args=[alone, "--no-proxy-server"])


@pytest.fixture
def browse(chromium):
    """Opens a run's address. An error in a script, or a request for anything else, fails the test."""
    pages, faults = [], []

    def open_page(run, **options):
        page = chromium.new_page(**options)
        pages.append(page)
        page.set_default_timeout(DEADLINE * 1000)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: request.url.partition("#")[0] != run.url and faults.append(request.url))
        page.goto(run.url)
        page.locator(".online :is(.cell, .track)").first.wait_for()
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def pytest_itemcollected(item):
    # What is left open warns in its finaliser, where an error can only be reported as unraisable.
    item.add_marker(
        pytest.mark.filterwarnings("error::ResourceWarning", "error::pytest.PytestUnraisableExceptionWarning")
    )
