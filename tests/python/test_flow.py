"""A call's arrays are copied in and out while the plugin already plays."""

import os

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import plugins
from support.files import RATE
from support.processes import children
from trimpot import Chain, InputError


def noise(random, channels, frames):
    return random.uniform(-0.5, 0.5, (channels, frames)).astype(np.float32)


@pytest.fixture(params=["one core", "all cores"])
def cores(request):
    """On one, the worker often gets ahead of its caller."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)} if request.param == "one core" else allowed)
    yield
    os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize("count", [1, 2])
def test_no_take_holds_a_sample_of_an_earlier_one(probe, cores, count):
    random, chain = np.random.default_rng(count), Chain([trimpot.load(probe("Gain")) for _ in range(count)])
    for _ in range(40):
        audio = noise(random, random.integers(1, 3), int(10 ** random.uniform(0.5, 6)))
        tail, block = random.choice([0, 0, 480]), int(random.choice([100, 512, 16384]))
        expected = np.pad(np.broadcast_to(audio, (2, audio.shape[1])), [(0, 0), (0, tail)])
        assert_array_equal(chain(audio, RATE, tail=tail / RATE, block=block), expected)


def test_an_output_that_is_not_as_long_as_the_input():
    gain, audio = trimpot.load(plugins.clap("Gain")), noise(np.random.default_rng(1), 2, RATE)
    assert_array_equal(gain(audio, RATE, duration=0.5), audio[:, : RATE // 2])
    assert_array_equal(gain(audio, RATE, duration=2), np.pad(audio, [(0, 0), (0, RATE)]))


def test_an_output_is_the_callers_to_keep():
    gain, audio = trimpot.load(plugins.clap("Gain")), noise(np.random.default_rng(1), 2, RATE)
    first = gain(audio, RATE, tail=0)
    gain(-audio, RATE, tail=0)
    assert_array_equal(first, audio)
    assert first.flags.owndata


@pytest.mark.parametrize("name", ["audio", "sidechain"])
def test_a_sample_that_is_not_finite_is_named_and_costs_no_worker(cores, name):
    random, comp = np.random.default_rng(2), trimpot.load("ZamCompX2")
    arrays = {"audio": noise(random, 2, 200_000), "sidechain": noise(random, 1, 300_000)}
    expected, workers = comp(rate=RATE, tail=0, **arrays), children()
    for place in (0, 8191, 8192, int(random.integers(200_000)), arrays[name].shape[1] - 1):
        spoilt = arrays[name].copy()
        spoilt[-1, place] = np.inf
        with pytest.raises(InputError, match=f"the {name} has inf at sample {place} of channel {len(spoilt) - 1}"):
            comp(rate=RATE, tail=0, **arrays | {name: spoilt})
    assert_array_equal(comp(rate=RATE, tail=0, **arrays), expected)
    assert children() <= workers
