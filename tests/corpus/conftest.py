import os

import pytest
from support.plugins import BUILD, ROOT


@pytest.fixture
def root():
    return ROOT / os.environ["TRIMPOT_CORPUS_ROOT"]


@pytest.fixture
def trimpot(trimpot, root):
    """The command, in the Debian 13 root."""
    mounts = ["--ro-bind", root, "/", "--dev", "/dev", "--proc", "/proc", "--tmpfs", "/tmp", "--ro-bind", BUILD, "/mnt"]
    folder = ["--bind", trimpot.folder, trimpot.folder, "--chdir", trimpot.folder]
    trimpot.program = ["bwrap", *mounts, *folder, "--die-with-parent", "/mnt/bin/trimpot"]
    trimpot.ignore_leaks()
    return trimpot
