"""Compares trimpot's samples with lv2file's on each LV2 effect, and the Zam plugins across the three formats."""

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

BLOCK, FRAMES, SETTINGS = 64, 9600, 4
TIMING = ["--block", BLOCK, "--resolution", BLOCK, "--preroll", 0, "--tail", 0]


def decibels_apart(a, b):
    return 10 * np.log10(np.sum((a - b) ** 2) / max(np.sum(a**2), np.sum(b**2)))


def some_values(plugin, parameters):
    """A few parameters, each with a value in sixteenths, which every host reads to the same float."""
    chance = random.Random(plugin["id"])
    movable = [p for p in parameters if p["flags"] == ["automatable"] and p["steps"] == 0 and "symbol" in p]
    moved = chance.sample(movable, min(SETTINGS, len(movable)))
    pairs = [(p, round(16 * chance.uniform(p["min_plain"], p["max_plain"])) / 16) for p in moved]
    return [(p, value) for p, value in pairs if p["min_plain"] <= value <= p["max_plain"]]


def lv2file(plugin, sound, values):
    """None if it cannot run the plugin. It is shown only this bundle, since it reads all that it is shown."""
    Path("only").mkdir(exist_ok=True)
    if not (link := Path("only", Path(plugin["path"]).name)).exists():
        link.symlink_to(plugin["path"])
    options = [word for p, value in values for word in ("-p", f"{p['symbol']}:{value}")]
    command = ["lv2file", "-i", files.audio(sound, "padded.wav"), "-o", "theirs.wav", "-b", str(BLOCK), *options]
    environment = os.environ | {"LV2_PATH": str(Path("only").absolute())}
    try:
        subprocess.run(
            [*command, "--ignore-clipping", plugin["id"]], env=environment, capture_output=True, check=True, timeout=60
        )
        return soundfile.read("theirs.wav", always_2d=True)[0]
    except (subprocess.SubprocessError, soundfile.LibsndfileError):
        return None


def compare(plugin):
    """The outcome, and any difference in decibels."""
    location = f"{plugin['path']}#{plugin['id']}"
    with new_command(is_here=True) as command:
        described = command("info", location, "--json", status=None)
        buses = described.json["buses"] if described.status == 0 else []
        if [(bus["direction"], bus["main"]) for bus in buses] != [("input", True), ("output", True)]:
            return "not a plain effect", None
        sound = files.noise(FRAMES, buses[0]["channels"])
        values = some_values(plugin, described.json["parameters"])
        options = [*(f"--set={p['symbol']}=plain:{value}" for p, value in values), "-i", files.audio(sound), *TIMING]

        def ours():
            result = command("render", "-p", location, *options, "-o", "ours.wav", "--json", status=None)
            return (
                (soundfile.read("ours.wav", always_2d=True)[0], result.json["latency"])
                if result.status == 0
                else (None, 0)
            )

        audio, latency = ours()
        if audio is None:
            return "fails in trimpot", None
        # trimpot runs a block of silence first, and one more at each activation of a plugin with a latency port.
        nearest = np.inf
        for lead in (BLOCK, 2 * BLOCK, 3 * BLOCK):
            theirs = lv2file(plugin, np.pad(sound, ((lead, latency + BLOCK), (0, 0))), values)
            if theirs is None or theirs.shape[1] != audio.shape[1]:
                return "lv2file cannot run it", None
            theirs = np.nan_to_num(theirs[lead + latency :][:FRAMES], posinf=0, neginf=0)
            if np.array_equal(theirs, audio):
                return ("equal" if audio.any() else "both silent"), None
            nearest = min(nearest, decibels_apart(theirs, audio))
        return ("differs" if np.array_equal(ours()[0], audio) else "differs from itself"), nearest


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
    pattern = parser.parse_args().pattern
    plugins = [plugin for plugin in scan_lv2() if "id" in plugin and re.search(pattern, plugin["id"])]
    outcomes = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for plugin, (outcome, decibels) in zip(plugins, pool.map(compare, plugins), strict=True):
            outcomes[outcome].append(plugin)
            if outcome.startswith(("differs", "fails")):
                print(
                    f"{plugin['id']}: {outcome}" + (f", at {decibels:.0f} dB" if decibels is not None else ""),
                    flush=True,
                )
        print(*(f"{len(those)} × {outcome}" for outcome, those in outcomes.items()), sep="\n")
        zam = [plugin for plugin in plugins if family_of(plugin) == "Zam"]
        for plugin, (vst3, clap) in zip(zam, pool.map(compare_zam, zam), strict=True):
            print(f"{plugin['name']}: VST3 {vst3}, CLAP {clap}")


if __name__ == "__main__":
    main()
