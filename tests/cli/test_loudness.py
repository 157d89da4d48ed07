"""--loudness, --true-peak and several outputs, against ffmpeg's meter."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files, projects
from support.delivery import ffprobe, metered, music
from support.files import RATE
from support.plugins import clap


def outputs(*names):
    return [word for name in names for word in ("-o", name)]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_every_format_is_at_the_loudness(trimpot, rate):
    names = [f"out.{ending}" for ending in ("wav", "flac", "mp3", "ogg", "m4a", "webm")]
    flags = "--loudness", -20, "--true-peak", -1, "--output-rate", rate, "--bitrate", "128k", "--dither"
    told = trimpot("render", "-i", files.audio(music()), *outputs(*names), *flags, "--json").json
    assert told["warnings"] == [] and (told["frames"], told["rate"]) == (2 * rate, rate)
    for name, each in zip(names, told["outputs"], strict=True):
        lufs, peak = metered(name)
        assert lufs == pytest.approx(-20, abs=0.1) and peak < -1, name
        assert (each["lufs"], each["true_peak"]) == (pytest.approx(lufs, abs=0.1), pytest.approx(peak, abs=0.3))


def test_the_ceiling_holds_the_gain_down_in_every_format(trimpot):
    names = [f"out.{ending}" for ending in ("wav", "aiff", "mp3", "ogg", "opus", "m4a")]
    flags = "--loudness", "-5 LUFS", "--true-peak", "-1dBTP", "--sample-format", "int16", "--dither", "--quality", 0.2
    told = trimpot("render", "-i", files.audio(music(1)), *outputs(*names), *flags, "--json").json
    for name, warning in zip(names, told["warnings"], strict=True):
        lufs, peak = metered(name)
        assert lufs > told["lufs"] - 1 and peak <= -1 and warning.startswith(f"{name} reaches")
        assert float(warning.split()[2]) == pytest.approx(lufs, abs=0.2)
    assert told["true_peak"] == pytest.approx(-1, abs=0.05)
    files.assert_close(projects.read("out.wav"), projects.read("in.wav") * 10 ** (told["gain_db"] / 20), 2 / 32768)


def test_the_plugins_run_once_and_only_a_gain_follows(trimpot):
    plain = trimpot.render(clap("Gain"), "-i", files.audio(music(1)), trace=True)
    loud = trimpot.render(clap("Gain"), "-i", "in.wav", "--loudness", -16, trace=True)
    files.assert_close(loud.audio, plain.audio * 10 ** (loud.json["gain_db"] / 20))
    assert len(loud.trace) == len(plain.trace) > 0 and "lufs" not in plain.json


def test_parts_that_the_gain_lifts_over_the_gate_count(trimpot):
    quiet = np.concatenate([music(1) * 10 ** (-40 / 20), music(3) * 10 ** (-47 / 20)])
    trimpot("render", "-i", files.audio(quiet), "-o", "out.wav", "--loudness", -23)
    assert metered("out.wav")[0] == pytest.approx(-23, abs=0.1)


def test_a_ceiling_alone_only_lowers(trimpot):
    tone = np.sin(np.pi / 2 * np.arange(RATE) + np.pi / 4) * np.hanning(RATE)  # Its samples miss each peak by 3 dB.
    trimpot("render", "-i", files.audio(tone), "-o", "out.wav", "--true-peak", -2)
    assert metered("out.wav")[1] == pytest.approx(-2.03, abs=0.02)
    assert (
        trimpot("render", "-i", files.audio(tone / 4), "-o", "out.wav", "--true-peak", -2, "--json").json["gain_db"]
        == 0
    )


@pytest.mark.parametrize("sound", [np.zeros((RATE, 2)), music(0.3), np.zeros((0, 2))], ids=["silent", "short", "empty"])
def test_what_cannot_be_measured_gets_no_gain(trimpot, sound):
    result = trimpot("render", "-i", files.audio(sound), "-o", "out.wav", "--loudness", -14, "--json")
    assert "left as it was" in result.warnings and result.json["lufs"] is None
    assert np.array_equal(projects.read("out.wav"), projects.read("in.wav"))


def test_samples_that_are_no_numbers_do_not_blind_the_meter(trimpot):
    sound = music(1)
    sound[100] = np.nan, np.inf
    for flags in ([], ["--loudness", -20]):
        assert "2 samples of NaN" in trimpot("render", "-i", files.audio(sound), "-o", "out.wav", *flags).err
    assert metered("out.wav")[0] == pytest.approx(-20, abs=0.1)


def test_integers_that_clip_are_not_driven_to_the_loudness(trimpot):
    result = trimpot("render", "-i", files.audio(music(1)), "-o", "out.flac", "--loudness", -1, "--json")
    assert "was clipped" in result.warnings and "cannot hold that level" in result.warnings
    assert result.json["lufs"] == pytest.approx(metered("out.flac")[0], abs=0.1)


def test_stems_have_the_gain_of_the_mix(trimpot):
    tracks = [{"input": files.audio(music(1, seed=i), name=f"{i}.wav"), "output": f"stem{i}.wav"} for i in (1, 2)]
    trimpot("render", projects.write(*tracks, loudness=-18, true_peak=-1, output=["mix.wav", "mix.flac"]))
    assert metered("mix.flac")[0] == pytest.approx(-18, abs=0.1)
    mix = projects.read("mix.wav")
    files.assert_close(projects.read("stem1.wav") + projects.read("stem2.wav"), mix)
    trimpot("render", projects.write(*tracks, loudness=-24))
    files.assert_close(projects.read("stem1.wav") + projects.read("stem2.wav"), mix * 10 ** (-6 / 20))
    cancelling = [tracks[0], tracks[0] | {"gain": "-0.9x", "output": None}]
    assert "stem1.wav peaks at" in projects.render(trimpot, *cancelling, loudness=-18, true_peak=-1).warnings


def test_each_output_takes_the_options_that_fit_it(trimpot):
    flags = "--sample-format", "int16", "--dither", "--bitrate", "320k", "--json"
    result = trimpot("render", "-i", files.audio(music(0.2)), *outputs("a.wav", "a.flac", "a.mp3"), *flags)
    assert result.warnings == "" and [each["sample_format"] for each in result.json["outputs"]][:2] == ["int16"] * 2
    assert np.array_equal(projects.read("a.wav"), projects.read("a.flac"))
    assert ffprobe("a.mp3", "-show_streams")["streams"][0]["bit_rate"] == "320000"
    assert "--bitrate has no effect" in trimpot("render", "-i", "in.wav", *outputs("a.wav", "a.flac"), *flags).warnings


@pytest.mark.parametrize("ending", ["mp3", "opus", "m4a", "ogg"])
def test_the_bitrate(trimpot, ending):
    files.audio(music())
    for kilobits in (96, 192):
        trimpot("render", "-i", "in.wav", "-o", f"out.{ending}", "--bitrate", f"{kilobits}k")
        stream = ffprobe(f"out.{ending}", "-show_streams")["streams"][0]
        found = int(stream.get("bit_rate", Path(f"out.{ending}").stat().st_size * 4)) / 1000
        assert found == pytest.approx(kilobits, rel=0.001 if ending in ("mp3", "ogg") else 0.3)


def test_the_rate_is_converted_after_the_plugins(trimpot):
    result = trimpot.render(
        clap("Latency"), "--set", "Delay=100", "-i", files.audio(files.tone(1000, 0.5)), "--output-rate", 44100
    )
    assert result.json["latency"] == 100 and soundfile.info("out.wav").samplerate == 44100
    files.assert_close(result.audio[500:-500, 0], 0.25 * np.sin(2 * np.pi * 1000 * np.arange(500, 21550) / 44100), 1e-5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o a.mp3 --bitrate 320k --quality 1", "Give one of them"),
        ("-o a.mp3 --bitrate 300k", "256k, 320k"),
        ("-o a.opus --bitrate 900k", "to 512k"),
        ("--bitrate fast", "not a bit rate"),
        ("--loudness 14", "from -70 to 0"),
        ("--true-peak 1", "from -70 to 0"),
        ("--loudness loud", "not a number of LUFS"),
        ("--output-rate 5", "--output-rate goes from"),
        ("-o a.wav", "two outputs"),
        ("-o in.wav", "is an input too"),
        ("-o missing/a.flac", "folder does not exist"),
        ("-o a.mp3 --output-rate 96000 --loudness -14", "--output-rate 48000"),
        ("-o a.mp3 --output-rate 96000 --tail wrap", "--output-rate 48000"),
        ("--sidechain in.wav", "no plugin"),
    ],
)
def test_what_is_refused_leaves_no_file(trimpot, flags, words):
    assert words in trimpot.refuses("render", "-i", files.audio(music(0.1)), "-o", "a.wav", *flags.split())


def test_a_crash_leaves_none_of_the_files(trimpot):
    flags = "-i", files.audio(music(1)), *outputs("a.wav", "a.mp3"), "--loudness", -14
    assert "crashed" in trimpot.refuses("render", "-p", clap("Crash in render"), *flags, status=3)


def test_a_folder_and_its_manifest(trimpot):
    Path("takes").mkdir()
    for name, level in (("a", 1), ("b", 0.1)):
        files.audio(music(1) * level, name=f"takes/{name}.wav")
    words = "render", "-i", "takes", "-o", "takes/wav", "-o", "takes/mp3/{name}.mp3", "--loudness", -20, "--json"
    assert trimpot(*words).json["done"] == 2 and trimpot(*words).json["skipped"] == 2
    assert [metered(f"takes/mp3/{name}.mp3")[0] for name in "ab"] == [pytest.approx(-20, abs=0.1)] * 2
    for line in Path("takes/wav/trimpot.manifest.jsonl").read_text().splitlines():
        assert json.loads(line)["lufs"] == pytest.approx(-20, abs=0.01) and json.loads(line)["true_peak"] < 0
    Path("takes/mp3/b.mp3").unlink()
    assert trimpot(*words).json["done"] == 1


def test_jobs_and_golden_tests(trimpot):
    job = {"input": files.audio(music()), "loudness": -20, "from": 0.5, "to": "bar 1.4", "output_rate": 44100}
    files.text("jobs.jsonl", json.dumps(job | {"output": ["a.wav", "a.mp3"], "bitrate": "192k"}))
    assert "1 done" in trimpot("batch", "jobs.jsonl").text and "1 done before" in trimpot("batch", "jobs.jsonl").text
    assert len(projects.read("a.wav")) == 44100 and metered("a.mp3")[0] == pytest.approx(-20, abs=0.1)
    assert "1 passed" in trimpot("test", files.text("tests.jsonl", json.dumps(job | {"expect": "a.wav"}))).text
    files.text("jobs.jsonl", json.dumps(job | {"output": "b.wav", "set": {"Gain": 1}}))
    assert 'no "plugin"' in trimpot("batch", "jobs.jsonl", status=2).err


def test_what_cannot_deliver_says_so(trimpot):
    song = projects.write({"input": files.audio(music(0.2))}, loudness=-14, to=0.1)
    assert '"loudness", "to"' in trimpot("verify", song).err
    assert '"loudness", "to"' in trimpot("convert", song, "-o", "song.dawproject").err
