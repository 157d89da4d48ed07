"""Notes on synths that are slow to make, beside the peers. Arguments are more synths: a VST3, then its other builds."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from harness import BUILD, RATE, print_table
from python_bench import quiet_scratch_folder, race
from python_hosts import BLOCK, Audio, dawdreamer, minihost, pedalboard, trimpot

KEYS = list(range(48, 60))
ROUNDS = 4
Player = Callable[[int, float], Audio]
# Peers share a plugin's module, and one that unloads it crashes the others.
kept: list[object] = []


def messages(key: int, seconds: float) -> list[tuple[bytes, float]]:
    """A note every two seconds."""
    halves = ((0x90, 0), (0x80, 1.5))
    return [(bytes([kind, key, 100]), start + late) for start in range(0, int(seconds), 2) for kind, late in halves]


def in_pedalboard(path: str) -> Player:
    kept.append(plugin := pedalboard.load_plugin(path))
    return lambda key, seconds: plugin(messages(key, seconds), duration=seconds, sample_rate=RATE)


def in_dawdreamer(path: str) -> Player:
    engine = dawdreamer.RenderEngine(RATE, BLOCK)
    node = engine.make_plugin_processor("synth", path)
    engine.load_graph([(node, [])])
    kept.extend((engine, node))

    def play(key: int, seconds: float) -> Audio:
        node.clear_midi()
        for start in range(0, int(seconds), 2):
            node.add_midi_note(key, 100, start, 1.5)
        engine.render(seconds)
        return np.asarray(engine.get_audio())

    return play


def in_minihost(path: str) -> Player:
    kept.append(plugin := minihost.Plugin(path, RATE, BLOCK, 0, 2))

    def play(key: int, seconds: float) -> Audio:
        plugin.reset()
        events = [(int(time * RATE), *message) for message, time in messages(key, seconds)]
        silence = np.zeros((2, int(seconds * RATE)), np.float32)
        return np.asarray(minihost.process_audio(plugin, silence, midi=events, block_size=BLOCK))

    return play


def in_trimpot(plugin: Any) -> Player:  # noqa: ANN401
    return lambda key, seconds: plugin(midi=messages(key, seconds), duration=seconds, rate=RATE)


def looped(play: Player, keys: list[int], seconds: float) -> Callable[[], None]:
    def work() -> None:
        for key in keys:
            if not play(key, seconds).any():
                raise SystemExit("A host is quick because it plays nothing.")

    return work


def rows_of(path: str, peers: dict[str, Player]) -> list[list[str]]:
    def row(title: str, work: Callable[[], object], keys: list[int], seconds: float) -> list[str]:
        rivals = {"trimpot": work} | {name: looped(play, keys, seconds) for name, play in peers.items()}
        ours, *theirs = race({name: (2, each) for name, each in rivals.items()}, ROUNDS).values()
        return [title, *(f"{1000 * time / len(keys):.1f}" for time in (ours, *theirs)), f"{ours / theirs[0]:.2f}"]

    def in_turn(title: str, plugin: Any, keys: list[int] = KEYS, seconds: float = 2) -> list[str]:  # noqa: ANN401
        return row(title, looped(in_trimpot(plugin), keys, seconds), keys, seconds)

    with contextlib.ExitStack() as stack:
        plugin, reused = (stack.enter_context(trimpot.load(path, reuse=reuse)) for reuse in (False, True))
        notes = [messages(key, 2) for key in 2 * KEYS]
        rows = [
            in_turn("A note of 2 s", plugin),
            row("In `map`", lambda: list(plugin.map(midi=notes, duration=2, rate=RATE, workers=2)), 2 * KEYS, 2),
            in_turn("With `reuse=True`", reused),
            in_turn("A piece of 30 s", plugin, KEYS[:2], 30),
            in_turn("The same with `reuse=True`", reused, KEYS[:2], 30),
        ]
        if programs := plugin.info["programs"]:
            plugin.load_program(programs[0])
            rows.append(in_turn("A note after `load_program`", plugin))
    return rows


def synth(paths: list[str], peers: dict[str, Player]) -> None:
    for path in paths:
        header = ["", "trimpot", *peers, f"÷ {next(iter(peers))}"]
        print_table(f"{Path(path).name}: milliseconds for each take", header, *rows_of(path, peers))


if __name__ == "__main__":
    given = [os.path.abspath(path) for path in sys.argv[1:]]
    os.environ["TRIMPOT_JUCE_MAKING_MS"] = "100"
    builds = given or [f"{BUILD}/juce-probes/JuceSynth.vst3"]
    unpack = Path(__file__).resolve().parents[1] / "scripts/corpus-lv2"
    others = [] if given else [subprocess.check_output([unpack], text=True).strip() + "/yoshimi.lv2"]
    with quiet_scratch_folder():
        os.environ["HOME"] = os.getcwd()  # Synths write their settings there.
        synth(builds, {"pedalboard": in_pedalboard(builds[0]), "DawDreamer": in_dawdreamer(builds[0])})
        for path in others:  # The other two do not load it.
            synth([path + "#Yoshimi"], {"minihost": in_minihost(path)})
