"""Names and values mean what the plugin displays."""

import math

import pytest
from support.files import assert_close, lanes, silence, step
from support.plugins import clap, vst3

# What is set, then the text and the normalised value that must follow. Each round sets a parameter once.
ROUNDS = [
    {
        "Frequency=1.2 kHz": ("1.20 kHz", math.log(60, 1000)),
        "Time=2 s": ("2.00 s", math.log(2000, 10000)),
        "Comma=-3.5 dB": ("-3,50\u202fdB", 8.5 / 24),
        "Gain=-inf": ("-inf dB", 0),
        "Wrong=25 %": ("25.0 %", 0.25),
        "Constant=norm:0.25": ("n/a", 0.25),
        "Compound=norm:0.3": ("70:30", 0.3),
        "Wave=saw": ("Saw", 1 / 6),
        "Switch=on": ("On", 1),
        "Falling=-10": ("-10.0 dB", 0.25),
        "Voices=3": ("3", 2 / 15),
    },
    {
        "Frequency=440": ("440.0 Hz", math.log(22, 1000)),
        "Time=0.25 s": ("250.0 ms", math.log(250, 10000)),
        "Comma=2,25": ("2,25\u202fdB", 14.25 / 24),
        "Gain=-6dB": ("-6.00 dB", 10 ** (-6 / 20) / 2),
        "Wrong=80": ("80.0 %", 0.8),
        "Constant=plain:7.5": ("n/a", 0.75),
        "Wave=1/8": ("1/8", 4 / 6),
        "Voices=16": ("16", 1),
    },
    {
        "Frequency=5000\u00a0Hz": ("5.00 kHz", math.log(250, 1000)),
        "Time=1500 ms": ("1.50 s", math.log(1500, 10000)),
        "Gain=-inf dB": ("-inf dB", 0),
        'Wave=<b>&"Ü"': ('<b>&"Ü"', 1),
        "Coarse=3": ("3", 0.35),
        "Compound=70:30": ("70:30", 0.3),
    },
]


@pytest.mark.parametrize("settings", ROUNDS, ids=["units", "bare", "converted"])
def test_values_are_read_as_displayed_whatever_the_plugins_parser_does(trimpot, probe, settings):
    parameters = trimpot.parameters(probe("Texts"), *(word for setting in settings for word in ("--set", setting)))
    for setting, (text, normalized) in settings.items():
        parameter = parameters[setting.partition("=")[0]]
        assert (parameter["text"], parameter["normalized"]) == (text, pytest.approx(normalized, abs=1e-3)), setting


def test_set_values_reach_the_processor(trimpot, probe):
    settings = ["--set", "value=0.125", "--set", "LEVEL=-18 dB", "--set", "Mode=Saw", "--set", "id:4000000=2 kHz"]
    assert_close(trimpot.render(probe("Values"), *settings, "-i", silence()).audio - [0.125, 0.525, 0.5, 2 / 3], 0)


@pytest.mark.parametrize(("rate", "expected"), [(48000, 0.5), (96000, 1)])
def test_text_is_read_at_the_rate_of_the_render(trimpot, rate, expected):
    for options in (["--set", "Time=50 ms"], ["--automate", lanes("0,Time,50 ms")]):
        audio = trimpot.render(clap("Dependent Text"), *options, "-i", silence(rate=rate)).audio
        assert_close(audio[:, 0], expected, 1e-4)


@pytest.mark.parametrize("time", ["50.00 ms", "500.00 ms"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_setting_shows_as_typed_though_another_changes_its_display(trimpot, probe, time, order):
    settings = [f"--set=Time={time}", "--set=Range=Long"][::order]
    assert trimpot.parameters(probe("Dependent Text"), *settings)["Time"]["text"] == time


def test_a_number_is_found_beyond_where_the_display_jumps_over_it(trimpot, probe):
    assert trimpot.parameters(probe("Dependent Text"), "--set", "Ratio=83 %")["Ratio"]["text"] == "83 %"


def test_the_last_setting_wins(trimpot, probe):
    assert_close(trimpot.render(probe("Values"), "--set", "Value=1", "--set", "Value=0.5", tail=0.1).audio[:, 0], 0.5)


def test_groups_tell_equal_names_apart(trimpot, probe):
    settings = ["amp/attack=0.1", "Filter/Envelope/Attack=0.2", "Dry/Wet=0.3", 'Tiefe <&> "ö", =x=0.4']
    result = trimpot.render(probe("Groups"), *(word for s in settings for word in ("--set", s)), "-i", silence())
    assert_close(result.audio[0], [0.1, 0.2, 0.3, 0.4])


@pytest.mark.parametrize(("value", "normalized"), [("450", 0.25), ("-90 deg", 0.75), ("norm:1.5", 0.5)])
def test_a_periodic_value_wraps(trimpot, probe, value, normalized):
    phase = trimpot.parameters(probe("Flags"), "--set", f"Phase={value}")["Phase"]
    assert phase["normalized"] == pytest.approx(normalized, abs=1e-5)


def test_a_parameter_that_is_not_automatable_can_be_set_but_not_automated(trimpot, probe):
    assert_close(trimpot.render(probe("Flags"), "--set", "Setup=0.5", "-i", silence()).audio[:, 0], 0.5)
    options = ["--automate", lanes("0,Setup,1"), "-i", silence(), "-o", "refused.wav"]
    message = trimpot.refuses("render", "-p", probe("Flags"), *options)
    assert "lanes.csv:2" in message and "Setup" in message and "automat" in message


@pytest.mark.parametrize(("name", "cause"), [("Reading", "read-only"), ("Secret", "hidden")])
def test_read_only_and_hidden_parameters_cannot_be_set(trimpot, probe, name, cause):
    message = trimpot.refuses("info", probe("Flags"), "--set", f"{name}=1")
    assert name in message and cause in message


def test_host_edits_of_helper_parameters_are_bracketed(trimpot):
    trace = trimpot("info", vst3("Flags"), "--set", "Setup=0.5", "--set", "Plain=0.5", trace=True).trace
    edits = trace.of("beginEditFromHost", "setParamNormalized", "endEditFromHost").fields("call", "id")
    assert edits[:3] == [("beginEditFromHost", 1), ("setParamNormalized", 1), ("endEditFromHost", 1)]
    assert ("setParamNormalized", 3) in edits and ("beginEditFromHost", 3) not in edits


def test_a_change_that_requires_process_goes_through_process(trimpot):
    assert_close(trimpot.render(clap("Voices"), "--set", "Offset=50", "-i", silence()).audio[:, 6], 0.5)
    assert trimpot.parameters(clap("Voices"), "--set", "Offset=50")["Offset"]["normalized"] == 0.5


def test_text_is_asked_for_only_where_it_is_needed(trimpot, probe):
    result = trimpot.render(probe("Many"), "--set", "Knob 1=0.5", "--set", "Knob 13117=1", "-i", silence(), trace=True)
    assert_close(result.audio[:, 1], 0.5)
    assert set(result.trace.of("to_text").fields("id")) <= {1, 13117}


@pytest.mark.parametrize(
    ("setting", "text"),
    [("Power=1", "ON"), ("Power=false", "OFF"), ("Order=3", "3rd"), ("Order=1", "1st"), ("Order=auto", "Auto")],
)
def test_a_list_that_is_declared_continuous_takes_plain_words(trimpot, probe, setting, text):
    assert trimpot.parameters(probe("Undeclared Lists"), "--set", setting)[setting.partition("=")[0]]["text"] == text


def test_a_lane_jumps_between_labels_but_glides_along_a_scale(trimpot, probe):
    rows = ["0,Wave,Sine", "0.05,Wave,Noise", "0,Order,0", "0.05,Order,4", "0,Pan,L50", "0.05,Pan,R50"]
    audio = trimpot.render(probe("Undeclared Lists"), "--automate", lanes(*rows), "-i", silence()).audio
    assert_close((audio[:, 0] * 3).round(), step(4800, 2400, 0, 3))
    assert_close((audio[:, 2] * 5).round(), step(4800, 2400, 1, 5))
    assert audio[1200, 3] == pytest.approx(0.5, abs=0.02)


def test_spaces_in_a_unit_do_not_matter(trimpot, probe):
    assert trimpot.parameters(probe("Undeclared Lists"), "--set", "Ratio=8:1")["Ratio"]["text"] == "8.0 : 1"
