"""The Python module's memory, a chain on two cores, and how exactly it and its peers place a jump."""

import contextlib
import os
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from harness import RATE, print_table, scratch_folder
from python_hosts import Audio, Subject, Trimpot, peers, trimpot

CORES = sorted(os.sched_getaffinity(0))
LIGHT = Subject("/usr/lib/vst3/ZamEQ2.vst3", 1, "Master Gain", -12, 12)
MIDDLING = Subject("/usr/lib/vst3/ZamCompX2.vst3", 2, "Makeup", 0, 30)
HEAVY = Subject("/usr/lib/vst3/ZamGateX2.vst3", 2, "Makeup", -30, 30)


def noise(subject: Subject, seconds: int) -> Audio:
    return np.random.default_rng(1).uniform(-0.1, 0.1, (subject.channels, seconds * RATE)).astype(np.float32)


def family(process: int) -> list[Path]:
    """The threads of a process, and of all that it started."""
    threads = []
    for thread in Path(f"/proc/{process}/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # It has ended since.
            children = (thread / "children").read_text().split()
            threads += [thread, *(each for child in children for each in family(int(child)))]
    return threads


@contextlib.contextmanager
def on_cores(count: int, turn: int = 0) -> Iterator[None]:
    """Workers too, and the threads that they start from now on.

    One virtual core may be half as fast as another for minutes, so each turn starts on the next.
    """

    def pin(cores: list[int]) -> None:
        for thread in family(os.getpid()):
            with contextlib.suppress(ProcessLookupError):
                os.sched_setaffinity(int(thread.name), cores)

    chosen = (CORES * 2)[turn % len(CORES) :][: min(count, len(CORES))]
    os.sched_setaffinity(0, chosen[:1])
    pin(chosen)
    yield
    pin(CORES)


def race(rivals: Mapping[str, tuple[int, Callable[[], object]]], rounds: int) -> dict[str, float]:
    """The least time of each on its number of cores. The rivals differ by less than a busy machine's noise."""
    times: dict[str, list[float]] = {name: [] for name in rivals}
    for turn in range(rounds):
        for name, (cores, work) in rivals.items():
            with on_cores(cores, turn):
                start = time.perf_counter()
                work()
                times[name].append(time.perf_counter() - start)
    return {name: min(each) for name, each in times.items()}


@contextlib.contextmanager
def quiet_scratch_folder() -> Iterator[None]:
    warnings.simplefilter("ignore", trimpot.RenderWarning)
    with scratch_folder(), open("chatter", "w") as chatter:
        sys.stderr = os.fdopen(os.dup(2), "w")
        os.dup2(chatter.fileno(), 2)  # The plugins complain of how the other hosts unload them.
        yield


def chain() -> None:
    audio, outputs = noise(MIDDLING, 30), []
    with trimpot.Chain(trimpot.load(HEAVY.path) for _ in range(3)) as plugins:

        def work() -> None:
            outputs.append(hash(plugins(audio, RATE, tail=0).tobytes()))

        one, two = race({"one": (1, work), "two": (2, work)}, 5).values()
    row = [f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}×", "identical" if len(set(outputs)) == 1 else "DIFFERENT"]
    print_table("30 s through three of ZamGateX2", ["one core", "two cores", "gain", "samples"], row)


def jumps() -> None:
    """ZamEQ2 reads one value a block, as most plugins do, and does not smooth its gain."""
    audio, places = np.full((1, RATE), 0.1, np.float32), np.random.default_rng(3).integers(9000, 39000, 50).tolist()
    rows = []
    for host in [Trimpot(LIGHT), *peers(LIGHT)]:
        misses = [abs(int(np.argmax(host.jump(audio, place)[0, 4800:] > 0.2)) + 4800 - place) for place in places]
        rows.append([host.name, f"{statistics.mean(misses):.0f}", max(misses), host.jumps_by])
    print_table("Samples by which a jump misses, over 50 places", ["", "mean", "worst", "how"], *rows)


def memory() -> None:
    def megabytes() -> str:
        processes = {thread.parents[1] for thread in family(os.getpid())}
        pages = {
            process.name == str(os.getpid()): int((process / "statm").read_text().split()[1]) for process in processes
        }
        return " + ".join(f"{pages[ours] * os.sysconf('SC_PAGESIZE') / 2**20:.1f}" for ours in (True, False))

    row: list[Any] = []
    audio = noise(LIGHT, 1)
    with trimpot.load(LIGHT.path) as plugin:
        for take in range(1, 10_001):
            plugin.set(LIGHT.parameter, take / 1000)
            plugin(audio, RATE, tail=0)
            if take in (100, 1000, 5000, 10_000):
                row.append(megabytes())
    print_table("Resident MB, Python + worker", ["100 takes", "1,000", "5,000", "10,000"], row)


if __name__ == "__main__":
    with quiet_scratch_folder():
        for part in sys.argv[1:] or ["memory", "chain", "jumps"]:
            {"memory": memory, "chain": chain, "jumps": jumps}[part]()
