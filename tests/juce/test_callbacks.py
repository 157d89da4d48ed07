"""What a JUCE plugin does on its message thread: late notices, async callbacks and timers."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
from support import files
from support.files import assert_close, lanes, noise, step
from support.plugins import juce

EFFECT = juce("JuceEffect")
FRAMES = 24000


def test_twenty_renders_at_once_are_identical_and_never_restarted(trimpot):
    """They keep each other's cores busy. With no pre-roll, the notice of the first latency comes after time 0."""
    impulse = np.zeros((FRAMES, 2))
    impulse[0] = 0.5
    command = ["render", "-p", EFFECT, "--set", "Feedback=1", "--set", "Lookahead=100", "-i", files.audio(impulse)]
    command += ["--automate", lanes("0,Frequency,100", "0.5,Frequency,200"), "--preroll", 0, "--tail", 0, "--json"]
    processes = [trimpot.start(*command, "-o", f"{take}.wav") for take in range(20)]
    with ThreadPoolExecutor(20) as pool:
        assert [result.warnings for result in pool.map(trimpot.finish, processes)] == [""] * 20
    for take in range(20):
        assert_close(soundfile.read(f"{take}.wav")[0], 0.5, tolerance=0)


@pytest.mark.parametrize("hindrances", [[], ["SLOW_CALLBACK"], ["SLOW_CALLBACK", "BYSTANDERS"]], ids="+".join)
@pytest.mark.parametrize("block", [64, 4096])
def test_jumps_that_a_callback_applies_land_on_their_samples(trimpot, block, hindrances):
    trimpot.env |= {f"TRIMPOT_JUCE_{each}": "1" for each in hindrances}
    random = np.random.default_rng(block)
    times = np.sort(random.choice(np.arange(1, FRAMES), 60, replace=False))
    values = random.integers(0, 101, 60) / 100
    rows = [f"{time}smp,Async,{value},step" for time, value in zip(times, values, strict=True)]
    automation = lanes("0,Async,1,step", *rows)
    sound = noise(FRAMES)
    result = trimpot.render(EFFECT, "--automate", automation, "-i", files.audio(sound), "--block", block)
    gains = np.concatenate([[1], values])[np.searchsorted(times, np.arange(FRAMES), side="right")]
    assert_close(result.audio, sound * gains[:, None])
    assert ["keeps working" in text for text in result.json["warnings"]] == [True] * ("BYSTANDERS" in hindrances)


def test_a_ramp_that_a_callback_applies_is_the_same_every_time(trimpot):
    options = ["--automate", lanes("0,Async,0", "960smp,Async,1"), "-i", files.audio(np.ones((960, 2)))]
    first, second = (trimpot.render(EFFECT, *options).audio for _ in range(2))
    assert_close(first, second, tolerance=0)
    assert_close(first[:, 0], np.arange(960) / 960, tolerance=0.05)


@pytest.mark.parametrize("with_preset", [False, True])
def test_load_wait_covers_a_starting_value_that_a_timer_applies(trimpot, with_preset):
    options = ["--set", "Timed=0.25", "--load-wait", 0.5]
    if with_preset:
        trimpot("preset", "save", "-p", EFFECT, "--set", "Invert=On", "-o", "inverted.vstpreset")
        options += ["--preset", "inverted.vstpreset"]
    sound = noise()
    result = trimpot.render(EFFECT, *options, "-i", files.audio(sound))
    assert_close(result.audio, sound * (-0.25 if with_preset else 0.25))


def test_a_plain_jump_lands_on_its_sample(trimpot):
    sound = noise()
    result = trimpot.render(EFFECT, "--automate", lanes("1001smp,Invert,On"), "-i", files.audio(sound))
    assert_close(result.audio, sound * step(len(sound), 1001, 1, -1)[:, None])


def test_pace_gives_a_timer_its_turn(trimpot):
    options = ["--automate", lanes("0.1,Timed,0.25"), "-i", files.audio(np.ones((2 * files.RATE, 2)))]
    heard = trimpot.render(EFFECT, *options, "--pace", 1).audio[:, 0]
    assert_close(heard[: files.RATE // 10], 1)
    assert_close(heard[-files.RATE // 2 :], 0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_changing_latency_stays_aligned(trimpot, seed):
    """The plugin takes on each latency at once, and says so later. One that is shorter drops what it held back."""
    random = np.random.default_rng(seed)
    times = 4000 * np.arange(1, 6) + random.integers(0, 1000, 5)
    delays = [64, *random.integers(0, 1500, 5)]
    rows = [f"{time}smp,Lookahead,{delay},step" for time, delay in zip(times, delays[1:], strict=True)]
    sound = noise(FRAMES + 4000)
    result = trimpot.render(EFFECT, "--automate", lanes(*rows), "-i", files.audio(sound))
    expected = sound.copy()
    for time, before, after in zip(times, delays, delays[1:], strict=False):
        expected[time - before : time - after] = 0
    assert_close(result.audio, expected)
    assert "restarted 5 times" in result.warnings
