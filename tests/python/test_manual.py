"""Runs the examples of the manuals, in order, and checks their types."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimpot
from support import files, plugins


def examples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (plugins.ROOT / "docs" / page).read_text(), re.S | re.M)


@pytest.fixture(autouse=True)
def their_files(command, monkeypatch):
    monkeypatch.setenv("CLAP_PATH", command.env.setdefault("CLAP_PATH", str(plugins.BUILD / "plugins")))
    files.audio(np.tile(files.noise(4800, 1), (10, 1)))
    files.lanes("0,Threshold,0 dB", "1,Threshold,-30 dB", name="sweep.csv")
    files.text("song.json", '{"tracks": [{"name": "voice", "input": "in.wav", "chain": [{"plugin": "ZamComp"}]}]}')


@pytest.mark.filterwarnings("ignore:.* is mono")
@pytest.mark.parametrize(("page", "least"), [("python.md", 9), ("measure.md", 1), ("data-sets.md", 3)])
def test_python(capsys, page, least):
    files.text("golden.jsonl", "".join(examples("measure.md", "jsonl")))
    blocks = [block for block in examples(page, "python") if "scheduler" not in block]
    assert len(blocks) >= least
    names = {}
    for block in blocks:
        exec(block, names)
        printed = capsys.readouterr().out
        for promised in re.findall(r"^print\(.*\)  # (.*)", block, re.M):
            assert promised in printed.splitlines()


@pytest.mark.filterwarnings("ignore:.*peaks at")
def test_the_recipes():
    dry, rate = trimpot.read("in.wav")
    dry = dry * np.exp(-(np.arange(48000) % 12000) / 4000)
    trimpot.write("in.wav", dry, rate)
    trimpot.write("wet.wav", trimpot.load("ZamComp", threshold=-30, ratio=3)(dry, rate), rate)
    trimpot.write(
        "note.wav", trimpot.load("TrimpotSynth", cutoff=900)(midi=[trimpot.Note(57, 0, 0.3)], duration=0.5), rate
    )
    recipes = examples("recipes.md", "python")
    assert max(recipe.count("\n") for recipe in recipes) < 12
    _, _, augmentation, effect, synth = results = [{} for _ in recipes]
    for recipe, names in zip(recipes, results, strict=True):
        exec(recipe, names)
    saved = np.load("synth.npz")
    assert len(saved["audio"]) == len(saved["labels"]) > 8 and np.load("pair-7.npz")["reduction"].max() > 1
    assert augmentation["augment"](["in.wav"] * 4).shape == (4, 1, 48000)
    assert effect["found"].error_db < -60 and synth["found"].error_db < 1


def test_batch(command):
    files.text("takes.jsonl", "".join(examples("batch.md", "jsonl")))
    assert ", 0 failed" in command("batch", "takes.jsonl").text
    (shown,) = examples("batch.md", "json")
    written = Path("takes.manifest.jsonl").read_text().splitlines()[0]
    assert re.findall(r'"(\w+)":', shown) == re.findall(r'"(\w+)":', written)


def test_the_examples_are_well_typed(monkeypatch):
    files.text("manual.py", "".join(examples("python.md", "python")))
    monkeypatch.setenv("MYPYPATH", str(plugins.ROOT / "python"))
    words = ["--cache-dir", plugins.BUILD / "mypy-manual", "--allow-redefinition", "--follow-imports=silent"]
    done = subprocess.run([sys.executable, "-m", "mypy", *words, "manual.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_all_that_is_public_has_a_docstring():
    public = [getattr(trimpot, name) for name in trimpot.__all__ if name != "__version__"]
    members = [getattr(trimpot.Plugin, name) for name in dir(trimpot.Plugin) if not name.startswith("_")]
    assert [thing for thing in public + members if not thing.__doc__] == []
