"""`--record` and `--save` for whole projects."""

import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from support import daw, files, projects
from support.browser import control
from support.command import wait_until
from support.files import RATE
from support.live import rows
from support.mixing import RECORDING, assert_recording_renders_as_heard, constant
from support.plugins import BUILD, clap, juce
from support.projects import gain, late, note

PAIR = f"{BUILD}/tests/Pair.clap"


def noisy(name, seed, channels=2, **keys):
    return {"name": name, "input": files.audio(files.noise(20 * RATE, channels, seed) / 8, f"{name}.wav"), **keys}


def perform(run, *moves):
    for move in moves:
        run.midi(move) if isinstance(move, list) else run.osc(*move)
        run.wait(periods=12)


def test_a_mix_with_scenes_renders_as_it_was_heard(trimpot, live, probe):
    tracks = [
        noisy("voice", 1, 1, chain=[gain(probe, 1)], sends=[{"to": "room", "gain": -12}]),
        noisy(
            "drums",
            2,
            chain=[late(probe, 300), gain(probe, 2, bypass=True, mix=0.5)],
            automation={"gain": [[0, -20], [9, 0]]},
        ),
        {"name": "room", "chain": [late(probe, 100), gain(probe, 0.5)]},
    ]
    lead = {
        "voice": {"gain": "-3 dB", "chain": [{"set": {"Gain": 2.5}}]},
        "drums": {"pan": 0.5, "chain": [{}, {"bypass": False}]},
    }
    dry = {"voice": {"chain": [{"set": {"Gain": 0.3}}]}, "room": {"chain": [{"bypass": True}, {"bypass": True}]}}
    scenes = [{"name": "Lead", "program": 1, "tracks": lead}, {"name": "Dry", "program": 2, "tracks": dry}]
    controls = [{"cc": 11, "track": "voice", "parameter": "send:room"}]
    run = live(projects.write(*tracks, scenes=scenes, controls=controls), *RECORDING)
    perform(run, [0xC0, 1], [0xB0, 11, 100], ("/track/voice/pan", 0.2), ("/track/drums/gain", 0.7), [0xC0, 2])
    perform(run, ("/track/drums/solo", 1), ("/track/drums/solo", 0), ("/track/voice/mute", 1), ("/scene", "Lead"))
    perform(run, ("/track/voice/mute", 0), ("/track/room/plugin/2/bypass", 0), ("/undo",))
    assert_recording_renders_as_heard(trimpot, run)


def test_passes_and_what_came_in_render_as_they_were_heard(trimpot, live, probe):
    lanes = {"Gain": [[0, 0.5], [0.2, 0.5], [0.2, 2], [3, 2], [3, 1]]}
    tracks = [
        noisy("drums", 1, chain=[gain(probe, 1, automation=lanes)], automation={"pan": [[0, -1], [1, 1, "smooth"]]}),
        {
            "name": "bass",
            "midi": [note(n, 3000) for n in range(0, 9 * RATE, 4001)],
            "chain": [{"plugin": probe("Late Notes")}],
            "gain": -20,
        },
        {"name": "keys", "chain": [{"plugin": probe("Late Notes")}], "gain": -12},
        {"name": "guitar", "chain": [gain(probe, 0.5)]},
    ]
    run = live(projects.write(*tracks, tempo=70), *RECORDING)
    run.play(lambda frames: np.sin(frames % 9973 * 0.01) / 4)
    perform(run, ("/loop/start", "100 ms"), ("/loop/end", "350 ms"), ("/loop", 1), [0x90, 60, 127])
    run.wait(seconds=0.5)
    perform(
        run,
        ("/track/drums/plugin/1/param/Gain", "3"),
        [0x80, 60, 0],
        ("/stop",),
        ("/loop", 0),
        ("/position", 2.9),
        ("/play",),
    )
    run.wait(seconds=0.4)
    assert_recording_renders_as_heard(trimpot, run)


def test_plugins_are_told_the_songs_time_in_the_render_too(trimpot, live):
    run = live(projects.write({"name": "clock", "chain": [{"plugin": PAIR}], "matrix": [[0, 0, 1, 0]]}), *RECORDING)
    perform(run, ("/position", 30.0), ("/stop",), ("/play",), ("/position", 0.5))
    heard = assert_recording_renders_as_heard(trimpot, run)
    assert np.diff(heard[:, 0]).min() < 0


@pytest.mark.parametrize(
    ("plugin", "name", "program", "changed"),
    [
        ({"plugin": juce("JuceEffect")}, "JuceEffect", "Soft", "Gain"),
        # Only its controller loads a program.
        ({"plugin": "vst3:ZamComp", "each_channel": True}, "ZamComp", "VocalLeveller", "Threshold"),
    ],
    ids=["juce", "dpf"],
)
def test_a_program_change_renders_as_it_was_heard(trimpot, live, browse, plugin, name, program, changed):
    trimpot.ignore_leaks()
    song = projects.write(master={"input": files.audio(files.noise(60 * RATE)), "chain": [plugin]})
    run = live(song, "--web", *RECORDING)
    page = browse(run)
    before = control(page, changed).get_attribute("aria-valuetext")
    control(page, f"{name} program", "combobox").select_option(program)
    expect(control(page, changed)).not_to_have_attribute("aria-valuetext", before)
    run.wait(seconds=0.3)
    run.stop()
    trimpot("render", "take.json", "-o", "take.wav", "--tail", 0)
    trimpot("render", song, "-o", "plain.wav")
    heard, rendered = run.captured()[1][2048:], projects.read("take.wav")
    starts = np.lib.stride_tricks.sliding_window_view(rendered[: 20 * RATE, 0], 16)
    at = np.abs(starts - heard[:16, 0]).max(axis=1).argmin()
    files.assert_close(rendered[at : at + len(heard)], heard)
    assert (np.abs(projects.read("plain.wav")[at : at + len(heard)] - heard).max(axis=0) > 1e-3).all()


def test_a_move_in_a_later_pass_of_a_loop(trimpot, live, probe):
    """A file of lanes has it where it was heard in the loop, and a project renders the passes."""
    source = "-i", files.audio(files.noise(RATE // 4) / 4)
    run = live("-p", probe("Gain"), *source, "--loop", "--record", "take.csv", "-p", probe("Gain"), *RECORDING)
    assert "where it is heard in the loop" in run.greeting and "plays every pass" in run.greeting
    run.wait(seconds=0.6)
    perform(run, ("/param/Gain", "2"))
    heard = assert_recording_renders_as_heard(trimpot, run)
    (move,) = [row for row in rows("take.csv") if row["comment"]]
    noise, at = projects.read("in.wav")[:, 0], round(float(move["time"]) * RATE)
    (place,) = [n for n in np.flatnonzero(heard[1:, 0] == np.float32(2 * noise[at])) if heard[n, 0] == noise[at - 1]]
    assert place > RATE // 2


def test_a_crash_loses_no_recording(trimpot, live):
    run = live(
        projects.write(
            noisy("a", 1), {"name": "b", "chain": [{"plugin": PAIR}], "mute": True, "matrix": [[1, 0, 0, 0]]}
        ),
        *RECORDING,
    )
    run.osc("/track/a/mute", 1)
    wait_until(lambda: Path("take.json").exists())
    run.midi([0xB0, 21, 10])
    assert "crashed" in run.finish(3).err
    assert "mute" in Path("take-files/a.csv").read_text()


def test_a_project_is_saved_over_itself_with_all_that_it_had(trimpot, live, probe):
    chain = [gain(probe, 1), {"plugin": "Not Installed", "bypass": True, "set": {"X": 1}}]
    track = noisy("a", 1, chain=chain, meta={"who": "me"}, output="stem.wav")
    song = projects.write(track, output="mix.wav", meta=[1], sample_format="float32")
    for gain_text, factor in [("-6 dB", "2"), ("0.5x", "3")]:
        run = live(song, "--osc", 0, "--save", song)
        perform(run, ("/track/a/gain", gain_text), ("/param/Gain", factor), ("/scene/store", f"At {factor}"))
        run.stop()
    saved = json.loads(Path(song).read_text())
    assert (saved["meta"], saved["output"], saved["tail"], saved["sample_format"]) == ([1], "mix.wav", 0, "float32")
    assert (saved["tracks"][0]["meta"], saved["tracks"][0]["output"]) == ({"who": "me"}, "stem.wav")
    assert saved["tracks"][0]["chain"][1] == chain[1] | {"set": {"X": "1"}}
    assert len(list(Path("song-files").iterdir())) == 1
    trimpot("render", song)
    files.assert_close(projects.read("mix.wav"), 1.5 * projects.read("a.wav"))
    run = live(song, "--osc", 0)
    run.subscribe()
    run.osc("/scene", "At 2")
    run.remote.hears("/track/a/gain/text", "-6.0 dB")
    run.shows("Gain", 0.5)


def test_a_chain_saved_as_a_project_is_its_preset_too(trimpot, live, probe):
    run = live("-p", probe("Gain"), "--osc", 0, "--save", "state.json")
    run.play(constant(0.25))
    run.osc("/param/Gain", "2")
    run.hears(0.5)
    run.stop()
    assert trimpot.parameters(probe("Gain"), "--preset", "state.json")["Gain"]["normalized"] == 0.5


def test_unsaved_state_is_named_and_replaces_no_other(trimpot, live):
    kept = []
    for factor in (2, 3):
        run = live(projects.write(noisy("voice", 1, chain=[gain(clap, 1)])), "--osc", 0)
        perform(run, ("/param/Gain", str(factor)))
        warning = run.stop().err
        assert 'song.json has unsaved changes, in Gain on track "voice"' in warning
        kept.append(re.search(r"kept in (\S+song\.json);", warning)[1])
    for factor, path in zip((2, 3), kept, strict=True):
        trimpot("render", path, "-o", "kept.wav")
        files.assert_close(projects.read("kept.wav"), factor * projects.read("voice.wav"))


def test_a_mix_is_recorded_as_a_dawproject(trimpot, live):
    run = live(
        projects.write(noisy("a", 1, chain=[gain(clap, 1)]), noisy("b", 2, chain=[gain(clap, 1)])),
        "--osc",
        0,
        "--record",
        "take.dawproject",
    )
    perform(run, ("/track/a/gain", "0.5x"), ("/track/b/mute", 1))
    run.stop()
    assert zipfile.is_zipfile("take.dawproject") and not list(Path().glob("take.dawproject?*"))
    daw.install_probes(trimpot)
    trimpot("render", "take.dawproject", "-o", "take.wav", "--tail", 0)
    files.assert_close(projects.read("take.wav")[-RATE:], projects.read("a.wav")[-RATE:] / 2)


def test_one_plugins_file_is_refused_for_several(trimpot):
    song = projects.write({"name": "a", "chain": [gain(clap, 1), gain(clap, 1)]})
    assert "End its name in .json" in trimpot.refuses("live", song, "--record", "take.csv", "--device", "none")


def test_editors_open_for_a_projects_plugins(trimpot, live, screen):
    trimpot.ignore_leaks()
    run = live(projects.write({"name": "a", "chain": [gain(clap, 1), {"plugin": "ZamComp"}]}), "--editor")
    assert screen.window("ZamComp")
    assert "Gain has no editor" in run.stop().err
