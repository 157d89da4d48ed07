"""Tracks, faders, clips and stems."""

from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from support import files, projects
from support.files import RATE, assert_close
from support.plugins import clap, vst3
from support.projects import gain, late, read, render

TIME = np.arange(4800)


def steady(name="one", channels=1, **keys):
    return {"name": name, "input": files.audio(np.full((4800, channels), 0.5), f"{name}.wav"), **keys}


def test_the_mix_has_the_first_files_rate_and_format_unless_flags_say_otherwise(trimpot):
    tone = np.sin(np.arange(48000) * 2 * np.pi * 440 / 48000) / 2
    tracks = [
        {"name": "a", "input": files.silence(441, 1, name="a.wav", rate=44100, subtype="PCM_16")},
        {"name": "b", "input": files.audio(tone)},
    ]
    result = render(trimpot, *tracks)
    assert (result.json["rate"], result.json["sample_format"], result.json["frames"]) == (44100, "int16", 44100)
    assert_close(result.audio[1000:-1000, 0], np.sin(np.arange(1000, 43100) * 2 * np.pi * 440 / 44100) / 2, 1e-4)
    result = render(trimpot, *tracks, rate=8000, flags=["--rate", 48000, "--sample-format", "int24", "--tail", 0.5])
    assert (result.json["rate"], result.json["sample_format"], result.json["frames"]) == (48000, "int24", 72000)


def test_paths_start_at_the_projects_folder(trimpot, tmp_path):
    (tmp_path / "song").mkdir()
    sound = files.noise()
    files.audio(sound, "song/a.wav")
    trimpot("render", projects.write({"name": "a", "input": "a.wav"}, name="song/a.json", output="out/mix.wav"))
    assert_close(read("song/out/mix.wav"), sound)


@pytest.mark.parametrize("pan, sides", [(-1, [1, 0]), (0, [1, 1]), (0.25, [0.75, 1]), ("right", [0, 1])])
def test_pan_is_a_balance_and_mono_goes_to_both_sides(trimpot, pan, sides):
    assert_close(render(trimpot, steady(pan=pan)).audio, np.full((4800, 2), 0.5) * sides)


@pytest.mark.parametrize(
    "curve, expected",
    [
        ("linear", lambda part: 1 - 0.9 * part),
        ("step", lambda part: np.where(part < 1, 1, 0.1)),
        ("smooth", lambda part: 1 - 0.9 * (1 - np.cos(np.pi * part)) / 2),
        ("even", lambda part: 10**-part),
        ("exp", lambda part: 10**-part),
    ],
)
def test_a_fader_follows_each_curve_at_every_sample(trimpot, curve, expected):
    lane = {"gain": [["1000smp", "0 dB"], ["4001smp", "-20 dB", curve]]}
    mix = render(trimpot, steady(gain="50%", automation=lane)).audio[:, 0]
    assert_close(mix, 0.5 * np.where(TIME < 1000, 0.5, expected(np.clip((TIME - 1000) / 3001, 0, 1))))


def test_lanes_move_pan_mute_and_sends(trimpot):
    files.lanes("0,send:room,0x", "4800smp,send:room,1x")
    lanes = [{"pan": [[0, -1], ["4800smp", 1]], "mute": [["3000smp", "on"], ["4000smp", "off"]]}, "lanes.csv"]
    voice = steady(automation=lanes, sends=[{"to": "room", "pre": True}], output="voice.wav")
    render(trimpot, voice, {"name": "room", "output": "room.wav"})
    pan, is_open = TIME / 2400 - 1, (TIME < 3000) | (TIME >= 4000)
    assert_close(read("voice.wav").T, 0.5 * is_open * np.minimum([1 - pan, 1 + pan], 1))
    assert_close(read("room.wav")[:, 0], 0.5 * TIME / 4800)


def test_a_muted_track_still_feeds_a_sidechain(trimpot, probe):
    key = files.noise(channels=1)
    kick = {"name": "kick", "input": files.audio(key), "mute": True}
    bass = steady(channels=2, chain=[late(probe, 500), {"plugin": probe("Sidechain"), "sidechain": "kick"}])
    assert_close(render(trimpot, bass, kick).audio[:, 1], key[:, 0])


def test_a_bypassed_plugin_need_not_be_installed(trimpot, probe):
    chain = [{"plugin": "Nonesuch", "bypass": True}, gain(probe, 0.5)]
    assert_close(render(trimpot, steady(channels=2, chain=chain)).audio, 0.25)


def test_stems_are_as_long_as_the_longest_tail(trimpot, probe):
    ringing = steady("ringing", 2, chain=[{"plugin": probe("Unreported Tail")}], to=False, output="wet.wav")
    result = render(trimpot, steady(output="dry.wav"), ringing, tail="auto")
    assert [len(read(name)) for name in ("mix.wav", "dry.wav", "wet.wav")] == [4800 + RATE // 2] * 3
    assert [stem["track"] for stem in result.json["stems"]] == ["one", "ringing"]


def test_clips_are_placed_cut_faded_and_summed(trimpot):
    long, short = files.noise(9000), files.noise(700, 1, seed=2)
    clips = [
        {"file": files.audio(short, "short.wav"), "start": "1500smp", "gain": "0.5x", "fade_out": "100smp"},
        {"file": files.audio(long), "start": "0.05 beats", "offset": 0.1, "duration": "2000smp", "fade_in": "10 ms"},
    ]
    expected = np.zeros((3200, 2))
    expected[1200:] += long[4800:6800] * np.minimum(np.arange(2000) / 480, 1)[:, None]
    expected[1500:2200] += short / 2 * np.minimum(np.arange(700, 0, -1) / 100, 1)[:, None]
    assert_close(render(trimpot, {"name": "a", "clips": clips}).audio, expected)


@pytest.mark.parametrize("frames", [3, 5000, 200_000])
def test_a_loop_goes_round_from_its_offset(trimpot, frames):
    sound = files.noise(frames, 1)
    clip = {"file": files.audio(sound), "offset": "2smp", "duration": 10, "loop": True}
    assert_close(render(trimpot, {"name": "a", "clips": [clip]}).audio, sound[np.arange(2, 10 * RATE + 2) % frames])


def test_a_ramp_of_tempo_places_clips_and_reaches_plugins(trimpot, probe):
    keys = {"tempo": [[0, 120], ["4 beats", 240, "linear"]], "signature": [[0, "3/4"], ["3 beats", "7/8"]]}
    click = {"name": "click", "clips": [{"file": files.audio(np.ones(1) / 2), "start": "4 beats"}], "output": "a.wav"}
    clock = {"name": "clock", "chain": [{"plugin": probe("Transport")}], "to": False, "output": "clock.wav"}
    render(trimpot, click, clock, block=1, **keys)
    assert np.argmax(read("a.wav")) == round(2 * np.log(2) * RATE)
    transport = read("clock.wav")[:-1]
    growth = np.exp(np.arange(len(transport)) / RATE / 2)
    assert_close(transport[:, 1] * 1024, 120 * growth, 1e-3)
    assert_close(transport[:, 2] * 64, 4 * (growth - 1), 1e-5)
    assert_close(transport[:, 4] * 64, np.where(np.arange(len(growth)) < 2 * np.log(1.75) * RATE, 3, 7))


def test_a_ramp_over_seconds_is_straight_in_seconds(trimpot):
    click = {"name": "click", "clips": [{"file": files.audio(np.ones(1) / 2), "start": "3 beats"}]}
    assert np.argmax(render(trimpot, click, tempo=[[0, 60], [2, 120, "linear"]]).audio) == 2 * RATE


def test_each_channel_gets_an_instance_of_its_own(trimpot, probe):
    sound = files.noise(channels=5)
    result = trimpot.render(probe("Mono"), "--set", "Gain=2", "--each-channel", "-i", files.audio(sound))
    assert_close(result.audio, 2 * sound)
    assert result.warnings == ""
    assert "--each-channel" in trimpot.render(probe("Mono"), "-i", "in.wav").warnings
    assert trimpot.render(probe("Mono"), "--channels", 1, "-i", "in.wav").warnings == ""
    assert "mono" in trimpot.refuses("render", "-p", probe("Gain"), "--each-channel", "-i", "in.wav", "-o", "a.wav")


def test_info_shows_each_paths_latency(trimpot):
    slow = steady("slow", 2, chain=[late(vst3, 300), late(clap, 50)], sends=[{"to": "room"}])
    room = {"name": "room", "chain": [late(clap, 100), {"plugin": clap("Sidechain"), "sidechain": "one"}]}
    song = projects.write(steady(), slow, room)
    info = trimpot("info", song, "--json").json
    assert {(p["from"], p["to"], p["kind"]): (p["latency"], p["delay"]) for p in info["paths"]} == {
        ("one", "master", "output"): (0, 450),
        ("one", "room", "sidechain"): (0, 450),
        ("slow", "master", "output"): (350, 100),
        ("slow", "room", "send"): (350, 0),
        ("room", "master", "output"): (450, 0),
    }
    assert "Latency (300) > Latency (50)" in trimpot("info", song).text


def test_the_plot_shows_each_track_and_keeps_its_name_as_text(trimpot):
    fading = steady(automation={"gain": [[0, 0], [0.1, -20]]})
    render(trimpot, fading, steady("two") | {"name": "<b>&"}, flags=["--plot", "mix.svg"])
    texts = set(ElementTree.parse("mix.svg").getroot().itertext())
    assert {"one", "<b>&", "Output", "one: gain", "-20 dB"} <= texts


def test_a_line_of_a_batch_may_be_a_project(trimpot):
    steady()
    line = '{"tracks": [{"name": "a", "input": "one.wav", "gain": "50%", "output": "s/a.wav"}], "output": "mix.wav"}'
    trimpot("batch", files.text("jobs.jsonl", line))
    assert_close(read("mix.wav"), 0.25)
    assert soundfile.info("s/a.wav").frames == 4800
