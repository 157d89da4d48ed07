"""What `cmake --install` installs works away from the checkout."""

import json
import subprocess
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile
from support import files
from support.plugins import BUILD, PROBES, clap


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the library in moved/, and with the user's programs in consumer/."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first place")
    prefix = (folder / "first place").rename(folder / "moved")
    run("cmake", "-S", Path(__file__).parent / "consumer", "-B", folder / "consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", folder / "consumer")
    return folder


def test_streams_maps_midi_and_project_files(trimpot, installed):
    trimpot.env["CLAP_PATH"] = str(BUILD / "plugins")
    files.audio(files.noise(48000))
    events = [(0, [0x91, 60, 100]), (0.125, [0xE1, 0, 80]), (0.25, [0x81, 60, 64])]
    track = mido.MidiTrack(mido.Message.from_bytes(data, time=120 * (time > 0)) for time, data in events)
    mido.MidiFile(tracks=[track]).save("lead.mid")
    clip = {"file": "in.wav", "fade_in": 0.5, "fade_in_shape": "equal_power"}
    lead = {"name": "lead", "midi": "lead.mid", "mpe": True, "chain": [{"plugin": "clap:TrimpotSynth"}]}
    song = {"tracks": [{"name": "voice", "clips": [clip]}, lead], "tail": 0, "output": "its-mix.wav"}
    files.text("song.json", json.dumps(song))
    run(installed / "consumer/takes", PROBES, env=trimpot.env)
    assert not Path("its-mix.wav").exists()
    trimpot("render", "song.json")
    for name in ("made.wav", "opened.wav"):
        assert np.array_equal(soundfile.read(name)[0], soundfile.read("its-mix.wav")[0])


def test_a_program_on_the_installed_library_renders_what_the_installed_command_does(trimpot, installed):
    sound = files.noise(48000)
    files.audio(sound)
    files.lanes("0,0", "1,0.5", header="time,anything", name="curve.csv")
    printed = run(installed / "consumer/consumer", clap("Crash in render"), env=trimpot.env)
    for expected in ("Ratio goes from 1 to 20", "Crash in render crashed", "Ratio is 8\n", "program is PoppySnare"):
        assert expected in printed
    assert "loud.wav peaks at +6.0 dB" in printed
    assert soundfile.info("loud.wav").subtype == "PCM_16"
    library = soundfile.read("out.wav", always_2d=True)[0]

    trimpot.program = [installed / "moved/bin/trimpot"]
    sweep = files.lanes("0,Threshold,0 dB", "0.25,Threshold,-30 dB,smooth")
    command = trimpot.render("ZamComp", "--set", "Ratio=8", "--automate", sweep, "-i", "in.wav", tail="auto").audio
    assert np.array_equal(library, command)
    assert files.level(command[24000:]) < files.level(command[:2000]) - 3

    assert "bad-input midi_track: the master: midiTrack picks from MIDI" in printed
    comp = {"plugin": "ZamComp", "set": {"Ratio": 8}, "automation": str(sweep), "sidechain": "key", "mix": 0.5}
    clip = {"file": "in.wav", "start": "1 beats", "duration": 0.5, "fade_out": 0.1}
    voice = {"name": "voice", "clips": [clip], "chain": [comp], "gain": -3, "automation": {"pan": [[0, -1], [1, 1]]}}
    delay = {"plugin": "ZamDelay", "each_channel": True, "automation": {"Feedback": "curve.csv"}}
    tracks = [
        {"name": "key", "input": "in.wav", "to": False},
        voice | {"sends": [{"to": "room", "gain": -12}]},
        {"name": "room", "chain": [delay], "output": "its-room.wav"},
    ]
    trimpot(
        "render", files.text("song.json", json.dumps({"tracks": tracks, "tempo": 240, "tail": 0})), "-o", "its-mix.wav"
    )
    for name in ("mix.wav", "room.wav"):
        assert soundfile.read(name)[0].any()
        assert np.array_equal(soundfile.read(name)[0], soundfile.read(f"its-{name}")[0])


def test_loudness_ranges_files_and_samples(trimpot, installed):
    trimpot.env["CLAP_PATH"] = str(BUILD / "plugins")
    keys = {"loudness": -20, "true_peak": -1, "from": 0.25, "to": "bar 1.3", "output_rate": 44100}
    files.text("song.json", json.dumps({"plugin": "ZamComp", "input": files.audio(files.noise(48000, 1))} | keys))
    printed = run(installed / "consumer/delivery", env=trimpot.env)
    trimpot("render", "song.json", "-o", "theirs.wav")
    for name in ("array.wav", "file.wav", "opened.wav"):
        assert np.array_equal(soundfile.read(name)[0], soundfile.read("theirs.wav")[0])
    assert b"smpl" in Path("loop.wav").read_bytes() and Path("file.mp3").exists()
    for expected in ("file.wav -20\n", "synth-samples/synth-060-127.wav\n", "Leave out truePeak"):
        assert expected in printed
