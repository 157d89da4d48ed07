"""Curves from other tools, played with --automate."""

import numpy as np
import pytest
from support.files import assert_close, silence, text
from support.plugins import vst3

TIMES = np.arange(4800) / 48000
FALL = np.interp(TIMES, [0, 0.05], [-6, -30])


def levels(trimpot, *automation):
    result = trimpot.render(vst3("Values"), *(f"--automate={one}" for one in automation), "-i", silence())
    return result.audio[:, 1] * 80 - 60, result.warnings


@pytest.mark.parametrize("header", ["", "time Level", "time,Level", "t gain_dB"])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_what_numpy_saves_is_played(trimpot, header, delimiter):
    np.savetxt("curve.txt", [[0, -6], [0.03, np.nan], [0.05, -30]], header=header, delimiter=delimiter)
    heard, warnings = levels(trimpot, "Level=curve.txt")
    assert_close(heard, FALL, 1e-3)
    assert warnings == ""


@pytest.mark.parametrize(
    "content",
    [
        "time,Level,confidence\n0,-6,0.9\n0.05,-30,0.8\n",
        "0.000000\t0.000000\t-6 dB\n0.050000\t0.050000\t-30 dB\n",
        "Time_s   Intensity_dB\n0.000000   -6.000000\n0.020000   --undefined--\n0.050000   -30.000000\n",
        "time,anything\nms,norm\n0,0.675\n50,0.375\n",
        '{"Level": {"0": 0.675, "50%": "-30 dB"}}',
    ],
    ids=["crepe", "audacity", "praat", "units", "plugalyzer"],
)
def test_a_named_file_is_that_parameters_curve(trimpot, content):
    heard, warnings = levels(trimpot, "Level=" + text("curve", content))
    assert_close(heard, FALL, 1e-3)
    assert warnings == ""


def test_the_name_may_state_the_unit(trimpot):
    assert_close(levels(trimpot, "Level (norm)=" + text("curve", "0 0.675\n0.05 0.375\n"))[0], FALL, 1e-3)


def test_a_file_whose_name_holds_an_equals_sign_is_a_file(trimpot):
    assert_close(levels(trimpot, text("Value=a.csv", "time,Level\n0,-6\n0.05,-30\n"))[0], FALL, 1e-3)


def test_a_column_that_is_not_used_gets_a_warning(trimpot):
    heard, warnings = levels(trimpot, "Level=" + text("curve", "0 -6 0.9\n0.05 -30 0.8\n"))
    assert_close(heard, FALL, 1e-3)
    assert '"0.9", is not used' in warnings


@pytest.mark.parametrize(
    ("name", "content", "parts"),
    [
        ("", "0 -6\n1 -30\n2 0\n", ["curve:1:", "--automate NAME=FILE"]),
        ("Level=", "Time_s   F0_Hz\n0.0   10.0\n", ["curve:2:", "10.0 Hz"]),
        ("Levle=", "0 -6\n", ['Did you mean "Level"']),
    ],
)
def test_a_curve_that_does_not_fit_is_refused_at_its_line(trimpot, name, content, parts):
    options = ["--automate", name + text("curve", content), "-i", silence(), "-o", "out.wav"]
    message = trimpot.refuses("render", "-p", vst3("Values"), *options)
    assert [part for part in parts if part not in message] == []
