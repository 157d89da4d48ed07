"""The Python module beside pedalboard, DawDreamer and minihost, on the same VST3 plugins and the same audio."""

import contextlib
import functools
import os
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from harness import RATE, print_table, scratch_folder
from python_hosts import Audio, Subject, Trimpot, peers, trimpot

CORES = sorted(os.sched_getaffinity(0))
TAKES = 1000
LIGHT = Subject("/usr/lib/vst3/ZamEQ2.vst3", 1, "Master Gain", -12, 12)
MIDDLING = Subject("/usr/lib/vst3/ZamCompX2.vst3", 2, "Makeup", 0, 30)
HEAVY = "/usr/lib/vst3/ZamGateX2.vst3"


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
def on_cores(count: int) -> Iterator[None]:
    """Workers too, and the threads that they start from now on."""

    def pin(cores: list[int]) -> None:
        for thread in family(os.getpid()):
            with contextlib.suppress(ProcessLookupError):
                os.sched_setaffinity(int(thread.name), cores)

    pin(CORES[:count])
    yield
    pin(CORES)


def race(rivals: Mapping[str, tuple[int, Callable[[], object]]], rounds: int) -> dict[str, float]:
    """The least time of each on its number of cores. The rivals differ by less than a busy machine's noise."""
    times: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, (cores, work) in rivals.items():
            with on_cores(cores):
                start = time.perf_counter()
                work()
                times[name].append(time.perf_counter() - start)
    return {name: min(each) for name, each in times.items()}


def print_race(title: str, results: Mapping[str, Mapping[str, float]]) -> None:
    """Beside each time: how many times as long as trimpot's first row it is."""
    names = next(iter(results.values()))

    def cell(times: Mapping[str, float], name: str) -> str:
        return f"{1000 * times[name]:,.0f} ms ({times[name] / next(iter(times.values())):.2f}×)"

    print_table(title, ["", *results], *([name, *(cell(times, name) for times in results.values())] for name in names))


def long_render(subject: Subject, moving: bool) -> dict[str, float]:
    audio = noise(subject, 60)
    travel = 0.4 + 0.3 * np.sin(np.arange(audio.shape[1] // 32) / 100)
    hosts = [Trimpot(subject), *peers(subject)]
    works = {host.name: host.moving(audio, travel, 32) if moving else host.still(audio) for host in hosts}
    check_alike({name: work() for name, work in works.items()})
    ours = works.pop("trimpot")
    return race({"trimpot": (2, ours), "trimpot, one core": (1, ours)} | {n: (2, w) for n, w in works.items()}, 15)


def check_alike(outputs: Mapping[str, Audio]) -> None:
    """So that no rival is quick for doing less."""
    levels = {name: 20 * np.log10(np.std(output[:, RATE // 2 :])) for name, output in outputs.items()}
    if np.ptp(list(levels.values())) > 0.1 or len({output.shape for output in outputs.values()}) > 1:
        raise SystemExit(f"The hosts do not render the same: {levels}")


def short_takes(subject: Subject) -> dict[str, float]:
    audio, travel = noise(subject, 1), np.random.default_rng(2).uniform(0.2, 0.7, TAKES).tolist()
    hosts = [Trimpot(subject), Trimpot(subject, preroll=0), *peers(subject)]
    takers = {host.name: host.taker(audio) for host in hosts}
    check_alike({name: take(0.6) for name, take in takers.items()})

    def in_turn(take: Callable[[float], Audio], values: list[float]) -> None:
        for value in values:
            take(value)

    with ThreadPoolExecutor(2) as threads:
        rivals: dict[str, tuple[int, Callable[[], object]]] = {}
        for name, take in takers.items():
            rivals[name] = 1, functools.partial(in_turn, take, travel)
            if name.startswith("trimpot"):
                halves = [take, take], [travel[::2], travel[1::2]]
                rivals[f"{name}, two threads"] = (
                    2,
                    functools.partial(lambda *a: list(threads.map(in_turn, *a)), *halves),
                )
        return race(rivals, 5)


def chain() -> None:
    audio, outputs = noise(MIDDLING, 30), []
    with trimpot.Chain(trimpot.load(HEAVY) for _ in range(3)) as plugins:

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


def main(parts: list[str]) -> None:
    subjects = {Path(subject.path).stem: subject for subject in (LIGHT, MIDDLING)}
    races: dict[str, tuple[str, Callable[[Subject], dict[str, float]]]] = {
        "still": ("60 s, values still", lambda subject: long_render(subject, False)),
        "moving": ("60 s, one parameter moving every 32 samples", lambda subject: long_render(subject, True)),
        "takes": (f"{TAKES:,} one-second takes, on one core unless said", short_takes),
    }
    for part in parts or ["memory", *races, "chain", "jumps"]:
        if part in races:
            title, measure = races[part]
            print_race(title, {name: measure(subject) for name, subject in subjects.items()})
        else:
            {"memory": memory, "chain": chain, "jumps": jumps}[part]()


if __name__ == "__main__":
    warnings.simplefilter("ignore", trimpot.RenderWarning)
    with scratch_folder(), open("chatter", "w") as chatter:
        sys.stderr = os.fdopen(os.dup(2), "w")
        os.dup2(chatter.fileno(), 2)  # The plugins complain of how the other hosts unload them.
        main(sys.argv[1:])
