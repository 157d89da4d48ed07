"""What one call leaves for the next: nothing, unless it is a stream or carries on."""

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.files import RATE, assert_close, step
from trimpot import InputError, Note, Sampled

NOISE = files.noise(48000).T.astype(np.float32)
MIXED_DOWN = pytest.mark.filterwarnings("ignore:.* is mono")


def chunks_of(audio, seed):
    return np.split(audio, np.sort(np.random.default_rng(seed).integers(0, audio.shape[-1], 12)), axis=-1)


@MIXED_DOWN
@pytest.mark.parametrize("name", ["ZamDelay", "clap:ZamGrains", "ZamTube", "ZaMaximX2", "ZamVerb"])
def test_a_call_does_not_depend_on_those_before(name):
    plugin, audio = trimpot.load(name), NOISE[:, :24000]
    first = plugin(audio, RATE, tail=0)
    moved = {key: "norm:0.8" for key, parameter in plugin.parameters.items() if "automatable" in parameter.flags}
    plugin(audio[:, ::-1], 44100, set=moved, tail=0)
    assert_array_equal(plugin(audio, RATE, tail=0), first)


@pytest.mark.parametrize("name", ["Values", "Stateless", "Queued State"])
def test_a_reused_instance_is_restored(probe, trace, name):
    plugin = trimpot.load(probe(name), reuse=True)
    one, two = list(plugin.parameters)[:2]
    first = plugin(duration=0.01)
    loads = len(trace().of("initialize"))
    assert plugin(duration=0.1, set={one: "norm:1"}, automation={two: [(0.05, "norm:1")]})[:2, -1].tolist() == [1, 1]
    assert_array_equal(plugin(duration=0.01), first)
    assert len(trace().of("initialize")) == loads > 0


def test_a_reused_instance_of_another_makers_plugin():
    comp = trimpot.load("ZamComp", reuse=True, threshold=-30)
    comp(NOISE[0], RATE, set={"Ratio": 20, "Makeup": 6}, tail=0)
    assert_array_equal(comp(NOISE[1], RATE, tail=0), trimpot.load("ZamComp", threshold=-30)(NOISE[1], RATE, tail=0))


@MIXED_DOWN
@pytest.mark.parametrize("seed", range(3))
def test_a_stream_is_exactly_one_call(seed):
    chain = trimpot.Chain(map(trimpot.load, ["ZaMaximX2", "clap:ZamCompX2", "ZamDelay"]))
    keywords = {"automation": {1: {"Threshold": [(0, 0), (0.9, -50)]}}, "set": {1: {"Sidechain": 1}}, "tail": 0.1}
    pieces = list(chain.stream(chunks_of(NOISE, seed), RATE, sidechain=chunks_of(NOISE[0, ::-1], seed), **keywords))
    assert len(pieces) == 14
    assert_array_equal(np.concatenate(pieces, axis=1), chain(NOISE, RATE, sidechain=NOISE[0, ::-1], **keywords))


def test_a_stream_keeps_up_and_lets_other_calls_pass(probe):
    late, given = trimpot.load(probe("Latency")), 0
    for count, piece in enumerate(late.stream(np.split(NOISE, 10, axis=1), RATE, tail=0), 1):
        given += piece.shape[1]
        assert given > min(count, 10) * 4800 - 300 - 512
        assert_array_equal(late(NOISE[:, :99], RATE, tail=0), NOISE[:, :99])
    assert given == 48000


@pytest.mark.filterwarnings("ignore:Latency asked to be restarted")
def test_a_stream_lives_through_a_change_of_latency(probe):
    late, lanes = trimpot.load(probe("Latency")), {"Delay": [(0.3, 1000), (0.6, 10)]}
    pieces = late.stream(chunks_of(NOISE, 1), RATE, automation=lanes, tail=0)
    assert_array_equal(np.concatenate(list(pieces), axis=1), late(NOISE, RATE, automation=lanes, tail=0))


def test_an_instrument_streams(probe):
    synth, midi = trimpot.load(probe("Late Notes")), [Note(60, 0.01, 0.5), Note(64, 0.3, 0.5)]
    for counts in ([4800] * 5, []):
        assert_array_equal(np.concatenate(list(synth.stream(counts, RATE, midi=midi)), axis=1), synth(midi=midi))


def test_a_chunk_of_another_width_is_refused():
    with pytest.raises(InputError, match="1 channels, and the first had 2"):
        list(trimpot.load(plugins.clap("Gain")).stream([NOISE, NOISE[0]], RATE))


@pytest.mark.parametrize("first_too", [True, False])
def test_carrying_on_keeps_the_echoes(first_too):
    delay = trimpot.load("ZamDelay", feedback=0.5)
    chunks = chunks_of(NOISE[0], 1)
    pieces = [delay(chunk, RATE, tail=0, carry_on=first_too or i > 0) for i, chunk in enumerate(chunks)]
    assert list(map(len, pieces)) == list(map(len, chunks))
    assert_array_equal(np.concatenate(pieces), delay(NOISE[0], RATE, tail=0))
    assert abs(delay(np.zeros(9600), RATE, carry_on=True)).max() > 0.01
    delay.restart()
    assert abs(delay(np.zeros(9600), RATE, carry_on=True)).max() < 1e-9


@pytest.mark.parametrize("first_too", [True, False])
def test_changes_while_carrying_on_land_on_their_sample_behind_latency(probe, first_too):
    gain = trimpot.load(probe("Gain"))
    chain = trimpot.Chain([trimpot.load(probe("Latency")), gain])
    pieces = [chain(NOISE[:, :1000], RATE, tail=0, carry_on=first_too)]
    gain.set(gain=2)
    pieces.append(chain(NOISE[:, 1000:1100], RATE, carry_on=True))
    pieces.append(chain(NOISE[:, 1100:3000], RATE, carry_on=True, automation={1: {"Gain": [("7smp", 3)]}}))
    lane = Sampled([1, 4], 100, hold=True)
    pieces.append(chain(NOISE[:, 3000:5000], RATE, carry_on=True, automation={1: {"Gain": lane}}, tail=0.1))
    gains = np.repeat([1, 2, 3, 1, 4], np.diff([0, 1000, 1107, 3000, 3480, 5000]))
    assert_close(np.concatenate(pieces, axis=1)[:, :5000], NOISE[:, :5000] * gains)


def test_notes_last_from_one_call_into_the_next(probe):
    synth = trimpot.load(probe("Notes"))
    calls = [[Note(60, 0.05, 0.1, 127), (0.06, [0x90, 64, 127])], [], [(0.01, [0x80, 64, 0])]]
    out = np.concatenate([synth(midi=midi, duration=0.1, carry_on=True)[0] for midi in calls])
    assert_close(out, step(14400, 2400) + step(14400, 2880) - step(14400, 7200) - step(14400, 10080))


def test_carrying_on_at_another_rate_is_refused():
    gain = trimpot.load(plugins.clap("Gain"))
    gain(NOISE, RATE)
    with pytest.raises(InputError, match="rate cannot change"):
        gain(NOISE, 44100, carry_on=True)
    with pytest.raises(InputError, match="block cannot change"):
        gain(NOISE, RATE, block=64, carry_on=True)


@pytest.mark.parametrize("first_too", [True, False])
def test_a_calls_own_values_end_with_it_while_carrying_on(probe, first_too):
    gain, chunk = trimpot.load(probe("Gain"), gain=2), NOISE[:, :500]
    pieces = [gain(chunk, RATE, tail=0, set={"Gain": 3}, carry_on=first_too)]
    for values in [None, None, {"Gain": 4}, {"gain": 0.5}, None, None]:
        pieces.append(gain(chunk, RATE, carry_on=True, **({"set": values} if values else {})))
    assert_close(pieces, [chunk * level for level in (3, 2, 2, 4, 0.5, 2, 2)])


def test_a_calls_own_values_end_with_it_in_a_chain(probe):
    first, second, chunk = trimpot.load(probe("Gain")), trimpot.load(probe("Gain")), NOISE[:, :500]
    chain = trimpot.Chain([first, second])
    assert_close(chain(chunk, RATE, carry_on=True, set={0: {"Gain": 2}, 1: {"Gain": 3}}), chunk * 6)
    assert_close(chain(chunk, RATE, carry_on=True, set={first: {"Gain": 2}}), chunk * 2)
    first.set(gain=0.5)
    assert_close(chain(chunk, RATE, carry_on=True), chunk / 2)


def test_a_calls_own_value_may_have_a_name_that_the_plugin_lacks_afterwards(probe):
    plugin = trimpot.load(probe("Selector"))
    assert_close(plugin(duration=0.1, carry_on=True, set={"Type": "FM", "Amount": "80%"})[:2, -1], [1, 0.8], 1e-4)
    kind, amount = plugin(duration=0.1, carry_on=True)[:2, -1]
    assert kind == 0 and amount <= 0.5
