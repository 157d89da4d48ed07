"""Other programs' presets on JUCE's VST3 wrapper. JuceLegacy's state is four floats, with nothing to tell it by."""

import struct
from pathlib import Path

import numpy as np
import pytest
from support import files, presets
from support.files import assert_close
from support.plugins import juce

VALUES = [0.25, 4 / 31, 1, 1]
CHUNK = struct.pack("<4f", *VALUES)


def played(trimpot, content):
    Path("preset.bin").write_bytes(content)
    return trimpot.render(juce("JuceLegacy"), "--preset", "preset.bin", "-i", files.audio(np.ones((64, 2))))


@pytest.mark.parametrize(
    ("make", "content"), [(presets.fxp, CHUNK), (presets.fxp_of_values, VALUES)], ids=["chunk", "values"]
)
def test_a_vst2_preset_is_heard_and_warned_of_unless_its_code_is_the_plugins(trimpot, make, content):
    own = presets.words_of(trimpot("info", juce("JuceLegacy"), "--json").json["id"])[-1]
    for code in (own, b"Else"):
        result = played(trimpot, make(content, code))
        assert_close(result.audio[0], [0.25, -5 / 32])
        assert ("nothing in it shows that it is for JuceLegacy" in result.warnings) == (code != own)


def test_a_chunk_of_another_layout_is_tried_only_if_the_file_names_the_plugin(trimpot):
    chunk = b"###=" + CHUNK[4:]
    result = played(trimpot, presets.reaper_vst2("JuceLegacy", chunk).encode())
    assert_close(result.audio[0, 0], struct.unpack_from("<f", chunk)[0])
    assert "unlike the state that its VST3 saves" in result.warnings
    Path("preset.bin").write_bytes(presets.fxp(chunk))
    assert "unlike the state" in trimpot.refuses("info", juce("JuceLegacy"), "--preset", "preset.bin")
