import pytest

pytest.register_assert_rewrite("support")

from support import plugins  # noqa: E402
from support.command import Command  # noqa: E402


@pytest.fixture
def trimpot(tmp_path, monkeypatch):
    """The command. It and the test work in a folder of their own, with a home and a cache of their own."""
    monkeypatch.chdir(tmp_path)
    command = Command(tmp_path)
    yield command
    command.close()


@pytest.fixture(params=[plugins.vst3, plugins.clap], ids=["vst3", "clap"])
def probe(request):
    """Gives a probe's PATH#NAME. A test that uses it runs once for each format."""
    return request.param
