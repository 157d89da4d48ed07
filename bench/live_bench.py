"""How soon a move is heard and saved in a live run, and what the audio callback costs meanwhile."""

import json
import os
import re
import select
import signal
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from harness import BUILD, RATE, TRIMPOT, print_table, scratch_folder
from numpy.typing import NDArray
from websocket import WebSocket, create_connection

FRAMES, BROWSERS, MOVES_A_SECOND, MOVES = 128, 10, 1000, 10_000
PERIOD = FRAMES / RATE
SERVER = "trimpot-bench"
SURFACES = "OSC", "web", "Python"  # Arguments choose among them.

Numbers = NDArray[np.float64]


@contextmanager
def jack_server() -> Iterator[None]:
    os.environ |= {"JACK_DEFAULT_SERVER": SERVER, "JACK_NO_AUDIO_RESERVATION": "1"}
    command = ["jackd", "--name", SERVER, "-d", "dummy", "-r", str(RATE), "-p", str(FRAMES)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            yield
        finally:
            server.terminate()


@contextmanager
def live(ending: str) -> Iterator[str]:
    """Gives what the command prints. The plugin puts the value of its first parameter on its first output."""
    plugin = f"{BUILD}/probes/Probes.{ending}#Values"
    command = [str(TRIMPOT), "live", "-p", plugin, "--device", "jack", "--name", "bench"]
    command += ["--web", "--osc", "0", "--record", "take.csv"]
    env = os.environ | {"LD_PRELOAD": str(BUILD / "bench/libcallback_log.so")}
    Path("take.csv").unlink(missing_ok=True)
    for _ in range(100):  # Until the server is up.
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout
            if greeting := os.read(process.stdout.fileno(), 4096).decode():
                try:
                    yield greeting
                finally:
                    process.send_signal(signal.SIGINT)
                    process.communicate()
                return
            errors = process.communicate()[1]
        time.sleep(0.1)
    raise SystemExit(errors.decode())


def watch(browsers: list[WebSocket], until: float) -> None:
    """Reads what they are sent, and answers pings."""
    while (left := until - time.monotonic()) > 0:
        for browser in select.select(browsers, [], [], left)[0]:
            browser.recv_data(control_frame=True)


def perform(greeting: str, surface: str) -> tuple[Numbers, float]:
    """When each move was sent, and how long the last one took to reach the file."""
    host, token, osc_port = re.findall(r"http://(\S+)/\?token=(\w+)[\s\S]*OSC.*:(\d+)", greeting)[0]
    address = f"ws://{host}/socket?token={token}"
    browsers = [create_connection(address, http_no_proxy=["*"], skip_utf8_validation=True) for _ in range(BROWSERS)]
    view = json.loads(browsers[0].recv())["view"]["serial"]
    sent, start = [], time.monotonic()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as osc:
        for move in range(1, MOVES + 1):
            value = move / MOVES  # Rising, so that the audio shows which moves have arrived.
            watch(browsers, start + move / MOVES_A_SECOND)
            sent.append(time.monotonic())
            if surface == "OSC":
                osc.sendto(b"/param/10\0\0\0,f\0\0" + struct.pack(">f", value), ("127.0.0.1", int(osc_port)))
            else:
                browsers[0].send(json.dumps({"do": "move", "view": view, "control": 0, "to": value}))
    while "norm:1," not in Path("take.csv").read_text():
        assert time.monotonic() < sent[-1] + 60, "the last move was never saved"
        watch(browsers, time.monotonic() + 0.005)
    return np.array(sent), time.monotonic() - sent[-1]


def perform_in_python(ending: str) -> tuple[Numbers, float]:
    """The same for `play`, with no browsers. A move is timed from before its call."""
    sys.path.insert(0, str(BUILD / "python"))
    import trimpot

    Path("take.csv").unlink(missing_ok=True)
    plugin = trimpot.load(f"{BUILD}/probes/Probes.{ending}#Values")
    for _ in range(100):  # Until the server is up.
        if any(device["name"] == "jack" for device in trimpot.devices()):
            break
        time.sleep(0.1)
    os.environ["LD_PRELOAD"] = str(BUILD / "bench/libcallback_log.so")
    with plugin, plugin.play(device="jack", record="take.csv") as run:
        del os.environ["LD_PRELOAD"]
        sent, start = [], time.monotonic()
        for move in range(1, MOVES + 1):
            time.sleep(max(0, start + move / MOVES_A_SECOND - time.monotonic()))
            sent.append(time.monotonic())
            run.set("Value", f"norm:{move / MOVES}")
        while "norm:1," not in Path("take.csv").read_text():
            run.wait(0.005)
        return np.array(sent), time.monotonic() - sent[-1]


def spread(values: Numbers, form: str) -> str:
    return " / ".join(format(value, form) for value in np.percentile(values, [50, 99, 100]))


def measure(ending: str, surface: str) -> list[str]:
    if surface == "Python":
        sent, saved = perform_in_python(ending)
    else:
        with live(ending) as greeting:
            sent, saved = perform(greeting, surface)
    start, end, cpu, sample = np.fromfile("callbacks.bin").reshape(-1, 4).T
    carrier = np.searchsorted(np.maximum.accumulate(sample), (np.arange(MOVES) + 0.5) / MOVES)
    delay = (end[carrier] - sent) / PERIOD
    callbacks = carrier - np.searchsorted(start, sent) + 1
    cost = cpu[(start >= sent[0]) & (start <= sent[-1])] / PERIOD
    shares = f"{np.mean(delay <= 2):.1%}", f"{np.mean(callbacks <= 2):.1%}"
    return [f"{surface}, {ending}", spread(delay, ".2f"), *shares, spread(cost, ".1%"), f"{saved:.2f} s"]


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(SURFACES):
        sys.exit(f"usage: live_bench.py [{' | '.join(SURFACES)}]...")
    with scratch_folder(), jack_server():
        print_table(
            f"Live: {MOVES_A_SECOND:,} moves a second, {BROWSERS} browsers, recording, periods of {FRAMES} frames",
            [
                "moves from",
                "periods to the audio: median / 99% / most",
                "within two periods",
                "within two callbacks",
                "callback's CPU time, with the plugin, of a period: median / 99% / most",
                "last move saved after",
            ],
            *(measure(ending, surface) for surface in sys.argv[1:] or SURFACES for ending in ("clap", "vst3")),
        )
