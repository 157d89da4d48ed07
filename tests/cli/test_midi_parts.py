"""Part of a MIDI file, and MIDI from one plugin to the next."""

import json
from pathlib import Path

import pytest
import soundfile
from support import files, midi
from support.files import assert_close
from support.midi import bend, cc, off, on, program
from support.plugins import BUILD, clap

LEAD = [midi.name("Lead"), program(0, 3), cc(0, 7, 90), on(100, 60, 50), bend(150, 99), off(200, 60)]
DRUMS = [midi.name("Drums"), on(100, 36, 50, channel=10), off(200, 36, channel=10)]


def song():
    return midi.song([midi.tempo(0, 240)], LEAD, DRUMS)


@pytest.mark.parametrize(
    ("options", "keys"),
    [
        (["--midi-track", "lead"], [60]),
        (["--midi-track", 3], [36]),
        (["--midi-track", "Lead", "--midi-track", "Drums"], [60, 36]),
        (["--midi-channel", 10], [36]),
        (["--midi-channel", 1, "--midi-channel", 10], [60, 36]),
    ],
    ids=str,
)
def test_tracks_and_channels_are_chosen_and_keep_the_files_tempo(trimpot, probe, options, keys):
    trace = trimpot.render(probe("Notes"), "--midi", song(), *options, trace=True).trace
    assert trace.of("note_on").fields("at", "key") == [(50, key) for key in keys]


@pytest.mark.parametrize(("kinds", "left"), [("program,cc7", [0xE0]), ("bend", [0xC0, 0xB0]), ("cc,bend", [0xC0])])
def test_kinds_of_message_are_ignored(trimpot, kinds, left):
    trace = trimpot.render(clap("Both Dialects"), "--midi", song(), "--midi-ignore", kinds, trace=True).trace
    assert trace.of("midi").fields("status") == left


@pytest.mark.parametrize(
    ("option", "value", "part"),
    [("--midi-track", "Bass", '"Drums"'), ("--midi-channel", 17, "1 to 16"), ("--midi-ignore", "volume", "cc127")],
)
def test_a_part_that_does_not_exist_is_refused(trimpot, option, value, part):
    message = trimpot.refuses("render", "-p", clap("Notes"), "--midi", song(), option, value, "-o", "out.wav")
    assert option in message and part in message


def test_ignoring_what_a_warning_names_keeps_the_setting(trimpot):
    options = [BUILD / "plugins/TrimpotSynth.vst3", "--set", "Volume=-40", "--midi"]
    plain = trimpot.render(*options, midi.file(on(0, 60)))
    result = trimpot.render(*options, midi.file(cc(0, 7, 100), on(0, 60)), "--midi-ignore", "cc7")
    assert_close(result.audio, plain.audio, 0)
    assert result.json["warnings"] == []


def test_a_job_chooses_a_part_and_its_manifest_has_the_value_that_was_heard(trimpot):
    job = {"plugin": str(BUILD / "plugins/TrimpotSynth.clap"), "set": {"Volume": -40}, "midi": song(), "tail": 0}
    kept = job | {"midi_track": "Lead", "midi_channel": [1], "midi_ignore": "cc7", "output": "kept.wav"}
    lines = [json.dumps(one) for one in (kept, job | {"midi_track": "Lead", "output": "moved.wav"})]
    trimpot("batch", files.text("jobs.jsonl", "\n".join(lines)), "--manifest", "done.jsonl")
    entries = [json.loads(line) for line in Path("done.jsonl").read_text().splitlines()]
    volumes = {
        e["output"]: float(e["plugins"][0]["settings"]["Output/Volume"].split()[0]) for e in entries if "output" in e
    }
    levels = {name: files.level(soundfile.read(name)[0][60:100]) for name in volumes}
    assert volumes["kept.wav"] == -40
    assert volumes["moved.wav"] == pytest.approx(-60 + 66 * 90 / 127, abs=0.1)
    assert levels["moved.wav"] > levels["kept.wav"] + 6


@pytest.mark.parametrize("options", [[], ["--no-split"], ["--block", 7]], ids=str)
@pytest.mark.parametrize(("effect", "keys"), [("Transposer", [72]), ("Note Echo", [60, 67])])
def test_notes_reach_the_next_plugin_on_their_samples(trimpot, probe, effect, keys, options):
    notes = midi.file(on(511, 60, 50), off(3001, 60))
    trace = trimpot.render(probe(effect), "-p", probe("Notes"), "--midi", notes, *options, trace=True).trace
    assert sorted(trace.of("note_on", probe="Notes").fields("at", "key")) == [(511, key) for key in keys]
    assert sorted(trace.of("note_off", probe="Notes").fields("at", "key")) == [(3001, key) for key in keys]


def test_listed_notes_of_one_key_that_nest_keep_their_own_lengths(trimpot, probe):
    notes = [{"key": 60, "duration": 0.1, "velocity": 10}, {"key": 60, "start": 0.02, "duration": 0.02, "velocity": 50}]
    job = {"plugin": probe("Notes"), "midi": notes, "tail": 0, "output": "out.wav"}
    trimpot("batch", files.text("jobs.jsonl", json.dumps(job)))
    inner = files.step(4800, 960) - files.step(4800, 1920)
    assert_close(soundfile.read("out.wav")[0][:, 0], (10 + 50 * inner) / 127)
