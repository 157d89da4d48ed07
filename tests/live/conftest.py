import pytest
from support.live import Run, Server
from support.plugins import BUILD


@pytest.fixture
def jackd(trimpot):
    """A JACK server of the test's own, which the command uses."""
    server = Server()
    trimpot.env["JACK_DEFAULT_SERVER"] = server.name
    yield server
    server.close()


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
