"""A folder, or several inputs, rendered as a batch. test_batch.py has what the two share."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files
from support.files import noise
from support.plugins import clap

NAMES = ["a.wav", "b.flac", "deep/er/a.wav"]


@pytest.fixture(autouse=True)
def inputs(trimpot):
    Path("in/deep/er").mkdir(parents=True)
    for seed, name in enumerate(NAMES):
        files.audio(noise(seed=seed), f"in/{name}", subtype="PCM_16")


def arguments(*args, gain=2):
    return ["render", "-p", clap("Gain"), "--set", f"Gain={gain}", "--tail", 0, *args]


def counts(trimpot, *args, status=0, **options):
    summary = trimpot(*arguments(*args, "--json", **options), status=status).json
    return summary["done"], summary["skipped"], summary["failed"]


def below(folder):
    return sorted(str(p.relative_to(folder)) for p in Path(folder).rglob("*") if p.is_file() and p.suffix != ".jsonl")


def test_each_file_goes_to_the_same_place_below_the_output(trimpot):
    files.text("in/notes.txt", "")
    files.text("in/._a.wav", "")
    Path("in/deep/loop").symlink_to("..")
    assert "1 file is passed over" in trimpot(*arguments("-i", "in", "-o", "out")).err
    assert below("out") == NAMES
    for seed, name in enumerate(NAMES):
        assert np.array_equal(soundfile.read(f"out/{name}")[0], 2 * noise(seed=seed))
    records = Path("out/trimpot.manifest.jsonl").read_text().splitlines()
    assert [json.loads(line)["output"] for line in records] == NAMES


def test_a_rerun_does_only_what_is_missing_or_changed(trimpot):
    assert counts(trimpot, "-i", "in", "-o", "out") == (3, 0, 0)
    assert counts(trimpot, "-i", "./in/", "-o", "out/", "-j", 1) == (0, 3, 0)
    Path("out/a.wav").unlink()
    files.audio(noise(100), "in/b.flac", subtype="PCM_16")
    assert counts(trimpot, "-i", "in", "-o", "out") == (2, 1, 0)
    assert counts(trimpot, "-i", "in", "-o", "out", "--force") == (3, 0, 0)
    assert counts(trimpot, "-i", "in", "-o", "out", gain=1) == (3, 0, 0)


@pytest.mark.parametrize("words", ["-i in/a.wav in/b.flac -o out", "-i in/a.wav -i in/b.flac -o out"])
def test_several_inputs_go_into_a_folder(trimpot, words):
    trimpot(*arguments(*words.split()))
    assert below("out") == ["a.wav", "b.flac"]


def test_a_name_field_chooses_the_format_and_names_other_outputs(trimpot):
    trimpot(*arguments("-i", "in", "-o", "out/{name}-wet.aiff", "--plot", "plots/{name}.svg"))
    assert below("out") == ["a-wet.aiff", "b-wet.aiff", "deep/er/a-wet.aiff"]
    assert below("plots") == ["a.svg", "b.svg", "deep/er/a.svg"]


def test_odd_names_and_formats_that_cannot_be_written_are_rendered(trimpot):
    files.audio(noise(), "in/c.CAF")
    Path("in/a.wav").rename(os.fsdecode(b"in/caf\xe9 {x}.wav"))
    assert counts(trimpot, "-i", "in", "-o", "out") == (4, 0, 0)
    assert {"c.wav", os.fsdecode(b"caf\xe9 {x}.wav")} < set(below("out"))


def test_a_bad_file_is_named_and_stops_no_other(trimpot):
    files.text("in/bad.wav", "not audio")
    assert "error: in/bad.wav: this is not audio" in trimpot(*arguments("-i", "in", "-o", "out"), status=2).err
    assert below("out") == NAMES


def test_results_inside_the_input_are_not_taken_for_inputs(trimpot):
    assert counts(trimpot, "-i", "in", "-o", "in/wet") == (3, 0, 0)
    assert counts(trimpot, "-i", "in", "-o", "in/wet") == (0, 3, 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-i in -o in", "among the inputs"),
        ("-i in -o link/", "among the inputs"),
        ("-i in -o in/{name}.wav", "among the inputs"),
        ("-i in -o in/deep/er", "holds some of the inputs"),
        ("-i in/a.wav in/b.flac -o link", "would replace the input in/a.wav"),
        ("-i in/a.wav in/deep/er/a.wav -o out", "would both be written"),
        ("-i in -o out.wav", "a file each"),
        ("-i in -o -", "a file each"),
        ("-i in", "no output"),
        ("-i in -i - -o out", "a pipe"),
        ("-i in --sidechain - -o out", "a pipe"),
        ("-i empty -o out", "no audio file"),
        ("-i in -o out --plot one.svg", "{name}"),
        ("-i in -o out -p NoSuchPlugin", "NoSuchPlugin"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(trimpot, words, message):
    Path("link").symlink_to("in")
    Path("empty").mkdir()
    before = {path: path.read_bytes() for path in Path("in").rglob("*.*")}
    assert message in trimpot.refuses(*arguments(*words.split()))
    assert {path: path.read_bytes() for path in Path("in").rglob("*.*")} == before
