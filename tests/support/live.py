"""A private JACK server, clients that play into it and listen to it, and a `trimpot live` between them."""

import contextlib
import csv
import ctypes
import fcntl
import itertools
import os
import re
import signal
import subprocess
import tempfile
from collections import deque
from functools import cached_property
from pathlib import Path

import jack
import numpy as np
import pytest

from support.command import DEADLINE, wait_until
from support.files import RATE
from support.surfaces import Osc

PERIOD = 256
# A machine has room for eight servers, and the place of one that was killed is reused only under its name.
SERVER_NAMES = [f"trimpot-test-{number}" for number in range(6)]
_numbers = itertools.count()
jack.set_error_function(lambda _: None)
jack.set_info_function(lambda _: None)


def unique(stem):
    """A client's socket is named without its server, so clients of different servers must differ too."""
    return f"{stem}-{os.getpid()}-{next(_numbers)}"


def greeting(command, process, stream):
    """Waits until a run plays, and gives what it has printed."""
    text = ""
    while "Ctrl-C" not in text:
        line = stream.readline().decode()
        assert line, text + command.finish(process, status=None).err
        text += line
    return text


def interrupt(command, process, status=0):
    os.killpg(process.pid, signal.SIGINT)
    return command.finish(process, status)


class Server:
    """`jackd -d dummy`. If synchronous, it waits for its slowest client, so a loaded machine loses no period."""

    def __init__(self, period=PERIOD, rate=RATE, synchronous=True):
        self.clients, refusals = [], {}
        while len(refusals) < len(SERVER_NAMES):
            self.lock, self.name = wait_until(lambda: self._claim_name(refusals))
            options = ["--no-realtime", "--name", self.name, *(["--sync", "--timeout", "200"] if synchronous else [])]
            driver = ["-d", "dummy", "-r", str(rate), "-p", str(period)]
            with tempfile.TemporaryFile("w+") as output:
                self.process = subprocess.Popen(
                    ["setpriv", "--pdeathsig", "TERM", "jackd", *options, *driver],
                    env=os.environ | {"JACK_NO_AUDIO_RESERVATION": "1"},
                    stdout=output,
                    stderr=output,
                )
                wait_until(lambda: self.process.poll() is not None or self._answers())
                if self.process.poll() is None:
                    return
                # JACK takes a killed server for alive, and keeps its name, while any thread has its process number.
                output.seek(0)
                refusals[self.name] = output.read()
            os.close(self.lock)
        pytest.fail(f"jackd does not start: {refusals}")

    @staticmethod
    def _claim_name(refused):
        for name in (name for name in SERVER_NAMES if name not in refused):
            lock = os.open(Path(tempfile.gettempdir(), f"{name}-{os.getuid()}.lock"), os.O_CREAT | os.O_RDWR, 0o600)
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return lock, name
            os.close(lock)
        return None

    def _answers(self):
        with contextlib.suppress(jack.JackOpenError):
            jack.Client(unique("ping"), no_start_server=True, servername=self.name).close()
            return True
        return False

    def client(self, stem):
        def attempt():
            assert self.process.poll() is None, "jackd has ended"
            with contextlib.suppress(jack.JackOpenError):
                return jack.Client(unique(stem), no_start_server=True, servername=self.name)

        self.clients.append(wait_until(attempt))
        return self.clients[-1]

    def close_clients(self):
        while self.clients:
            self.clients.pop().close()

    def close(self):
        self.close_clients()
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        os.close(self.lock)


class Source:
    """Plays `signal(frames)`, a function of the server's frame numbers, and sends MIDI."""

    def __init__(self, server):
        self.client = server.client("source")
        self.audio = self.client.outports.register("audio")
        self.ports = {name: self.client.midi_outports.register(name) for name in ("midi", "mackie")}
        self.waiting = {name: deque() for name in self.ports}
        self.signal = None
        self.sent = []  # (frame, bytes)
        self.client.set_process_callback(self._process)
        self.client.activate()

    def _process(self, frames):
        now = self.client.last_frame_time
        self.audio.get_array()[:] = self.signal(np.arange(now, now + frames)) if self.signal else 0
        for name, port in self.ports.items():
            port.clear_buffer()
            if self.waiting[name]:
                offset, messages = self.waiting[name][0]
                for message in messages:
                    port.write_midi_event(offset, message)
                    self.sent.append((now + offset, bytes(message)))
                self.waiting[name].popleft()

    def send(self, port, messages, offset):
        self.waiting[port].append((offset, messages))
        wait_until(lambda: not self.waiting[port])
        return self.sent[-1][0]


class Sink:
    """Keeps all the audio and MIDI that it is sent."""

    def __init__(self, server, channels):
        self.client = server.client("sink")
        self.audio = [self.client.inports.register(f"audio_{n}") for n in range(channels)]
        self.port = self.client.midi_inports.register("midi")
        self.periods = []  # (first frame, frames by channels)
        self.messages = []
        self.client.set_process_callback(self._process)
        self.client.activate()

    def _process(self, frames):
        samples = np.array([port.get_array() for port in self.audio]).reshape(-1, frames).T
        self.periods.append((self.client.last_frame_time, samples))
        self.messages += [bytes(data) for _, data in self.port.incoming_midi_events()]


class Run:
    """A `trimpot live` that is playing, with a source on its inputs and a sink on its outputs."""

    def __init__(self, command, server, *args, trace=False, **options):
        self.command, self.server = command, server
        self.source = Source(server)
        self.name = unique("trimpot")
        self.process = command.start("live", *args, "--name", self.name, trace=trace, **options)
        self.greeting = greeting(command, self.process, self.process.stdout)
        self.sink = Sink(server, len(self.ports("out_")))
        self._connect()

    def _connect(self):
        pairs = [(self.source.audio, port) for port in self.ports("in_") + self.ports("sidechain_")]
        pairs += [(self.source.ports["midi"], port) for port in self.ports("midi_in")]
        pairs += [(self.source.ports["mackie"], port) for port in self.ports("mackie_in")]
        pairs += [(port, self.sink.port) for port in self.ports("mackie_out")]
        for pair in [*pairs, *zip(self.ports("out_"), self.sink.audio, strict=True)]:
            self.source.client.connect(*pair)
        self.wait(periods=3)
        self.first = len(self.sink.periods)
        self.wait(periods=1)

    def ports(self, stem):
        return self.source.client.get_ports(f"^{self.name}:{stem}")

    @property
    def url(self):
        return re.search(r"http://\S+", self.greeting)[0]

    @property
    def osc_port(self):
        return int(re.search(r"^OSC.*:(\d+)", self.greeting, re.MULTILINE)[1])

    @property
    def worker(self):
        return int(Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text())

    def play(self, signal):
        """Feeds every input with a function of frame numbers."""
        self.source.signal = signal
        self.wait()

    def midi(self, *messages, offset=0):
        """Sends them on one frame, and gives its number."""
        return self.source.send("midi", messages, offset)

    def mackie(self, *messages):
        return self.source.send("mackie", messages, 0)

    @property
    def to_mackie(self):
        """All that the Mackie Control has been sent, as bytes."""
        return list(self.sink.messages)

    @cached_property
    def remote(self):
        return Osc(self)

    def osc(self, address, *arguments):
        self.remote.send(address, *arguments)

    def subscribe(self):
        """Has `shown` follow what the surfaces are told."""
        self.osc("/subscribe")
        wait_until(lambda: self.remote.latest("/page"))

    def shown(self, name):
        self.remote.latest("")
        paths = [path for path, text in self.remote.heard if path.startswith("/param") and text == name]
        return self.remote.latest(paths[0].removesuffix("/name")) if paths else None

    def shows(self, name, value):
        wait_until(lambda: self.shown(name) == pytest.approx(value, abs=1e-6))

    def latencies(self):
        """As JACK has them: the capture latency of the first output, and the playback latency of the first input."""
        # JACK-Client does not wrap this call.
        libjack, found = ctypes.CDLL("libjack.so.0"), []
        for mode, stem in enumerate(["out_1", "in_1"]):
            port, limits = int(jack._ffi.cast("uintptr_t", self.ports(stem)[0]._ptr)), (ctypes.c_uint32 * 2)()
            libjack.jack_port_get_latency_range(ctypes.c_void_p(port), mode, limits)
            found.append(limits[1])
        return tuple(found)

    def wait(self, periods=3, seconds=0):
        """Lets this much of the server's time pass."""
        count = (
            len(self.sink.periods) + periods + int(seconds * self.sink.client.samplerate / self.sink.client.blocksize)
        )
        wait_until(lambda: len(self.sink.periods) >= count)

    def latest(self, periods=1):
        """Frames by channels."""
        return np.concatenate([samples for _, samples in self.sink.periods[-periods:]])

    def hears(self, value, channel=0, tolerance=1e-3):
        """Waits until an output holds this value."""
        wait_until(lambda: abs(self.latest()[-1, channel] - value) <= tolerance)

    def captured(self):
        """The server's frame numbers, and the audio at them, since all was connected."""
        periods = self.sink.periods[self.first :]
        frames = np.concatenate([start + np.arange(len(samples)) for start, samples in periods])
        return frames, np.concatenate([samples for _, samples in periods])

    def finish(self, status):
        return self.command.finish(self.process, status)

    def stop(self, status=0):
        """Ctrl-C. The capture ends before the run does."""
        count = len(self.sink.periods)
        self.sink.client.deactivate()
        del self.sink.periods[count:]  # JACK disconnects a client before it stops calling it.
        os.killpg(self.process.pid, signal.SIGINT)
        return self.finish(status)

    def close(self):
        if "remote" in vars(self):
            self.remote.close()
        if self.process.poll() is None:
            self.process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(DEADLINE / 10)


def rows(path):
    """A recording's rows, as dictionaries."""
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def takes(path="take.csv"):
    """The rows that a hand made, as (parameter, take, value)."""
    found = [(row, re.match(r"take (\d+)", row["comment"])) for row in rows(path)]
    return [(row["parameter"], int(take[1]), float(row["value"].removeprefix("norm:"))) for row, take in found if take]
