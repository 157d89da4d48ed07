"""The six scenarios of CLAP's params.h with kit and host together, and the same in VST3."""

import numpy as np
from support import files, midi
from support.files import assert_close, lanes, noise, silence, step
from support.plugins import BUILD

BANDS = f"{BUILD}/tests/Bands."
FILTER = f"{BUILD}/plugins/TrimpotFilter."


def test_kit_scenario_a_preset_brings_values_parameters_and_latency(trimpot, suffix):
    preset = "four.vstpreset" if suffix == "vst3" else "four.clap-preset"
    trimpot("preset", "save", "-p", BANDS + suffix, "--set", "Count=4", "--set", "Late=on", "-o", preset)
    trimpot("preset", "save", "-p", BANDS + suffix, "--preset", preset, "--set", "Band 4=0.25", "-o", preset)
    out = trimpot.render(BANDS + suffix, "--preset", preset, "-i", files.audio(noise())).audio
    assert_close(out[:, 0], noise()[:, 0] + 3 * 0.125 + 0.25)
    assert trimpot("info", BANDS + suffix, "--preset", preset, "--json").json["latency"] == 64


def test_kit_scenario_the_hosts_knob(trimpot, suffix):
    assert_close(trimpot.render(BANDS + suffix, "--set", "Band 1=0.5", "-i", silence()).audio, 0.625)


def test_kit_scenario_the_plugins_knob(trimpot, suffix):
    assert trimpot.parameters(BANDS + suffix, "--set", "Raise=on")["Band 1"]["text"] == "0.5"
    assert_close(trimpot.render(BANDS + suffix, "--set", "Raise=on", "-i", silence()).audio, 0.625)


def test_kit_scenario_automation(trimpot, suffix):
    automation = lanes("0,Band 1,0", "4800smp,Band 1,0.5", "1001smp,Band 2,0.25,step")
    out = trimpot.render(BANDS + suffix, "--automate", automation, "-i", silence(), "--resolution", 1).audio
    assert_close(out[:, 0], np.arange(4800) / 9600 + step(4800, 1001, 0.125, 0.25))


def test_kit_scenario_the_plugins_midi_mapping(trimpot, suffix):
    source = files.audio(noise())
    played = trimpot.render(FILTER + suffix, "-i", source, "--midi", midi.file(midi.cc(1001, 74, 127))).audio
    written = trimpot.render(FILTER + suffix, "-i", source, "--automate", lanes("1001smp,Cutoff,20 kHz,step")).audio
    assert_close(played, written)
    assert files.level(played[2000:]) > files.level(played[:1000]) + 10


def test_kit_scenario_parameters_come_and_go(trimpot, suffix):
    assert "Band 3" in trimpot.parameters(BANDS + suffix, "--set", "Count=3")
    automation = lanes("0,Band 1,0.5", "0,Band 2,0.0625", "0.25,Count,1", "0.5,Count,3", "0.75,Band 2,1,step")
    result = trimpot.render(BANDS + suffix, "--automate", automation, "-i", silence(48000))
    assert_close(result.audio[[11000, 23000, 47000], 0], [0.5625, 0.5, 0.75])
    assert "Band 2" in result.warnings
