"""`test`: renders against their references."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
import soundfile
from support import files, midi
from support.plugins import BUILD, clap, faulty, vst3

NOISE = files.noise(24000)


def job(expect="ref/1.wav", gain=1, **more):
    return {"plugin": clap("Gain"), "set": {"Gain": gain}, "input": "in.wav", "tail": 0, "expect": expect} | more


def run(trimpot, jobs, *options, status=0):
    files.text("jobs.jsonl", "\n".join(map(json.dumps, jobs)))
    return trimpot("test", "jobs.jsonl", "--json", *options, status=status).json["tests"]


def statuses(tests):
    return [test["status"] for test in tests]


@pytest.fixture(autouse=True)
def noise(trimpot):
    files.audio(NOISE)


def test_automation_midi_and_projects_pass_once_they_have_references(trimpot):
    track = {"name": "a", "input": "in.wav", "gain": "-6 dB", "output": "stem.wav"}
    files.text("song.json", json.dumps({"tracks": [track], "output": "mix.wav"}))
    synth = {"plugin": str(BUILD / "plugins/TrimpotSynth.clap"), "midi": midi.file(midi.on(0, 60), midi.off(9000, 60))}
    jobs = [
        job("ref/1.flac", automation=files.lanes("0,Gain,0", "0.4,Gain,2"), sample_format="int16", dither=True),
        synth | {"expect": "ref/2.wav"},
        {"project": "song.json", "expect": "ref/3.wav"},
    ]
    assert all("missing" in test["message"] for test in run(trimpot, jobs, status=1))
    assert statuses(run(trimpot, jobs, "--update")) == ["updated"] * 3
    written = [path.stat().st_mtime_ns for path in Path("ref").iterdir()]
    assert statuses(run(trimpot, jobs) + run(trimpot, jobs, "--update")) == ["passed"] * 6
    assert written == [path.stat().st_mtime_ns for path in Path("ref").iterdir()]
    assert not any(Path(name).exists() for name in ("jobs.failures", "mix.wav", "stem.wav"))


def test_a_failure_says_how_and_leaves_the_difference(trimpot):
    run(trimpot, [job("<a&b>.wav")], "--update")
    [test] = run(trimpot, [job("<a&b>.wav", 1.5)], "--junit", "report.xml", status=1)
    assert "level: B is 3.52 dB louder" in test["message"]
    actual, difference, plot = test["files"]
    files.assert_close(soundfile.read(actual)[0], 1.5 * NOISE)
    files.assert_close(soundfile.read(difference)[0], 0.5 * NOISE)
    ElementTree.parse(plot)
    case = ElementTree.parse("report.xml").find("*/testcase")
    assert (case.get("name"), "3.52 dB louder" in case.find("failure").text) == ("<a&b>.wav (line 1)", True)
    run(trimpot, [job("<a&b>.wav", 1.5, tolerance="-6 dB")])
    assert not Path(actual).exists()


def test_silence_is_no_reference(trimpot):
    assert "render is silent" in run(trimpot, [job(gain=0)], "--update", status=1)[0]["message"]
    assert not Path("ref").exists()
    files.silence(24000, name="ref.wav")
    assert "reference is silent" in run(trimpot, [job("ref.wav", 0)], status=1)[0]["message"]


def test_jobs_that_share_a_reference_are_held_to_the_first(trimpot):
    tests = run(trimpot, [job(), job(plugin=vst3("Gain")), job(gain=2)], "--update", status=1)
    assert statuses(tests) == ["updated", "passed", "failed"]


def test_an_update_never_replaces_the_input(trimpot):
    assert statuses(run(trimpot, [job("in.wav", 2)], "--update", status=1)) == ["failed"]
    files.assert_close(soundfile.read("in.wav")[0], NOISE)


def test_a_random_plugin_needs_a_spectral_tolerance(trimpot):
    def noisy(gain=0.5, **more):
        return job(gain=gain, plugin=faulty("clap", "Random"), **more)

    run(trimpot, [noisy()], "--update")
    tests = run(trimpot, [noisy(), noisy(tolerance="spectral"), noisy(0.75, tolerance="spectral")], status=1)
    assert statuses(tests) == ["failed", "passed", "failed"]


def test_a_bad_job_or_a_crash_stops_no_other(trimpot):
    bad = [job(output="x.wav"), {"plugin": "x"}, job(tolerance="tight"), job("ref.txt"), job("2.wav", 9)]
    tests = run(trimpot, [*bad, job("in.wav")], status=2)
    assert statuses(tests) == ["error"] * 5 + ["passed"]
    for test, cause in zip(
        tests, ['no "output"', 'no "expect"', "no tolerance", "End it in .wav", "goes from"], strict=False
    ):
        assert cause in test["message"]
    assert "crashed" in run(trimpot, [job(plugin=clap("Crash in render"), set={}, tail=1)], status=3)[0]["message"]
