"""Audio files, widths, latency and tails."""

import io

import numpy as np
import pytest
import soundfile
from support import files
from support.files import assert_close, lanes, noise, silence, step
from support.plugins import clap, vst3


@pytest.mark.parametrize(
    ("name", "subtype"),
    [("a.wav", "PCM_16"), ("a.wav", "PCM_24"), ("a.wav", "PCM_32"), ("a.wav", "FLOAT"), ("a.wav", "DOUBLE")]
    + [("a.flac", "PCM_24"), ("a.aiff", "PCM_16")],
)
def test_the_output_keeps_the_inputs_rate_format_and_samples(trimpot, name, subtype):
    sound = noise()
    sound[:2] = [[-1, 32767 / 32768], [0, 0]]
    trimpot("render", "-p", clap("Gain"), "-i", files.audio(sound, name, 44100, subtype), "--tail", 0, "-o", f"b{name}")
    written = soundfile.info(f"b{name}")
    assert (written.format, written.subtype, written.samplerate) == (soundfile.info(name).format, subtype, 44100)
    assert np.array_equal(soundfile.read(f"b{name}")[0], sound)


@pytest.mark.parametrize(("name", "subtype"), [("in.ogg", "VORBIS"), ("in.mp3", "MPEG_LAYER_III")])
def test_compressed_files_come_in(trimpot, name, subtype):
    tone = np.sin(np.arange(24000) * 0.05)[:, None] * [0.5, 0.25]
    audio = trimpot.render(clap("Gain"), "-i", files.audio(tone, name, subtype=subtype)).audio
    assert_close(audio, soundfile.read(name)[0], 1e-3)


def test_the_sample_format_can_be_chosen(trimpot):
    trimpot.render(clap("Gain"), "-i", silence(), "--sample-format", "int24")
    assert soundfile.info("out.wav").subtype == "PCM_24"


def test_a_dash_is_a_pipe(trimpot):
    sound, piped = noise(100000), io.BytesIO()
    soundfile.write(piped, sound, 48000, "PCM_16", format="WAV")
    arguments = ["render", "-p", vst3("Gain"), "--set", "Gain=2", "-i", "-", "-o", "-", "--tail", 0]
    once = trimpot(*arguments, stdin=piped.getvalue()).out
    assert np.array_equal(soundfile.read(io.BytesIO(trimpot(*arguments, stdin=once).out))[0], sound * 4)


def test_another_rate_resamples_the_input(trimpot):
    tone = np.sin(2 * np.pi * 1000 * np.arange(4410) / 44100)[:, None] * [0.5, 0.5]
    result = trimpot.render(clap("Gain"), "-i", files.audio(tone, rate=44100), "--rate", 96000)
    assert (result.json["rate"], len(result.audio)) == (96000, 9600)
    assert_close(result.audio[1000:-1000, 0], np.sin(2 * np.pi * 1000 * np.arange(1000, 8600) / 96000) / 2, 1e-3)


def test_the_summary_describes_the_output(trimpot, probe):
    summary = trimpot.render(probe("Latency"), "-i", files.audio(noise())).json
    expected = {"output": "out.wav", "frames": 4800, "rate": 48000, "channels": 2, "latency": 300, "warnings": []}
    assert {key: summary[key] for key in expected} == expected
    assert "Latency" in str(summary["plugins"])


@pytest.mark.parametrize("frames", [0, 1])
def test_the_shortest_inputs_render(trimpot, probe, frames):
    sound = noise(frames)
    assert np.array_equal(trimpot.render(probe("Latency"), "-i", files.audio(sound)).audio, sound)


def test_clipping_and_silence_get_a_warning(trimpot):
    loud = files.audio(np.full((100, 2), 0.5), subtype="PCM_16")
    result = trimpot.render(clap("Gain"), "--set", "Gain=4", "-i", loud)
    assert "clip" in result.warnings and "clip" in result.err
    assert_close(result.audio, 1, 1e-4)
    assert "silen" in trimpot.render(clap("Gain"), "--set", "Gain=0", "-i", loud).warnings


def test_mono_input_goes_to_both_sides(trimpot, probe):
    sound = noise(channels=1)
    for plugin in ("Gain", "Mono to Stereo"):
        assert np.array_equal(trimpot.render(probe(plugin), "-i", files.audio(sound)).audio, sound[:, [0, 0]])


def test_stereo_input_is_mixed_for_a_mono_plugin(trimpot, probe):
    sound = noise()
    assert_close(trimpot.render(probe("Mono"), "-i", files.audio(sound)).audio, sound.mean(axis=1, keepdims=True))


@pytest.mark.parametrize("heard", [[0, 0], [0, 1], [0, 1, 2, 3, 4, 5]], ids=["mono", "stereo", "six"])
def test_a_vst3_is_asked_to_widen_but_never_to_narrow(trimpot, heard):
    sound = noise(channels=heard[-1] + 1)
    assert np.array_equal(trimpot.render(vst3("Any Width"), "-i", files.audio(sound)).audio, sound[:, heard])


def test_the_width_is_read_back_after_a_refusal(trimpot):
    sound = noise(channels=1)
    assert np.array_equal(trimpot.render(vst3("Own Width"), "-i", files.audio(sound)).audio, sound[:, [0, 0, 0]])


@pytest.mark.parametrize("delay", [1, 300, 2000])
def test_latency_is_taken_out(trimpot, probe, delay):
    sound = noise()
    options = ["--set", f"Delay={delay}", "--automate", lanes("1001smp,Value,0.5"), "-i", files.audio(sound)]
    result = trimpot.render(probe("Latency"), *options)
    assert result.json["latency"] == delay
    assert_close(result.audio - sound, step(4800, 1001, 0, 0.5)[:, None] * [0, 1])


@pytest.mark.parametrize(
    ("plugin", "seconds"),
    [("Gain", 0), ("Latency", 0), ("Unreported Tail", 0.5), ("Understated Tail", 0.5), ("Overstated Tail", 0.5)]
    + [("Late Echo", 3.25)],
)
def test_the_tail_lasts_until_the_output_is_silent(trimpot, probe, plugin, seconds):
    result = trimpot.render(probe(plugin), "-i", files.audio(noise()), tail="auto")
    assert len(result.audio) == 4800 + seconds * 48000
    assert result.warnings == ""


@pytest.mark.parametrize(
    ("chain", "seconds"), [(["Sleeper"], 0.5), (["Sleeper", "Sleeper"], 1), (["Sleepwalker"], 0.5)]
)
def test_the_wait_ends_once_the_plugins_say_that_they_sleep(trimpot, chain, seconds):
    others = [word for name in chain[1:] for word in ("-p", clap(name))]
    result = trimpot.render(clap(chain[0]), *others, "-i", files.audio(noise()), tail="auto", trace=True)
    assert len(result.audio) == 4800 + seconds * 48000
    assert max(trimpot.trace().of("process").fields("at")) < 20 * 48000  # They report tails of 25 s.


def test_a_sleeper_is_waited_for_while_something_may_wake_it(trimpot):
    sound = files.audio(noise())
    behind = trimpot.render(clap("Late Echo"), "-p", clap("Sleeper"), "-i", sound, tail="auto")
    assert len(behind.audio) == 4800 + 3.75 * 48000
    moved = lanes("0,Value,0,step", "2,Value,0.5,step", "2.25,Value,0,step")
    assert len(trimpot.render(clap("Sleeper"), "--automate", moved, "-i", sound, tail="auto").audio) == 2.25 * 48000


def test_an_endless_tail_stops_at_the_limit(trimpot, probe):
    result = trimpot.render(probe("Endless Tail"), "-i", files.audio(noise(800), rate=8000), tail="auto")
    assert len(result.audio) == 800 + 30 * 8000
    assert "30" in result.warnings and "--tail" in result.warnings


def test_silence_at_the_end_of_the_input_is_kept(trimpot):
    assert len(trimpot.render(clap("Gain"), "-i", silence(150000), tail="auto").audio) == 150000


def test_a_fixed_tail_gives_that_length(trimpot, probe):
    assert len(trimpot.render(probe("Unreported Tail"), "-i", files.audio(noise()), tail=0.25).audio) == 4800 + 12000
    assert len(trimpot.render(probe("Latency"), tail=0.5).audio) == 24000


@pytest.mark.parametrize(("given", "expected"), [(1, 2), (2, 2), (6, 6)])
def test_a_clap_is_given_the_listed_ports_that_suit_its_input(trimpot, given, expected):
    sound = noise(channels=given)
    result = trimpot.render(clap("Listed Widths"), "-i", files.audio(sound))
    assert_close(result.audio, np.broadcast_to(sound, (len(sound), expected)))


def test_channels_selects_among_a_claps_listed_ports(trimpot):
    sound = noise(channels=1)
    assert_close(trimpot.render(clap("Listed Widths"), "--channels", 1, "-i", files.audio(sound)).audio, sound)
