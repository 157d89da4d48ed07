"""A call: its audio, lanes, MIDI, sidechain and chain."""

import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.files import RATE, assert_close, step
from trimpot import InputError, Note, Sampled

NOISE = files.noise(9600).T.astype(np.float32)


@pytest.mark.parametrize("kind", ["vst3", "clap"])
def test_it_gives_the_commands_samples(command, kind):
    comp = trimpot.load(f"{kind}:ZamComp", ratio=8)
    out = comp(NOISE[0], RATE, automation={"threshold": [(0, "0 dB"), (0.1, -40, "smooth")]}, tail=0)
    lanes = files.lanes("0,Threshold,0 dB", "0.1,Threshold,-40,smooth")
    words = "--set", "Ratio=8", "--automate", lanes, "-i", files.audio(NOISE[0])
    assert out.dtype == np.float32
    assert_array_equal(out, command.render(f"{kind}:ZamComp", *words).audio[:, 0])
    assert files.level(out[-2000:]) < files.level(NOISE[0, -2000:]) - 6


@pytest.mark.parametrize(
    "convert",
    [
        lambda audio: audio.astype(np.float64),
        lambda audio: audio.astype(">f4"),
        np.asfortranarray,
        lambda audio: np.repeat(audio, 2, axis=1)[:, ::2],
        lambda audio: np.frombuffer(audio.tobytes(), np.float32).reshape(2, -1),
        lambda audio: (audio * 2**15).astype(np.int16),
        lambda audio: (audio * 2**15 + 2**15).astype(np.uint16),
        lambda audio: (audio * 2**31).astype(np.int32),
        np.ndarray.tolist,
    ],
)
def test_types_and_strides_are_converted(convert):
    assert_array_equal(trimpot.load(plugins.clap("Gain"))(convert(NOISE), RATE), NOISE)


def test_mono_stays_flat_unless_the_plugin_widens_it():
    assert trimpot.load(plugins.clap("Mono"))(NOISE[0], RATE).shape == (9600,)
    assert trimpot.load(plugins.clap("Mono"))(NOISE[:1], RATE).shape == (1, 9600)
    assert trimpot.load(plugins.clap("Mono to Stereo"))(NOISE[0], RATE).shape == (2, 9600)
    assert trimpot.load(plugins.clap("Gain"))(NOISE[:, :0], RATE).shape == (2, 0)


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        ((NOISE.T, RATE), {}, r"\(9600, 2\), which is \(samples, channels\). Transpose"),
        ((NOISE[None, None], RATE), {}, r"shape \(1, 1, 2, 9600\)"),
        (("in.wav", RATE), {}, "trimpot.read"),
        ((NOISE * 1j, RATE), {}, "complex"),
        (([0, 20000], RATE), {}, "int64"),
        (([[0, 0], [0, np.nan]], RATE), {}, "nan at sample 1 of channel 1"),
        ((NOISE,), {}, "rate is missing"),
        ((NOISE, 44.1), {}, "whole number"),
        ((NOISE, 44), {}, "^rate goes from 1000"),
        ((), {}, "Give audio, midi= or duration="),
        ((NOISE, RATE), {"tail": "long"}, "neither auto"),
        ((NOISE, RATE), {"set": {"Gian": 1}}, 'Did you mean "Gain"'),
        ((NOISE, RATE), {"automation": {"Gain": np.ones(9)}}, r"Sampled\(values, rate\)"),
        ((NOISE, RATE), {"automation": {"Gain": 2}}, "goes in set="),
        ((NOISE, RATE), {"automation": {"Gain": [(0, 1), (1, 2, "wavy")]}}, 'point 1: "wavy" is not a curve'),
        ((NOISE, RATE), {"automation": {"Gain": [(-1, 1)]}}, "Gain, point 0"),
        ((NOISE, RATE), {"automation": {"Gain": Sampled([1, 2, 9], 10)}}, "index 2: Gain goes from"),
        ((NOISE, RATE), {"automation": {"Gain": Sampled([1, np.inf], 10)}}, "index 1: "),
        ((NOISE, RATE), {"automation": {"Gain": Sampled([1], 0)}}, "rate of 0"),
        ((NOISE, RATE), {"automation": {"Gain": Sampled([1], 9), "gain": [(0, 1)]}}, "another lane too"),
        ((NOISE, RATE), {"midi": [Note(128, 0, 1)]}, "key goes from 0 to 127"),
        ((NOISE, RATE), {"midi": [(0, [0x90, 60])]}, "not a MIDI message"),
        ((NOISE, RATE), {"midi": [60]}, "neither"),
        ((NOISE, RATE), {"sidechain": NOISE}, "^sidechain: Gain does not have"),
    ],
)
def test_bad_arguments_are_explained(arguments, keywords, message):
    gain = trimpot.load(plugins.vst3("Gain"))
    with pytest.raises(InputError, match=message):
        gain(*arguments, **keywords)
    assert_array_equal(gain(NOISE, RATE), NOISE)


def test_long_audio_crosses_whole():
    gain, audio = trimpot.load(plugins.clap("Gain")), files.noise(2**19 + 1).T.astype(np.float32)
    assert_array_equal(gain(audio, RATE, tail=0), audio)
    for channel in (1, 0):
        audio[channel, 7] = np.nan
        with pytest.raises(InputError, match=f"sample 7 of channel {channel}"):
            gain(audio, RATE)
        audio[channel, 7] = 0


def test_an_unknown_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="carry_on"):
        trimpot.load(plugins.clap("Gain"))(NOISE, RATE, reset=False)


def test_every_form_of_lane_jumps_on_its_sample(probe):
    values = trimpot.load(probe("Last Value"))
    points = [(0, 0), (1001 / RATE, 1, "step")]
    file = files.lanes("0,Value,0", "1001smp,Value,1,step")
    column = files.lanes("0,0", "1001smp,0", "1001smp,1", header="time,envelope", name="column.csv")
    forms = [points, [(0, 0), ("1001smp", 1, "step")], {"points": points}, file, column]
    forms += [Sampled([0, 1], RATE / 1001, hold=True), Sampled(step(2000, 1001), RATE)]
    for automation in [*({"Value": form} for form in forms), file, [file]]:
        assert_array_equal(values(duration=0.1, automation=automation)[0], step(4800, 1001))


def test_a_jump_within_a_moving_array_lands_on_its_sample(probe):
    saw = np.arange(4800) % 1001 / 1001
    heard = trimpot.load(probe("Last Value"))(duration=0.1, automation={"Value": Sampled(saw, RATE)})[0]
    assert (np.flatnonzero(np.diff(heard) < 0) + 1).tolist() == [1001, 2002, 3003, 4004]


@pytest.mark.parametrize("seed", range(3))
def test_an_array_is_read_as_the_plugin_displays(probe, seed):
    travel = np.random.default_rng(seed).uniform(0, 1, 300)
    lanes = {
        "Value": Sampled(travel, RATE / 32, normalized=True),
        "Level": Sampled(travel * 80 - 60, RATE / 32),
        "Mode": Sampled(travel, RATE / 32, normalized=True),
        "Cutoff": Sampled(20 * 1000**travel, RATE / 32),
    }
    out = trimpot.load(probe("Values"))(duration=0.2, automation=lanes)[:, ::32]
    assert_close(out, [travel, travel, np.round(travel * 2) / 2, travel], 1e-5)


def test_nan_is_a_gap_in_an_array():
    values = trimpot.load(plugins.vst3("Values"), level=-60)
    for name, first, last in [("Level", -20, 20), ("Level (norm)", 0.5, 1)]:
        out = values(duration=0.1, automation={name: Sampled([np.nan, first, np.nan, last, np.nan], 50)})
        assert_close(out[1, [0, 959, 960, 1920, 2880, 4799]], [0, 0, 0.5, 0.75, 1, 1], 1e-5)
    with pytest.warns(match="holds no number"):
        assert_close(values(duration=0.1, automation={"Level": Sampled([np.nan], 50)})[1], 0)


def test_a_file_under_a_name_needs_no_header():
    np.savetxt("curve.txt", [[0, -60], [0.05, 20]])
    out = trimpot.load(plugins.vst3("Values"))(duration=0.1, automation={"Level": "curve.txt"})
    assert_close(out[1, [0, 1200, 2400]], [0, 0.5, 1], 1e-5)


def test_an_array_can_modulate():
    values = trimpot.load(plugins.vst3("Values"), level=-20)
    out = values(duration=0.2, automation={"Level": {"mode": "mod", "points": Sampled([0, 20], 10)}})
    assert_close(out[1, [0, 2400, 4800]], [0.5, 0.625, 0.75], 1e-5)


def test_midi_from_notes_and_from_bytes(probe):
    synth = trimpot.load(probe("Notes"))
    expected = step(9600, 480) - step(9600, 4800)
    on, off = bytes([0x90, 60, 127]), [0x80, 60, 0]
    for midi in ([Note(60, 0.01, 0.09, velocity=127)], [(0.1, off), (0.01, on)], [(on, 0.01), (off, 0.1)]):
        assert_close(synth(midi=midi, duration=0.2)[0], expected)
    assert synth(midi=[Note(60, 0, 1)], duration=0.1).shape[1] == 4800


def test_a_note_ends_before_its_successor_starts(probe):
    out = trimpot.load(probe("Notes"))(midi=[Note(60, 0.3, 0.1, 127), Note(60, 0.1, 0.2, 127)], tail=0)
    assert_close(out[0], step(19200, 4800))


def test_a_sidechain(probe):
    out = trimpot.load(probe("Sidechain"))(NOISE[0], RATE, sidechain=NOISE[1])
    assert_array_equal(out, NOISE)


def test_a_chain_takes_out_latency_and_follows_its_plugins(probe):
    late, gain = trimpot.load(probe("Latency")), trimpot.load(probe("Gain"))
    chain = trimpot.Chain([late, gain])
    gain.set(gain=2)
    assert_close(chain(NOISE, RATE, tail=0), 2 * NOISE)
    for key in (gain, 1, -1):
        out = chain(NOISE, RATE, automation={key: {"Gain": [("777smp", 1)]}}, tail=0)
        assert_close(out, NOISE * step(9600, 777, 2, 1))
    with pytest.raises(InputError, match="by place from 0 to 1"):
        chain(NOISE, RATE, set={"Gain": 1})


def test_the_tail(probe):
    ringing = trimpot.load(probe("Unreported Tail"))
    assert [ringing(NOISE, RATE, **tail).shape[1] for tail in ({}, {"tail": 0}, {"tail": 0.1})] == [33600, 9600, 14400]


def test_warnings_point_at_the_caller():
    with pytest.warns(trimpot.RenderWarning, match="silent") as caught:
        trimpot.load(plugins.clap("Gain"), gain=0)(NOISE, RATE)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_plot(tmp_path):
    gain, lanes = trimpot.load(plugins.clap("Gain")), {"Gain": [(0, 0), (0.1, 1)]}
    plot = gain.plot(NOISE, RATE, automation=lanes)
    assert {"Input", "Output", "Gain"} <= {
        text.strip() for text in ElementTree.fromstring(plot._repr_svg_()).itertext()
    }
    gain(NOISE, RATE, automation=lanes, plot=tmp_path / "call.svg")
    plot.save("saved.svg")
    assert (tmp_path / "call.svg").read_bytes() == (tmp_path / "saved.svg").read_bytes()


def test_audio_files(tmp_path):
    trimpot.write(tmp_path / "звук.flac", NOISE, 44100)
    audio, rate = trimpot.read("звук.flac")
    assert rate == 44100
    assert_array_equal(audio, NOISE)
