"""Steinberg's example instruments play what was written."""

import os
import shutil

import numpy as np
import pytest
from support import midi
from support.files import RATE, level
from support.midi import bend, cc, off, on
from support.plugins import ROOT

PIANO = "/usr/lib/vst3/mda-vst3.vst3#mda Piano"
FM = "/usr/lib/vst3/mda-vst3.vst3#mda DX10"  # Cheap, and stable at a low rate, which the piano is not.
SYNTH = "/usr/lib/vst3/noteexpressionsynth.vst3#Note Expression Synth"
MIDI_FILES = sorted((ROOT / os.environ["TRIMPOT_CORPUS_MIDI"]).glob("*.mid"))
NOT_MIDI = {"test-empty-file.mid", "test-not-a-midi-file.mid"}


def pitch(audio, low, high):
    """The strongest frequency between two others."""
    spectrum = np.abs(np.fft.rfft(audio * np.hanning(len(audio)), 100 * RATE))
    return low + np.argmax(spectrum[100 * low : 100 * high]) / 100


def test_the_pedal_holds_a_pianos_note_until_it_is_lifted(trimpot):
    def levels(*pedal):
        notes = midi.file(*pedal, on(100, 60), off(12000, 60), end=3 * RATE)
        audio = trimpot.render(PIANO, "--midi", notes).audio + 1e-10
        return level(audio[RATE : RATE * 3 // 2]), level(audio[RATE * 5 // 2 :])

    (dry, _), (held, lifted) = levels(), levels(cc(0, 64, 127), cc(RATE * 3 // 2, 64, 0))
    print(f"without the pedal {dry:.1f} dB, with it {held:.1f} dB, once lifted {lifted:.1f} dB")
    assert held > dry + 30 and held > lifted + 30


def test_one_of_two_held_notes_bends(trimpot):
    events = [*midi.rpn(0, 6, 15), on(0, 57, channel=2), on(0, 64, channel=3), bend(RATE, 512, channel=3)]
    audio = trimpot.render(SYNTH, "--midi", midi.file(*events, end=2 * RATE)).audio[:, 0]
    pitches = [[pitch(part[RATE // 4 :], *band) for band in ((150, 300), (300, 420))] for part in np.split(audio, 2)]
    print(f"before the bend {pitches[0]} Hz, after it {pitches[1]} Hz")
    np.testing.assert_allclose(pitches, [[220, 329.63], [220, 392]], atol=0.2)


@pytest.mark.parametrize("path", MIDI_FILES, ids=lambda path: path.stem)
def test_every_midi_file_plays_or_is_refused_by_name(trimpot, path):
    shutil.copy(path, path.name)
    options = ["--midi", path.name, "--rate", 8000]
    if path.name in NOT_MIDI:
        assert path.name in trimpot.refuses("render", "-p", FM, *options, "-o", "out.wav")
        return
    audio = trimpot.render(FM, *options).audio
    os.remove("out.wav")
    print(f"{path.name}: {len(audio) / 8000:.1f} s, {'sounds' if audio.any() else 'silent'}")
    assert np.isfinite(audio).all()
    assert audio.any() or b"You must hear" not in path.read_bytes()
