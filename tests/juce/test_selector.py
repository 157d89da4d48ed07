"""A type selector that renames and resets the other parameters, and defaults that are set on the first activation."""

import pytest
from support.files import assert_close, lanes, silence
from support.plugins import juce

SELECTOR = juce("JuceSelector")


def heard(trimpot, *options):
    result = trimpot.render(SELECTOR, "-i", silence(), *options)
    assert result.warnings == ""
    assert_close(result.audio, result.audio[:1].repeat(len(result.audio), axis=0))
    return result.audio[0]


def test_the_defaults_of_the_first_activation_do_not_undo_a_setting(trimpot):
    assert_close(heard(trimpot, "--set", "Time=0.75"), [0.75, 0.25])


def test_they_do_not_undo_a_preset(trimpot):
    trimpot("preset", "save", "-p", SELECTOR, "--set", "Type=Reverb", "--set", "Size=0.75", "-o", "hall.vstpreset")
    assert_close(heard(trimpot, "--preset", "hall.vstpreset"), [-0.5, 0.75])


@pytest.mark.parametrize("settings", [["Type=Reverb", "Mix=0.75"], ["Mix=0.75", "Type=Reverb"]], ids=",".join)
def test_a_name_means_the_slot_that_has_it_in_the_end(trimpot, settings):
    assert_close(heard(trimpot, *(word for each in settings for word in ("--set", each))), [-0.75, 0.25])


def test_so_does_the_name_of_a_lane_that_begins_later(trimpot):
    result = trimpot.render(SELECTOR, "-i", silence(), "--automate", lanes("0,Type,Reverb", "0.05,Mix,0.75"))
    assert_close(result.audio[[0, 2399, 2400, -1]], [[-0.5, 0.25]] * 2 + [[-0.75, 0.25]] * 2)


def test_info_gives_the_names_and_values_after_a_change_of_type(trimpot):
    parameters = trimpot.parameters(SELECTOR, "--set", "Type=Reverb", "--set", "Size=0.75")
    assert [parameters[name]["normalized"] for name in ("Mix", "Size")] == [0.5, 0.75]


def test_a_lane_whose_parameter_becomes_another_is_warned_of(trimpot):
    rows = lanes("0,Time,0.75", "0.05,Type,Reverb")
    assert 'Time becomes "Mix"' in trimpot.render(SELECTOR, "-i", silence(), "--automate", rows).warnings
