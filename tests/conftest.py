import contextlib
import signal

import pytest

pytest.register_assert_rewrite("support")

from support import left_out, plugins  # noqa: E402
from support.command import Command  # noqa: E402


@pytest.fixture
def trimpot(tmp_path, monkeypatch):
    """The command. It and the test work in a folder of their own, with a home and a cache of their own."""
    monkeypatch.chdir(tmp_path)
    command = Command(tmp_path)
    yield command
    command.close()


@pytest.fixture
def closing():
    """`closing(thing)` gives the thing back, and closes it when the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture(params=[plugins.vst3, plugins.clap], ids=["vst3", "clap"])
def probe(request):
    """Gives a probe's PATH#NAME. A test that uses it runs once for each format."""
    return request.param


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and so would every Python that a test starts.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    for item in items:
        if reason := left_out.reason_for(item.nodeid):
            item.add_marker(pytest.mark.skip(reason))


def pytest_terminal_summary(terminalreporter):
    if left_out.REASONS:
        for report in sorted(terminalreporter.stats.get("skipped", []), key=lambda report: report.nodeid):
            terminalreporter.line(f"Left out: {report.nodeid}: {left_out.reason_for(report.nodeid)}")
