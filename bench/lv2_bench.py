"""An LV2 render beside a bare lilv loop, and what hundreds of installed LV2 plugins cost the other formats."""

import subprocess
from pathlib import Path

import numpy as np
import soundfile
from harness import BUILD, TRIMPOT, Command, noise_file, print_table, race, run, scratch_folder

BUNDLE = "/usr/lib/lv2/ZamCompX2.lv2"
SECONDS = 120


def against_the_bare_loop() -> list[list[str]]:
    sound = noise_file(SECONDS)
    Path("sweep.csv").write_text(f"time,Threshold\n0,0 dB\n{SECONDS},-40 dB\n")
    bare_loop: Command = [BUILD / "bench/bare_lilv_loop", BUNDLE, sound, "bare.wav", 0, -40]
    render: Command = [
        TRIMPOT,
        "render",
        "-p",
        BUNDLE,
        "--automate",
        "sweep.csv",
        "-i",
        sound,
        "-o",
        "ours.wav",
        "--tail",
        0,
    ]
    bare, ours = race(bare_loop, render, rounds=9)
    expected, heard = (soundfile.read(name, dtype="float32")[0] for name in ("bare.wav", "ours.wav"))
    np.testing.assert_allclose(heard, expected, atol=2e-3)
    return [
        [
            name,
            f"{1000 * cost.seconds:.1f} ms",
            f"{cost.seconds / bare.seconds:.2f}",
            f"{cost.cpu_seconds / bare.cpu_seconds:.2f}",
        ]
        for name, cost in (("bare lilv loop", bare), ("trimpot", ours))
    ]


def with_many_installed(folder: str) -> list[list[str]]:
    def installed(*words: object) -> Command:
        return ["env", f"LV2_PATH={folder}", TRIMPOT, *words]

    rows = [["scan, the first time", "", f"{1000 * run(installed('scan')).cpu_seconds:.0f} ms"]]
    for words in (["scan"], ["scan", "/usr/lib/vst3", "/usr/lib/clap"], ["info", "ZamComp"], ["info", "lv2:ZamComp"]):
        costs = race(["env", "LV2_PATH=", TRIMPOT, *words], installed(*words), rounds=21)
        rows.append([" ".join(words), *(f"{1000 * cost.cpu_seconds:.1f} ms" for cost in costs)])
    return rows


if __name__ == "__main__":
    script = Path(__file__).resolve().parents[1] / "scripts/corpus-lv2"
    corpus = subprocess.run([script], stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
    with scratch_folder():
        print_table(
            "ZamCompX2 as LV2 for two minutes, its threshold moving every 32 samples",
            ["program", "time", "time ÷ bare loop", "CPU ÷ bare loop"],
            *against_the_bare_loop(),
        )
        print_table(
            "CPU time with the corpus in LV2_PATH", ["command", "without", "with"], *with_many_installed(corpus)
        )
