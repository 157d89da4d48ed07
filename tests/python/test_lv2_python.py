"""LV2 plugins from Python."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import trimpot
from support import files
from support.plugins import lv2

pytestmark = pytest.mark.filterwarnings("ignore:.* has no audio input")

SILENCE = np.zeros((1, 100), np.float32)


def first(plugin, rate=48000, **options):
    return list(plugin(SILENCE, rate, tail=0, **options)[:, 0])


@pytest.mark.parametrize("reuse", [False, True])
def test_an_lv2_file_lasts_through_calls_pickles_and_presets(tmp_path, monkeypatch, reuse):
    monkeypatch.chdir(tmp_path)
    with trimpot.load(lv2("Sampler"), reuse=reuse, sample_file=files.text("a.txt", "0.5"), count=2) as plugin:
        plugin.save_preset("saved.lv2")
        Path("elsewhere").mkdir()
        monkeypatch.chdir("elsewhere")
        assert first(plugin, set={"sample": files.text("b.txt", "0.25"), "Depth": 10}) == [0.25, 10, 2]
        assert first(plugin) == [0.5, 50, 2]
        with pickle.loads(pickle.dumps(plugin)) as copy:
            assert first(copy) == [0.5, 50, 2]
    with trimpot.load(lv2("Sampler"), preset="../saved.lv2") as plugin:
        assert plugin.format == "lv2" and first(plugin) == [0.5, 50, 2]


@pytest.mark.parametrize("reuse", [False, True])
def test_an_lv2_frequency_holds_at_any_rate(reuse):
    with trimpot.load(lv2("Values"), reuse=reuse) as plugin:
        assert [first(plugin, rate)[5] for rate in (44100, 96000)] == [11025, 24000]
        plugin.set(corner="300 Hz")
        assert [first(plugin, rate)[5] for rate in (44100, 96000)] == [300, 300]
