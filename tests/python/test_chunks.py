"""Equal chunks in a tight loop, which go straight to the worker's audio thread."""

import time

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.files import RATE, assert_close
from trimpot import InputError, Note, PluginError

NOISE = files.noise(48000).T.astype(np.float32)
CHUNKS = np.split(NOISE, 750, axis=1)


def carry(plugin, chunks=CHUNKS, **options):
    return np.concatenate([plugin(chunk, RATE, carry_on=True, **options) for chunk in chunks], axis=-1)


@pytest.mark.parametrize("name", ["vst3:ZamDelay", "clap:ZamDelay", "lv2:ZamDelay"])
def test_they_give_what_one_call_does(name):
    delay = trimpot.load(name, feedback=0.5)
    assert_array_equal(carry(delay, np.split(NOISE[0], 750)), delay(NOISE[0], RATE, tail=0, block=64))


def test_pauses_types_and_other_lengths_may_come_between(probe):
    gain, pieces = trimpot.load(probe("Gain"), gain=2), []
    for number, chunk in enumerate(CHUNKS):
        if number % 100 == 50:
            time.sleep(0.002)
        parts = np.split(chunk, 2, axis=1) if number % 100 == 99 else [chunk.astype(float) if number % 7 else chunk]
        pieces += [gain(part, RATE, carry_on=True) for part in parts]
    assert_close(np.concatenate(pieces, axis=1), 2 * NOISE)


@pytest.mark.parametrize(("names", "lag"), [(["Latency"], 300), (["Gain", "Latency"], 300), (["Latency", "Gain"], 320)])
def test_latency_is_taken_out(probe, names, lag):
    assert_array_equal(carry(trimpot.Chain(trimpot.load(probe(name)) for name in names)), NOISE[:, :-lag])


def test_a_change_lands_on_the_next_chunk(probe):
    gain = trimpot.load(probe("Gain"))
    first = carry(gain, CHUNKS[:300])
    gain.set(gain=2)
    second, third = carry(gain, CHUNKS[300:500]), carry(gain, CHUNKS[500:], set={"Gain": 3})
    assert_close(np.concatenate([first, second, third], axis=1), NOISE * np.repeat([1, 2, 3], [19200, 12800, 16000]))


def test_midi_that_is_due_later_is_played(probe):
    synth, silence = trimpot.load(probe("Notes")), np.zeros((2, 64), np.float32)
    with pytest.warns(trimpot.RenderWarning, match="no audio input"):
        first = synth(silence, RATE, midi=[Note(60, 0.25, 0.5, 127)], carry_on=True)
    out = np.concatenate([first, carry(synth, [silence] * 749)], axis=1)
    assert_close(out[0], files.step(48000, 12000) - files.step(48000, 36000))


@pytest.mark.parametrize(("fault", "message"), [("Crash", "crashed"), ("Hang", "hung"), ("Refuse", "refused")])
def test_a_fault_is_raised_by_its_chunk(probe, fault, message):
    plugin = trimpot.load(probe(f"{fault} in render"), timeout=2 if fault == "Hang" else 60)
    carry(plugin, CHUNKS[:375])
    with pytest.raises(PluginError, match=f"{message}.*sample 24000"):
        carry(plugin, CHUNKS[375:376])
    assert_array_equal(carry(plugin, CHUNKS[:10]), NOISE[:, :640])


def test_a_warning_comes_with_its_chunk(probe):
    plugin = trimpot.load(probe("Non-finite"))
    carry(plugin, CHUNKS[:375])
    with pytest.warns(trimpot.RenderWarning, match="non-finite.*sample 24000"):
        assert np.isfinite(carry(plugin, CHUNKS[375:376])).all()


def test_each_is_checked():
    gain = trimpot.load(plugins.clap("Gain"))
    carry(gain)
    with pytest.raises(InputError, match="rate cannot change"):
        gain(CHUNKS[0], 44100, carry_on=True)
    spoilt = CHUNKS[0].copy()
    spoilt[1, 5] = np.nan
    with pytest.raises(InputError, match="nan at sample 5 of channel 1"):
        gain(spoilt, RATE, carry_on=True)
    assert_array_equal(carry(gain, [np.full((2, 64), 2**14, np.int16)] * 9), np.full((2, 576), 0.5))
    gain.close()
    with pytest.raises(InputError, match="closed"):
        carry(gain)
