"""Tries every plugin, and prints the table of docs/compatibility.md. An unexplained failure fails it."""

import argparse
import json
import os
import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, contextmanager
from functools import partial
from pathlib import Path

from corpus import root
from corpus.known_faults import explanation
from corpus.trial import RefusedError, Trial
from support.command import Command
from support.plugins import BUILD

STEPS = ("info", "values", "render", "preset", "pages", "check")
RESULTS = BUILD / "corpus/results"
FAMILIES = {"lsp": "LSP", "Zam": "Zam", "ZaM": "Zam", "Dragonfly": "Dragonfly", "mda": "mda"}
LV2_FAMILIES = {
    "lsp-plug": "LSP",
    "gareus.org/oss/lv2/b_": "setBfree",
    "gareus": "x42",
    "swh-plugins": "SWH",
    "guitarix": "Guitarix",
    "calf": "Calf",
    "/mda/": "mda",
    "/blop/": "BLOP",
    "zynaddsubfx": "ZynAddSubFX",
    "zamaudio": "Zam",
    **dict.fromkeys(("synthv1", "padthv1", "yoshimi"), "Synths"),
}


@contextmanager
def new_command(is_here):
    """In this machine's own system, or else in the root of Debian 13."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        command = Command(Path(folder))
        command.deadline = 1200  # ZamVerb takes seconds to create, and `check` creates it dozens of times.
        yield command if is_here else root.enter(command)


def scan():
    with new_command(is_here=False) as command:
        there = command("scan", "--json").json
    with new_command(is_here=True) as command:
        here = [plugin for plugin in command("scan", "--json").json if re.search("/Za[mM]", plugin["path"])]
    return [
        plugin | {"is_here": plugins is here}
        for plugins in (there, here)
        for plugin in plugins
        if plugin.get("format") != "lv2"
    ]


def scan_lv2():
    with new_command(is_here=True) as command:
        found = command("scan", os.environ["TRIMPOT_CORPUS_LV2"], *Path("/usr/lib/lv2").glob("Za*"), "--json").json
    return [plugin | {"is_here": True} for plugin in found]


def family_of(plugin):
    if plugin["format"] == "lv2":
        return next((family for part, family in LV2_FAMILIES.items() if part in plugin["id"]), "Others")
    if plugin["is_here"]:
        return "Zam (Debian 12)"
    if plugin["vendor"] == "IEM":
        return "IEM"
    module = Path(plugin["path"]).name
    named = [family for start, family in FAMILIES.items() if module.startswith(start)]
    return named[0] if named else "Steinberg" if "Steinberg" in plugin["vendor"] else "DPF"


def label_of(plugin):
    is_older = plugin["is_here"] and plugin["format"] != "lv2"
    return f"{plugin['format']}:{plugin['name']}{' (Debian 12)' if is_older else ''}"


def try_plugin(plugin, options):
    """Gives the outcome of each step, and keeps it for `--keep`."""
    path = RESULTS / (re.sub(r"\W", "_", f"{label_of(plugin)} {plugin['id']}") + ".json")
    outcomes = json.loads(path.read_text()) if path.exists() else {}
    failed = {step for step, outcome in outcomes.items() if unexplained(plugin, step, outcome)}
    due = set(options.steps) - (outcomes.keys() - failed if options.keep else set())
    needed = due | ({"values"} if "preset" in due else set()) | ({"info"} if due - {"check"} else set())
    with new_command(plugin["is_here"]) as command:
        trial = Trial(command, plugin)
        for step in (step for step in STEPS if step in needed):
            trial.counts, start = Counter(), time.monotonic()
            try:
                failures = getattr(trial, step)()
            except RefusedError as refusal:
                failures = [str(refusal)]
            outcomes[step] = {"failures": failures, "counts": trial.counts, "seconds": time.monotonic() - start}
            if step == "info" and failures:
                break
    path.write_text(json.dumps(outcomes, indent=1))
    return outcomes


def unexplained(plugin, step, outcome):
    return [
        failure for failure in outcome["failures"] if not explanation(label_of(plugin), plugin["path"], step, failure)
    ]


def print_table(totals):
    totals = dict(sorted(totals.items())) | {"All": sum(totals.values(), Counter())}
    rows = [["Plugins", "Count", *STEPS, "Values read back"], ["---"] * (len(STEPS) + 3)]
    for family, total in totals.items():
        share = f"{total['values read back']:,} of {total['values']:,}"
        rows.append([family, total["plugins"], *(total[f"clean {step}"] for step in STEPS), share])
    print("\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "pattern", nargs="?", default="", help="only plugins whose FORMAT:NAME, path or vendor matches this"
    )
    parser.add_argument("--steps", type=lambda text: text.split(","), default=STEPS)
    parser.add_argument("--keep", action="store_true", help="keep earlier outcomes, unless they are unexplained")
    parser.add_argument("--lv2", action="store_true", help="the LV2 plugins, in place of the others")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    RESULTS.mkdir(parents=True, exist_ok=True)
    scanned = scan_lv2() if options.lv2 else scan()
    problems = [f"{module['path']}: {module['error']}" for module in scanned if "error" in module]
    plugins = [
        p
        for p in scanned
        if "error" not in p and re.search(options.pattern, f"{label_of(p)} {p['path']} {p['vendor']}")
    ]

    totals, explained = defaultdict(Counter), defaultdict(set)
    with ProcessPoolExecutor(options.jobs) as pool:
        for plugin, outcomes in zip(plugins, pool.map(partial(try_plugin, options=options), plugins), strict=True):
            print(label_of(plugin), file=sys.stderr)
            total = totals[f"{family_of(plugin)}, {plugin['format'].upper()}"]
            total["plugins"] += 1
            for step, outcome in outcomes.items():
                total.update(outcome["counts"] | {f"clean {step}": int(not outcome["failures"])})
                for failure in outcome["failures"]:
                    if cause := explanation(label_of(plugin), plugin["path"], step, failure):
                        explained[cause].add(label_of(plugin))
                    else:
                        problems.append(f"{label_of(plugin)}: {step}: {failure}")
    print_table(totals)
    print(*(f"\n{len(labels)} × {cause}" for cause, labels in explained.items()))
    print("\n".join(["", *problems, f"{len(problems)} unexplained"]))
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
