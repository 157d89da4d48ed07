"""MIDI files as people have them: loose ends, several parts, and messages that share a tick."""

import numpy as np
import pytest
from support import midi
from support.files import assert_close, step
from support.midi import bend, cc, off, on
from support.plugins import BUILD, clap, vst3

SYNTHS = [BUILD / f"plugins/TrimpotSynth.{kind}" for kind in ("vst3", "clap")]


@pytest.mark.parametrize("synth", SYNTHS, ids=["vst3", "clap"])
def test_a_pedal_left_down_lifts_where_the_file_ends(trimpot, synth):
    audio = trimpot.render(synth, "--midi", midi.file(cc(0, 64, 127), on(0, 69), off(480, 69)), tail="auto").audio
    assert np.abs(audio[4000:4800]).max() > 0.01
    assert len(audio) < 48000


def test_a_key_struck_twice_ends_with_its_one_note_off(trimpot, probe):
    result = trimpot.render(probe("Notes"), "--midi", midi.file(on(0, 60), on(100, 60), off(200, 60)))
    assert_close(result.audio[:, 0], step(4800, 100, 1, 2) - step(4800, 200, 0, 2))
    assert "1 note is struck again" in result.warnings


def test_ports_that_share_a_channel_are_warned_of(trimpot):
    first, second = [midi.port(0), on(0, 60), off(99, 60)], [midi.port(1), on(0, 64), off(99, 64)]
    assert "--midi-track" in trimpot.render(clap("Notes"), "--midi", midi.song(first, second)).warnings
    apart = [midi.port(1), on(0, 64, channel=2), off(99, 64, channel=2)]
    assert "ports" not in trimpot.render(clap("Notes"), "--midi", midi.song(first, apart)).warnings


@pytest.mark.parametrize(
    "events",
    [
        [cc(0, 64, 127), on(0, 69), off(480, 69), cc(2400, 64, 0), cc(2400, 64, 127)],
        [on(0, 69), off(2400, 69), cc(2400, 64, 127)],
    ],
    ids=["retaken", "after-the-note-off"],
)
@pytest.mark.parametrize("options", [[], ["--no-split"]], ids=["split", "whole"])
def test_a_pedal_that_goes_down_on_the_tick_of_a_release_does_not_catch_it(trimpot, events, options):
    notes = midi.file(*events, end=24000)
    audio = trimpot.render(SYNTHS[0], "--set", "Release=10", "--midi", notes, *options).audio
    assert np.abs(audio[2000:2400]).max() > 0.01
    assert np.abs(audio[12000:]).max() < 1e-4


def pitch(samples):
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 480000))
    return spectrum.argmax() / 10


@pytest.mark.parametrize("synth", SYNTHS, ids=["vst3", "clap"])
@pytest.mark.parametrize("holder", ["pedal", "release"])
def test_the_master_bend_reaches_a_note_that_has_been_let_go(trimpot, synth, holder):
    pedal, options = ([cc(0, 64, 127)], []) if holder == "pedal" else ([], ["--set", "Release=8000"])
    # The member's own bend after the note-off is for the channel's next note.
    events = [*pedal, on(0, 69, channel=2), off(4800, 69, channel=2), bend(7200, 4096, channel=2), bend(9600, 8191)]
    audio = trimpot.render(synth, *options, "--mpe", "--midi", midi.file(*events, end=19200)).audio[:, 0]
    assert pitch(audio[4800:9600]) == pytest.approx(440, abs=1)
    assert pitch(audio[10000:]) == pytest.approx(493.9, abs=1)


def test_a_note_under_the_pedal_is_remembered_for_as_long_as_that_is_down(trimpot):
    late = 12 * 48000
    events = [
        cc(0, 64, 127),
        on(0, 60, channel=2),
        off(9, 60, channel=2),
        on(late, 64, channel=3),
        bend(late + 9, 8191),
    ]
    trace = trimpot.render(
        vst3("Expressions"), "--rate", 8000, "--mpe", "--midi", midi.file(*events, end=late + 99), trace=True
    ).trace
    assert trace.of("expression").fields("id") == trace.of("note_on").fields("id")
