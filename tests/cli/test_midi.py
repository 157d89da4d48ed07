"""MIDI files reach instruments, each event on its sample."""

import numpy as np
import pytest
import soundfile
from support import files, midi
from support.files import assert_close, lanes, step
from support.midi import bend, cc, off, on
from support.plugins import clap, vst3

INSTRUMENTS = {
    "vst3": vst3("Notes"),
    "clap": clap("Notes"),
    "clap-midi": clap("MIDI Notes"),
    "clap-both": clap("Both Dialects"),
}


def gate(start, end, velocity=127, frames=4800):
    return (step(frames, start) - step(frames, end)) * velocity / 127


@pytest.mark.parametrize("options", [[], ["--no-split"]], ids=["split", "whole"])
@pytest.mark.parametrize("kind", INSTRUMENTS)
def test_each_note_sounds_once_from_its_sample(trimpot, kind, options):
    notes = midi.file(on(0, 60, 30), on(511, 64, 40, channel=3), off(1025, 60), on(3001, 64, 0, channel=3))
    audio = trimpot.render(INSTRUMENTS[kind], "--midi", notes, *options).audio
    assert_close(audio[:, 0], gate(0, 1025, 30) + gate(511, 3001, 40))
    assert (soundfile.info("out.wav").subtype, soundfile.info("out.wav").samplerate) == ("FLOAT", 48000)


def test_notes_get_ids_that_their_ends_share(trimpot, probe):
    notes = midi.file(on(0, 60), on(10, 60), on(20, 60, channel=2), off(30, 60, channel=2), off(40, 60), off(50, 60))
    trace = trimpot.render(probe("Notes"), "--midi", notes, trace=True).trace
    first, second, third = trace.of("note_on").fields("id")
    assert len({first, second, third} - {-1}) == 3
    assert trace.of("note_off").fields("at", "id") == [(30, third), (40, first), (50, second)]


def test_an_instruments_latency_is_taken_out(trimpot, probe):
    audio = trimpot.render(probe("Late Notes"), "--midi", midi.file(on(5, 60), off(4790, 60))).audio
    assert_close(audio[:, 0], gate(5, 4790))


def test_a_note_that_is_never_released_ends_with_the_file(trimpot, probe):
    result = trimpot.render(probe("Notes"), "--midi", midi.file(on(100, 60)), tail="auto")
    assert_close(result.audio[:, 0], gate(100, 4800))


def test_tempo_and_signature_feed_the_transport_and_beats(trimpot, probe):
    conductor = midi.track([midi.signature(0, 3, 4), midi.tempo(24000, 240), midi.signature(72000, 6, 8)])
    song = midi.raw(midi.header(2) + conductor + midi.track([on(48000, 60), off(72000, 60)], end=96000))
    chain = [probe("Notes"), "-p", probe("Values"), "--automate", lanes("2beats,Value,1"), "-p", probe("Transport")]
    result = trimpot.render(*chain, "--midi", song, trace=True)
    assert_close(result.audio[:, 1] * 1024, step(60000, 24000, 120, 240))
    assert_close(result.audio[:, 2] * 64, np.interp(np.arange(60000), [0, 24000, 60000], [0, 1, 4]), 1e-5)
    assert_close(result.audio[:, 3:] * 64, np.where(step(60000, 48000)[:, None], [3, 6, 8], [0, 3, 4]))
    assert result.trace.of("note_on", "note_off").fields("at") == [36000, 48000]
    assert result.trace.of("value", value=1)[0].at == 36000


NOTE = midi.track([on(1000, 60), off(2000, 60)], end=4800)
WILD = {
    "stray byte": midi.header() + NOTE + b"\x00",
    "missing byte": midi.header() + NOTE[:-1],
    "unknown chunk": midi.header() + midi.chunk(b"Junk", b"12345") + NOTE,
    "running status": midi.header() + midi.track([on(1000, 60), (2000, bytes([60, 0]))], end=4800),
    "smpte": midi.header(division=0xE778) + midi.track([on(62, 60), off(125, 60)], end=300),
}


@pytest.mark.parametrize("kind", WILD)
def test_files_as_found_in_the_wild_play(trimpot, kind):
    trace = trimpot.render(clap("Notes"), "--midi", midi.raw(WILD[kind]), tail=0.1, trace=True).trace
    assert trace.of("note_on", "note_off").fields("at") == [992 if kind == "smpte" else 1000, 2000]


@pytest.mark.parametrize("kind", ["vst3", "clap-midi", "clap-both"])
def test_sysex_arrives_whole(trimpot, kind):
    notes = midi.file((77, bytes.fromhex("f0 05 7e7f0901f7")))
    trace = trimpot.render(INSTRUMENTS[kind], "--midi", notes, trace=True).trace
    assert trace.of("sysex").fields("at", "bytes") == [(77, "xf07e7f0901f7")]


def test_poly_pressure_reaches_its_note(trimpot):
    notes = midi.file(on(0, 60), on(0, 62), midi.poly_pressure(9, 62, 127))
    trace = trimpot.render(vst3("Notes"), "--midi", notes, trace=True).trace
    assert trace.of("pressure").fields("at", "key", "value") == [(9, 62, 1)]
    trace = trimpot.render(clap("Notes"), "--midi", notes, trace=True).trace
    assert trace.of("expression").fields("at", "key", "type", "value") == [(9, 62, 6, 1)]


@pytest.mark.parametrize("options", [[], ["--no-split"]], ids=["split", "whole"])
def test_controllers_become_vst3_parameters_on_their_sample(trimpot, options):
    events = [cc(100, 1, 127), cc(101, 1, 5), cc(101, 1, 64), cc(700, 1, 127, channel=2), bend(900, 8191)]
    audio = trimpot.render(vst3("Controllers"), "--midi", midi.file(*events, midi.pressure(1024, 127)), *options).audio
    assert_close(audio[:, 3], gate(100, 101) + gate(101, 4800, 64))
    assert_close(audio[:, 4], step(4800, 700))
    assert_close(audio[:, 5], step(4800, 900, 0.5, 1))
    assert_close(audio[:, 6], step(4800, 1024))


@pytest.mark.parametrize("kind", ["clap-midi", "clap-both"])
def test_controllers_reach_clap_as_midi(trimpot, kind):
    events = [cc(100, 65, 127), bend(200, 0, channel=2), midi.program(300, 5)]
    trace = trimpot.render(INSTRUMENTS[kind], "--midi", midi.file(*events), trace=True).trace
    assert trace.of("midi").fields("at", "status", "first", "second") == [
        (100, 0xB0, 65, 127),
        (200, 0xE1, 0, 64),
        (300, 0xC0, 5, 0),
    ]


def test_what_a_plugin_cannot_receive_is_counted_in_one_warning(trimpot, probe):
    notes = midi.file(on(0, 60), *(cc(tick, 20, 1) for tick in range(17)), off(100, 60))
    (warning,) = trimpot.render(probe("Notes"), "--midi", notes).json["warnings"]
    assert "Notes" in warning and "17" in warning


def test_midi_that_no_plugin_takes_is_not_dropped_quietly(trimpot, probe):
    result = trimpot("render", "-p", probe("Values"), "--midi", midi.file(on(0, 60)), "-o", "out.wav", status=None)
    assert "MIDI" in result.err


def test_a_program_change_goes_to_the_unit_of_its_channel(trimpot):
    events = [midi.program(100, 1), midi.program(200, 3, channel=10), midi.program(300, 3)]
    result = trimpot.render(vst3("Programs"), "--midi", midi.file(*events))
    assert_close(result.audio[:, 3], step(4800, 100, 0, 1 / 2))
    assert_close(result.audio[:, 4], step(4800, 200, 0, 3 / 4))
    assert "program" in result.warnings


def test_a_program_with_another_latency_keeps_the_output_aligned(trimpot):
    sound = files.noise(channels=1)
    result = trimpot.render(
        vst3("Program Latency"), "-i", files.audio(sound), "--midi", midi.file(midi.program(2000, 1))
    )
    assert_close(result.audio[:, :1], sound)
    assert "(sample 2000)" in result.warnings
