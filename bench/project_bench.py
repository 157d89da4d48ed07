"""What a project costs beside its plugins, on one core and on two, and how that grows with tracks and with length."""

import json
import os
import statistics
import time
from pathlib import Path

import numpy as np
import soundfile
from harness import RATE, TRIMPOT, Command, noise_file, peak_megabytes, print_table, race, scratch_folder
from python_hosts import Audio, Work, dawdreamer, pedalboard

PLUGIN = "/usr/lib/vst3/ZamCompX2.vst3"
TRACKS, SECONDS = 16, 20
CORES = sorted(os.sched_getaffinity(0))


def on_cores(count: int, command: Command) -> Command:
    return ["taskset", "-c", ",".join(map(str, CORES[:count])), *command]


def song(tracks: int, sound: str) -> Command:
    track = {"input": sound, "chain": [{"plugin": PLUGIN}], "gain": f"{1 / tracks}x"}
    path = Path(f"{tracks}-{sound}.json")
    path.write_text(json.dumps({"tracks": [{"name": str(n), **track} for n in range(tracks)], "tail": 0}))
    return [TRIMPOT, "render", path, "-o", "mix.wav"]


def in_series(plugins: int, sound: str) -> Command:
    """The same plugins with no mixer, and with one file read and one written."""
    return [TRIMPOT, "render", *["-p", PLUGIN] * plugins, "-i", sound, "-o", "chain.wav", "--tail", 0]


def in_pedalboard(audio: Audio) -> Work:
    tracks = [pedalboard.Chain([pedalboard.load_plugin(PLUGIN), pedalboard.Gain(-24.0824)]) for _ in range(TRACKS)]
    board = pedalboard.Mix(tracks)
    return lambda: np.asarray(board(audio, RATE))


def in_dawdreamer(audio: Audio) -> Work:
    engine = dawdreamer.RenderEngine(RATE, 512)
    plugins = [engine.make_plugin_processor(str(n), PLUGIN) for n in range(TRACKS)]
    keyed = np.pad(audio, [(0, plugins[0].get_num_input_channels() - len(audio)), (0, 0)])
    mixer = engine.make_add_processor("mix", [1 / TRACKS] * TRACKS)
    source = engine.make_playback_processor("input", keyed)
    engine.load_graph([(source, []), *((each, ["input"]) for each in plugins), (mixer, list(map(str, range(TRACKS))))])

    def work() -> Audio:
        engine.render(audio.shape[1] / RATE)
        return np.asarray(engine.get_audio())

    return work


def seconds_of(work: Work, expected: Audio) -> float:
    assert abs(np.std(work()) / np.std(expected) - 1) < 0.01
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def equal_tracks() -> list[list[str]]:
    sound = noise_file(SECONDS)
    mixed = song(TRACKS, sound)
    costs = race(on_cores(1, in_series(TRACKS, sound)), on_cores(1, mixed), on_cores(2, mixed), rounds=5)
    audio, mix = (np.ascontiguousarray(soundfile.read(name, dtype="float32")[0].T) for name in (sound, "mix.wav"))
    peers = [in_pedalboard(audio), in_dawdreamer(audio)]
    times = [cost.seconds for cost in costs] + [seconds_of(peer, mix) for peer in peers]
    names = ["the plugins in series, one core", "trimpot, one core", "trimpot, two cores", "pedalboard", "DawDreamer"]
    return [[name, f"{each:.2f} s", f"{each / times[0]:.2f}"] for name, each in zip(names, times, strict=True)]


def more_tracks() -> list[list[object]]:
    counts, sound = (10, 100, 1000), noise_file(2)
    costs = race(*(song(count, sound) for count in counts), rounds=1)
    return [
        [count, f"{cost.seconds:.2f} s", f"{1000 * cost.seconds / count:.1f} ms"]
        for count, cost in zip(counts, costs, strict=True)
    ]


def memory() -> list[list[str]]:
    return [[f"{length} s", f"{peak_megabytes(song(TRACKS, noise_file(length))):.1f} MB"] for length in (10, 100)]


if __name__ == "__main__":
    with scratch_folder():
        print_table("Tracks of 2 s", ["tracks", "time", "for each"], *more_tracks())
        print_table(f"Peak memory of {TRACKS} tracks", ["audio", "peak"], *memory())
        print_table(f"{TRACKS} tracks of {SECONDS} s through ZamCompX2", ["work", "time", "ratio"], *equal_tracks())
