"""Random projects of probes with random latencies, against a direct calculation that knows nothing of latency."""

import os
import random

import numpy as np
import pytest
from support import files, plugins, projects
from support.files import RATE, assert_close

FRAMES = 30000
TIME = np.arange(FRAMES)


class RandomProject:
    """Each track feeds only later ones. `sounds` holds each one's stem."""

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.names = [f"t{n}" for n in range(self.dice.randint(2, 9))] + ["master"]
        self.arriving = {name: np.zeros((FRAMES, 2)) for name in self.names}
        self.chained, self.sounds = {}, {}
        *self.tracks, self.master = (self.track(n) for n in range(len(self.names)))
        self.dice.shuffle(self.tracks)

    def track(self, index):
        dice, name, later = self.dice, self.names[index], self.names[index + 1 :]
        written, sound = {"name": name}, self.arriving[name]
        if later:
            frames = FRAMES if index == 0 else dice.randint(1, FRAMES)
            own = files.noise(frames, seed=dice.getrandbits(30)) / 2
            written |= {"input": files.audio(own, f"{name}.wav"), "output": f"stems/{name}.wav"}
            sound = sound + np.pad(own, [(0, FRAMES - frames), (0, 0)])
        written["chain"] = []
        for _ in range(dice.randint(0, 3)):
            plugin, sound = self.plugin(sound, later)
            written["chain"].append(plugin)
        self.chained[name] = sound

        first, last, pan = dice.uniform(0, 1), dice.uniform(0, 1), dice.uniform(-1, 1)
        start, end = sorted(dice.sample(range(FRAMES), 2))
        written |= {"gain": f"{first}x", "pan": pan}
        fader = np.full(FRAMES, first)
        if dice.random() < 0.5:
            written["automation"] = {"gain": [[f"{start}smp", f"{first}x"], [f"{end}smp", f"{last}x"]]}
            fader = np.interp(TIME, [start, end], [first, last])
        self.sounds[name] = faded = sound * fader[:, None] * [min(1 - pan, 1), min(1 + pan, 1)]
        if later:
            written["to"] = dice.choice(later)
            self.arriving[written["to"]] += faded
        written["sends"] = []
        for target in dice.sample(later, min(dice.randint(0, 2), len(later))):
            level, pre = dice.uniform(-20, -3), dice.random() < 0.5
            written["sends"].append({"to": target, "gain": f"{level} dB", "pre": pre})
            self.arriving[target] += (sound if pre else faded) * 10 ** (level / 20)
        return written

    def plugin(self, dry, later):
        dice, probe = self.dice, self.dice.choice([plugins.vst3, plugins.clap])
        kind = dice.choice(["late", "late", "gain", "sidechain", "bus"])
        if kind == "gain":
            at = dice.randrange(FRAMES)
            written = projects.gain(probe, 0.5, automation={"Gain": [[f"{at}smp", 1]]})
            wet = dry * files.step(FRAMES, at, 0.5, 1)[:, None]
        elif kind == "sidechain" and self.chained:
            key = dice.choice(sorted(self.chained))
            written = {"plugin": probe("Sidechain"), "sidechain": key}
            wet = np.stack([dry[:, 0], self.chained[key].mean(axis=1)], axis=1)
        elif kind == "bus" and later:
            target = dice.choice(later)
            self.arriving[target] += dry[:, ::-1]
            return {"plugin": probe("Extra Outputs"), "buses": {"Swapped": target}}, dry
        else:
            written, wet = projects.late(probe, dice.randint(0, 2000)), dry
        mix = dice.choice([1, dice.random()])
        return written | {"mix": mix}, wet * mix + dry * (1 - mix)


@pytest.mark.parametrize("seed", range(12))
def test_the_mix_is_the_direct_calculation_on_any_number_of_threads(trimpot, seed):
    project = RandomProject(seed)
    block = project.dice.choice([7, 64, 333, 512, 4096, 65536])
    keys = {"master": project.master, "block": block, "preroll": 0.01}
    mix = projects.render(trimpot, *project.tracks, **keys).audio
    assert_close(mix, project.sounds["master"])
    for name in project.names[:-1]:
        assert_close(projects.read(f"stems/{name}.wav"), project.sounds[name])

    trimpot.program = ["taskset", "-c", str(min(os.sched_getaffinity(0))), *trimpot.program]
    np.testing.assert_array_equal(projects.render(trimpot, *project.tracks, **keys).audio, mix)


def test_a_latency_longer_than_any_ring_is_made_up_for(trimpot):
    sound = files.noise(3 * RATE)
    source = {"name": "source", "input": files.audio(sound), "sends": [{"to": "0"}]}
    delays = [projects.late(plugins.clap, 2000)] * 50
    way_round = [{"name": str(n), "chain": delays, "to": str(n + 1) if n < 1 else "master"} for n in range(2)]
    result = projects.render(trimpot, source, *way_round, preroll=0, block=4096)
    assert result.json["latency"] == 200_000
    assert_close(result.audio, 2 * sound)


def test_two_thousand_tracks(trimpot):
    sound = files.noise(2000)
    path = files.audio(sound)
    tracks = [{"name": str(n), "input": path, "gain": f"{1 / 2048}x"} for n in range(2048)]
    assert_close(projects.render(trimpot, *tracks).audio, sound)
