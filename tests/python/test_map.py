"""Many takes in one call."""

import itertools
import time

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.files import RATE, assert_close
from trimpot import InputError, Note, PluginError, Project, Track

NOISE = files.noise(4800).T.astype(np.float32)


@pytest.mark.parametrize("workers", [1, 3])
def test_each_take_is_what_a_call_gives(workers):
    random = np.random.default_rng(workers)
    chain = trimpot.Chain([trimpot.load("ZamComp"), trimpot.load("ZamDelay", time=10)])
    audios = [NOISE[0, :length] for length in random.integers(1, 4800, 8)]
    values = [{0: {"Threshold": -level}} for level in random.integers(0, 60, 8)]
    lanes = {0: {"Ratio": [(0, 2), (0.05, 12)]}}
    takes = chain.map(audios, RATE, set=iter(values), automation=lanes, tail=0.01, workers=workers)
    for take, audio, value in zip(takes, audios, values, strict=True):
        assert_array_equal(take, chain(audio, RATE, set=value, automation=lanes, tail=0.01))


def test_an_instrument_has_notes_for_each_take_or_for_all():
    synth, notes = trimpot.load(plugins.clap("Notes")), [[Note(60, 0, 0.01 * n, 127)] for n in (1, 2, 3)]
    assert [take[0].sum() for take in synth.map(midi=notes, duration=0.1)] == [480, 960, 1440]
    assert [take[0].sum() for take in synth.map(midi=iter(notes[2]), duration=[0.01, 0.1])] == [480, 1440]


def test_it_reads_only_a_little_ahead_and_copies_what_it_reads():
    buffer, counter = np.zeros((2, 64), np.float32), itertools.count()

    def endless():
        for number in counter:
            buffer[:] = number / 100
            yield buffer

    takes = trimpot.load(plugins.clap("Gain")).map(endless(), RATE, tail=0, workers=2)
    assert_close([take[0, 0] for take in itertools.islice(takes, 10)], np.arange(10) / 100)
    assert next(counter) <= 14


def test_errors_are_raised_in_their_turn_or_returned():
    gain, values = trimpot.load(plugins.clap("Gain")), [{"Gain": 1}, {"Gain": 99}, {"Gain": None}, {"Gain": 2}]
    takes = gain.map([NOISE] * 4, RATE, set=values, tail=0)
    assert_array_equal(next(takes), NOISE)
    with pytest.raises(InputError, match=r"^take 1: .*Gain goes from"):
        next(takes)
    takes = list(gain.map([NOISE] * 4, RATE, set=values, tail=0, errors="return"))
    assert [type(take) for take in takes] == [np.ndarray, InputError, InputError, np.ndarray]
    assert_close(takes[3], 2 * NOISE)


def test_a_crash_costs_one_take():
    crashing = trimpot.load(plugins.clap("Crash in render"))
    takes = crashing.map([np.zeros(RATE), NOISE[:, :9]], RATE, tail=0, errors="return", workers=1)
    assert [type(take) for take in takes] == [PluginError, np.ndarray]


def test_leaving_early_stops_the_takes_that_run():
    gain, start = trimpot.load(plugins.clap("Gain")), time.monotonic()
    takes = gain.map(duration=[0.01, 50, 50, 50], pace=1)
    next(takes)
    takes.close()
    assert time.monotonic() - start < 25
    assert_array_equal(next(gain.map([NOISE], RATE, tail=0)), NOISE)


def test_counts_must_agree():
    gain = trimpot.load(plugins.clap("Gain"))
    with pytest.raises(InputError, match="2 of audio, 1 of set"):
        gain.map([NOISE] * 2, RATE, set=[{}])
    with pytest.raises(InputError, match="set ends after 1 takes"):
        list(gain.map([NOISE] * 2, RATE, set=iter([{}])))
    with pytest.raises(InputError, match=r"\[audio\] \* count"):
        gain.map(NOISE, RATE)


def test_warnings_name_their_take_and_a_bar_counts(capsys):
    with pytest.warns(trimpot.RenderWarning, match="^take 1: the output is silent") as caught:
        list(trimpot.load(plugins.clap("Gain")).map([NOISE, NOISE * 0], RATE, set=[{}, {"Gain": 0}], progress=True))
    assert [warning.filename for warning in caught] == [__file__]
    assert "2/2" in capsys.readouterr().err


def test_a_map_does_not_disturb_carrying_on():
    delay = trimpot.load("ZamDelay", time=10)
    first = delay(NOISE[0, :2400], RATE, tail=0)
    list(delay.map([NOISE[1]] * 3, RATE, tail=0))
    second = delay(NOISE[0, 2400:], RATE, carry_on=True)
    assert_array_equal(np.concatenate([first, second]), delay(NOISE[0], RATE, tail=0))


def test_a_project():
    gain = trimpot.load(plugins.clap("Gain"))
    song = Project([Track("voice", chain=[gain]), Track("band", NOISE)], rate=RATE, tail=0)
    takes = song.map([{"voice": NOISE}, {"voice": -NOISE}], set=[{gain: {"Gain": level}} for level in (0.5, 0.25)])
    assert_close([mix for mix, _ in takes], [NOISE * 1.5, NOISE * 0.75])
