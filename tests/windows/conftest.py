import copy
import subprocess

import pytest
from support.plugins import BUILD, IS_WINDOWS, PROBES
from support.screen import Screen
from support.wine import LINUX_BUILD


@pytest.fixture(autouse=True)
def _needs_the_build_for_windows():
    assert IS_WINDOWS, "run these with `make test-windows`"


@pytest.fixture
def linux(trimpot):
    """The command for Linux, in the same folder. Each of the two finds its own system's probes by name."""
    other = copy.copy(trimpot)
    other.program = [LINUX_BUILD / "bin/trimpot"]
    other.env = trimpot.env | {"XDG_CACHE_HOME": str(trimpot.home / "linux")}
    for variable in ("VST3_PATH", "CLAP_PATH"):
        other.env[variable] = f"{LINUX_BUILD}/probes:{LINUX_BUILD}/plugins"
        trimpot.env[variable] = f"{PROBES};{PROBES.parent}/plugins;{PROBES.parent}/zam"
    return other


@pytest.fixture(params=["vst3", "clap"])
def kind(request):
    return request.param


@pytest.fixture
def screen(trimpot, worker_id):
    """With a Wine of its own, as all programs of one Wine share the screen, or the lack of one, of the first."""
    screen = Screen()
    prefix = BUILD / f"wine-with-screen-{worker_id}"
    prefix.mkdir(exist_ok=True)
    trimpot.env |= {"DISPLAY": screen.name, "WINEPREFIX": str(prefix)}
    quietly = {"env": trimpot.env, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
    subprocess.run(["wineserver", "--persistent"], **quietly)
    subprocess.run(["wine", "wineboot"], **quietly)
    yield screen
    subprocess.run(["wineserver", "--kill"], **quietly)
    screen.close()
