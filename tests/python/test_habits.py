"""What users bring along from other libraries, and what a program can learn from an error."""

import functools
import pickle
import time

import mido
import numpy as np
import pretty_midi
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.files import RATE, assert_close, step
from trimpot import InputError, Note, RenderWarning, Sampled

NOISE = files.noise(4800).T.astype(np.float32)


class Tensor:
    """As much of PyTorch's as a scalar needs."""

    shape, dtype = (), "torch.float32"

    def __init__(self, number):
        self.number = float(np.float32(number))

    def item(self):
        return self.number

    __float__ = item


@pytest.fixture
def gain():
    return trimpot.load(plugins.clap("Gain"))


@pytest.fixture
def synth():
    return trimpot.load(plugins.clap("Notes"))


def test_sample_rate_is_the_rate(gain):
    assert gain(NOISE, sample_rate=44100, tail=1).shape == (2, 48900)
    assert sum(piece.shape[1] for piece in gain.stream([NOISE], sample_rate=44100, tail=1)) == 48900
    with pytest.raises(InputError, match="Give one of them"):
        gain(NOISE, RATE, sample_rate=44100)


@pytest.mark.parametrize("wrap", [Tensor, np.array, lambda number: np.array([number])])
def test_a_scalar_may_be_an_array_of_one(gain, wrap):
    gain.set(gain=wrap(0.5))
    lane = [(wrap(0), wrap(0.5)), (wrap(0.0625), wrap(2), "step")]
    out = gain(NOISE, wrap(RATE), automation={"Gain": lane}, duration=wrap(0.125), block=wrap(64))
    assert_close(out[:, :4800], NOISE * step(4800, 3000, 0.5, 2))
    assert out.shape == (2, 6000)


def test_the_takes_of_a_batch_are_rendered_apart():
    delay, batch = trimpot.load("ZamDelay", time=10, feedback=0.3), np.stack([NOISE[:1], NOISE[1:] / 1000])
    out = delay(batch, RATE)
    alone = [delay(take, RATE) for take in batch]
    assert out.shape == (2, *alone[0].shape)
    for row, take in zip(out, alone, strict=True):
        assert_array_equal(row[:, : take.shape[1]], take)
        assert not row[:, take.shape[1] :].any()


def test_many_rows_into_a_mono_plugin_are_not_averaged_in_silence():
    mono, rows = trimpot.load(plugins.clap("Mono")), files.noise(4800, 16).T.astype(np.float32)
    with pytest.warns(RenderWarning, match="mean of 16 channels. Give each_channel") as caught:
        mono(rows, RATE)
    assert caught[0].message.field == "each_channel"
    assert_array_equal(mono(rows, RATE, each_channel=True), rows)
    assert_array_equal(trimpot.Chain([mono, mono])(rows, RATE, each_channel=True), rows)
    assert_array_equal(mono(rows[:, None], RATE)[:, 0], rows)


def test_channels_asks_for_a_width():
    mono = trimpot.load(plugins.clap("Mono"))
    assert_close(mono(NOISE, RATE, channels=1, carry_on=True), [NOISE.mean(0)])
    with pytest.raises(InputError, match=r"^channels cannot change"):
        mono(NOISE, RATE, carry_on=True)
    with pytest.raises(InputError, match=r"^channels: Mono cannot put out 5"):
        mono(NOISE, RATE, channels=5)


@pytest.mark.parametrize("carry_on", [False, True])
def test_pace_holds_a_render_back(gain, carry_on):
    start = time.monotonic()
    gain(np.tile(NOISE, 5), RATE, tail=0, pace=1, carry_on=carry_on)
    assert time.monotonic() - start > 0.45


def test_nan_is_a_gap_in_a_lane():
    lane = Sampled([0, np.nan, np.nan, np.nan, 1], 40)
    out = trimpot.load(plugins.vst3("Values"))(duration=0.2, automation={"Value": lane})
    assert_close(out[0, [0, 2400, 4800]], [0, 0.5, 1], 1e-5)


def test_an_attribute_gets_a_hint(gain):
    with pytest.raises(AttributeError, match=r"Write plugin.set\(gain=2\)"):
        gain.gain = 2


def melody():
    """At 60 bpm: two notes that fill the first 0.2 s, and on another track and channel one from 0.3 to 0.4 s."""

    def on(key, ticks, velocity=127, channel=0):
        return mido.Message("note_on", note=key, velocity=velocity, time=ticks, channel=channel)

    off = functools.partial(on, velocity=0)
    lead = [mido.MetaMessage("track_name", name="Lead"), mido.MetaMessage("set_tempo", tempo=1_000_000)]
    lead += [on(60, 0), off(60, 48), on(62, 0), off(62, 48)]
    return mido.MidiFile(
        tracks=[mido.MidiTrack(lead), mido.MidiTrack([on(40, 144, channel=1), off(40, 48, channel=1)])]
    )


def test_a_mido_file_plays_as_the_file_does(synth):
    lead, bass = 1 - step(24000, 9600), step(24000, 14400) - step(24000, 19200)
    assert_close(synth(midi=melody(), duration=0.5)[0], lead + bass)
    assert_close(synth(midi=melody(), duration=0.5, midi_track="Lead")[0], lead)
    assert_close(synth(midi=melody(), duration=0.5, midi_channel=[2])[0], bass)
    with pytest.raises(InputError, match="wobble"):
        synth(midi=melody(), midi_ignore="wobble")
    with pytest.raises(InputError, match="midi_track picks from MIDI"):
        synth(duration=1, midi_track=1)


def test_messages_that_count_from_one_to_the_next_are_refused(synth):
    file = melody()
    for midi in (list(file), [message for message in file if not message.is_meta], file.tracks[1]):
        with pytest.raises(InputError, match=r"mido\.MidiFile"):
            synth(midi=midi)


def test_messages_that_count_from_the_start_still_play(synth):
    times = [("note_on", 60, 0), ("note_off", 60, 0.2), ("note_on", 64, 0.1), ("note_off", 64, 0.3)]
    midi = [mido.Message(kind, note=key, velocity=127, time=seconds) for kind, key, seconds in times]
    assert_array_equal(synth(midi=midi), synth(midi=[Note(60, 0, 0.2, 127), Note(64, 0.1, 0.2, 127)]))


def test_pretty_midi(synth):
    song, piano = pretty_midi.PrettyMIDI(), pretty_midi.Instrument(0)
    piano.notes.append(pretty_midi.Note(127, 60, 0.25, 0.5))
    song.instruments.append(piano)
    for midi in (song, piano, piano.notes):
        out = synth(midi=midi, duration=0.6, midi_ignore="program")
        assert_close(out[0], step(28800, 12000) - step(28800, 24000))


@pytest.mark.parametrize(
    ("keywords", "code", "field"),
    [
        ({"block": 0}, "out-of-range", "block"),
        ({"block": 1.5}, "bad-input", "block"),
        ({"duration": -1}, "out-of-range", "duration"),
        ({"set": {"Gian": 1}}, "unknown-name", ""),
    ],
)
def test_an_error_has_a_code_and_a_field(gain, keywords, code, field):
    with pytest.raises(InputError) as caught:
        gain(NOISE, RATE, **keywords)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.code, error.field, str(error)) == (code, field, str(caught.value))


def test_a_users_own_words_are_never_rewritten(gain):
    with pytest.raises(InputError, match='"--tail"'):
        gain.set("--tail", 1)
