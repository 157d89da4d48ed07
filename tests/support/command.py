"""Runs the command as a user would. A probe's complaint or a sanitizer's report fails the test."""

import contextlib
import json
import os
import re
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import soundfile

from support.plugins import BUILD, IS_WINDOWS, PROGRAM
from support.trace import Trace

DEADLINE = 120


def wait_until(condition):
    end = time.monotonic() + DEADLINE
    while not (result := condition()):
        assert time.monotonic() < end, "what was waited for never happened"
        time.sleep(0.01)
    return result


def without_drive(printed):
    """Wine shows this machine's files as the drive Z:. Audio, which has zeros, stays as it is."""
    return printed.replace(b"Z:/", b"/") if IS_WINDOWS and printed and b"\0" not in printed else printed


@dataclass
class Result:
    status: int
    out: bytes
    err: str
    trace: Trace
    audio = None  # Of a render: frames by channels.

    @property
    def text(self):
        return self.out.decode()

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def warnings(self):
        return "\n".join(self.json["warnings"])


class Command:
    def __init__(self, folder):
        self.program = PROGRAM
        self.folder = folder
        self.home = folder / ".home"
        self.home.mkdir()
        self.trace_file = self.home / "trace"
        self.breach_file = self.home / "breaches"
        self.started = []
        self.deadline = DEADLINE
        self.env = {k: v for k, v in os.environ.items() if k not in ("VST3_PATH", "CLAP_PATH", "LV2_PATH")} | {
            "HOME": str(self.home),
            "XDG_CACHE_HOME": str(self.home / "cache"),
            "TRIMPOT_PROBE_BREACHES": str(self.breach_file),
            # A test reaches no sound card, and no server or display that it did not start.
            "DISPLAY": "",
            "JACK_DEFAULT_SERVER": f"trimpot-absent-{os.getpid()}",
            "PULSE_SERVER": f"unix:{self.home}/no-pulse",
            "ALSA_CONFIG_PATH": os.devnull,
        }
        if IS_WINDOWS:
            folders = {"USERPROFILE": "", "LOCALAPPDATA": "cache", "APPDATA": ".local/share"}
            self.env |= {name: f"Z:{self.home / below}" for name, below in folders.items()}
            self.env |= dict.fromkeys(("VST3_PATH", "CLAP_PATH"), str(BUILD / "zam"))  # As if installed.

    def start(self, *args, trace=False, **options):
        """Starts the command in a process group of its own; `finish` waits for it."""
        self.trace_file.unlink(missing_ok=True)
        env = self.env | ({"TRIMPOT_PROBE_TRACE": str(self.trace_file)} if trace else {})
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [*self.program, *map(str, args)]
        process = subprocess.Popen(command, cwd=self.folder, env=env, start_new_session=True, **pipes | options)
        self.started.append(process)
        return process

    def finish(self, process, status=0, stdin=None):
        out, err = process.communicate(stdin, timeout=self.deadline)
        out, err = without_drive(out), without_drive(err)
        # LeakSanitizer misses, in a copy of a process, the thread that stayed with the original.
        err = re.sub(rb"==\d+==Running thread \d+ was not suspended.*\n", b"", err or b"")
        result = Result(process.returncode, out, err.decode(errors="replace"), self.trace())
        assert not re.search(r"Sanitizer|runtime error:", result.err), result.err
        assert self.breaches() == []
        assert status is None or result.status == status, result.err
        return result

    def __call__(self, *args, status=0, stdin=None, trace=False):
        return self.finish(self.start(*args, trace=trace), status, stdin)

    def render(self, plugin, *args, tail=0, **options):
        """Renders to out.wav, and reads that and the summary."""
        result = self("render", "-p", plugin, *args, "--tail", tail, "-o", "out.wav", "--json", **options)
        result.audio = soundfile.read(self.folder / "out.wav", always_2d=True)[0]
        return result

    def refuses(self, *args, status=2):
        """Runs what must fail without leaving a file or a result, and gives its message."""
        before = set(self.folder.iterdir())
        result = self(*args, status=status)
        assert result.out == b""
        assert set(self.folder.iterdir()) == before
        return result.err

    def parameters(self, plugin, *args):
        """What `info` says of each parameter, by name."""
        return {p["name"]: p for p in self("info", plugin, *args, "--json").json["parameters"]}

    def trace(self):
        return Trace.read(self.trace_file)

    def breaches(self):
        return sorted(set(self.breach_file.read_text().splitlines())) if self.breach_file.exists() else []

    def ignore_leaks(self):
        """For other people's plugins, whose leaks are not ours."""
        self.env["ASAN_OPTIONS"] = "detect_leaks=0"

    def close(self):
        for process in self.started:
            if process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
            for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
                with contextlib.suppress(BrokenPipeError):
                    pipe.close()


def is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
