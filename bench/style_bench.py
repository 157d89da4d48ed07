"""`match(style=True)` for one hidden parameter, as in the trial of ST-ITO (Steinmetz and others, 2024).

The audio is not theirs. It is Sonic Pi's samples, which are in the public domain: the reference is one half of a
recording, and the input is the other half, or a half of another recording.
"""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from harness import BUILD, RATE, print_table, scratch_folder
from numpy.typing import NDArray

sys.path.insert(0, str(BUILD / "python"))
import trimpot

TRIALS = 24
# The plugin, its parameter, and the paper's correlation.
HIDDEN = [("Dragonfly Plate Reverb", "Decay", 0.945), ("3 Band EQ", "High", 0.919), ("MaGigaverb", "roomsize", 0.969)]

Halves = list[NDArray[np.float32]]


def unpack_packages() -> list[Halves]:
    """Unpacks the plugins and the samples into the working folder, and gives up to 4 s of each half of the loops."""
    packages = ["sonic-pi-samples", "dragonfly-reverb-lv2", "dpf-plugins-lv2"]
    subprocess.run(["apt-get", "download", "-qq", *packages], check=True)
    for package in Path().glob("*.deb"):
        subprocess.run(["dpkg-deb", "--extract", package, "."], check=True)
    os.environ["LV2_PATH"] = str(Path("usr/lib/lv2").absolute())
    loops = [trimpot.read(path, sample_rate=RATE)[0] for path in sorted(Path("usr/share").rglob("loop_*.flac"))]
    halves = (
        np.array_split(np.resize(loop, (2, loop.shape[1])), 2, axis=1) for loop in loops if loop.shape[1] > 3 * RATE
    )
    return [[half[:, : 4 * RATE] for half in pair] for pair in halves]


def correlation(name: str, parameter: str, recordings: list[Halves], apart: int) -> str:
    plugin = trimpot.load(f"lv2:{name}", quiet=True)
    space, hidden, found = plugin.space(parameter), np.linspace(0.1, 0.9, TRIALS), []
    for trial, place in enumerate(np.random.default_rng(0).permutation(TRIALS)):
        theirs, mine = recordings[trial % len(recordings)][0], recordings[(trial + apart) % len(recordings)][1]
        target = plugin(theirs, RATE, set=space.settings([hidden[place]]), tail=0)
        (value,) = plugin.match(target, mine, RATE, free=space, style=True, takes=24).set.values()
        found.append((hidden[place], float(value.removeprefix("norm:"))))
    return f"{np.corrcoef(np.transpose(found))[0, 1]:.3f}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with scratch_folder():
        loops = unpack_packages()
        rows = (
            [f"{name}: {key}", paper, *(correlation(name, key, loops, apart) for apart in (0, 1))]
            for name, key, paper in HIDDEN
        )
        header = "Parameter", "ST-ITO, on its audio", "The same recording", "Another recording"
        print_table(f"Hidden against found: {TRIALS} trials on {len(loops)} loops", header, *rows)
