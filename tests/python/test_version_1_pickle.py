"""A pickle from the first release, with the levels that its plugin and its chain gave there."""

import pickle

import numpy as np
import pytest
import trimpot
from support.plugins import ROOT


@pytest.fixture
def stored():
    return pickle.loads((ROOT / "tests/data/version-1.pickle").read_bytes())


def test_a_plugin_and_a_chain_sound_as_they_did(stored):
    sine = np.sin(np.arange(9600) / 10) / 2
    levels = [np.std(stored[name](sine, 48000, tail=0)) for name in ("plugin", "chain")]
    assert levels == pytest.approx(stored["levels"], rel=1e-4)


def test_a_plugin_can_be_changed_and_pickled_again(stored):
    stored["plugin"]["Makeup"] = "3 dB"
    again = pickle.loads(pickle.dumps(stored["plugin"]))
    assert [again[name].text for name in ("Ratio", "Threshold", "Makeup")] == ["8", "-30 dB", "3 dB"]


def test_plain_values_open_whole(stored):
    assert stored["parameters"]["ratio"] == stored["parameter"] == stored["plugin"]["Ratio"]
    assert "-80 dB … 0 dB" in repr(stored["parameters"])
    assert stored["note"] == trimpot.Note(60, 0.5, 1)
    assert repr(stored["sampled"]) == repr(trimpot.Sampled([0, -20], 2))
    assert (stored["outcome"].status, stored["outcome"].settings) == ("done", ({"Ratio": "8"},))
    assert isinstance(stored["error"], trimpot.InputError) and '"nothing"' in str(stored["error"])
