"""`verify` on a probe that has a switch for each habit. Each cure is tried as a user would: by giving it."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from support import files, midi
from support.files import RATE
from support.plugins import clap, vst3

QUESTIONS = ["repeatable", "settled", "timely", "uncut", "independent", "reusable"]
DOUBTFUL = clap("Doubtful")
SHORT = ["--tail", 0, "--rate", 8000, "--preroll", 0.2]


def habits(*names):
    return [f"--set={name}=On" for name in names]


def noise(seconds=0.4):
    return ["-i", files.audio(files.noise(round(8000 * seconds)), rate=8000), *SHORT]


def jump(at=0.1001):
    return ["--automate", files.lanes("0,Gain,1", f"{at},Gain,0.5,step")]


def answers(trimpot, *args, status):
    found = trimpot("verify", *args, "--json", status=status).json
    assert [answer["question"] for answer in found["answers"]] == QUESTIONS
    assert found["trusted"] == (status == 0)
    return {answer["question"]: answer for answer in found["answers"]}


def failed(found):
    return [question for question, answer in found.items() if not answer["holds"]]


def with_cure(args, answer):
    """The cure takes the place of a flag that was given."""
    assert answer["cure"] in answer["advice"]
    cure = shlex.split(answer["cure"])
    given = [at for at, word in enumerate(args) if word in cure and word.startswith("--")]
    return [word for at, word in enumerate(args) if at not in given and at - 1 not in given] + cure


def test_every_question_holds_for_a_plain_plugin_with_automation(trimpot, probe):
    found = answers(trimpot, "-p", probe("Doubtful"), *noise(), *jump(), status=0)
    assert failed(found) == []
    assert [answer["difference_db"] for answer in found.values()] == [None] * 6


def test_a_random_plugin_is_told_of_and_raises_no_alarm(trimpot):
    found = answers(trimpot, "-p", DOUBTFUL, *habits("Random"), *noise(), *jump(), status=0)
    assert failed(found) == ["repeatable"]
    assert found["repeatable"]["difference_db"] > 0 and "random" in found["repeatable"]["advice"]


def test_an_lfo_that_runs_freely_is_no_glide(trimpot):
    assert failed(answers(trimpot, "-p", DOUBTFUL, *habits("Tremolo"), *noise(), status=0)) == []


@pytest.mark.parametrize("also", [[], ["Random"], ["Tremolo"]], ids=["alone", "random", "tremolo"])
def test_a_glide_gets_a_preroll_that_is_enough(trimpot, also):
    args = ["-p", DOUBTFUL, *habits("Glides", *also), "--set", "Gain=0.1", *noise()]
    found = answers(trimpot, *args, status=1)
    assert [question for question, answer in found.items() if answer["fault"]] == ["settled"]
    assert re.fullmatch(r"--preroll [\d.]+", found["settled"]["cure"])
    if not also:
        cured = trimpot.render(*with_cure(args, found["settled"])[1:-6], *found["settled"]["cure"].split()).audio
        np.testing.assert_allclose(cured, files.noise(3200) / 10, rtol=2e-3)


def test_a_silent_load_gets_a_wait_that_is_enough(trimpot):
    args = [DOUBTFUL, *habits("Loads"), *noise()]
    found = answers(trimpot, "-p", *args, status=1)
    assert failed(found) == ["settled"] and found["settled"]["cure"].startswith("--load-wait")
    assert not trimpot.render(*args[:-6]).audio.any()
    files.assert_close(trimpot.render(*args[:-6], *found["settled"]["cure"].split()).audio, files.noise(3200))


@pytest.mark.parametrize("also", [[], ["Random"]], ids=["alone", "random"])
def test_a_value_that_is_taken_by_the_clock_gets_a_pace(trimpot, also):
    args = ["-p", DOUBTFUL, *habits("Lags", *also), *noise(0.8), *jump()]
    found = answers(trimpot, *args, status=1)
    assert found["timely"]["fault"] and found["timely"]["cure"] == "--pace 1"
    if not also:
        assert not any(each["fault"] for each in answers(trimpot, *args, "--pace", 1, status=0).values())


def test_cuts_that_do_harm_get_the_finest_grid_that_cures_them(trimpot):
    args = ["-p", DOUBTFUL, *habits("Minds cuts"), *noise(), *jump()]
    found = answers(trimpot, *args, status=1)
    assert failed(found) == ["uncut"] and found["uncut"]["cure"] == "--no-split --block 64"
    cured = answers(trimpot, *with_cure(args, found["uncut"]), status=0)
    assert failed(cured) == [] and "Other cuts change it" in cured["uncut"]["advice"]


def test_the_cuts_of_a_ramp_count_too(trimpot):
    ramp = files.lanes("0,Gain,1", "2048smp,Gain,0.5")
    assert failed(answers(trimpot, "-p", DOUBTFUL, *habits("Minds cuts"), *noise(), "--automate", ramp, status=1)) == [
        "uncut"
    ]


@pytest.mark.parametrize("also", [[], ["Random"]], ids=["alone", "random"])
def test_what_outlives_an_instance_is_found(trimpot, also):
    found = answers(trimpot, "-p", DOUBTFUL, *habits("Shares", *also), *noise(), status=1)
    assert [question for question, answer in found.items() if answer["fault"]] == ["independent"]
    assert found["independent"]["difference_db"] == pytest.approx(-6, abs=2)


def test_a_plugin_that_remembers_is_a_fault_only_in_a_job_that_reuses_it(trimpot):
    found = answers(trimpot, "-p", DOUBTFUL, *habits("Remembers"), *noise(), status=0)
    assert failed(found) == ["reusable"]
    plugin = {"plugin": DOUBTFUL, "set": {"Remembers": "On"}, "reuse": True}
    files.text("song.json", json.dumps({"tracks": [{"name": "voice", "input": "in.wav", "chain": [plugin]}]}))
    assert answers(trimpot, "song.json", *SHORT, status=1)["reusable"]["fault"]


def test_a_long_job_is_compared_from_its_first_sound_with_its_late_lanes(trimpot):
    sound = np.concatenate([np.zeros((8000 * 5, 2)), files.noise(8000 * 60)])
    args = ["-p", DOUBTFUL, *habits("Lags"), "-i", files.audio(sound, rate=8000), *SHORT, *jump(at=50)]
    result = trimpot("verify", *args, "--span", 1, "--json", status=1)
    assert (result.json["from"], result.json["to"], result.json["warnings"]) == (5, 6, [])
    assert [answer["question"] for answer in result.json["answers"] if answer["fault"]] == ["timely"]


def test_an_instrument_is_played_no_further_than_the_span(trimpot):
    notes = midi.file(midi.on(100, 60), midi.off(600 * RATE, 60))
    result = trimpot("verify", "-p", clap("Notes"), "--midi", notes, "--span", 0.25, "--preroll", 0, "--block", 4096)
    assert "Compared 0:00.000 to 0:00.250" in result.text


def test_stems_are_compared_and_nothing_is_written(trimpot):
    noise()
    odd = {"plugin": DOUBTFUL, "set": {"Shares": "On"}}
    tracks = [{"name": "dry", "input": "in.wav"}, {"name": "odd", "input": "in.wav", "chain": [odd], "to": False}]
    tracks[1]["output"] = "stems/odd.wav"
    files.text("song.json", json.dumps({"tracks": tracks, "output": "mix.wav"}))
    before = set(Path().iterdir())
    result = trimpot("verify", "song.json", *SHORT, "--plot", "song.svg", "--json", status=1)
    assert set(Path().iterdir()) == before
    assert result.warnings == "verify writes no file, so it makes no use of --plot"


def test_a_bus_is_compared_and_not_written(trimpot):
    trimpot("verify", "-p", vst3("Extra Outputs"), "--bus", "1=aux.wav", *noise())
    assert not Path("aux.wav").exists()


def test_the_table_fits_a_terminal_and_gives_the_advice(trimpot):
    result = trimpot("verify", "-p", DOUBTFUL, *habits("Glides"), "--set", "Gain=0.1", *noise(), status=1)
    assert re.search(r"^settled +after a long pre-roll and wait +NO +\d+ dB$", result.text, re.M)
    assert re.search(r"^timely +in real time +yes +none$", result.text, re.M)
    assert "Give --preroll 2." in result.text and "cannot be trusted" in result.text
    assert max(map(len, result.text.splitlines())) <= 80


def test_the_jobs_warnings_come_once_and_silence_is_not_called_trusted(trimpot):
    result = trimpot("verify", "-p", DOUBTFUL, "--set", "Gain=0", *noise())
    assert result.err == "warning: the output is silent throughout\n"
    assert "silent in every way" in result.text


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["-i", "in.wav", "-o", "out.wav"], "writes no file"),
        (["-i", "-"], "a pipe can be read only once"),
        (["-i", "."], "takes one input"),
        (["-i", "in.wav", "--span", 0], "--span goes from 0.1 to 600"),
        (["-i", "in.wav", "--set", "Gian=1"], 'Did you mean "Gain"'),
        ([], "nothing to render"),
    ],
)
def test_what_cannot_be_verified_is_refused(trimpot, args, message):
    noise()
    assert message in trimpot.refuses("verify", "-p", DOUBTFUL, *args)
