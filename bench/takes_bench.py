"""Takes, chunks and long renders from Python, beside pedalboard, DawDreamer and minihost. Arguments choose plugins."""

import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from harness import BUILD, RATE, print_table
from python_bench import HEAVY, LIGHT, MIDDLING, noise, quiet_scratch_folder, race
from python_hosts import (
    BLOCK,
    Audio,
    DawDreamer,
    Host,
    Minihost,
    Pedalboard,
    Subject,
    Trimpot,
    dawdreamer,
    minihost,
    pedalboard,
    trimpot,
)

SUBJECTS = {
    "ZamEQ2": LIGHT,
    "ZamCompX2": MIDDLING,
    "ZamGateX2": HEAVY,
    "JuceEffect": Subject(f"{BUILD}/juce-probes/JuceEffect.vst3", 2, "Gain", -60, 20),
}
KINDS = (Pedalboard, DawDreamer, Minihost)
NAMES = ["trimpot", *(kind.name for kind in KINDS)]
HEADER = ["", *NAMES, "÷ pedalboard", "÷ the fastest peer"]
TAKES, CHUNKS = 20, 500
SECONDS_A_ROW, LEAST_ROUNDS = 6, 8

Rivals = dict[str, Callable[[], object]]
# Peers share a plugin's module, and one that unloads it crashes the others.
kept: list[object] = []


def looped(take: Callable[[Any], object], items: list[Any]) -> Callable[[], None]:
    def work() -> None:
        for item in items:
            take(item)

    return work


def check_alike(outputs: Mapping[str, Audio]) -> None:
    """So that no rival is quick for doing less."""
    levels = {name: 20 * np.log10(np.std(output[:, output.shape[1] // 2 :])) for name, output in outputs.items()}
    if not np.ptp(list(levels.values())) <= 0.1 or len({output.shape for output in outputs.values()}) > 1:
        raise SystemExit(f"The hosts do not render the same: {levels}")


def row(title: str, count: int, rivals: Rivals) -> list[str]:
    entrants = {name: (2, work) for name, work in rivals.items()}
    first = race(entrants, 1)
    times = race(entrants, max(int(SECONDS_A_ROW / sum(first.values())), LEAST_ROUNDS))
    each = {name: 1e6 * time / count for name, time in times.items()}
    cells = [f"{each[name]:,.{1 if each[name] < 100 else 0}f}" if name in each else "" for name in NAMES]
    ours = each.pop("trimpot")
    return [title, *cells, f"{ours / each['pedalboard']:.2f}", f"{ours / min(each.values()):.2f}"]


def takes(subject: Subject, hosts: list[Host], seconds: float, reuse: bool, **options: object) -> Rivals:
    audio = np.ascontiguousarray(noise(subject, 1)[:, : int(seconds * RATE)])
    plugin, values = trimpot.load(subject.path, reuse=reuse), np.linspace(0.2, 0.7, TAKES).tolist()

    def ours(value: float) -> Audio:
        output: Audio = plugin(audio, RATE, set={subject.parameter: f"norm:{value}"}, **options)
        return output

    takers = {"trimpot": ours} | {host.name: host.taker(audio) for host in hosts}
    if seconds == 1:
        check_alike({name: take(0.6)[:, :RATE] for name, take in takers.items()})
    return {name: looped(take, values) for name, take in takers.items()}


def chunks(subject: Subject, hosts: list[Host]) -> Rivals:
    """DawDreamer resets its plugins for each render, so it has no part in this."""
    pieces = [piece.copy() for piece in np.split(noise(subject, 6)[:, : CHUNKS * BLOCK], CHUNKS, axis=1)]
    plugin, output = trimpot.load(subject.path), np.empty_like(pieces[0])
    board, mini = (host.plugin for host in hosts if isinstance(host, Pedalboard | Minihost))
    return {
        "trimpot": looped(lambda piece: plugin(piece, RATE, carry_on=True), pieces),
        "pedalboard": looped(lambda piece: board(piece, RATE, reset=False), pieces),
        "minihost": looped(lambda piece: mini.process(piece, output), pieces),
    }


def mapped(subject: Subject, teams: list[list[Host]], threads: ThreadPoolExecutor) -> Rivals:
    """Each team of peers has a thread."""
    audio, plugin, values = noise(subject, 1), trimpot.load(subject.path), np.linspace(0.2, 0.7, 2 * TAKES).tolist()
    settings = [{subject.parameter: f"norm:{value}"} for value in values]
    audios = [audio] * len(values)
    rivals: Rivals = {"trimpot": lambda: sum(1 for _ in plugin.map(audios, RATE, set=settings, tail=0, workers=2))}

    def together(works: list[Callable[[], None]]) -> Callable[[], object]:
        return lambda: list(threads.map(lambda work: work(), works))

    for hosts in zip(*teams, strict=True):
        works = [looped(host.taker(audio), values[place :: len(teams)]) for place, host in enumerate(hosts)]
        rivals[hosts[0].name] = works[0] if len(works) == 1 else together(works)
    return rivals


def minute(subject: Subject, peers: list[Host], moving: bool) -> Rivals:
    audio = noise(subject, 60)
    travel = 0.4 + 0.3 * np.sin(np.arange(audio.shape[1] // 32) / 100)
    hosts = [Trimpot(subject), *peers]
    works = {host.name: host.moving(audio, travel, 32) if moving else host.still(audio) for host in hosts}
    check_alike({name: work() for name, work in works.items()})
    return dict(works)


def effect(name: str) -> None:
    subject = SUBJECTS[name]
    teams: list[list[Host]] = [[kind(subject) for kind in KINDS] for _ in range(2)]
    kept.append(teams)
    hosts = teams[0]
    with ThreadPoolExecutor(2) as threads:
        print_table(
            f"{name}: microseconds for each take or chunk",
            HEADER,
            row("1 s, `reuse=True, preroll=0, tail=0`", TAKES, takes(subject, hosts, 1, True, preroll=0, tail=0)),
            row("1 s, `tail=0`", TAKES, takes(subject, hosts, 1, False, tail=0)),
            row("1 s, the default tail", TAKES, takes(subject, hosts, 1, False)),
            row("0.1 s, `tail=0`", TAKES, takes(subject, hosts, 0.1, False, tail=0)),
            row(f"Chunks of {BLOCK}, `carry_on=True`", CHUNKS, chunks(subject, hosts)),
            row("1 s, `map`; the peers in a loop", 2 * TAKES, mapped(subject, teams[:1], threads)),
            row("1 s, `map`; the peers on two threads", 2 * TAKES, mapped(subject, teams, threads)),
            row("60 s, values still", 1, minute(subject, hosts, False)),
            row("60 s, a value moving every 32 samples", 1, minute(subject, hosts, True)),
        )


def instrument() -> None:
    path, keys = f"{BUILD}/plugins/TrimpotSynth.vst3", list(range(50, 50 + TAKES))
    synth, board, engine = trimpot.load(path), pedalboard.load_plugin(path), dawdreamer.RenderEngine(RATE, BLOCK)
    node, mini = engine.make_plugin_processor("synth", path), minihost.Plugin(path, RATE, 8192, 0, 2)
    engine.load_graph([(node, [])])
    kept.extend((board, engine, node, mini))

    def messages(key: int) -> list[tuple[bytes, float]]:
        return [(bytes([0x90, key, 100]), 0), (bytes([0x80, key, 64]), 0.75)]

    def dream(key: int) -> Any:  # noqa: ANN401
        node.clear_midi()
        node.add_midi_note(key, 100, 0, 0.75)
        engine.render(1)
        return engine.get_audio()

    def minimal(key: int) -> Audio:
        mini.reset()
        events = [(int(seconds * RATE), *message) for message, seconds in messages(key)]
        return np.asarray(minihost.process_audio(mini, np.zeros((2, RATE), np.float32), midi=events, block_size=8192))

    players: dict[str, Callable[[int], Audio]] = {
        "trimpot": lambda key: synth(midi=messages(key), duration=1),
        "pedalboard": lambda key: board(messages(key), duration=1, sample_rate=RATE),
        "DawDreamer": dream,
        "minihost": minimal,
    }
    check_alike({name: play(60) for name, play in players.items()})
    loops: Rivals = {name: looped(play, keys) for name, play in players.items()}
    in_map: Rivals = {"trimpot": lambda: sum(1 for _ in synth.map(midi=map(messages, keys), duration=1, workers=2))}
    print_table(
        "TrimpotSynth: microseconds for each note",
        HEADER,
        row("1 s", TAKES, loops),
        row("1 s, `map`; the peers in a loop", TAKES, loops | in_map),
    )


if __name__ == "__main__":
    with quiet_scratch_folder():
        for each in sys.argv[1:] or [*SUBJECTS, "TrimpotSynth"]:
            effect(each) if each in SUBJECTS else instrument()
