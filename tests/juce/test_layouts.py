"""JUCE takes only named arrangements. JuceSurround marks each channel with the speaker that JUCE takes it for."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files
from support.files import assert_close, noise
from support.plugins import juce

SURROUND = juce("JuceSurround")
# JUCE's numbers for speakers.
L, R, C, LFE, LS, RS, SIDE_L, SIDE_R, REAR_L, REAR_R = 1, 2, 3, 4, 5, 6, 10, 11, 20, 21
ACN = [24, 25, 26, 27, *range(30, 42)]
FLOAT_GUID = bytes.fromhex("0300000000001000800000aa00389b71")


def masked(samples, mask, name="in.wav"):
    """A WAV file with this channel mask."""
    channels, data = samples.shape[1], samples.astype("<f4").tobytes()
    form = struct.pack(
        "<HHIIHHHHI", 0xFFFE, channels, files.RATE, files.RATE * 4 * channels, 4 * channels, 32, 22, 32, mask
    )
    body = b"WAVEfmt " + struct.pack("<I", 40) + form + FLOAT_GUID + b"data" + struct.pack("<I", len(data)) + data
    Path(name).write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    return name


def mask_of(name):
    """0 if the file has none."""
    form = Path(name).read_bytes().partition(b"fmt ")[2][4:]
    return struct.unpack_from("<I", form, 20)[0] if form.startswith(b"\xfe\xff") else 0


def marked(sound, speakers):
    return sound[:, np.arange(len(speakers)) % sound.shape[1]] * speakers / 64


@pytest.mark.parametrize(
    ("mask", "speakers"),
    [
        pytest.param(0x33, [L, R, LS, RS], id="quad"),
        pytest.param(0x37, [L, R, C, LS, RS], id="5.0"),
        pytest.param(0x3F, [L, R, C, LFE, LS, RS], id="5.1"),
        pytest.param(0x60F, [L, R, C, LFE, LS, RS], id="5.1 at the sides"),
        pytest.param(0x63F, [L, R, C, LFE, REAR_L, REAR_R, SIDE_L, SIDE_R], id="7.1"),
        pytest.param(0, [L, R, LS, RS], id="four"),
        pytest.param(0, [L, R, C, LFE, REAR_L, REAR_R, SIDE_L, SIDE_R], id="eight"),
        pytest.param(0, ACN[:9], id="second order"),
        pytest.param(0, ACN, id="third order"),
    ],
)
def test_a_named_arrangement_is_found_for_the_input(trimpot, mask, speakers):
    sound = noise(channels=len(speakers))
    result = trimpot.render(SURROUND, "-i", masked(sound, mask))
    assert_close(result.audio, marked(sound, speakers))
    assert result.warnings == ""
    assert mask == 0 or mask_of("out.wav") == mask


@pytest.mark.parametrize(
    ("given", "speakers", "mask"),
    [
        pytest.param(1, ACN, 0, id="encoder"),
        pytest.param(1, ACN[:4], 0, id="first order"),
        pytest.param(16, [L, R, C, LFE, LS, RS], 0x3F, id="decoder"),
        pytest.param(4, [L, R, C, LFE, LS, RS], 0x3F, id="wider than its input"),
        pytest.param(9, [L, R], 0, id="to stereo"),
    ],
)
def test_channels_asks_for_a_width(trimpot, given, speakers, mask):
    sound = noise(channels=given)
    result = trimpot.render(SURROUND, "--channels", len(speakers), "-i", files.audio(sound))
    assert_close(result.audio, marked(sound, speakers))
    assert mask_of("out.wav") == mask


def test_a_width_that_the_plugin_lacks_is_refused(trimpot):
    message = trimpot.refuses(
        "render", "-p", SURROUND, "--channels", 3, "-i", files.silence(channels=6), "-o", "out.wav"
    )
    assert "--channels" in message and "3 channels" in message


def test_speakers_that_the_plugin_lacks_are_warned_of(trimpot):
    assert "0x107" in trimpot.render(SURROUND, "-i", masked(noise(channels=4), 0x107)).warnings


def test_a_reused_instance_keeps_no_earlier_width(trimpot):
    inputs = [files.audio(noise(channels=count), f"{index}.wav") for index, count in enumerate([2, 16, 2])]
    jobs = [{"plugin": SURROUND, "input": name, "output": f"out-{name}", "tail": 0} for name in inputs]
    trimpot("batch", files.text("jobs.jsonl", "\n".join(map(json.dumps, jobs))), "--workers", 1)
    assert [soundfile.info(f"out-{name}").channels for name in inputs] == [6, 16, 6]


def test_a_plugin_that_is_asked_for_mono_gets_the_mean(trimpot):
    sound = noise()
    result = trimpot.render(juce("JuceEffect"), "--channels", 1, "-i", files.audio(sound))
    assert_close(result.audio, sound.mean(axis=1, keepdims=True))


def test_each_channel_refuses_a_plugin_that_cannot_be_mono(trimpot):
    assert "--each-channel is for mono" in trimpot.refuses(
        "render", "-p", SURROUND, "--each-channel", "-i", files.silence(), "-o", "out.wav"
    )


def test_each_channel_keeps_the_inputs_speakers(trimpot):
    sound = noise(channels=6)
    result = trimpot.render(juce("JuceEffect"), "--each-channel", "-i", masked(sound, 0x60F))
    assert_close(result.audio, sound)
    assert mask_of("out.wav") == 0x60F
