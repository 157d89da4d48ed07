"""Modulation, voices and note expressions in automation files."""

import numpy as np
import pytest
from support import files, midi
from support.files import assert_close, silence, step
from support.midi import off, on
from support.plugins import clap, vst3


def lanes(*rows):
    return files.lanes(*rows, header="time,parameter,value,mode,note,key,channel,port")


def two_notes():
    return midi.file(on(100, 60, 50), on(200, 64, 50, channel=3), off(4000, 60), off(4000, 64, channel=3))


def test_clap_modulation_leaves_the_value_as_it_is(trimpot):
    automation = lanes("0,Global,0,mod", "4800smp,Global,-40,mod", "1000smp,Per Key,norm:0.25,mod")
    options = ["--set", "Global=50", "--automate", automation, "-i", silence(), "--resolution", 1]
    result = trimpot.render(clap("Voices"), *options, trace=True)
    assert_close(result.audio[:, 0], 0.5 - 0.4 * np.arange(4800) / 4800)
    assert_close(result.audio[:, 2], step(4800, 1000, 0, 0.25))
    assert not result.trace.of("value", playing=1)


def test_vst3_modulation_is_sent_as_value_plus_offset(trimpot):
    automation = lanes("0,Level,-60", "4800smp,Level,20", "1000smp,Level,16,mod", "1000smp,Value,norm:-0.25,mod")
    audio = trimpot.render(vst3("Values"), "--set", "Value=0.5", "--automate", automation, "-i", silence()).audio
    assert_close(audio[:, 0], step(4800, 1000, 0.5, 0.25))
    assert_close(audio[:, 1], np.minimum(np.arange(4800) / 4800 + step(4800, 1000, 0, 0.2), 1), 1e-4)


@pytest.mark.parametrize("mode", ["value", "mod"])
def test_voices_are_addressed_by_note_key_channel_and_port(trimpot, mode):
    addresses = {"Per Note": "1,,,", "Per Key": ",64,,", "Per Channel": ",,3,", "Per Port": ",,,0"}
    automation = lanes(*(f"1000smp,{name},30,{mode},{address}" for name, address in addresses.items()))
    trace = trimpot.render(clap("Voices"), "--automate", automation, "--midi", two_notes(), trace=True).trace
    events = {event.id: event for event in trace.of(mode, at=1000, value=30)}
    assert events[2].note == trace.of("note_on", key=64)[0].id
    assert [(events[id].note, events[id].key, events[id].channel, events[id].port) for id in (3, 4, 5)] == [
        (-1, 64, -1, -1),
        (-1, -1, 2, -1),
        (-1, -1, -1, 0),
    ]


def test_a_voices_modulation_includes_the_global_one(trimpot):
    automation = lanes("1000smp,Per Note,30,mod,0", "2000smp,Per Note,5,mod")
    trace = trimpot.render(clap("Voices"), "--automate", automation, "--midi", two_notes(), trace=True).trace
    note = trace.of("note_on")[0].id
    assert_close(trace.of("mod", note=note).fields("at", "value")[-2:], [(1000, 30), (2000, 35)])
    assert_close(trace.of("mod", note=-1).fields("at", "value")[-1], (2000, 5))


@pytest.mark.parametrize("address", ["1", ",64"], ids=["note", "key"])
def test_a_lane_that_starts_before_its_note_reaches_it_as_it_starts(trimpot, address):
    automation = lanes(f"0,{'Per Note' if address == '1' else 'Per Key'},30,mod,{address}")
    trace = trimpot.render(clap("Voices"), "--automate", automation, "--midi", two_notes(), trace=True).trace
    assert trace.of("note_on", "mod", at=200).calls == ["note_on", "mod"]


@pytest.mark.parametrize(
    ("plugin", "row", "parts"),
    [
        (clap("Voices"), "0,Fixed,1,mod", ["Fixed", "modulat"]),
        (clap("Voices"), "0,Per Key,1,mod,0", ["Per Key", "note", "key"]),
        (clap("Voices"), "0,Per Channel,1,value,,60", ["Per Channel", "key", "channel"]),
        (clap("Voices"), "0,Global,1,value,,,1", ["Global", "channel"]),
        (clap("Voices"), "0,Per Note,1,mod,2", ["note", "2"]),
        (clap("Voices"), "0,Per Channel,1,mod,,,17", ["16"]),
        (vst3("Controllers"), "0,Wheel,1,value,0", ["VST3"]),
        (vst3("Expressions"), "0,expression:Grwol,1,,0", ["Grwol", "Growl"]),
        (clap("Notes"), "0,expression:pan,2,,0", ["pan", "2"]),
    ],
    ids=lambda value: value if isinstance(value, str) and "#" not in value else "",
)
def test_addressing_that_is_not_allowed_is_refused_with_what_is(trimpot, plugin, row, parts):
    message = trimpot.refuses("render", "-p", plugin, "--automate", lanes(row), "--midi", two_notes(), "-o", "out.wav")
    assert all(part in message for part in ["lanes.csv:2", *parts]), message


@pytest.mark.parametrize("plugin", [vst3("Expressions"), clap("Notes")], ids=["vst3", "clap"])
@pytest.mark.parametrize("address", ["1", ",64", ",,3"], ids=["note", "key", "channel"])
def test_an_expression_lane_moves_only_its_notes(trimpot, plugin, address):
    automation = lanes(f"0,expression:tuning,-2,,{address}", f"1000smp,expression:tuning,8,,{address}")
    audio = trimpot.render(plugin, "--automate", automation, "--midi", two_notes(), "--resolution", 1).audio * 128
    assert_close(audio[:, 1], 0)
    assert_close(audio[200:4000, 2], np.interp(np.arange(200, 4000), [0, 1000], [-2, 8]), 1e-4)


@pytest.mark.parametrize(("plugin", "unity"), [(vst3("Expressions"), 0.25), (clap("Notes"), 1)], ids=["vst3", "clap"])
def test_volume_is_in_decibels_on_each_formats_scale(trimpot, plugin, unity):
    automation = lanes("1000smp,expression:volume,-20 dB,,0", "1000smp,expression:pan,0.25,,0")
    trace = trimpot.render(plugin, "--automate", automation, "--midi", two_notes(), trace=True).trace
    assert_close(sorted(trace.of("expression", at=1000).fields("type", "value")), [(0, unity / 10), (1, 0.25)])
