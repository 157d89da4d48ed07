"""Programs under Wine."""

import contextlib
from pathlib import Path

from support.plugins import BUILD, ROOT

LINUX_BUILD = ROOT / "build"


def windows_probe(name):
    return f"{BUILD}/windows-probes/Windows.clap#{name}"


def processes_of(command, program="trimpot"):
    """The numbers, on Linux, of the programs that a test's command has started. Wine makes none a child of another."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            is_ours = str(command.breach_file).encode() + b"\0" in (folder / "environ").read_bytes()
            if is_ours and program.encode() in (folder / "cmdline").read_bytes().split(b"\0")[0].rsplit(b"\\")[-1]:
                found.append(int(folder.name))
    return found
