"""The wheel, and pedalboard's with the kit's plugins, in a Python for Windows."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from support import files
from support.plugins import BUILD, ROOT, clap, vst3

VERSION = os.environ.get("WINDOWS_PYTHON", "3.11")


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    (wheel,) = ROOT.glob(f"dist/trimpot-*-cp{VERSION.replace('.', '')}-*-win_amd64.whl")
    target = "--target", folder, "--platform", "win_amd64", "--python-version", VERSION, "--only-binary", ":all:"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-compile", *target, wheel, "pedalboard"], check=True
    )
    return folder


@pytest.fixture
def python(trimpot, packages):
    """Runs a script, and gives what it prints, as JSON."""
    trimpot.program = ["wine", BUILD / f"python-{VERSION}/python.exe"]
    trimpot.env["PYTHONPATH"] = str(packages)
    trimpot.env["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"  # Wine's own lacks functions that NumPy calls.
    return lambda script: json.loads(trimpot(files.text("script.py", f"import json, numpy as np\n{script}")).out)


def test_arrays_files_takes_and_a_crash(python):
    result = python(f"""
import pathlib, trimpot
ones = np.ones((2, 4800), "f4")
gain = trimpot.load({vst3("Gain")!r})
out = gain(ones, 48000, tail=0, automation={{"Gain": [(0, 0.5), ("1001smp", 2, "step")]}})
trimpot.write(pathlib.Path("größe ♪.wav"), out / 4, 48000)
long = gain(np.ones((2, 2_000_000), "f4"), 48000, tail=0)
takes = gain.map([ones, ones / 2], 48000, tail=0)
try:
    trimpot.load({clap("Crash in render")!r})(np.ones((2, 48000), "f4"), 48000)
except trimpot.PluginError as error:
    crash = str(error)
print(json.dumps({{
    "jump": out[0, 1000:1002].tolist(),
    "read": float(trimpot.read("größe ♪.wav")[0][0, -1]),
    "long": float(long.sum(dtype="f8")),
    "takes": [float(take[0, 0]) for take in takes],
    "crash": crash,
}}))
""")
    assert "0xC0000005" in result.pop("crash")
    assert result == {"jump": [0.5, 2], "read": pytest.approx(0.5, abs=1e-4), "long": 4e6, "takes": [1, 0.5]}


def test_a_batch_and_the_command(python):
    files.audio(files.noise())
    status = python(f"""
import contextlib, sys, trimpot, _trimpot_command
trimpot.batch([{{"plugin": {clap("Gain")!r}, "input": "in.wav", "output": "out/one.wav"}}], progress=False)
sys.argv = ["trimpot", "render", "-p", {clap("Gain")!r}, "-i", "out/one.wav", "-o", "two.wav"]
print(_trimpot_command.main())
""")
    assert status == 0 and os.path.getsize("two.wav") > 4800 * 8


def test_pedalboard_plays_the_kits_plugins(python):
    gain, pitch = python(f"""
import pedalboard
place = "Z:{BUILD}/plugins/Trimpot{{0}}.vst3/Contents/x86_64-win/Trimpot{{0}}.vst3"
sine = np.tile(np.sin(np.arange(48000) * 2 * np.pi * 4000 / 48000, dtype="f4") / 4, (2, 1))
effect = pedalboard.load_plugin(place.format("Filter"))
effect.parameters["cutoff_hz"].raw_value = 0.5
gain = effect(sine, 48000)[0, 24000:].std() / sine.std()
note = pedalboard.load_plugin(place.format("Synth"))([(bytes([0x90, 69, 100]), 0)], 1, 48000)
print(json.dumps([float(gain), int(np.abs(np.fft.rfft(note[0])).argmax())]))
""")
    assert -40 < 20 * np.log10(gain) < -20 and pitch == 440
