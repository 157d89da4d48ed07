"""The two example plugins sound as they should, in our host and in pedalboard."""

import numpy as np
import pedalboard
import pytest
from support import files, midi
from support.files import RATE, assert_close, lanes, level, noise
from support.plugins import BUILD

FILTER = f"{BUILD}/plugins/TrimpotFilter."
SYNTH = f"{BUILD}/plugins/TrimpotSynth."
TIME = np.arange(RATE) / RATE


def sine(hertz):
    return np.tile(0.25 * np.sin(2 * np.pi * hertz * TIME), (2, 1)).T


def butterworth(hertz, cutoff):
    """The gain of a two-pole low-pass after the bilinear transform, in decibels."""
    return -10 * np.log10(1 + (np.tan(np.pi * hertz / RATE) / np.tan(np.pi * cutoff / RATE)) ** 4)


def gain(out, source):
    return level(out[RATE // 2 :]) - level(source[RATE // 2 :])


def spectrum(samples):
    """Of the last half second, in decibels below its peak. A bin is 2 Hz."""
    magnitudes = np.abs(np.fft.rfft(samples[-RATE // 2 :] * np.kaiser(RATE // 2, 14)))
    return 20 * np.log10(magnitudes / magnitudes.max() + 1e-12)


def settings(**values):
    return [word for name, value in values.items() for word in ("--set", f"{name}={value}")]


def play(trimpot, suffix, events, *options):
    return trimpot.render(SYNTH + suffix, "--midi", midi.file(*events, end=RATE), *options).audio


@pytest.mark.parametrize(("typed", "cutoff"), [("200 Hz", 200), ("8 kHz", 8000)])
def test_the_filters_cutoff_is_as_typed(trimpot, suffix, typed, cutoff):
    assert trimpot.parameters(FILTER + suffix, *settings(Cutoff=typed))["Cutoff"]["text"] == typed
    for hertz in (cutoff, 2 * cutoff):
        out = trimpot.render(FILTER + suffix, *settings(Cutoff=typed), "-i", files.audio(sine(hertz))).audio
        assert gain(out, sine(hertz)) == pytest.approx(butterworth(hertz, cutoff), abs=0.02)


@pytest.mark.parametrize(
    ("values", "hertz", "decibels"),
    [
        ({"Mode": "High-pass"}, 500, butterworth(1000, 500)),
        ({"Mode": "Band-pass"}, 1000, 0),
        ({"Resonance": "50 %"}, 1000, -20 * np.log10((2**0.5 + 0.05) / 2)),
        ({"Bypass": "on"}, 8000, 0),
    ],
    ids=["high-pass", "band-pass", "resonance", "bypass"],
)
def test_the_filters_other_controls(trimpot, values, hertz, decibels):
    out = trimpot.render(FILTER + "clap", *settings(**values), "-i", files.audio(sine(hertz))).audio
    assert gain(out, sine(hertz)) == pytest.approx(decibels, abs=0.02)


def test_drive_adds_harmonics_and_the_notch_takes_its_frequency_out(trimpot):
    source = files.audio(sine(200))
    third = [
        spectrum(trimpot.render(FILTER + "clap", *settings(Drive=drive), "-i", source).audio[:, 0])[300]
        for drive in (0, 24)
    ]
    assert third[0] < -100 < -20 < third[1]
    notched = trimpot.render(FILTER + "clap", *settings(Mode="Notch", Cutoff=200), "-i", source).audio
    assert gain(notched, sine(200)) < -60


def test_the_sidechain_moves_the_cutoff_and_the_meter_shows_the_output(trimpot, suffix):
    side = files.audio(np.full((RATE, 2), 0.5), name="side.wav")
    options = ["-i", files.audio(sine(4000)), "--sidechain", side, "--meters", "meters.csv"]
    out = trimpot.render(FILTER + suffix, *settings(Depth=4), *options).audio
    assert gain(out, sine(4000)) == pytest.approx(-3.01, abs=0.02)
    shown = -60 + 66 * np.loadtxt("meters.csv", delimiter=",", skiprows=1, usecols=4)[-1]
    assert shown == pytest.approx(20 * np.log10(np.abs(out[-960:]).max()), abs=0.1)


def test_both_formats_give_the_same_samples_at_any_block_size(trimpot):
    random = np.random.default_rng(1)
    names = ["Cutoff", "Resonance", "Mode", "Drive", "Depth", "Release", "Bypass"]
    times = np.sort(random.choice(20000, 150, replace=False))
    steps = lanes(*(f"{time}smp,{random.choice(names)},norm:{random.random():.4f},step" for time in times))
    side = files.audio(noise(24000, seed=2), name="side.wav")
    options = ["--automate", steps, "-i", files.audio(noise(24000)), "--sidechain", side, "--no-split"]
    first, *others = (
        trimpot.render(FILTER + suffix, *options, "--block", block).audio
        for suffix in ("vst3", "clap")
        for block in (512, 1, 37, 4096)
    )
    assert level(first - trimpot.render(FILTER + "vst3", "-i", "in.wav").audio) > -30
    for other in others:
        assert_close(other, first, 1e-5)


def test_a_sweep_does_not_depend_on_the_block_size(trimpot, suffix):
    sweep = lanes("0,Cutoff,200 Hz", "0.3,Cutoff,8 kHz", "0.302,Cutoff,100 Hz")
    options = ["--automate", sweep, "-i", files.audio(noise(24000)), "--no-split"]
    first, *others = (trimpot.render(FILTER + suffix, *options, "--block", block).audio for block in (512, 64, 4096))
    for other in others:
        assert_close(other, first, 1e-5)


@pytest.mark.parametrize("wave", ["Saw", "Square", "Triangle"])
def test_the_synth_is_band_limited(trimpot, wave):
    decibels = spectrum(play(trimpot, "clap", [midi.on(0, 93)], *settings(Wave=wave, Cutoff="20 kHz"))[:, 0])
    hertz = 2 * np.arange(len(decibels))
    assert decibels.argmax() * 2 == 1760 and decibels[3 * 880] > -21
    aliases = (np.abs((hertz + 880) % 1760 - 880) > 30) & (hertz < 12000)
    assert decibels[aliases].max() < -65  # A plain saw has them at -26.


def test_mpe_bends_and_swells_one_note_of_the_synth(trimpot, suffix):
    notes = [*midi.rpn(0, 6, 15), midi.on(0, 57, channel=2), midi.on(0, 69, channel=3)]
    moves = [midi.bend(100, 2048, channel=3), midi.pressure(100, 127, channel=3)]
    decibels = spectrum(play(trimpot, suffix, notes + moves, *settings(Wave="Sine", Cutoff="20 kHz"))[:, 0])
    assert decibels.argmax() * 2 == 880 and decibels[220] < -80
    assert decibels[110] == pytest.approx(-6.02, abs=0.1)


def test_modulation_reaches_one_voice_of_the_synth(trimpot):
    octave_up = lanes("0,Tune,12,mod,69", header="time,parameter,value,mode,key")
    notes = [midi.on(0, 57), midi.on(0, 69)]
    decibels = spectrum(play(trimpot, "clap", notes, *settings(Wave="Sine"), "--automate", octave_up)[:, 0])
    assert decibels[110] > -1 and decibels[440] > -1 and decibels[220] < -80


def test_a_program_change_picks_a_patch_and_the_pedal_holds(trimpot, suffix):
    bass = [midi.program(0, 2), midi.on(1000, 69), midi.off(5000, 69)]
    assert not play(trimpot, suffix, bass)[RATE // 2 :].any()
    assert spectrum(play(trimpot, suffix, [*bass, midi.cc(2000, 64, 127)])[:, 0]).argmax() * 2 == 220


def test_the_synths_pages_use_every_type_of_layer(trimpot):
    pages = trimpot("pages", SYNTH + "vst3", "--json").json["pages"]
    types = {layer["type"].lower() for page in pages for cell in page["cells"] for layer in cell["layers"]}
    assert types == {"knob", "pressedknob", "switchknob", "switch", "led", "link", "display", "fader"}


def test_pedalboard_sets_the_filters_cutoff():
    plugin = pedalboard.load_plugin(FILTER + "vst3")
    for cutoff in (200, 8000):
        plugin.parameters["cutoff_hz"].raw_value = np.log(cutoff / 20) / np.log(1000)
        out = plugin(sine(4000).astype(np.float32), RATE)
        assert gain(out, sine(4000)) == pytest.approx(butterworth(4000, cutoff), abs=0.02)


def test_pedalboard_plays_the_synth():
    plugin = pedalboard.load_plugin(SYNTH + "vst3")
    plugin.wave = "Sine"
    plugin.octave = 1
    decibels = spectrum(plugin([(bytes([0x90, 69, 127]), 0.0)], duration=1, sample_rate=RATE)[0])
    assert decibels.argmax() * 2 == 880 and decibels[880] < -80


@pytest.mark.parametrize("suffix", ["vst3", "clap"])
def test_a_bend_has_its_channels_range_until_the_controllers_are_reset(trimpot, suffix):
    events = [*midi.rpn(0, 0, 12), midi.bend(1, 1365), midi.cc(1, 64, 127), midi.on(2, 69)]
    assert files.pitch(play(trimpot, suffix, events)) == pytest.approx(493.9, abs=0.2)
    reset = [*events, midi.cc(100, 121, 0)]
    assert files.pitch(play(trimpot, suffix, reset)) == pytest.approx(440, abs=0.2)
    assert level(play(trimpot, suffix, [*reset, midi.off(200, 69)])[-100:] + 1e-9) < -100


@pytest.mark.parametrize("is_one_block", [False, True], ids=["spread", "at-once"])
def test_pedalboard_sets_the_synths_bend_range_and_resets_its_controllers(is_one_block):
    plugin = pedalboard.load_plugin(SYNTH + "vst3")
    plugin.wave = "Sine"
    assert not [name for name in plugin.parameters if "midi" in name]
    setup = [*midi.rpn(0, 0, 12), midi.cc(0, 38, 0), midi.cc(0, 101, 127), midi.cc(0, 100, 127)]
    events = [(0 if is_one_block else 600 * i, message) for i, (_, message) in enumerate(setup)]
    events += [midi.bend(4000, 1365), midi.cc(4000, 64, 127), midi.on(4000, 69), midi.off(5000, 69)]
    events += [midi.cc(RATE, 121, 0), midi.on(2 * RATE, 69)]
    out = plugin([(message, tick / RATE) for tick, message in events], duration=3, sample_rate=RATE, buffer_size=512).T
    assert files.pitch(out[:RATE]) == pytest.approx(493.9, abs=0.2)
    assert not out[2 * RATE - 1000 : 2 * RATE - 600].any()
    assert files.pitch(out[2 * RATE :]) == pytest.approx(440, abs=0.2)


def test_the_filter_is_mono_where_the_host_asks(trimpot, suffix):
    side = files.audio(noise(channels=1, seed=2), name="side.wav")
    options = [*settings(Depth=2, Drive=12), "-i", files.audio(noise(channels=1)), "--sidechain", side]
    stereo = trimpot.render(FILTER + suffix, *options).audio
    mono = trimpot.render(FILTER + suffix, *options, "--channels", 1).audio
    assert (stereo.shape[1], mono.shape[1]) == (2, 1)
    assert_close(mono[:, 0], stereo[:, 0], 0)


def test_pedalboard_plays_the_filter_in_mono():
    out = pedalboard.load_plugin(FILTER + "vst3")(sine(4000)[:, 0].astype(np.float32), RATE)
    assert out.ndim == 1 and gain(out, sine(4000)[:, 0]) == pytest.approx(butterworth(4000, 1000), abs=0.02)


def test_a_patch_is_a_program_in_both_formats(trimpot, suffix):
    note = [midi.on(0, 69)]
    bass = play(trimpot, suffix, note, "--program", "Bass", *settings(Wave="Sine"))
    by_hand = settings(Wave="Sine", Octave=-1, Cutoff="220 Hz", Sweep=2.5, Sustain="50 %")
    assert files.pitch(bass) == pytest.approx(220, abs=0.2)
    assert_close(bass, play(trimpot, suffix, note, *by_hand), 1e-4)
    assert "Pluck" in trimpot.refuses(
        "render", "-p", SYNTH + suffix, "--program", "Plucks", "--midi", "in.mid", "-o", "x.wav"
    )
