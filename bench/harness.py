"""What the benchmarks share. Rivals take turns within one run, so that a busy machine slows them alike."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

BUILD = Path(__file__).resolve().parents[1] / os.environ.get("TRIMPOT_BUILD", "build")
TRIMPOT = BUILD / "bin/trimpot"
RATE = 48000

Command = Sequence[object]


@dataclass
class Cost:
    """Of a whole process, with those that it started."""

    seconds: float
    cpu_seconds: float


def run(command: Command, statuses: Sequence[int] = (0,)) -> Cost:
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            errors.seek(0)
            raise SystemExit(f"{command} failed:\n{errors.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime)


def race(*commands: Command, rounds: int = 7) -> list[Cost]:
    """The median cost of each, after a round that warms the caches."""
    results = [[run(command) for command in commands] for _ in range(rounds + 1)][1:]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.cpu_seconds for cost in costs))
        for costs in zip(*results, strict=True)
    ]


def peak_megabytes(command: Command) -> float:
    """Of the largest process. Through GNU time, since a child of Python would start with Python's own peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        run(["time", "-f", "%M", "-o", report.name, *command])
        return int(report.read()) / 1024


def memory_by_length(command: Callable[[str, int], Command], lengths: Sequence[int]) -> list[list[str]]:
    """A row for each length in seconds: the peak of the command for so much noise, and its ratio to the first."""
    peaks = {}
    for seconds in lengths:
        sound = noise_file(seconds)
        peaks[seconds] = peak_megabytes(command(sound, seconds))
        Path(sound).unlink()
    first = peaks[lengths[0]]
    return [[f"{seconds // 60} min", f"{peak:.1f} MB", f"{peak / first:.2f}"] for seconds, peak in peaks.items()]


@contextmanager
def scratch_folder() -> Iterator[None]:
    """Works in a new folder, with a scan cache of its own."""
    before = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(before)


def noise_file(seconds: int) -> str:
    """Stereo, 32-bit float."""
    name = f"noise-{seconds}.wav"
    random = np.random.default_rng(1)
    with soundfile.SoundFile(name, "w", RATE, 2, "FLOAT") as file:
        for _ in range(seconds):
            file.write(random.uniform(-0.5, 0.5, (RATE, 2)))
    return name


def print_table(title: str, *rows: Sequence[object]) -> None:
    """Markdown. The first row is the header."""
    print(f"\n### {title}\n")
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
