"""Loudness, ranges, loops, files and samples from Python."""

import json
import pickle

import numpy as np
import pytest
import soundfile
import trimpot
from support import files, projects
from support.delivery import ffprobe, metered, music
from support.files import RATE
from support.plugins import BUILD, clap
from trimpot import InputError

SOUND = music(1).T.astype(np.float32)


def test_a_call_and_a_map():
    echo = trimpot.load("ZamDelay", time=130, feedback=0.5)
    sound = SOUND[0]
    whole = echo(sound, RATE)
    assert np.array_equal(echo(sound, RATE, from_="bar 1.2", to="00:00:01:05", frame_rate=25), whole[24000:57600])
    assert np.array_equal(next(echo.map([sound], RATE, from_=0.5)), whole[24000:])
    assert len(echo(sound, RATE, output_rate=16000, tail=0)) == 16000
    files.assert_close(echo(sound, RATE, tail="wrap"), np.pad(whole, (0, -len(whole) % RATE)).reshape(-1, RATE).sum(0))
    with pytest.warns(trimpot.RenderWarning, match="true_peak holds it under -1 dBTP"):
        held = echo(sound, RATE, loudness=-3, true_peak=-1, output_rate=44100)
    assert -1.4 < metered(files.audio(held, rate=44100))[1] <= -1


def test_what_cannot_deliver_refuses():
    gain = trimpot.load(clap("Gain"))
    for attempt in (
        lambda: list(gain.stream([SOUND], RATE, to=0.5)),
        lambda: gain(SOUND, RATE, carry_on=True, tail="wrap"),
        lambda: gain.match(SOUND, SOUND, RATE, output_rate=44100),
        lambda: gain.measure(true_peak=-1),
        lambda: list(gain.map([SOUND], RATE, from_=0.5, details=True)),
        lambda: gain.play(SOUND, RATE, device="none", to=1),
    ):
        with pytest.raises(InputError, match=r"Leave (it )?out"):
            attempt()
    with pytest.raises(InputError, match="goes without from_"):
        gain(SOUND, RATE, duration=1, from_=0.5)
    with pytest.raises(InputError, match="from_ is at 0:02.000, outside") as caught:
        gain(SOUND, RATE, from_=2, tail=0)
    assert (caught.value.code, caught.value.field) == ("out-of-range", "from")


def test_a_project_keeps_its_delivery_through_a_pickle(command):
    keys = {"loudness": -20, "from": 0.25, "to": "bar 1.3", "output_rate": 44100, "sample_format": "float64"}
    track = {"input": files.audio(SOUND.T), "automation": {"gain": [[0, 0], ["bar 1.2", -6]]}}
    command("render", projects.write(track, **keys), "-o", "theirs.wav")
    song = pickle.loads(pickle.dumps(trimpot.open("song.json")))
    mix, rate = song.render()
    assert rate == 44100 and np.array_equal(mix.T, projects.read("theirs.wav"))
    assert song.render_file("ours.wav", loudness=-30)["lufs"] == pytest.approx(-30, abs=0.01)
    assert soundfile.info("ours.wav").subtype == "DOUBLE"


def test_only_a_duration_is_measured():
    song = trimpot.Project([trimpot.Track("a", np.concatenate([SOUND / 10, SOUND], 1))], rate=RATE, loudness=-20)
    assert metered(files.audio(song.render(duration=1)[0].T))[0] == pytest.approx(-20, abs=0.1)


def test_files(command):
    told = trimpot.Chain([]).render_file(files.audio(SOUND.T), ["a.wav", "a.mp3"], loudness=-20, bitrate="192k")
    assert [each["lufs"] for each in told["outputs"]] == [pytest.approx(-20, abs=0.05)] * 2
    trimpot.write("b.mp3", SOUND, RATE, bitrate=192000)
    assert [ffprobe(f"{n}.mp3", "-show_streams")["streams"][0]["bit_rate"] for n in "ab"] == ["192000"] * 2
    job = {"plugin": clap("Gain"), "input": "in.wav", "output": ["{index}.wav", "{index}.flac"], "true_peak": -30}
    outcomes = trimpot.batch(trimpot.grid(job, {"Gain": [1, 0.5]}), manifest="done.jsonl")
    assert [each.output.name for each in outcomes] == ["0.wav", "1.wav"] and -30.4 < metered("1.flac")[1] <= -30


def test_an_instrument_as_samples(command):
    synth = BUILD / "plugins/TrimpotSynth.clap"
    paths = trimpot.load(synth).save_sfz("a.sfz", range(60, 63, 2), hold=0.1, sample_format="int16")
    told = command(
        "sample", "-p", synth, "--keys", "60,62", "--hold", 0.1, "--sample-format", "int16", "-o", "b.sfz", "--json"
    )
    for ours, theirs in zip(paths, json.loads(told.out)["samples"], strict=True):
        assert np.array_equal(projects.read(ours), projects.read(theirs["file"]))
