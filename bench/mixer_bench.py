"""How soon a scene is heard, and what the audio callback costs with many tracks and four browsers."""

import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import jack
import numpy as np
import soundfile
from harness import BUILD, RATE, TRIMPOT, print_table, scratch_folder
from live_bench import PERIOD, SERVER, jack_server, spread, watch
from websocket import create_connection

BROWSERS, CALLS = 4, 200
MOVED = {"ZamEQ2": "Boost/Cut 1", "ZaMultiCompX2": "Threshold 1"}


def write_project(tracks: int, plugin: str) -> None:
    """The master's first sample shows the scene: the tracks are inaudible, and a constant is as loud as it says."""
    soundfile.write("noise.wav", np.random.default_rng(1).uniform(-0.5, 0.5, (RATE, 2)), RATE, "FLOAT")
    soundfile.write("one.wav", np.ones((RATE, 2)), RATE, "FLOAT")
    looped = {"loop": True, "duration": 600}
    band = [
        {"name": f"t{n}", "clips": [{"file": "noise.wav", **looped}], "chain": [{"plugin": plugin}], "gain": -200}
        for n in range(tracks)
    ]
    sign = {"name": "sign", "clips": [{"file": "one.wav", **looped}], "gain": "0x"}
    scenes = [
        {
            "name": str(n),
            "program": n,
            "tracks": {"sign": {"gain": f"{n}x"}}
            | {track["name"]: {"pan": n / 2, "chain": [{"set": {MOVED[plugin]: f"{-6 * n} dB"}}]} for track in band},
        }
        for n in (0, 1)
    ]
    Path("song.json").write_text(json.dumps({"tracks": [*band, sign], "scenes": scenes}))


class Pedal:
    """Sends program changes, and counts the frames until each begins to be heard."""

    def __init__(self) -> None:
        self.client = jack.Client("pedal", no_start_server=True, servername=SERVER)
        self.ear = jack.Client("ear", no_start_server=True, servername=SERVER)
        self.port, self.audio = self.client.midi_outports.register("out"), self.ear.inports.register("in")
        self.wanted = self.program = 0
        self.sent: int | None = None
        self.delays: list[int] = []
        for client, callback in (self.client, self.send), (self.ear, self.listen):
            client.set_process_callback(callback)
            client.activate()
        self.client.connect(self.port, "bench:midi_in")
        self.client.connect("bench:out_1", self.audio)

    def send(self, _: int) -> None:
        self.port.clear_buffer()
        if self.program != self.wanted:
            self.program, self.sent = self.wanted, self.client.last_frame_time
            self.port.write_midi_event(0, [0xC0, self.program])

    def listen(self, _: int) -> None:
        changed = np.flatnonzero(np.abs(self.audio.get_array() - (1 - self.program)) > 1e-3)
        if self.sent is not None and len(changed):
            self.delays.append(self.ear.last_frame_time + changed[0] - self.sent)
            self.sent = None


def measure(tracks: int, plugin: str, cores: str) -> list[str]:
    write_project(tracks, plugin)
    command = [
        "taskset",
        "-c",
        cores,
        str(TRIMPOT),
        "live",
        "song.json",
        "--device",
        "jack",
        "--name",
        "bench",
        "--web",
        "--record",
        "take.json",
    ]
    env = os.environ | {"LD_PRELOAD": str(BUILD / "bench/libcallback_log.so")}
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        host, token = re.findall(r"http://(\S+)/\?token=(\w+)", os.read(process.stdout.fileno(), 4096).decode())[0]
        address = f"ws://{host}/socket?token={token}"
        browsers = [create_connection(address, http_no_proxy=["*"], skip_utf8_validation=True) for _ in range(BROWSERS)]
        pedal = Pedal()
        watch(browsers, time.monotonic() + 1)
        began = time.monotonic()
        for call in range(1, CALLS + 1):
            pedal.wanted = call % 2
            watch(browsers, began + call * 0.05)
        pedal.client.close()
        pedal.ear.close()
        process.send_signal(signal.SIGINT)
    start, end, _, _ = np.fromfile("callbacks.bin").reshape(-1, 4).T
    share = (end - start)[(start >= began) & (start <= began + CALLS * 0.05)] / PERIOD
    delay = np.array(pedal.delays) / RATE / PERIOD
    where = "one core" if cores == "0" else "two cores"
    return [
        f"{tracks} x {plugin}, {where}",
        spread(delay, ".0f"),
        f"{np.mean(delay <= 2):.1%}",
        spread(share, ".0%"),
        f"{np.mean(share > 1):.1%}",
    ]


if __name__ == "__main__":
    with scratch_folder(), jack_server():
        time.sleep(1)
        print_table(
            f"A project: a scene for every track 20 times a second, {BROWSERS} browsers, recording",
            [
                "tracks",
                "periods to the scene: median / 99% / most",
                "within two periods",
                "callback's time, of a period: median / 99% / most",
                "late callbacks",
            ],
            *(
                measure(*case)
                for case in [
                    (1, "ZamEQ2", "0,1"),
                    (32, "ZamEQ2", "0,1"),
                    (128, "ZaMultiCompX2", "0"),
                    (128, "ZaMultiCompX2", "0,1"),
                ]
            ),
        )
