"""Looks for wrong audio: runs `verify` on seeded states of every plugin, and compares the ways of reaching each.

A difference that came with no warning, and that known_differences.py does not explain, fails it.
"""

import argparse
import os
import random
import re
import shlex
import shutil
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from corpus import survey
from corpus.known_differences import explanation
from corpus.trial import RefusedError
from corpus.ways import Build, Case, Finding
from support.plugins import BUILD

KINDS = ("same", "phase", "refused", "warned", "silent")
FORMATS = ("clap", "vst3", "lv2")
KEPT = BUILD / "corpus/sweep"


def scan_folders(folders):
    with survey.new_command(is_here=True) as command:
        found = command("scan", *folders, "--json").json
    return [plugin | {"is_here": True, "family": plugin.get("vendor") or "Others"} for plugin in found]


def family_of(builds):
    return builds[0].get("family") or survey.family_of(builds[0])


def grouped(scanned):
    """For each plugin, its builds in each format."""
    plugins = defaultdict(list)
    for build in sorted((each for each in scanned if "error" not in each), key=lambda b: FORMATS.index(b["format"])):
        same = plugins[build["name"], build["is_here"]]
        is_namesake = any(each["format"] == build["format"] for each in same)
        (plugins[build["id"], build["is_here"]] if is_namesake else same).append(build)
    return [plugins[key] for key in sorted(plugins)]


def sampled(plugins, most):
    """Up to `most` of each family, always the same ones."""
    families = defaultdict(list)
    for builds in plugins:
        families[family_of(builds)].append(builds)
    return [each for name, all in families.items() for each in random.Random(name).sample(all, min(most, len(all)))]


def sweep(builds, seeds, verifies=True, kept=None):
    """If there is a difference, the files that its commands name go into a folder below `kept`."""
    found, loaded = [], []
    with survey.new_command(builds[0]["is_here"]) as command:
        for build in builds:
            try:
                loaded.append(Build(command, build))
            except RefusedError as refusal:
                found.append(Finding(f"{build['format']}:{build['name']}", 0, "info", "refused", str(refusal)))
        for seed in range(seeds if loaded else 0):
            found += Case(loaded, seed).findings(verifies)
        if kept and any(each.kind != "same" for each in found):
            folder = kept / re.sub(r"\W", "_", builds[0]["name"])
            shutil.copytree(command.folder, folder, ignore=shutil.ignore_patterns(".home"), dirs_exist_ok=True)
    return found


def is_unexplained(finding):
    return finding.kind == "silent" and not explanation(finding)


def print_finding(finding):
    print(f"{finding.kind}: {finding.build}, seed {finding.seed}, {finding.way}: {finding.detail}", flush=True)
    if cause := explanation(finding):
        print(f"    {cause}")
    elif finding.kind == "silent":
        print(*(f"    trimpot {shlex.join(map(str, words))}" for words in finding.commands), sep="\n")


def print_table(totals):
    totals = dict(sorted(totals.items())) | {"All": sum(totals.values(), Counter())}
    columns = ("plugins", "builds", *KINDS)
    rows = [["Family", *map(str.capitalize, columns)], ["---"] * (len(columns) + 1)]
    rows += [[family, *(total[column] for column in columns)] for family, total in totals.items()]
    print("\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only plugins whose name, path or vendor matches this")
    parser.add_argument("--lv2", action="store_true", help="the LV2 plugins, in place of the others")
    parser.add_argument("--folder", action="append", type=os.path.abspath, help="the plugins there, in place of those")
    parser.add_argument("--sample", type=int, default=sys.maxsize, help="at most so many plugins of each family")
    parser.add_argument("--seeds", type=int, default=2, help="how many states of each plugin")
    parser.add_argument("--no-verify", action="store_true", help="only compare the ways")
    parser.add_argument("--jobs", type=int, default=2 * os.cpu_count(), help="`verify` spends much of its time waiting")
    options = parser.parse_args()
    scanned = scan_folders(options.folder) if options.folder else survey.scan_lv2() if options.lv2 else survey.scan()
    plugins = [b for b in grouped(scanned) if re.search(options.pattern, "{name} {path} {vendor}".format(**b[0]))]
    plugins = sampled(plugins, options.sample)

    totals, unexplained = defaultdict(Counter), 0
    with ProcessPoolExecutor(options.jobs) as pool:
        swept = pool.map(partial(sweep, seeds=options.seeds, verifies=not options.no_verify, kept=KEPT), plugins)
        for builds, found in zip(plugins, swept, strict=True):
            totals[family_of(builds)].update(Counter(each.kind for each in found), plugins=1, builds=len(builds))
            unexplained += sum(map(is_unexplained, found))
            for finding in (each for each in found if each.kind != "same"):
                print_finding(finding)
    print_table(totals)
    print(f"\n{unexplained} silent and unexplained. The files of each difference are in {KEPT}")
    return bool(unexplained) or not plugins


if __name__ == "__main__":
    sys.exit(main())
