"""Chains, sidechains, extra outputs, meters and the plot."""

import csv
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from support import files, midi
from support.files import assert_close, lanes, noise, silence, step
from support.plugins import clap, vst3


def test_options_belong_to_the_plugin_before_them(trimpot):
    sound = noise()
    chain = [vst3("Gain"), "--set", "Gain=2", "-p", clap("Mono"), "-p", clap("Gain"), "--set", "Gain=0.25"]
    assert_close(trimpot.render(*chain, "-i", files.audio(sound)).audio - sound.mean(axis=1, keepdims=True) / 2, 0)


@pytest.mark.parametrize("options", [[], ["--no-split"], ["--block", 64]], ids=["split", "whole", "short"])
def test_automation_is_aligned_for_the_latency_before_each_stage(trimpot, probe, options):
    sound = noise()
    chain = [vst3("Latency"), "--automate", lanes("100smp,Value,0.125", name="1.csv")]
    chain += ["-p", clap("Latency"), "--set", "Delay=1234", "--automate", lanes("1001smp,Value,0.25", name="2.csv")]
    chain += ["-p", probe("Gain"), "--automate", lanes("2002smp,Gain,2", name="3.csv")]
    result = trimpot.render(*chain, "-i", files.audio(sound), *options)
    sound[:, 1] += step(4800, 100, 0, 0.125) + step(4800, 1001, 0, 0.25)
    assert_close(result.audio, sound * step(4800, 2002, 1, 2)[:, None])
    assert result.json["latency"] == 1534


def test_the_grid_is_counted_from_time_zero_behind_latency(trimpot, probe):
    last = [probe("Last Value"), "--automate", lanes("0,Value,0", "0.1,Value,1"), "-i", silence()]
    assert np.array_equal(trimpot.render(clap("Latency"), "-p", *last).audio, trimpot.render(*last).audio)


def test_the_transport_is_aligned_behind_latency(trimpot, probe):
    audio = trimpot.render(clap("Latency"), "-p", probe("Transport"), "-i", silence()).audio
    assert_close(audio[:, 0] * 2**20, np.arange(4800))


def test_notes_reach_every_stage_that_takes_them_on_time(trimpot, probe):
    notes = midi.file(midi.on(0, 60), midi.off(1001, 60))
    audio = trimpot.render(
        probe("Late Notes"), "-p", vst3("Latency"), "-p", probe("Note Effect"), "--midi", notes
    ).audio
    assert_close(audio, step(4800, 1001, 1, 0)[:, None] * [1, 1])


def test_the_sidechain_is_aligned_behind_latency(trimpot, probe):
    sound, key = noise(), noise(3000, channels=1, seed=2)
    options = ["-i", files.audio(sound), "--sidechain", files.audio(key, "key.wav")]
    audio = trimpot.render(clap("Latency"), "-p", probe("Sidechain"), *options).audio
    assert np.array_equal(audio, np.column_stack([sound[:, 0], np.pad(key[:, 0], (0, 1800))]))


def test_an_unfed_sidechain_is_silent(trimpot, probe):
    sound = noise()
    assert np.array_equal(trimpot.render(probe("Sidechain"), "-i", files.audio(sound)).audio, sound * [1, 0])


def test_a_sidechain_that_nothing_takes_is_not_dropped_quietly(trimpot):
    options = ["-i", files.audio(noise()), "--sidechain", silence(name="key.wav"), "-o", "out.wav"]
    assert "sidechain" in trimpot("render", "-p", clap("Gain"), *options, status=None).err


def test_extra_outputs_go_to_files_of_their_own_aligned(trimpot, probe):
    sound = noise()
    chain = [vst3("Latency"), "-p", probe("Extra Outputs"), "--bus", "half=half.wav", "--bus", "2=swapped.wav"]
    result = trimpot.render(*chain, "-p", clap("Latency"), "-i", files.audio(sound), tail="auto")
    assert np.array_equal(result.audio, sound)
    assert np.array_equal(soundfile.read("half.wav")[0], sound[:, 0] / 2)
    assert np.array_equal(soundfile.read("swapped.wav")[0], sound[:, ::-1])


def test_an_unknown_bus_gets_the_names_of_the_others(trimpot, probe):
    options = ["--bus", "Third=third.wav", "-i", silence(), "-o", "out.wav"]
    message = trimpot.refuses("render", "-p", probe("Extra Outputs"), *options)
    assert "Third" in message and "Half" in message and "Swapped" in message


def test_a_vst3_sidechain_is_on_only_if_it_is_fed(trimpot):
    for options, is_on in (([], 0), (["--sidechain", "in.wav"], 1)):
        trace = trimpot.render(vst3("Sidechain"), "-i", files.silence(), *options, trace=True).trace
        assert trace.of("bus", audio=1, input=1, index=1)[-1].on == is_on


def levels():
    return files.audio((step(4800, 1200, 0, 0.5) - step(4800, 2400, 0, 0.25))[:, None] * [1, 1])


def test_meters_go_to_a_file_with_their_times(trimpot, probe):
    trimpot.render(clap("Latency"), "-p", probe("Meter"), "-i", levels(), "--meters", "meters.csv")
    with open("meters.csv") as file:
        rows = [row for row in csv.DictReader(file) if float(row["normalized"]) > 0]
    assert list(rows[0]) == ["time", "plugin", "parameter", "value", "normalized"]
    assert [(float(r["time"]), r["plugin"], r["parameter"], r["value"], float(r["normalized"])) for r in rows] == [
        (0.025, "Meter", "Peak", "50.000 %", 0.5),
        (0.05, "Meter", "Peak", "25.000 %", 0.25),
    ]


def test_meters_of_one_name_are_told_apart_and_hidden_ones_are_not_drawn(trimpot, probe):
    trimpot.render(probe("Twin Meters"), "-i", levels(), "--meters", "meters.csv", "--plot", "plot.svg")
    with open("meters.csv") as file:
        assert {row["parameter"] for row in csv.DictReader(file)} == {"id:1", "id:2", "Inner"}
    words = " ".join(ElementTree.parse("plot.svg").getroot().itertext())
    assert "Peak" in words and "Inner" not in words


def test_no_meter_reading_is_lost_when_they_are_dense(trimpot, probe):
    rising = np.linspace(0.1, 0.9, 20000)[:, None] * [1, 1]
    trimpot.render(probe("Meter"), "-i", files.audio(rising), "--meters", "meters.csv", "--block", 32)
    assert_close(np.loadtxt("meters.csv", delimiter=",", skiprows=1, usecols=4)[-20000:], rising[:, 0], 1e-5)


def test_meters_reach_the_vst3_controller(trimpot):
    trace = trimpot.render(vst3("Meter"), "-i", files.audio(np.full((1024, 2), 0.25)), trace=True).trace
    assert trace.of("setParamNormalized", id=1)[-1].value == 25


def test_the_plot_shows_lanes_and_meters_in_the_plugins_words(trimpot):
    chain = [vst3("Meter"), "-p", clap("Values"), "--automate", lanes("0,Level,-20 dB", "0.1,Level,0 dB")]
    chain += ["-p", vst3("Groups"), "--automate", lanes("0,id:4,0", "0.1,id:4,1", name="odd.csv")]
    trimpot.render(*chain, "-i", levels(), "--plot", "plot.svg")
    words = " ".join(ElementTree.parse("plot.svg").getroot().itertext())
    for expected in ("Level", " dB", "Peak", 'Tiefe <&> "ö", =x'):
        assert expected in words
    assert "input" in words.lower() and "output" in words.lower()
