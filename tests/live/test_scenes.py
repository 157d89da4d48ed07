"""Scenes, and MIDI controllers that move things."""

import numpy as np
import pytest
from support import projects
from support.live import PERIOD
from support.mixing import constant
from support.plugins import clap
from support.projects import gain


def guitar(*chain):
    return {"name": "guitar", "chain": list(chain)}


def scene(name, program=None, **track):
    return {"name": name, "program": program, "tracks": {"guitar": track}}


def test_a_program_change_calls_a_scene_with_no_click(live, probe):
    lead = scene("Lead", 3, gain="0.5x", chain=[{"set": {"Gain": 2}}, {"bypass": False}])
    run = live(
        projects.write(
            guitar(gain(probe, 1), gain(probe, 3, bypass=True)), scenes=[lead, scene("Soft", 4, gain="0.25x")]
        )
    )
    run.play(constant(0.125))
    run.hears(0.125)
    run.first = len(run.sink.periods)
    delays = []
    for program, level in [(3, 0.375), (4, 0.1875)] * 4:
        before = run.latest()[-1, 0]
        sent = run.midi([0xC0, program])
        run.hears(level, tolerance=1e-6)
        frames, heard = run.captured()
        delays.append(frames[(frames >= sent) & (heard[:, 0] != before)][0] - sent)
    assert min(delays) <= 2 * PERIOD  # The benchmark has the others, which a busy machine delays.
    assert np.abs(np.diff(heard[:, 0])).max() < 0.02


def test_a_scene_leaves_the_tail_of_what_it_bypasses(trimpot, live):
    trimpot.ignore_leaks()
    echo = {"plugin": "ZamDelay", "set": {"Time": "500 ms", "Dry/Wet": 1, "Feedback": 0, "Sync BPM": "off"}}
    run = live(projects.write(guitar(echo), scenes=[scene("Dry", 0, chain=[{"bypass": True}])]))
    run.play(lambda frames: 0.25 * np.sin(frames * 0.05))
    run.wait(seconds=0.6)
    run.source.signal = None
    run.midi([0xC0, 0])
    run.wait(periods=8)
    assert np.abs(run.latest(2)).max() > 0.1
    run.wait(seconds=0.6)
    run.play(constant(0.125))
    run.hears(0.125, tolerance=1e-6)


@pytest.mark.parametrize(
    ("keys", "steps"),
    [
        ({"range": [1, 3]}, [(11, 0, 1), (11, 127, 3)]),
        ({"range": [3, 1]}, [(11, 0, 3), (11, 127, 1)]),
        ({"toggle": True, "range": [2, 3]}, [(11, 127, 3), (11, 0, 3), (11, 127, 2)]),
        ({"bits": 14}, [(11, 64, 4 * 8192 / 16383), (43, 100, 4 * 8292 / 16383), (11, 65, 4 * 8320 / 16383)]),
        ({"relative": True}, [(11, 2, 1 + 8 / 127), (11, 127, 1 + 4 / 127)]),
        ({"relative": "offset"}, [(11, 66, 1 + 8 / 127), (11, 63, 1 + 4 / 127)]),
        ({"relative": "sign_bit"}, [(11, 2, 1 + 8 / 127), (11, 65, 1 + 4 / 127)]),
        ({"takeover": True}, [(11, 127, 1), (11, 60, 1), (11, 20, 80 / 127), (11, 127, 4)]),
        ({"channel": 2}, [(11, 127, 1)]),
    ],
    ids=lambda each: "-".join(map(str, each.values())) if isinstance(each, dict) else "",
)
def test_controllers_of_each_kind(live, keys, steps):
    control = {"cc": 11, "track": "guitar", "plugin": 0, "parameter": "Gain", **keys}
    run = live(projects.write(guitar(gain(clap, 1)), controls=[control]))
    run.play(constant(0.25))
    for number, data, factor in steps:
        run.midi([0xB0, number, data])
        run.wait(periods=6)
        run.hears(factor / 4, tolerance=1e-6)


def test_footswitches_bypass_and_call_scenes_and_no_plugin_hears_them(live, probe):
    controls = [
        {"cc": 80, "channel": 1, "track": "guitar", "plugin": 0, "parameter": "bypass", "toggle": True},
        {"note": 36, "scene": "Mute"},
        {"cc": 7, "track": "guitar", "parameter": "gain", "range": ["-inf dB", "0 dB"]},
    ]
    keys = {"name": "keys", "chain": [{"plugin": probe("Late Notes")}]}
    run = live(
        projects.write(guitar(gain(probe, 2, bypass=True)), keys, controls=controls, scenes=[scene("Mute", mute=True)])
    )
    run.play(constant(0.25))
    for message, level in [
        ([0xB0, 80, 127], 0.5),
        ([0xB0, 7, 0], 0),
        ([0xB0, 7, 127], 0.5),
        ([0xB0, 80, 127], 0.25),
        ([0x90, 36, 127], 0),
    ]:
        run.midi(message)
        run.wait(periods=8)
        run.hears(level)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"scenes": [scene("Lead", chain=[{"set": {"Gian": 2}}])]}, ['scene "Lead"', 'Did you mean "Gain"']),
        ({"scenes": [scene("Lead", chain=[{"set": {"Gain": 9}}])]}, ['scene "Lead"', "outside"]),
        ({"scenes": [scene("Lead", chain=[{}, {"bypass": True}])]}, ["no plugin at place 1"]),
        ({"scenes": [scene("Lead", gain="loud")]}, ["is not a gain"]),
        ({"scenes": [scene("Lead", sends=[{"to": "room", "gain": -6}])]}, ['no "send:room"']),
        ({"scenes": [scene("A", 1), scene("B", 1)]}, ["another scene has the program 1"]),
        ({"scenes": [{"name": "A", "tracks": {"guitra": {"mute": True}}}]}, ['Did you mean "guitar"']),
        ({"controls": [{"cc": 200, "parameter": "gain"}]}, ["cc 200", "0 to 127"]),
        ({"controls": [{"cc": 40, "parameter": "gain", "bits": 14}]}, ["only controllers 0 to 31"]),
        ({"controls": [{"cc": 1, "track": "guitar", "plugin": 0, "parameter": "Drive"}]}, ["cc 1", "Drive"]),
        (
            {"controls": [{"cc": 1, "track": "guitar", "plugin": 0, "parameter": "Gain", "range": [1, 1]}]},
            ["the same value"],
        ),
        ({"controls": [{"cc": 1, "scene": "Lead"}]}, ['no scene "Lead"']),
        ({"controls": [{"cc": 1, "parameter": "gain", "toggel": True}]}, ['Did you mean "toggle"']),
    ],
)
def test_a_wrong_scene_or_control_is_refused_before_any_sound(trimpot, keys, words):
    result = trimpot("live", projects.write(guitar(gain(clap, 1)), **keys), "--device", "none", status=2)
    assert result.text == "" and "song.json:" in result.err
    assert all(word in result.err for word in words), result.err
