"""How long `check` takes, against the 20 seconds allowed for 100 parameters, and what sampling saves past that."""

import json
import subprocess

from harness import BUILD, TRIMPOT, print_table, run, scratch_folder

ALLOWED = 20


def probe(name: str, ending: str) -> str:
    """Every parameter of it is heard, so no rule can stop early."""
    return f"{BUILD}/faulty-probes/Faulty.{ending}#{name}"


def row(name: str, ending: str, plugin: object) -> list[object]:
    command = [str(TRIMPOT), "check", str(plugin), "--json"]
    counts = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["parameters"]
    cost = sorted((run(command, statuses=(0, 1)) for _ in range(3)), key=lambda cost: cost.seconds)[1]
    times = [f"{cost.cpu_seconds:.2f} s", f"{cost.seconds:.2f} s", f"{cost.seconds / ALLOWED:.2f}"]
    return [name, ending, counts["settable"], counts["tried"], *times]


if __name__ == "__main__":
    with scratch_folder():
        rows = [
            row(name, ending, plugin)
            for ending in ("vst3", "clap")
            for name, plugin in (
                ("Probe", probe("Hundred", ending)),
                ("Probe", probe("Thousand", ending)),
                ("TrimpotSynth", BUILD / f"plugins/TrimpotSynth.{ending}"),
                ("ZamGEQ31", f"{ending}:ZamGEQ31"),
            )
        ]
        header = ["plugin", "format", "parameters", "tried", "CPU", "time", f"of {ALLOWED} s"]
        print_table("`trimpot check`, every rule", header, *rows)
