"""JUCE's VST3 wrapper rebuilds MIDI from parameters, and changes program only in the controller."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import midi
from support.files import assert_close, audio, lanes, step, text
from support.midi import bend, cc, off, on, program
from support.plugins import juce

SYNTH = juce("JuceSynth")
CUTS = [[], ["--no-split"], ["--block", 1], ["--block", 4096]]


def rebuilt(trimpot, events, *options, before=()):
    """The messages that the plugin got, as the file's events are written."""
    log = Path("midi.log").absolute()
    log.unlink(missing_ok=True)
    trimpot.env["TRIMPOT_JUCE_MIDI_LOG"] = str(log)
    trimpot.render(*before, SYNTH, "--midi", midi.file(*events), *options, tail=0.01)
    rows = (line.split("\t") for line in log.read_text().splitlines())
    return [(int(at), bytes.fromhex(digits)) for at, digits in rows]


def performance(seed):
    """Bursts of a few controllers, so that one often comes again on its tick, and then that tick's notes."""
    chance, events, held = random.Random(seed), [], set()
    numbers = [101, 100, 6, 38, 7, 74, 64, *chance.sample(range(120), 4)]
    for tick in sorted(chance.sample(range(0, 4700), 60) + [0, 511, 512]):
        if events and events[-1][0] == tick:
            continue
        for _ in range(chance.randrange(12)):
            channel, value = chance.choice([1, 2, 16]), chance.randrange(128)
            others = [bend(tick, chance.randrange(-8192, 8192), channel), midi.pressure(tick, value, channel)]
            events.append(chance.choice([*others, *(cc(tick, number, value, channel) for number in numbers)]))
        for key in chance.sample(range(60, 64), chance.randrange(3)):
            events.append(midi.poly_pressure(tick, key, chance.randrange(128)))
            events.append(off(tick, key) if key in held else on(tick, key, chance.randrange(1, 128)))
            held ^= {key}
    pedals = [cc(4750, number, 0, channel) for number in (64, 66, 69) for channel in (1, 2, 16)]
    return [*events, *pedals, *(off(4750, key) for key in held)]


@pytest.mark.parametrize("options", CUTS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_the_plugin_rebuilds_exactly_the_files_messages(trimpot, seed, options):
    events = performance(seed)
    assert rebuilt(trimpot, events, *options) == events


def test_no_bend_or_volume_is_invented_in_whole_blocks(trimpot):
    events = [bend(300, 4000), cc(400, 7, 100)]
    assert rebuilt(trimpot, events, "--no-split") == events


def test_the_mpe_setup_arrives_whole(trimpot):
    events = [on(0, 60, channel=2), bend(100, 4096, channel=2)]
    pitch = trimpot.render(SYNTH, "--mpe", "lower:7:12", "--midi", midi.file(*events)).audio[:, 1] * 128
    assert_close(pitch[:4800], step(4800, 100, 60, 66), 1e-2)


@pytest.mark.parametrize("options", CUTS[:2], ids=str)
def test_a_message_whose_meaning_depends_on_following_an_event_waits_a_sample(trimpot, options):
    first = [on(0, 60), off(511, 60)]
    got = rebuilt(trimpot, [*first, cc(511, 64, 127), cc(600, 64, 0)], *options)
    assert got == [*first, cc(512, 64, 127), cc(600, 64, 0)]
    got = rebuilt(trimpot, [(9, bytes.fromhex("f0 05 7e7f0901f7")), cc(9, 7, 100)], *options)
    assert got == [(9, bytes.fromhex("f0 7e7f0901 f7")), cc(10, 7, 100)]


@pytest.mark.parametrize("options", [*CUTS, ["--block", 100]], ids=str)
def test_a_program_change_takes_effect_before_its_note(trimpot, options):
    events = [program(0, 1), on(0, 64), off(100, 64), program(4200, 2), on(4200, 64), off(4300, 64)]
    result = trimpot.render(SYNTH, "--midi", midi.file(*events), *options)
    assert_close(result.audio[:100, 1], 0.5 / 2)
    assert_close(result.audio[4200:4300, 1], 0.5 / 4)
    assert result.json["warnings"] == []


def test_a_lane_changes_program_on_its_sample(trimpot):
    curve = lanes("0,Program,Full", "0.01,Program,Quarter,step", "0.02,Program,Half,step")
    result = trimpot.render(SYNTH, "--automate", curve, "--midi", midi.file(on(0, 64)))
    assert_close(result.audio[:4800, 1] * 2, step(4800, 480, 1, 0.25) + step(4800, 960, 0, 0.25))


def test_a_chosen_program_is_kept(trimpot):
    result = trimpot.render(SYNTH, "--program", "Quarter", "--midi", midi.file(program(0, 0), on(0, 64)))
    assert_close(result.audio[:4800, 1], 0.5 / 4)
    assert "left out" in result.warnings


def test_a_bend_does_not_outlast_its_job_in_a_reused_instance(trimpot):
    Path(midi.file(on(0, 64), bend(100, 8191))).rename("bent.mid")
    jobs = [{"midi": "bent.mid", "output": "bent.wav"}, {"midi": midi.file(on(0, 64)), "output": "plain.wav"}]
    lines = "".join(json.dumps({"plugin": SYNTH, "reuse": True, "tail": 0} | job) + "\n" for job in jobs)
    trimpot("batch", text("jobs.jsonl", lines), "--workers", 1)
    assert_close(soundfile.read("bent.wav")[0][4000, 1], 66 / 128, 1e-4)
    assert_close(soundfile.read("plain.wav")[0][:, 1], 64 / 128)


def test_a_lane_outlasts_a_program_change_that_moves_its_parameter(trimpot):
    options = ["--automate", lanes("0,Gain,0"), "--midi", midi.file(program(0, 1), program(2400, 2))]
    result = trimpot.render(juce("JuceEffect"), "-i", audio(np.full((4800, 2), 0.5)), *options)
    assert_close(result.audio, 0.5, 1e-5)
    assert "Gain is automated" in result.warnings and "--midi-ignore program" in result.warnings


@pytest.mark.parametrize("options", CUTS[:2], ids=str)
def test_a_midi_effect_passes_a_performance_on_whole(trimpot, options):
    def transposed(message):
        return bytes([message[0], message[1] + 12, message[2]]) if message[0] < 0xA0 else message

    events = performance(3)
    sysex = (4790, bytes.fromhex("f0 05 7e7f0901f7"))
    got = rebuilt(trimpot, [*events, sysex], *options, before=[juce("JuceTranspose"), "-p"])
    assert got[:-1] == [(at, transposed(message)) for at, message in events]
    assert got[-1] == (4790, bytes.fromhex("f0 7e7f0901 f7"))
