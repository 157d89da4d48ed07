"""How soon a plugin with very many parameters has pages: printed, and in a browser."""

import json
import re
import statistics
import subprocess
import time
from pathlib import Path

from harness import BUILD, TRIMPOT, print_table, race, scratch_folder
from live_bench import jack_server
from websocket import WebSocket, create_connection

ROUNDS = 5
PRESETS = {"clap": "clap-preset", "vst3": "vstpreset"}


def probe(ending: str, name: str) -> str:
    return f"{BUILD}/probes/Probes.{ending}#{name}"


def printed(ending: str) -> list[str]:
    plugin = probe(ending, "Many")
    pages = [str(TRIMPOT), "pages", plugin]
    Path("many.xml").write_bytes(subprocess.run([*pages, "--xml"], capture_output=True, check=True).stdout)
    forms = [[], ["--json"], ["--xml"], ["--layout", "many.xml"]]
    base, *costs = race(
        [TRIMPOT, "preset", "save", "-p", plugin, "-o", f"many.{PRESETS[ending]}"],
        *(pages + f for f in forms),
        rounds=ROUNDS,
    )
    return [ending, f"{base.seconds:.3f} s", *(f"{c.seconds:.3f} s ({c.seconds / base.seconds:.1f}×)" for c in costs)]


def wait_for_view(browser: WebSocket) -> None:
    while "view" not in (update := json.loads(browser.recv())):
        pass
    assert update["view"]["cells"] and update["values"]


def visit(plugin: str) -> list[float]:
    """Seconds from the command's start to the first page with its values, then for a search."""
    times = [time.perf_counter()]
    with subprocess.Popen([TRIMPOT, "live", "-p", plugin, "--web"], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            host, token = next(found for line in process.stdout if (found := re.findall(r"//(\S+)/\?(\S+)", line)))[0]
            browser = create_connection(f"ws://{host}/socket?{token}", http_no_proxy=["*"], skip_utf8_validation=True)
            wait_for_view(browser)
            times.append(time.perf_counter())
            # The last parameter, so that the search reads them all.
            browser.send(json.dumps({"do": "search", "text": "13117" if plugin.endswith("Many") else "Cutoff"}))
            wait_for_view(browser)
            times.append(time.perf_counter())
            browser.close()
        finally:
            process.terminate()
    return [after - before for before, after in zip(times, times[1:], strict=False)]


def served(ending: str) -> list[str]:
    rounds = [[visit(probe(ending, name)) for name in ("Values", "Many")] for _ in range(ROUNDS)]
    few, many = (
        [statistics.median(times) for times in zip(*visits, strict=True)] for visits in zip(*rounds, strict=True)
    )
    return [ending, f"{few[0]:.3f} s", f"{many[0]:.3f} s ({many[0] / few[0]:.1f}×)", f"{many[1]:.3f} s"]


if __name__ == "__main__":
    with scratch_folder(), jack_server():  # The server has the first table's time to start in.
        print_table(
            "`trimpot pages` on 13,118 parameters, the whole command",
            ["format", "loading and saving a preset", "table", "JSON", "XML", "reading that XML"],
            *map(printed, PRESETS),
        )
        print_table(
            "`trimpot live --web`: from the command's start until a client has the first page and its values",
            ["format", "4 parameters", "13,118 parameters", "a search among them"],
            *map(served, PRESETS),
        )
