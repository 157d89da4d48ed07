"""`trimpot live song.json`."""

import numpy as np
from support import files, projects
from support.command import wait_until
from support.files import RATE
from support.projects import gain, late, note


def test_live_and_offline_agree(trimpot, live, probe):
    clip = {"file": files.audio(files.noise(5 * RATE)), "duration": 60, "loop": True}
    tracks = [
        {
            "name": "voice",
            "clips": [clip],
            "chain": [late(probe, 777, mix=0.5)],
            "sends": [{"to": "room", "gain": -6}],
            "automation": {"pan": [[0, -0.5], [60, 0.5]]},
        },
        {"name": "room", "chain": [{"plugin": probe("Sidechain"), "sidechain": "synth"}, late(probe, 100)]},
        {
            "name": "synth",
            "midi": [note(start, 1500) for start in range(0, 60 * RATE, 4001)],
            "chain": [{"plugin": probe("Transposer")}, {"plugin": probe("Late Notes")}],
            "gain": -20,
        },
    ]
    offline = projects.render(trimpot, *tracks, master={"gain": -12}).audio
    run = live("song.json")
    assert "a latency of 877 samples" in run.greeting
    run.wait(seconds=0.5)
    assert run.stop().err == ""

    heard = run.captured()[1][-RATE // 4 :]
    starts = [at for at in np.flatnonzero(offline[:, 0] == heard[0, 0]) if at + len(heard) <= len(offline)]
    assert any(np.array_equal(offline[at : at + len(heard)], heard) for at in starts)


def test_a_track_that_nothing_feeds_takes_the_ports(live, probe):
    effect = {"name": "guitar", "chain": [gain(probe, 0.5)], "output": "guitar.wav"}
    run = live(projects.write(effect, {"name": "keys", "chain": [{"plugin": probe("Late Notes")}], "gain": "0.5x"}))
    run.play(lambda frames: np.full(len(frames), 0.25))
    run.hears(0.125)
    run.midi([0x90, 60, 127])
    run.hears(0.625)
    wait_until(lambda: run.latencies() == (700, 700))
    assert "does not write" in run.stop().err
