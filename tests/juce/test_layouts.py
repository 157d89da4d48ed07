"""JUCE takes only named arrangements. JuceSurround marks each channel with the speaker that JUCE takes it for."""

import struct
from pathlib import Path

import numpy as np
import pytest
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
