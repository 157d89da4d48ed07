"""The example that sends notes."""

import mido
import pytest
from support import files, midi
from support.files import RATE
from support.plugins import BUILD

ARPEGGIATOR = f"{BUILD}/plugins/TrimpotArpeggiator."
STEP = 6000  # A sixteenth at 120 bpm.
CHORD = [midi.on(0, 64, 80), midi.on(0, 60, 100), midi.on(0, 67, 60)]


def sent(trimpot, suffix, events, *options, end=8 * STEP):
    """Each message that comes out, after its sample."""
    song = midi.file(*events, end=end)
    result = trimpot(
        "render", "-p", ARPEGGIATOR + suffix, *options, "--midi", song, "--midi-output", "out.mid", "--tail", 0
    )
    assert result.err == ""
    seconds = 0
    timed = [(round((seconds := seconds + message.time) * RATE), message) for message in mido.MidiFile("out.mid")]
    return [(sample, message) for sample, message in timed if not message.is_meta]


def starts(messages):
    return [(sample, message.note) for sample, message in messages if message.type == "note_on"]


@pytest.mark.parametrize(
    ("options", "keys"),
    [
        ([], [60, 64, 67, 60, 64, 67, 60, 64]),
        (["--set", "Order=Down"], [67, 64, 60, 67, 64, 60, 67, 64]),
        (["--set", "Order=As played"], [64, 60, 67, 64, 60, 67, 64, 60]),
        (["--set", "Order=Up and down", "--set", "Octaves=2"], [60, 64, 67, 72, 76, 79, 76, 72]),
    ],
    ids=["up", "down", "as-played", "up-and-down"],
)
def test_a_chord_is_played_in_order(trimpot, suffix, options, keys):
    assert starts(sent(trimpot, suffix, CHORD, *options)) == [(STEP * i, key) for i, key in enumerate(keys)]


@pytest.mark.parametrize("block", [37, 4096])
def test_steps_keep_to_the_bar_and_every_note_ends(trimpot, suffix, block):
    # The second bar of 3/8 starts between two beats.
    events = [midi.signature(0, 3, 8), midi.on(100, 60, 90), midi.off(11 * STEP, 60)]
    out = sent(trimpot, suffix, events, "--set", "Rate=1/4", "--set", "Gate=25 %", "--block", block, end=16 * STEP)
    assert [(sample / STEP, message.type) for sample, message in out] == [
        (step + later, kind) for step in (4, 6, 10) for later, kind in enumerate(["note_on", "note_off"])
    ]
    assert out[0][1].velocity == 90


def test_the_pedal_holds_and_the_wheels_pass(trimpot, suffix):
    events = [midi.cc(0, 64, 127), midi.on(0, 60), midi.off(10, 60), midi.cc(2 * STEP + 10, 64, 0)]
    out = sent(trimpot, suffix, [*events, midi.bend(500, -1234), midi.cc(700, 1, 99)])
    assert starts(out) == [(0, 60), (STEP, 60), (2 * STEP, 60)]
    wheels = [(sample, bytes(message.bytes())) for sample, message in out if not message.type.startswith("note")]
    assert wheels == [midi.bend(500, -1234), midi.cc(700, 1, 99)]


def test_it_plays_an_instrument_after_it(trimpot, suffix):
    chain = [
        "--set",
        "Rate=1/4",
        "--set",
        "Gate=100 %",
        "--set",
        "Octaves=2",
        "-p",
        f"{BUILD}/plugins/TrimpotSynth.clap",
    ]
    sound = ["--set", "Wave=Sine", "--set", "Release=1 ms"]
    out = trimpot.render(ARPEGGIATOR + suffix, *chain, *sound, "--midi", midi.file(midi.on(0, 57), end=RATE)).audio
    assert [files.pitch(out[start + 1000 : start + RATE // 2]) for start in (0, RATE // 2)] == pytest.approx(
        [220, 440], abs=0.5
    )
