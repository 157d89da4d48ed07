"""`make demo` and `pip install` from a cold cache, beside an earlier commit. `make bench-build` runs it."""

import os
import sys
from pathlib import Path

from harness import Command, Cost, print_table, run, scratch_folder

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "5fba952"


def cold(command: Command) -> Cost:
    return run(["env", "CCACHE_DISABLE=1", "MAKEFLAGS=", *command])


def waits(commit: str) -> dict[str, Cost]:
    source, venv = Path(f"source-{commit}").resolve(), f"venv-{commit}"
    run(["git", "clone", ROOT, source])
    run(["git", "-C", source, "checkout", "--detach", commit])
    run([sys.executable, "-m", "venv", venv])
    return {
        "make demo": cold(["make", "-C", source, "demo"]),
        "pip install": cold([f"{venv}/bin/pip", "install", "--no-cache-dir", f"git+{source.as_uri()}"]),
    }


def cell(cost: Cost) -> str:
    return f"{cost.seconds:.0f} s ({cost.cpu_seconds:.0f} s of CPU)"


if __name__ == "__main__":
    earlier = sys.argv[1] if len(sys.argv) > 1 else FIRST_RELEASE
    with scratch_folder():
        before, now = waits(earlier), waits("HEAD")
    print_table(
        f"From a cold cache, on {os.cpu_count()} cores",
        ["", earlier, "HEAD", "ratio"],
        *([job, cell(before[job]), cell(now[job]), f"{now[job].seconds / before[job].seconds:.2f}"] for job in now),
    )
