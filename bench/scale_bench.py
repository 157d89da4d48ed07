"""Start-up and scale: the largest plugin of the corpus, a scan of it all, many lanes and many points."""

import json
import shutil
import subprocess
from pathlib import Path

from harness import BUILD, TRIMPOT, Command, Cost, noise_file, peak_megabytes, print_table, race, run, scratch_folder

LARGEST = "/usr/lib/clap/lsp-plugins.clap#Multi-Sampler x48 DirectOut"
MANY_KNOBS = "/usr/lib/vst3/lsp-plugins.vst3#Multi-Sampler x12 Stereo"
SECONDS = 10


def in_corpus(root: str) -> Command:
    mounts = ["--ro-bind", root, "/", "--dev", "/dev", "--proc", "/proc", "--tmpfs", "/tmp", "--ro-bind", BUILD, "/mnt"]
    return ["bwrap", *mounts, "--bind", Path.cwd(), Path.cwd(), "--chdir", Path.cwd(), "/mnt/bin/trimpot"]


def parameters_of(trimpot: Command, plugin: str) -> list[dict[str, object]]:
    printed = subprocess.check_output([*map(str, trimpot), "info", plugin, "--json"], stderr=subprocess.DEVNULL)
    return list(json.loads(printed)["parameters"])


def rows(names: list[str], costs: list[Cost]) -> list[list[str]]:
    pairs = zip(names, costs, strict=True)
    return [[name, f"{1000 * cost.seconds:,.0f} ms", f"{cost.seconds / costs[0].seconds:.3f}"] for name, cost in pairs]


def info(trimpot: Command) -> list[list[str]]:
    count = len(parameters_of(trimpot, LARGEST))
    load = [*trimpot, "preset", "save", "-p", LARGEST, "-o", "largest.clap-preset"]
    costs = race(load, [*trimpot, "info", LARGEST], [*trimpot, "info", LARGEST, "--json"], rounds=5)
    return rows([f"load and save a plugin of {count:,} parameters", "`info`", "`info --json`"], costs)


def scans(trimpot: Command) -> list[list[str]]:
    run([*trimpot, "scan"])
    shutil.rmtree("trimpot")
    return rows(["first `scan` of the corpus", "second"], [run([*trimpot, "scan"]) for _ in range(2)])


def lanes(trimpot: Command) -> list[list[str]]:
    ids = [p["id"] for p in parameters_of(trimpot, MANY_KNOBS) if not p["steps"] and "automatable" in str(p["flags"])]
    commands, counts = [], (1, 100, 1000)
    for count in counts:
        points = {f"id:{ids[i]}": [[0, "norm:0.2"], [SECONDS, "norm:0.8"]] for i in range(count)}
        Path(f"{count}.json").write_text(json.dumps(points))
        options = ["--automate", f"{count}.json", "-i", noise_file(SECONDS), "-o", "out.wav", "--tail", 0]
        commands.append([*trimpot, "render", "-p", MANY_KNOBS, *options])
    return rows([f"{SECONDS} s with {count:,} moving" for count in counts], race(*commands, rounds=3))


def points() -> list[list[str]]:
    table, sound = [], noise_file(60)
    for count in (100_000, 1_000_000):
        lines = (f"{60 * i / count:.6f},{-(i * 7919 % 400_000) / 10_000} dB" for i in range(count))
        Path("points.csv").write_text("time,Threshold\n" + "\n".join(lines))
        command = [TRIMPOT, "render", "-p", "ZamCompX2", "--automate", "points.csv", "-i", sound, "-o", "out.wav"]
        (cost,) = race(command, rounds=3)
        each = f"{1e6 * cost.seconds / count:.2f} µs"
        table.append([f"{count:,}", f"{cost.seconds:.2f} s", each, f"{peak_megabytes(command):.0f} MB"])
    return table


if __name__ == "__main__":
    corpus = subprocess.check_output([BUILD.parent / "scripts/corpus-root"], text=True).strip()
    with scratch_folder():
        command = in_corpus(corpus)
        for title, measure in (("The largest plugin", info), ("Scanning", scans), ("Lanes", lanes)):
            print_table(title, ["work", "time", "ratio to the first"], *measure(command))
        print_table("Points in 60 s through ZamCompX2", ["points", "time", "for each", "peak memory"], *points())
