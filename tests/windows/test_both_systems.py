"""The same samples on Linux and on Windows, and files that pass from either to the other."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from support import files, midi, projects
from support.files import lanes, noise

CURVES = "0,Value,0", "0.02,Value,1,smooth", "0.05,Value,0.2", "3000smp,Value,0.7,step"


@pytest.fixture(params=["to Windows", "to Linux"])
def writer_and_reader(request, trimpot, linux):
    return (linux, trimpot) if request.param == "to Windows" else (trimpot, linux)


def song(kind):
    chain = [{"plugin": f"{kind}:Latency", "set": {"Delay": 100}}, {"plugin": f"{kind}:Gain", "set": {"Gain": 0.5}}]
    clip = {"file": files.audio(noise(seed=2), "größe.wav"), "start": 0.01, "fade_in": "20 ms"}
    first = {"name": "a", "input": files.audio(noise()), "chain": chain, "pan": 0.3}
    return projects.write(first, {"name": "b", "clips": [clip], "gain": "-3 dB"})


def mix(command, project):
    command("render", project, "--tail", 0, "--sample-format", "float32", "-o", "mix.wav")
    return projects.read("mix.wav")


def test_probes_give_the_same_samples(trimpot, linux, kind):
    notes = midi.file(midi.on(100, 60), midi.bend(700, 3000), midi.on(1500, 67, 90), midi.off(3000, 60))
    for plugin, *options in (
        ("Values", "--automate", lanes(*CURVES, "0,Level,-40 dB", "0.1,Level,0 dB"), "-i", files.silence()),
        ("Gain", "--set", "Gain=0.3", "-i", files.audio(noise(), "noise.flac", subtype="PCM_24")),
        ("Gain", "--rate", 44100, "-i", files.audio(noise(), "noise.wav")),
        ("Notes", "--midi", notes),
    ):
        here, there = (command.render(f"{kind}:{plugin}", *options).audio for command in (trimpot, linux))
        assert here.any() and np.array_equal(here, there), plugin


def test_plugins_have_the_same_ids(trimpot, linux):
    here, there = (command("info", "vst3:Values", "--json").json["id"] for command in (trimpot, linux))
    assert here == there and here.startswith(b"ProbeCmp".hex().upper())


def test_a_preset_opens_on_the_other(writer_and_reader, kind):
    writer, reader = writer_and_reader
    writer("preset", "save", "-p", f"{kind}:Values", "--set", "Level=-20 dB", "-o", "saved")
    assert reader.parameters(f"{kind}:Values", "--preset", "saved")["Level"]["text"] == "-20.000 dB"


@pytest.mark.parametrize("ending", ["json", "dawproject"])
def test_a_project_opens_on_the_other(writer_and_reader, kind, ending):
    writer, reader = writer_and_reader
    Path("far").mkdir()
    writer("convert", song(kind), "-o", "song.dawproject")
    writer("convert", "song.dawproject" if ending == "json" else "song.json", "-o", f"far/song.{ending}")
    expected = mix(writer, f"far/song.{ending}")
    assert expected.any() and np.array_equal(mix(reader, f"far/song.{ending}"), expected)


def test_a_batch_goes_on_where_the_other_left_it(writer_and_reader):
    writer, reader = writer_and_reader
    os.utime(files.audio(noise()), ns=(0, 1_700_000_000_123_456_700))  # Windows keeps times to 100 ns.
    jobs = [json.dumps({"plugin": "Gain", "input": "in.wav", "output": f"out/{n}.wav"}) + "\n" for n in range(2)]
    writer("batch", files.text("jobs.jsonl", jobs[0]))
    assert reader("batch", files.text("jobs.jsonl", "".join(jobs))).text.startswith("1 done, 1 done before")
