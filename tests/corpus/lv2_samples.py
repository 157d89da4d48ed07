"""Compares trimpot's samples with another host's on each LV2 effect, and the Zam plugins across the three formats."""

import argparse
import os
import random
import re
import subprocess
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import soundfile
from corpus.survey import family_of, new_command, scan_lv2
from support import files

FRAMES, SETTINGS = 9600, 4
# The hosts in the order in which they are tried, with their block sizes. lv2file crashes on all of LSP.
HOSTS = {"lv2file": 64, "lv2apply": 1}


def decibels_apart(a, b):
    return 10 * np.log10(np.sum((a - b) ** 2) / max(np.sum(a**2), np.sum(b**2)))


def some_values(plugin, parameters):
    """A few parameters, each with a value in sixteenths, which every host reads to the same float."""
    chance = random.Random(plugin["id"])
    movable = [p for p in parameters if p["flags"] == ["automatable"] and p["steps"] == 0 and "symbol" in p]
    moved = chance.sample(movable, min(SETTINGS, len(movable)))
    pairs = [(p, round(16 * chance.uniform(p["min_plain"], p["max_plain"])) / 16) for p in moved]
    return [(p, value) for p, value in pairs if p["min_plain"] <= value <= p["max_plain"]]


def run_host(host, plugin, sound, values):
    """None if it cannot run the plugin. It is shown only this bundle, since it reads all that it is shown."""
    Path("only").mkdir(exist_ok=True)
    if not (link := Path("only", Path(plugin["path"]).name)).exists():
        link.symlink_to(plugin["path"])
    if host == "lv2file":
        options = ["-b", HOSTS[host], "--ignore-clipping", *(f"-p{p['symbol']}:{value}" for p, value in values)]
    else:
        options = [word for p, value in values for word in ("-c", p["symbol"], value)]
    command = [host, "-i", files.audio(sound, "padded.wav"), "-o", "theirs.wav", *options, plugin["id"]]
    environment = os.environ | {"LV2_PATH": str(Path("only").absolute())}
    try:
        subprocess.run(list(map(str, command)), env=environment, capture_output=True, check=True, timeout=60)
        return soundfile.read("theirs.wav", always_2d=True)[0]
    except (subprocess.SubprocessError, soundfile.LibsndfileError):
        return None


def compare_with(host, command, plugin, sound, values):
    """The outcome and any difference in decibels, or None if that host cannot run the plugin."""
    block = HOSTS[host]
    options = ["-p", f"{plugin['path']}#{plugin['id']}", "-i", files.audio(sound), "-o", "ours.wav", "--json"]
    options += [f"--set={p['symbol']}=plain:{value}" for p, value in values]
    options += ["--block", block, "--resolution", block, "--preroll", 0, "--tail", 0]

    def ours():
        result = command("render", *options, status=None)
        return (None, 0) if result.status else (soundfile.read("ours.wav", always_2d=True)[0], result.json["latency"])

    audio, latency = ours()
    if audio is None:
        return None if run_host(host, plugin, sound, values) is None else ("fails in trimpot", None)
    # trimpot runs a block of silence first, and more at each activation of a plugin with a latency port.
    nearest = np.inf
    for lead in range(block, 6 * block, block):
        theirs = run_host(host, plugin, np.pad(sound, ((lead, latency + block), (0, 0))), values)
        if theirs is None or theirs.shape[1] != audio.shape[1]:
            return None
        # The latency of a plugin that gets fixed blocks includes the one that trimpot gathers.
        for delay in {latency, max(latency - block, 0)}:
            aligned = np.nan_to_num(theirs[lead + delay :][:FRAMES], posinf=0, neginf=0)
            if np.array_equal(aligned, audio):
                return (f"equal to {host}" if audio.any() else "both silent"), None
            nearest = min(nearest, decibels_apart(aligned, audio))
    return (f"differs from {host}" if np.array_equal(ours()[0], audio) else "differs from itself"), nearest


def compare(plugin):
    with new_command(is_here=True) as command:
        described = command("info", f"{plugin['path']}#{plugin['id']}", "--json", status=None)
        buses = described.json["buses"] if described.status == 0 else []
        if [(bus["direction"], bus["main"]) for bus in buses] != [("input", True), ("output", True)]:
            return "not a plain effect", None
        sound = files.noise(FRAMES, buses[0]["channels"])
        values = some_values(plugin, described.json["parameters"])
        outcomes = (compare_with(host, command, plugin, sound, values) for host in HOSTS)
        return next(filter(None, outcomes), ("no other host runs it", None))


def compare_zam(plugin):
    """How far its VST3 and its CLAP are from its LV2."""
    with new_command(is_here=True) as command:
        parameters = command("info", plugin["path"], "--json").json["parameters"]
        names = [p["name"] for p in parameters]
        values = some_values(plugin, [p for p in parameters if names.count(p["name"]) == 1])
        options = [*(f"--set={p['name']}={value}" for p, value in values), "-i", files.audio(files.noise(FRAMES))]
        lv2, *others = (command.render(f"{kind}:{plugin['name']}", *options).audio for kind in ("lv2", "vst3", "clap"))
        return ["equal" if np.array_equal(lv2, other) else f"{decibels_apart(lv2, other):.0f} dB" for other in others]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only plugins whose URI matches this")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    plugins = [plugin for plugin in scan_lv2() if "id" in plugin and re.search(options.pattern, plugin["id"])]
    outcomes = defaultdict(list)
    with ProcessPoolExecutor(options.jobs) as pool:
        for plugin, (outcome, decibels) in zip(plugins, pool.map(compare, plugins), strict=True):
            outcomes[outcome].append(plugin)
            amount = f", at {decibels:.0f} dB" if decibels is not None else ""
            print(f"{plugin['id']}: {outcome}{amount}", flush=True)
        print(*(f"{len(those)} × {outcome}" for outcome, those in outcomes.items()), sep="\n")
        zam = [plugin for plugin in plugins if family_of(plugin) == "Zam"]
        for plugin, (vst3, clap) in zip(zam, pool.map(compare_zam, zam), strict=True):
            print(f"{plugin['name']}: VST3 {vst3}, CLAP {clap}")


if __name__ == "__main__":
    main()
