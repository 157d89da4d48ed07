"""Projects, built from objects or opened from a file."""

import json
import pickle

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, midi, plugins, projects
from support.files import RATE, assert_close, step
from trimpot import Clip, InputError, Insert, Note, Project, Send, Track

ONE, TWO = (files.noise(4800, seed=seed).T.astype(np.float32) for seed in (1, 2))


def test_sends_faders_and_stems_line_up_behind_latency(probe):
    gain = trimpot.load(probe("Gain"))
    room = Track("room", chain=[probe("Latency"), gain])
    voice = Track("voice", ONE, gain="0.5x", pan=0.5, sends=[Send(room, "25%", pre=True)])
    song = Project([room, voice, Track("off", TWO, mute=True)], master=[Insert(gain, mix=0.5)], rate=RATE, tail=0)
    gain.set(gain=2)
    stems, rate = song.stems()
    assert (list(stems), rate) == (["room", "voice", "off", "master"], RATE)
    assert_close(stems["voice"], ONE * [[0.25], [0.5]])
    assert_close(stems["room"], ONE * 0.5)
    assert not stems["off"].any()
    assert_close(stems["master"], 1.5 * (stems["voice"] + stems["room"]))
    assert_array_equal(song.render()[0], stems["master"])
    song.master.chain[0].bypass = True
    assert_close(song.render(duration=0.05)[0], (stems["voice"] + stems["room"])[:, :2400])


@pytest.mark.parametrize("seed", range(4))
def test_random_clips_of_arrays_land_on_their_samples(seed):
    random, expected, clips = np.random.default_rng(seed), np.zeros((2, 9600)), []
    for _ in range(8):
        audio, (start, offset, length) = (ONE, TWO)[random.integers(2)], random.integers(1, 2400, 3)
        expected[:, start : start + length] += 0.25 * audio[:, offset : offset + length]
        clips.append(Clip(audio, start=start / RATE, offset=f"{offset} smp", duration=length / RATE, gain="0.25x"))
    assert_close(Project([Track("clips", clips=clips)]).render(sample_rate=RATE, duration=0.2)[0], expected)


def test_a_sidechain_and_a_bus(probe):
    key = Track("key", TWO[0], to=False)
    keyed = Track("keyed", ONE[0], chain=[Insert(probe("Sidechain"), sidechain=key)])
    assert_array_equal(Project([key, keyed], rate=RATE).render(tail=0)[0], [ONE[0], TWO[0]])
    source = Track("source", ONE, chain=[Insert(probe("Extra Outputs"), buses={2: "swapped"})])
    assert_array_equal(Project([source, Track("swapped")], rate=RATE).stems(tail=0)[0]["swapped"], ONE[::-1])


def test_lanes_and_clips_follow_the_tempo(probe):
    level = Track("level", np.ones(RATE), automation={"gain": [(0, "0 dB"), ("1 beats", "0.5x", "step")]})
    notes = Track("notes", clips=[Clip(midi=[Note(60, 0, 0.1, 127)], start="2 beats")], chain=[probe("Notes")])
    stems, _ = Project([level, notes], tempo=[(0, 240), ("1 beats", np.float64(120))], rate=RATE).stems(tail=0)
    assert_close(stems["level"][0], step(RATE, 12000, 1, 0.5))
    assert_close(stems["notes"][0], step(RATE, 36000) - step(RATE, 40800))


def test_an_array_may_bring_its_own_rate():
    mix, rate = Project([Track("slow", (ONE, 24000))]).render(tail=0)
    assert (mix.shape, rate) == ((2, 4800), 24000)
    assert Project([Track("slow", (ONE, 24000))], rate=RATE).render(tail=0)[0].shape == (2, 9600)


@pytest.fixture
def song_file():
    gain = plugins.clap("Gain")
    files.audio(ONE.T, "one.wav")
    files.audio(TWO.T, "two.wav")
    trimpot.load(gain, gain=0.5).save_preset("half.clap-preset")
    curve = str(files.lanes("0,0", "0.1,1", header="time,anything", name="curve.csv"))
    whole = str(files.lanes("0,pan,-1", "0.1,pan,1", name="pan.csv"))
    clip = {"file": "two.wav", "start": "0.1 beats", "offset": "99 smp", "duration": 0.2, "loop": True, "gain": -3}
    notes = [{"key": 60, "duration": 0.2, "velocity": 9}, {"key": 60, "start": 0.05, "duration": 0.05, "velocity": 20}]
    tracks = [
        {"name": "voice", "input": "one.wav", "gain": "-7 dB", "pan": 0.3,
         "sends": {"to": "room", "gain": -9, "pre": True},
         "chain": [{"plugin": gain, "set": {"Gain": 1.5}, "mix": 0.7}], "output": "voice.wav"},
        {"name": "loop", "clips": [clip | {"fade_in": "10 ms", "fade_out": 0.02}], "to": "room",
         "automation": [whole, {"gain": [[0, "0 dB"], ["0.3 beats", -12, "smooth"]]}]},
        {"name": "keys", "midi": notes, "midi_channel": 1, "chain": [{"plugin": plugins.clap("Notes")}]},
        {"name": "room", "chain": [{"plugin": gain, "preset": "half.clap-preset"}, {"plugin": gain, "bypass": True},
                                   {"plugin": gain, "automation": {"Gain": curve}}]},
    ]  # fmt: skip
    song = {"tracks": tracks, "tempo": [[0, 90], ["1 beats", 140, "linear"]], "signature": "3/4", "block": 100}
    return files.text("song.json", json.dumps(song | {"master": {"gain": -1}, "tail": 0.01, "output": "mix.wav"}))


def test_an_opened_file_gives_the_commands_samples(command, song_file):
    command("render", song_file)
    song = trimpot.open(song_file)
    for twin in (song, pickle.loads(pickle.dumps(song))):
        stems, rate = twin.stems()
        assert rate == RATE
        assert_array_equal(stems["master"], trimpot.read("mix.wav")[0])
        assert_array_equal(stems["voice"], trimpot.read("voice.wav")[0])


def test_an_opened_file_can_be_changed(song_file):
    song = trimpot.open(song_file)
    voice = song["voice"]
    voice.audio, voice.gain, voice.pan = (TWO, RATE), "0 dB", None
    voice.chain[0].set["gain"], voice.chain[0].mix = 0.5, 1
    assert_close(song.stems()[0]["voice"][:, :4800], TWO * 0.5)
    once, _ = song.stems({"voice": ONE, "loop": np.zeros(9)}, RATE, set={("voice", 0): {"Gain": 2}})
    assert_close(once["voice"][:, :4800], ONE * 2)
    assert not once["loop"].any()
    assert_close(song.stems()[0]["voice"][:, :4800], TWO * 0.5)
    with pytest.raises(KeyError, match="There are 'voice'"):
        song["vioce"]
    with pytest.raises(AttributeError):
        voice.volume = 1


@pytest.mark.parametrize(
    ("tracks", "keywords", "message", "code"),
    [
        ([Track("a", ONE)], {"rate": None}, "rate of the audio of 'a' is missing", "bad-input"),
        ([Track("a", ONE, to="b"), Track("b", to="a")], {}, '"a".*"b"|"b".*"a"', "cycle"),
        ([Track("a", ONE, sends=[Send("rom")]), Track("room")], {}, 'Did you mean "room"', "unknown-name"),
        ([Track("a", ONE, to=Track("b"))], {}, "'b' is not in this project", "unknown-name"),
        ([Track("a", ONE, gain=0.5)], {}, '^track "a": gain: .*decibels or a factor', "bad-input"),
        ([Track("a", ONE, pan=2)], {}, "pan goes from -1", "out-of-range"),
        ([Track("a", clips=[Clip(ONE, start="soon")])], {}, '^track "a": start: ', "bad-input"),
        ([Track("a", [0, np.nan])], {}, "audio of 'a' has nan", "bad-input"),
        ([Track("a", ONE)], {"audio": {"b": ONE}}, "audio: 'b' is not in this project", "unknown-name"),
        ([Track("a", ONE)], {"set": {"Gain": 1}}, "Give an Insert", "unknown-name"),
    ],
)
def test_mistakes_are_explained(tracks, keywords, message, code):
    with pytest.raises(InputError, match=message) as caught:
        Project(tracks).render(**{"rate": RATE} | keywords)
    assert caught.value.code == code


def test_a_crash_names_its_track():
    song = Project([Track("doomed", np.zeros(RATE), chain=[plugins.clap("Crash in render")])], rate=RATE)
    with pytest.raises(trimpot.PluginError, match="doomed") as caught:
        song.render()
    assert caught.value.code == "plugin-crashed"


def test_clips_change_speed_and_channels_as_in_a_file():
    swap = np.array([[0, 1], [1, 0]])
    backwards = Clip(files.audio(ONE.T), reverse=True, matrix=swap)
    quick = Clip(files.audio(files.tone(440, 2), "tone.wav"), start=1, rate=2, stretch=True, pitch=12)
    song = Project([Track("a", clips=[backwards, quick], matrix=swap / 2)], tail=0)
    heard, _ = song.render()
    assert_close(heard[:, :4800], ONE[:, ::-1] / 2)
    assert (heard.shape[1], files.pitch(heard.T[RATE:])) == (2 * RATE, pytest.approx(880, abs=1))
    assert_array_equal(pickle.loads(pickle.dumps(song)).render()[0], heard)
    clips = [{"file": "in.wav", "reverse": True, "matrix": swap.tolist()}]
    clips.append({"file": "tone.wav", "start": 1, "rate": 2, "stretch": True, "pitch": 12})
    written = projects.write({"clips": clips, "matrix": (swap / 2).tolist()})
    assert_array_equal(trimpot.open(written).render()[0], heard)


@pytest.mark.parametrize("code", ["silent", "clipped", "downmixed", "lane-unheard", "option-unused"])
def test_each_kind_of_warning_has_its_code(code):
    tracks = {
        "silent": Track("a", 0 * ONE),
        "clipped": Track("a", ONE, gain="20 dB"),
        "downmixed": Track("a", ONE, chain=["ZamComp"]),
        "lane-unheard": Track("a", ONE, automation={"pan": [(9, 1)]}),
        "option-unused": Track("a", ONE, midi=midi.file(midi.tempo(0, 100)), chain=[plugins.clap("Gain")]),
    }
    with pytest.warns(trimpot.RenderWarning) as caught:
        Project([tracks[code]], rate=RATE, tail=0, bpm=90).render()
    assert code in [each.message.code for each in caught]
