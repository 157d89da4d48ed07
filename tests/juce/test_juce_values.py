"""Values, lanes and pages on JUCE's VST3 wrapper."""

import numpy as np
import pytest
from support import files
from support.files import assert_close, lanes, step
from support.plugins import juce


def ones():
    return files.audio(np.ones((4800, 2)))


@pytest.mark.parametrize(
    ("settings", "left", "right"),
    [
        (["Cutoff=1"], 1, 1),
        (["Cutoff=0.25", "ALGORITHM=5"], 0.25, 5 / 32),
        (["LEVEL=33", "ALGORITHM=1", "SYNC=ON"], 1 / 3, -1 / 32),
        (["LEVEL=0", "SYNC=1"], 0, -1),
        (["SYNC=true", "SYNC=off"], 1, 1),
    ],
)
def test_legacy_parameters_are_set_as_displayed(trimpot, settings, left, right):
    result = trimpot.render(juce("JuceLegacy"), *(f"--set={setting}" for setting in settings), "-i", ones())
    assert_close(result.audio - [left, right], 0, 1e-3)
    assert result.warnings == ""


def test_legacy_ranges_are_those_displayed(trimpot):
    assert "goes from 1 to 32; 33 is outside" in trimpot.refuses("info", juce("JuceLegacy"), "--set", "ALGORITHM=33")
    assert "5.5" in trimpot.refuses("info", juce("JuceLegacy"), "--set", "SYNC=5.5")
    assert trimpot.parameters(juce("JuceLegacy"), "--set", "ALGORITHM=7")["ALGORITHM"]["text"] == "7"


def test_searching_a_legacy_display_leaves_no_trace(trimpot):
    rows = ["1000smp,ALGORITHM,8", "2000smp,LEVEL,33", "3000smp,SYNC,ON"]
    audio = trimpot.render(juce("JuceLegacy"), "--automate", lanes(*rows), "-i", ones()).audio
    assert_close(audio[:, 0], step(4800, 2000, 1, 1 / 3))
    assert_close(audio[:, 1], step(4800, 1000, 1, 0.25) * step(4800, 3000, 1, -1))


@pytest.mark.parametrize(
    ("setting", "gain"),
    [
        ("Mute=1", 0),
        ("Mute=true", 0),
        ("Mute=no", 1),
        ("Invert=1", -1),
        ("Order=3", 4),
        ("Order=1", 2),
        ("Order=2nd", 3),
    ],
)
def test_switches_and_ordinals_take_plain_words(trimpot, setting, gain):
    assert_close(trimpot.render(juce("JuceEffect"), "--set", setting, "-i", ones()).audio, gain, 1e-5)


@pytest.mark.parametrize("setting", ["Order=8", "Order=2.5", "Mute=2", "Mute=0.5", "Gain=3 Hz"])
def test_a_value_that_is_not_on_the_list_is_refused(trimpot, setting):
    assert setting in trimpot.refuses("info", juce("JuceEffect"), "--set", setting)


@pytest.mark.parametrize(
    ("name", "first", "last", "gain"),
    [("Mode", "Full", "Half", 0.5), ("Mute", "OFF", "ON", 0), ("Order", "0th", "3rd", 4)],
)
def test_a_lane_jumps_from_one_label_to_another(trimpot, name, first, last, gain):
    automation = lanes(f"0,{name},{first}", f"3000smp,{name},{last}")
    audio = trimpot.render(juce("JuceEffect"), "--automate", automation, "-i", ones()).audio
    assert_close(audio[:, 0], step(4800, 3000, 1, gain), 1e-5)


def test_a_preset_loads_without_a_warning(trimpot):
    trimpot("preset", "save", "-p", juce("JuceEffect"), "--set", "Gain=-20 dB", "-o", "soft.vstpreset")
    result = trimpot.render(juce("JuceEffect"), "--preset", "soft.vstpreset", "-i", ones())
    assert_close(result.audio, 0.1, 1e-5)
    assert result.warnings == ""


def test_midi_stand_ins_get_no_pages(trimpot):
    (page,) = trimpot("pages", juce("JuceSynth"), "--json").json["pages"]
    parameters = trimpot.parameters(juce("JuceSynth"))
    shown = {layer["parameter"] for cell in page["cells"] for layer in cell["layers"]}
    assert shown == {parameter["id"] for name, parameter in parameters.items() if not name.startswith("MIDI CC")}
    assert len(parameters) > 2080
