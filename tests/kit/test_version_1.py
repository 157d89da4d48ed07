"""Files of version 1 of each format still open, and give what they gave with the release that wrote them."""

import json
import shutil

import numpy as np
import pytest
import soundfile
from support import files
from support.plugins import BUILD, ROOT

DATA = ROOT / "tests/data"


def levels(name):
    """In decibels, of each twentieth of a file."""
    return [round(float(files.level(part + 1e-6)), 3) for part in np.array_split(soundfile.read(name)[0], 20)]


def test_jobs_with_their_automation_and_recording(trimpot):
    shutil.copytree(DATA, ".", dirs_exist_ok=True)
    trimpot.env |= {"VST3_PATH": f"{BUILD}/plugins", "CLAP_PATH": f"{BUILD}/plugins"}
    files.audio(files.noise(2 * files.RATE, 1))
    assert trimpot("batch", "version-1.jobs.jsonl").err == ""
    for name, expected in json.loads((DATA / "version-1.levels.json").read_text()).items():
        assert levels(name) == pytest.approx(expected, abs=0.01), name


def test_a_layout(trimpot):
    layout = DATA / "version-1.layout.xml"
    result = trimpot("pages", "ZamComp", "--layout", layout, "--xml")
    assert (result.text, result.err) == (layout.read_text(), "")


@pytest.mark.parametrize("kind, ending", [("vst3", "vstpreset"), ("clap", "clap-preset")])
def test_a_kit_plugins_state(trimpot, kind, ending):
    shown = trimpot.parameters(BUILD / f"plugins/TrimpotFilter.{kind}", "--preset", DATA / f"version-1.kit.{ending}")
    assert shown["Cutoff"]["text"] == "440 Hz"
