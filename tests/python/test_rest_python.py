"""Separate calls of `set` on a plugin whose type selector resets and renames a parameter, and what takes cost."""

import numpy as np
import pytest
import trimpot
from support.files import assert_close

SILENCE = np.zeros((2, 480), np.float32)


def test_a_name_appears_after_the_call_that_brings_it(probe):
    with trimpot.load(probe("Selector")) as plugin:
        plugin.set(type="FM")
        plugin.set(amount="80%")
        assert_close(plugin(SILENCE, 48000, tail=0)[1], 0.8, tolerance=1e-4)


def test_a_value_that_the_selector_ends_is_given_up_with_a_warning(probe):
    with trimpot.load(probe("Selector"), shape="80%") as plugin:
        with pytest.warns(
            trimpot.RenderWarning, match="Shape was set to 80.00 %, and the new setting has put an end to that"
        ):
            plugin.set(type="FM")
        assert plugin["Amount"].normalized == 0.25
        assert_close(plugin(SILENCE, 48000, tail=0)[1], 0.25)


def test_of_two_calls_that_undo_each_other_the_later_holds(probe):
    with trimpot.load(probe("Stubborn"), left=0.25) as plugin:
        with pytest.warns(trimpot.RenderWarning, match="Left was set to 0.25"):
            plugin.set(right=0.75)
        assert_close(plugin(SILENCE, 48000, tail=0)[:2], 0.75)


def test_takes_with_other_values_need_no_spare_instance(probe, tmp_path, monkeypatch):
    trace = tmp_path / "spare-trace"
    monkeypatch.setenv("TRIMPOT_PROBE_SPARE_TRACE", str(trace))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with trimpot.load(probe("Values")) as plugin:
        plugin(SILENCE, 48000, tail=0, set={"Value": 0.5})
        trace.unlink()
        for value in np.random.default_rng(1).integers(0, 101, 20) / 100:
            assert_close(plugin(SILENCE, 48000, tail=0, set={"Value": value})[0], value)
    assert not trace.exists()
