"""`measure`, `compare`, `test`, `check` and `diff`, from Python."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
import trimpot
from support import files
from support.plugins import clap, faulty

NOISE = files.noise(48000).T


def test_a_plugin_is_measured_with_its_settings():
    with trimpot.load(clap("Compressor"), attack=20) as comp:
        found = comp.measure(44100, only="dynamics", set={"release": 50})
        assert (found.dynamics.attack_ms, found["dynamics"]["release_ms"]) == pytest.approx((20, 50), rel=0.02)
        assert found.dynamics.out_db.shape == (31,)
        assert "<svg" in found._repr_html_() and "44100 Hz" in repr(found)
        assert pickle.loads(pickle.dumps(found)).dynamics.attack_ms == found.dynamics.attack_ms
        with pytest.raises(AttributeError, match="only plugin, rate, dynamics"):
            _ = found.response
        with pytest.raises(trimpot.InputError, match="one parameter"):
            comp.measure(sweep={"attack": 5})
        with pytest.raises(trimpot.InputError, match="Leave out tail"):
            comp.measure(tail=1)


def test_a_sweep_in_a_chain():
    first, second = trimpot.load(clap("Biquad")), trimpot.load(clap("Gain"))
    found = trimpot.Chain([first, second]).measure(only=["response"], sweep={second: {"gain": np.array([1, 2])}})
    assert [each.gain_db for each in found.response] == pytest.approx([9, 15.02], abs=0.01)
    found.save("report.html")
    assert "Biquad → Gain" in Path("report.html").read_text()


def test_an_array_and_its_file_are_alike():
    name = files.audio(NOISE.T)
    assert trimpot.measure(NOISE, 48000).lufs == trimpot.measure(Path(name)).lufs < -10
    assert math.isnan(trimpot.measure(0 * NOISE, 48000).lufs)
    same, late = trimpot.compare(name, NOISE, 48000), trimpot.compare(NOISE, np.roll(NOISE, 7, 1) / 2, 48000)
    assert (bool(same), same.residual_db, same.first_difference) == (True, -math.inf, None)
    assert (bool(late), late.offset, late.gain_db) == (False, 7, pytest.approx(-6.02, abs=0.01))
    assert late._repr_svg_().startswith("<svg") and "7 samples" in repr(late)
    with pytest.raises(trimpot.InputError, match="rate is missing"):
        trimpot.compare(NOISE, NOISE)
    with pytest.raises(trimpot.InputError, match="not finite"):
        trimpot.measure(NOISE * np.inf, 48000)


def test_golden_jobs():
    job = {"plugin": clap("Gain"), "input": files.audio(NOISE.T), "expect": "ref.wav"}
    jobs = files.text("jobs.jsonl", json.dumps(job))
    reports = [trimpot.test(jobs), trimpot.test(jobs, update=True), trimpot.test(Path(jobs), workers=1)]
    assert [(bool(each), each.results[0]["status"]) for each in reports] == [
        (False, "failed"),
        (True, "updated"),
        (True, "passed"),
    ]
    assert "<failure" in reports[0].junit


def test_check_and_diff():
    plugin = faulty("clap", "Echo is unstable")
    assert trimpot.check(plugin, only="rates", rates=[96000], set={"mix": 0.7})
    report = trimpot.check(plugin, only=["rates"], rates=[8000])
    assert (bool(report), report.results[0]["plugin"], "1 error" in repr(report)) == (False, "Echo is unstable", True)
    assert not trimpot.diff(faulty("clap", "Clean"), faulty("clap", "Silent"), only="same-sound")
