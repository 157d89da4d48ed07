"""`match` beside SciPy's least squares and CMA-ES, on 1 s of audio with settings hidden in the middle 70% of each knob.

The baseline renders with pedalboard where that can host the plugins, and otherwise with calls of trimpot.
"""

import importlib
import os
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads would spin on the other core.

import cma
import numpy as np
import scipy.optimize
from harness import BUILD, RATE, print_table, scratch_folder
from numpy.typing import NDArray

sys.path.insert(0, str(BUILD / "python"))
import trimpot

pedalboard: Any = importlib.import_module("pedalboard")
Array = NDArray[Any]
TARGETS = int(os.environ.get("TARGETS", "10"))
NOTE = [trimpot.Note(60, 0, 0.7)]


@dataclass
class Task:
    title: str
    knobs: dict[str, list[str]]
    """By plugin."""
    takes: int
    baseline_takes: int
    is_synth: bool = False
    preroll: float = 0.2
    """For the baseline's calls of trimpot: enough for the values to settle."""


COMPRESSOR = ["Attack", "Release", "Knee", "Ratio", "Threshold", "Makeup"]
TASKS = [
    Task("ZamComp", {"vst3:ZamComp": COMPRESSOR}, 200, 300),
    Task(
        "x42's equaliser",
        {"x42-eq - Parametric Equalizer Mono": ["Frequency *", "Bandwidth *", "Gain *"]},
        500,
        1000,
        preroll=1,
    ),
    Task(
        "ZamEQ2, ZamComp, ZamDelay",
        {
            "vst3:ZamEQ2": ["Boost/Cut 1", "Frequency 1", "Boost/Cut H"],
            "vst3:ZamComp": ["Attack", "Ratio", "Threshold"],
            "vst3:ZamDelay": ["Dry/Wet", "LPF"],
        },
        300,
        600,
    ),
    Task("mda DX10", {"MDA DX10": ["*"]}, 600, 1000, is_synth=True),
    Task(
        "Calf Monosynth",
        {"Calf Monosynth": ["Cutoff", "Resonance", "EG1 *", "O1<>2 Mix", "Volume"]},
        600,
        1000,
        is_synth=True,
    ),
]


def drums() -> Array:
    """Bursts of noise at several levels, over a low tone."""
    time_ = np.arange(RATE) / RATE
    levels = np.repeat([0.7, 0.1, 0.4, 0.9, 0.05], RATE // 5) * (np.exp(-(time_ % 0.2) * 18) + 0.02)
    sound = levels * (np.random.default_rng(0).uniform(-0.6, 0.6, RATE) + 0.4 * np.sin(2 * np.pi * 90 * time_))
    return sound[None].astype(np.float32)


def mel_bank() -> Array:
    peaks = np.linspace(np.log1p(20 / 700), np.log1p(20000 / 700), 66)
    bins = np.log1p(np.fft.rfftfreq(2048, 1 / RATE) / 700)
    return np.asarray(np.maximum(1 - np.abs(bins[:, None] - peaks[1:-1]) / (peaks[1] - peaks[0]), 0))


BANK = mel_bank()


def mel_power(audio: Array) -> Array:
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(audio, ((0, 0), (1024, 1024))), 2048, axis=-1)[:, ::1024]
    return np.asarray(np.abs(np.fft.rfft(frames * np.hanning(2048))) ** 2 @ BANK)


def error_of(task: Task, target: Array) -> Callable[[Array], float]:
    """The same measure for both sides, written apart from trimpot's own."""
    if not task.is_synth:
        return lambda got: float(10 * np.log10(np.sum((got - target) ** 2) / np.sum(target**2) + 1e-20))
    wanted = mel_power(target)
    floor = wanted.max() * 1e-8
    return lambda got: float(np.mean(np.abs(10 * np.log10((mel_power(got) + floor) / (wanted + floor)))))


def baseline_renderer(
    task: Task, chain: trimpot.Chain, space: trimpot.Space, given: dict[str, Any]
) -> Callable[[Array], Array]:
    if not all(plugin.format == "vst3" for plugin in chain):
        return lambda row: chain(**given, set=space.settings(row), duration=1, preroll=task.preroll)
    hosted = [pedalboard.load_plugin(plugin.path.partition("#")[0]) for plugin in chain]
    board = pedalboard.Pedalboard(list(hosted))
    knobs = [hosted[place]._get_parameter(name) for place, name in space.names]

    def render(row: Array) -> Array:
        for knob, value in zip(knobs, row, strict=True):
            knob.raw_value = value
        return np.asarray(board(given["audio"], RATE))

    return render


class OutOfTakes(Exception):
    pass


def run_baseline(task: Task, render: Callable[[Array], Array], target: Array, size: int) -> list[tuple[float, float]]:
    """The time and the error of each take."""
    error, start, log = error_of(task, target), time.perf_counter(), list[tuple[float, float]]()

    def take(row: Array) -> Array:
        if len(log) == task.baseline_takes:
            raise OutOfTakes
        got = render(np.clip(row, 0, 1))
        log.append((time.perf_counter() - start, error(got)))
        return (got - target).ravel().astype(float)

    def cost(row: Array) -> float:
        take(row)
        return log[-1][1]

    row, random = np.full(size, 0.5), np.random.default_rng(0)
    try:
        while True:
            if task.is_synth:
                cma.CMAEvolutionStrategy(row, 0.25, {"bounds": [0, 1], "seed": 1, "verbose": -9}).optimize(cost)
            else:
                scipy.optimize.least_squares(take, row, bounds=(0, 1), diff_step=1e-3)
            row = random.uniform(0.15, 0.85, size)
    except OutOfTakes:
        return log


def run_task(task: Task) -> list[object]:
    chain = trimpot.Chain(trimpot.load(name, quiet=True) for name in task.knobs)
    space = chain.space(dict(enumerate(task.knobs.values())))
    given: dict[str, Any] = {"midi": NOTE} if task.is_synth else {"audio": drums(), "rate": RATE}
    render = baseline_renderer(task, chain, space, given)
    theirs, ours, ratios = [], [], []
    for hidden in 0.15 + 0.7 * np.random.default_rng(1).random((TARGETS, len(space))):
        log = run_baseline(task, render, render(hidden), len(space))
        theirs.append(min(error for _, error in log))
        target = chain(**given, set=space.settings(hidden), duration=1)
        start = time.perf_counter()
        found = chain.match(target, **given, free=space, takes=task.takes)
        seconds = time.perf_counter() - start
        ours.append(error_of(task, target)(found.audio))
        # Both are timed to the worse of their errors. Ours is its share of the whole call, start-up included.
        goal = max(theirs[-1], found.history[-1])
        share = (np.argmax(found.history <= goal) + 1) / found.takes
        ratios.append(seconds * share / next(at for at, error in log if error <= goal))
    wins = sum(own <= other for own, other in zip(ours, theirs, strict=True))
    median = statistics.median
    both = f"{median(theirs):.2f} in {task.baseline_takes}", f"{median(ours):.2f} in {task.takes}"
    return [f"{task.title}, {len(space)} knobs", *both, f"{wins} of {TARGETS}", f"{median(ratios):.2f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    script = Path(__file__).resolve().parents[1] / "scripts/corpus-lv2"
    os.environ["LV2_PATH"] = subprocess.run([script], stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
    with scratch_folder():
        header = (
            "Task",
            "Baseline, dB in takes",
            "trimpot",
            "As good or better",
            "Time to the same error ÷ the baseline's",
        )
        print_table(f"The median of {TARGETS} targets", header, *map(run_task, TASKS))
