"""MIDI between plugins and tracks, in clips, and out to a file."""

import numpy as np
from support import files, midi
from support.files import assert_close
from support.projects import late, note, read, render


def held(frames, *spans):
    return sum(files.step(frames, start) - files.step(frames, end) for start, end in spans)


def test_midi_reaches_another_track_on_its_sample_whatever_the_latencies(trimpot, probe):
    chain = [late(probe, 900), {"plugin": probe("Note Echo")}]
    keys = {"name": "keys", "midi": [note(1001, 500), note(4000, 800)], "chain": chain, "to": False}
    synth = {"name": "synth", "midi_from": "keys", "chain": [{"plugin": probe("Late Notes")}], "gain": "0.25x"}
    assert_close(render(trimpot, synth, keys).audio[:, 0], held(4800, (1001, 1501), (4000, 4800)) / 2)


def test_a_midi_effect_takes_the_place_of_what_it_got_and_lets_audio_by(trimpot, probe):
    sound = files.noise()
    chain = ["-p", probe("Note Effect"), "--midi", midi.file(midi.on(100, 60), midi.off(900, 60))]
    result = trimpot.render(probe("Transposer"), *chain, "-i", files.audio(sound))
    assert_close(result.audio[:, 0], sound[:, 0])
    assert_close(result.audio[:, 1], held(4800, (100, 900)))


def test_midi_that_leaves_a_chain_is_written_to_a_file(trimpot, probe):
    song = midi.file(midi.on(1001, 60), midi.off(2002, 60), midi.on(3000, 64), midi.off(4800, 64))
    trimpot("render", "-p", probe("Transposer"), "--midi", song, "--midi-output", "out.mid", "--tail", 0)
    written = (trimpot.folder / "out.mid").read_bytes()
    assert bytes([0x90, 72, 127]) in written and bytes([0x90, 60]) not in written
    assert_close(
        trimpot.render(probe("Notes"), "--midi", "out.mid").audio[:, 0], held(4800, (1001, 2002), (3000, 4800))
    )


def test_a_midi_clip_is_cut_and_looped_and_its_notes_are_released(trimpot, probe):
    song = midi.file(midi.on(0, 60), midi.off(300, 60), midi.on(600, 62), midi.off(900, 62), end=1000)
    clip = {"midi": song, "start": "2000smp", "offset": "200smp", "duration": "1500smp", "loop": True}
    mix = render(trimpot, {"name": "a", "clips": [clip], "chain": [{"plugin": probe("Notes")}]}, tail=0.01).audio
    assert_close(mix[:, 0], held(3980, (2400, 2700), (2800, 3100), (3400, 3500)))


def test_a_midi_file_follows_the_projects_tempo_and_is_warned_of_if_it_had_its_own(trimpot, probe):
    track = {"name": "a", "chain": [{"plugin": probe("Notes")}], "midi": "in.mid"}
    midi.file(midi.on(1000, 60), midi.off(2000, 60))
    result = render(trimpot, track, tempo=60)
    assert_close(result.audio[:, 0], held(9600, (2000, 4000)))
    assert result.warnings == ""
    midi.file(midi.tempo(0, 240), midi.on(1000, 60), midi.off(2000, 60))
    assert "not at its own" in render(trimpot, track, tempo=60).warnings
    assert_close(render(trimpot, track).audio[:, 0], held(2400, (500, 1000)))


def test_a_flood_of_midi_between_plugins_loses_nothing(trimpot, probe):
    count = 30_000
    song = midi.file(*[event for n in range(count) for event in (midi.on(4 * n, 60), midi.off(4 * n + 2, 60))])
    tracks = [
        {"name": "keys", "midi": song, "chain": [{"plugin": probe("Transposer")}]},
        {"name": "synth", "midi_from": "keys", "chain": [{"plugin": probe("Notes")}], "output": "synth.wav"},
    ]
    assert render(trimpot, *tracks).warnings == ""
    assert_close(read("synth.wav")[:, 0], np.arange(4 * count - 2) % 4 < 2)


def test_midi_that_nothing_plays_is_warned_of(trimpot, probe):
    tracks = [
        {"name": "bare", "midi": [note(0, 100)]},
        {"name": "arp", "midi": [note(0, 100)], "chain": [{"plugin": probe("Transposer")}]},
    ]
    warnings = render(trimpot, *tracks).warnings
    assert 'track "bare": no plugin plays its MIDI' in warnings
    assert 'track "arp": Transposer is a MIDI effect, and nothing takes its MIDI' in warnings
