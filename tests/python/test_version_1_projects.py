"""Files that bf6ea1a wrote, with the levels that they gave there."""

import json
import pickle
import shutil

import numpy as np
import pytest
import trimpot
from support.plugins import ROOT

DATA = ROOT / "tests/data/version-1.projects"
LEVELS = json.loads((DATA / "levels.json").read_text())


@pytest.fixture(autouse=True)
def stored(command):
    shutil.copytree(DATA, ".", dirs_exist_ok=True)


def assert_level(audio, name):
    assert np.std(audio, axis=-1) == pytest.approx(LEVELS[name], rel=1e-4)


@pytest.mark.parametrize("name", ["song.json", "song.dawproject"])
def test_a_project_file_sounds_as_it_did(name):
    assert_level(trimpot.open(name).render(tail=0)[0], name)


def test_a_pickled_project_sounds_as_it_did():
    assert_level(pickle.loads((DATA / "song.pickle").read_bytes()).render(tail=0)[0], "song.pickle")


def test_an_lv2_preset_has_its_values():
    plugin = trimpot.load("lv2:ZamComp", preset="comp.ttl")
    assert [plugin[name].value for name in ("Ratio", "Threshold")] == pytest.approx([8, -30])
