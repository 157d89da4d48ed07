"""A private PulseAudio server with null sinks, and a recorder on a sink's monitor."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from support.command import DEADLINE, wait_until
from support.files import RATE


class Pulse:
    """Its sinks are "Speakers", the default, and "Headphones"."""

    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()  # A socket's path must be short.
        self.home = Path(self.folder.name)
        self.address = f"unix:{self.home}/socket"
        self.env = {"PATH": os.environ["PATH"], "HOME": str(self.home), "XDG_RUNTIME_DIR": str(self.home)}
        self.env |= {"PULSE_SERVER": self.address, "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.home}/no-bus"}
        self.processes = []
        sink = f"module-null-sink format=float32le rate={RATE} norewinds=1"
        sink += " sink_name={0} sink_properties=device.description={0}"
        modules = [sink.format("Speakers"), sink.format("Headphones")]
        modules.append(f"module-native-protocol-unix socket={self.home}/socket auth-anonymous=1")
        options = ["--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no", "--high-priority=no"]
        self.server = self._start("pulseaudio", "-n", *options, *(f"--load={module}" for module in modules))
        wait_until(self._answers)

    def _start(self, *words, stdout=subprocess.DEVNULL):
        command = ["setpriv", "--pdeathsig", "TERM", *map(str, words)]
        self.processes.append(subprocess.Popen(command, env=self.env, stdout=stdout, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def _answers(self):
        assert self.server.poll() is None, "pulseaudio has ended"
        return self._start("pactl", "set-default-sink", "Speakers").wait(DEADLINE) == 0

    def listen(self, sink="Speakers"):
        """Gives a function for the frames that the sink has played since, without its silence."""
        path = self.home / f"{sink}.raw"
        with path.open("wb") as file:
            form = ["--raw", "--format=float32le", f"--rate={RATE}", "--channels=2", "--latency-msec=50"]
            self._start("parec", f"--device={sink}.monitor", *form, stdout=file)
        wait_until(lambda: path.stat().st_size)

        def heard():
            frames = np.fromfile(path, np.float32, path.stat().st_size // 8 * 2).reshape(-1, 2)
            return frames[frames.any(axis=1)]

        return heard

    def play(self, path, sink):
        self._start("paplay", f"--device={sink}", Path(path).absolute())

    def close(self):
        for process in reversed(self.processes):
            process.kill()
            process.wait()
        self.folder.cleanup()
