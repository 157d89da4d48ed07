"""What `map` tells of each take, and what it can vary."""

import pickle
import warnings

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_allclose, assert_array_equal
from support import files
from support.files import RATE
from support.plugins import clap, vst3
from trimpot import Chain, InputError

NOISE = files.noise(RATE).T.astype(np.float32)
BURST = np.where(np.arange(RATE) >= 24000, NOISE[0] * 3, 0)


def only(plugin, audio, **options):
    (take,) = plugin.map([audio], RATE, details=True, tail=0, **options)
    return take


def test_a_meter_is_alike_in_every_format_and_tells_the_gain():
    meters = []
    for kind in ("vst3", "clap", "lv2"):
        comp = trimpot.load(f"{kind}:ZamComp", threshold=-30)
        assert comp["Gain Reduction"].value == 0
        take = pickle.loads(pickle.dumps(only(comp, BURST)))
        assert_array_equal(take.audio, comp(BURST, RATE, tail=0))
        meters.append(take.meters["Gain Reduction"])
        assert np.flatnonzero(meters[-1])[0] == 24000
        ends = np.arange(24031, RATE, 32)
        assert_allclose(meters[-1][ends], 20 * np.log10(BURST[ends] / take.audio[ends]), atol=1e-3)
        assert comp["Gain Reduction"].value == pytest.approx(meters[-1][-1], abs=2)
    assert_allclose(meters[1:], meters[:2], atol=1e-3)


@pytest.mark.parametrize("build", [vst3, clap])
def test_a_meter_loses_the_latency_as_the_audio_does(build):
    steps = np.repeat([0, 0.12345, 0.5], [1215, 2001, 3000])
    take = only(trimpot.load(build("Late Meter")), np.array([steps, steps]))
    assert_allclose(take.meters["Peak"], 100 * take.audio[0], atol=1e-4)


def test_controls_settings_and_levels():
    gain = trimpot.load(clap("Gain"))
    lane = [(0, 0), (0.5, 1), ("30000smp", 0.25, "step")]
    take = only(
        Chain([trimpot.load("ZamCompX2", ratio=1), gain]), NOISE, automation={gain: {"gain": lane}}, resolution=1
    )
    assert_allclose(take.controls[1, "Gain"] * NOISE, take.audio, atol=1e-5)
    assert take.settings[0] == {"Ratio": "1"} and (0, "Gain Reduction") in take.meters
    assert take.peak == abs(take.audio).max()
    assert take.lufs == pytest.approx(trimpot.measure(take.audio, RATE).lufs, abs=0.01)


def test_warnings_stay_with_their_take_and_end_no_run():
    gain, takes = trimpot.load(clap("Gain")), [NOISE, NOISE * 0, NOISE * 1e37, NOISE]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        codes = [{warning.code for warning in take.warnings} for take in gain.map(takes, RATE, details=True, tail=0)]
        returned = list(gain.map(takes, RATE, errors="return", tail=0))
    assert codes == [set(), {"silent"}, {"clipped", "runaway"}, set()]
    assert [getattr(each, "code", None) for each in returned] == [None, "silent", "clipped", None]


def test_a_quiet_plugin_prints_nothing(capfd):
    for quiet in (True, False):
        with trimpot.load(clap("Talkative"), quiet=quiet) as plugin:
            plugin(NOISE, RATE)
            list(Chain([plugin]).map([NOISE], RATE))
        assert ("Talkative is here" in capfd.readouterr().err) != quiet


def test_each_take_has_its_own_program_state_bypass_and_mix():
    comp, other = trimpot.load("ZamCompX2", makeup=6), trimpot.load("ZamCompX2", threshold=-40)
    wet, state = other(NOISE, RATE, tail=0), other.state
    other.load_program("PoppySnare")
    given = {"program": [None, "PoppySnare", None, None], "state": [state, None, state, state]}
    takes = comp.map([NOISE] * 4, RATE, tail=0, **given, bypass=[False, False, True, False], mix=[1, 1, 1, "25%"])
    for take, wanted in zip(takes, [wet, other(NOISE, RATE, tail=0), NOISE, 0.25 * wet + 0.75 * NOISE], strict=True):
        files.assert_close(take, wanted)
    assert comp["Makeup"].value == 6
    with pytest.raises(InputError, match="carry_on"):
        comp(NOISE, RATE, mix=0.5, carry_on=True)
    with pytest.raises(TypeError, match="bypass"):
        comp.stream([NOISE], RATE, bypass=True)


def test_a_random_chain_is_one_map():
    chain = Chain([trimpot.load(clap("Gain"), gain=0.5), trimpot.load(vst3("Gain"), gain=0.25)])
    takes = chain.map([NOISE] * 3, RATE, tail=0, bypass=[{0: True}, {1: True}, True], details=True)
    for take, (factor, places) in zip(takes, [(0.25, [1]), (0.5, [0]), (1, [])], strict=True):
        files.assert_close(take.audio, factor * NOISE)
        assert list(take.settings) == places


def test_an_empty_chain_passes_audio_on():
    assert_array_equal(Chain([])(NOISE, RATE), NOISE)
    assert_array_equal(np.concatenate(list(Chain([]).stream([NOISE, NOISE], RATE)), axis=1), np.tile(NOISE, 2))
    with pytest.raises(InputError, match="empty"):
        Chain([]).measure()


def test_mono_and_matched_loudness():
    comp = trimpot.load("ZamCompX2", threshold=-40)
    files.assert_close(comp(NOISE, RATE, mono=True), comp(NOISE, RATE).mean(axis=0, keepdims=True))
    for loudness, wanted in (("input", trimpot.measure(NOISE, RATE).lufs), (-23, -23)):
        (take,) = comp.map([NOISE], RATE, loudness=loudness, mono=True)
        assert trimpot.measure(take, RATE).lufs == pytest.approx(wanted, abs=0.05)
    with pytest.warns(trimpot.RenderWarning, match="left as it was"):
        comp(NOISE[:, :100], RATE, loudness=-23, tail=0)
    with pytest.raises(InputError, match="loudness"):
        comp(NOISE, RATE, loudness="same")


@pytest.mark.parametrize("build", [vst3, clap])
def test_factors_take_decibels_and_lists_take_steps(build):
    plugin = trimpot.load(build("Factors"), input_gain="-20 dB", level="-6.0206 dB", shape=2)
    assert (plugin["Input Gain"].value, plugin["Level"].value) == pytest.approx((0.1, 0.5), abs=1e-3)
    assert plugin["Shape"].normalized == pytest.approx(2 / 3)
    plugin.set(shape="step:3")
    assert plugin["Shape"].normalized == 1
    for name, value, message in (
        ("Volume", "-6 dB", "not such a value"),
        ("Level", "12 dB", "a factor of 3.98"),
        ("Shape", 4, "step:0 to step:3"),
    ):
        with pytest.raises(InputError, match=message):
            plugin.set(name, value)


@pytest.mark.parametrize("build", [vst3, clap])
def test_a_value_is_not_rounded_as_its_text_is(build):
    plugin = trimpot.load(build("Values"))
    for place in np.random.default_rng(1).random(5):
        plugin.set(level=f"norm:{place}")
        assert plugin["Level"].value == pytest.approx(-60 + 80 * place, abs=2e-3)
