"""A call's arrays are copied in and out while the plugin already plays."""

import os
from pathlib import Path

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


def shared_megabytes():
    files = [path for path in Path("/proc/self/fd").iterdir() if "memfd:trimpot" in str(path.resolve())]
    return sum(path.stat().st_blocks for path in files) / 2048


@pytest.mark.parametrize("carry_on", [False, True])
def test_a_long_take_gives_its_shared_memory_back(carry_on):
    gain, audio = trimpot.load(plugins.clap("Gain")), np.full((2, 5_000_000), 0.25, np.float32)
    before = shared_megabytes()
    assert_array_equal(gain(audio, RATE, tail=0, block=8192, carry_on=carry_on), audio)
    assert shared_megabytes() < before + 1
    assert_array_equal(gain(-audio[:, :99], RATE, block=8192, carry_on=True), -audio[:, :99])


def test_a_call_is_carried_on_from_the_audio_that_it_was_given():
    delay, audio = trimpot.load("ZamDelay", time=10), noise(np.random.default_rng(3), 1, 9600)
    buffer = audio[:, :4800].copy()
    first = delay(buffer, RATE, tail=0)
    buffer[:] = audio[:, 4800:]
    assert_array_equal(np.hstack([first, delay(buffer, RATE, carry_on=True)]), delay(audio, RATE, tail=0))


def test_long_audio_that_has_changed_is_not_carried_on_from():
    gain, audio = trimpot.load(plugins.clap("Gain")), np.full((2, 1_100_000), 0.25, np.float32)
    gain(audio, RATE, tail=0, block=8192)
    audio[1, 777_777] = 0
    with pytest.raises(InputError, match="has been changed since.*Give carry_on"):
        gain(audio[:, :99], RATE, block=8192, carry_on=True)
