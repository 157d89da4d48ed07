"""One thread plays a lone plugin from array to array. A render that also writes a file goes through the pool."""

import subprocess
import sys
import warnings

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files
from support.files import RATE

NOISE = files.noise(4 * RATE).T.astype(np.float32)


def outcome(plugin, audio, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return plugin(audio, RATE, **options), [str(each.message) for each in caught]


def assert_both_ways_agree(plugin, audio, **options):
    alone, said_alone = outcome(plugin, audio, **options)
    pooled, said_pooled = outcome(plugin, audio, plot="plot.svg", **options)
    assert_array_equal(alone, pooled)
    assert said_alone == said_pooled
    return alone


@pytest.mark.parametrize("seed", range(6))
def test_changes_of_latency_at_any_block_size(probe, seed):
    random = np.random.default_rng(seed)
    frames = int(random.integers(20000, NOISE.shape[1]))
    times = np.sort(random.choice(frames, 3, replace=False)) / RATE
    lane = [(time, f"norm:{random.random()}", "step") for time in times]
    block = int(random.choice([7, 64, 512, 5000, 16384]))
    audio = NOISE[:, :frames]
    assert assert_both_ways_agree(trimpot.load(probe("Latency")), audio, automation={"Delay": lane}, block=block).any()


@pytest.mark.parametrize(
    "name", ["Late Echo", "Endless Tail", "Overstated Tail", "Understated Tail", "Unreported Tail"]
)
def test_tails(probe, name):
    assert assert_both_ways_agree(trimpot.load(probe(name)), NOISE[:, :9000]).shape[-1] >= 9000


def test_denormals_are_flushed_in_blocks_and_nowhere_else(probe):
    plugin = trimpot.load(probe("Denormals"))
    for _ in range(2):
        assert_array_equal(assert_both_ways_agree(plugin, NOISE[:, :100], tail=0), [[1] * 100, [0] * 100])


def test_a_plugin_with_a_timer_has_it_served_while_it_plays(probe):
    output = trimpot.load(probe("Deferred"))(duration=120)
    assert output[:, -1].all()


def test_importing_the_module_leaves_denormals_alone():
    script = "import sys, trimpot; print(sys.float_info.min / 2 > 0)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
