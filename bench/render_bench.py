"""`trimpot render` beside a bare loop, whole process against whole process, and its memory."""

from pathlib import Path

import numpy as np
import soundfile
from harness import BUILD, TRIMPOT, Command, memory_by_length, noise_file, print_table, race, scratch_folder

CLAP, VST3 = "/usr/lib/clap/ZamCompX2.clap", "/usr/lib/vst3/ZamCompX2.vst3"
THRESHOLD_ID = 4


def render(plugin: str, sound: str, seconds: int, output: str) -> Command:
    sweep = Path(f"sweep-{seconds}.csv")
    sweep.write_text(f"time,Threshold\n0,0 dB\n{seconds},-40 dB\n")
    return [TRIMPOT, "render", "-p", plugin, "--automate", sweep, "-i", sound, "-o", output, "--tail", 0]


def against_the_bare_loop(seconds: int, rounds: int) -> list[list[str]]:
    sound = noise_file(seconds)
    bare_loop = [BUILD / "bench/bare_loop", CLAP, sound, "bare.wav", THRESHOLD_ID, 0, -40]
    rivals = render(CLAP, sound, seconds, "clap.wav"), render(VST3, sound, seconds, "vst3.wav")
    bare, *ours = race(bare_loop, *rivals, rounds=rounds)
    expected = soundfile.read("bare.wav", dtype="float32")[0]
    for name in ("clap.wav", "vst3.wav"):
        np.testing.assert_allclose(soundfile.read(name, dtype="float32")[0], expected, atol=2e-3)
    return [
        [f"{seconds} s", name, f"{1000 * cost.seconds:.1f} ms"]
        + [f"{cost.seconds / bare.seconds:.2f}", f"{cost.cpu_seconds / bare.cpu_seconds:.2f}"]
        for name, cost in zip(("bare loop, CLAP", "trimpot, CLAP", "trimpot, VST3"), (bare, *ours), strict=True)
    ]


def memory() -> list[list[str]]:
    return memory_by_length(lambda sound, seconds: render(CLAP, sound, seconds, "out.wav"), (60, 600))


if __name__ == "__main__":
    with scratch_folder():
        print_table(
            "ZamCompX2, its threshold moving every 32 samples",
            ["audio", "program", "time", "time ÷ bare loop", "CPU ÷ bare loop"],
            *against_the_bare_loop(120, rounds=9),
            *against_the_bare_loop(1, rounds=41),
        )
        print_table("Peak memory", ["audio", "peak", "ratio"], *memory())
