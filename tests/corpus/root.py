"""Runs the command among Debian 13's plugins."""

import os

from support.plugins import BUILD, ROOT

CORPUS = ROOT / os.environ.get("TRIMPOT_CORPUS_ROOT", "build/corpus/root")


def enter(command):
    """Makes a `Command` run in that root, where only its own folder can be written."""
    mounts = ["--ro-bind", CORPUS, "/", "--dev", "/dev", "--proc", "/proc", "--tmpfs", "/tmp"]
    mounts += ["--ro-bind", BUILD, "/mnt", "--bind", command.folder, command.folder]
    command.program = ["bwrap", *mounts, "--chdir", command.folder, "--die-with-parent", "/mnt/bin/trimpot"]
    command.ignore_leaks()
    return command
