"""`trimpot.exe render` beside a bare loop, both under Wine. `make bench-windows` runs it."""

from pathlib import Path

import numpy as np
import soundfile
from harness import BUILD, Command, noise_file, print_table, race, scratch_folder

WINDOWS = BUILD / "windows"
THRESHOLD_ID = 4


def against_the_bare_loop(seconds: int, rounds: int) -> list[list[str]]:
    sound, sweep, plugin = noise_file(seconds), Path("sweep.csv"), f"{WINDOWS}/zam/ZamCompX2"
    sweep.write_text(f"time,Threshold\n0,0 dB\n{seconds},-40 dB\n")
    bare_loop = ["wine", WINDOWS / "bench/bare_loop.exe", f"{plugin}.clap", sound, "bare.wav", THRESHOLD_ID, 0, -40]
    render = ["wine", WINDOWS / "bin/trimpot.exe", "render", "-i", sound, "--tail", 0]
    rivals: list[Command] = [
        [*render, "-p", f"{plugin}.{kind}", "--automate", sweep, "-o", f"{kind}.wav"] for kind in ("clap", "vst3")
    ]
    bare, *ours = race(bare_loop, *rivals, rounds=rounds)
    expected = soundfile.read("bare.wav", dtype="float32")[0]
    for name in ("clap.wav", "vst3.wav"):
        np.testing.assert_allclose(soundfile.read(name, dtype="float32")[0], expected, atol=2e-3)
    return [
        [f"{seconds} s", name, f"{1000 * cost.seconds:.0f} ms", f"{cost.seconds / bare.seconds:.2f}"]
        for name, cost in zip(("bare loop, CLAP", "trimpot, CLAP", "trimpot, VST3"), (bare, *ours), strict=True)
    ]


if __name__ == "__main__":
    with scratch_folder():
        print_table(
            "ZamCompX2 under Wine, its threshold moving every 32 samples",
            ["audio", "program", "time", "time ÷ bare loop"],
            *against_the_bare_loop(120, rounds=9),
            *against_the_bare_loop(1, rounds=15),
        )
