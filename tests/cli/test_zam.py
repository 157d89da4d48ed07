"""Debian's zam-plugins: plugins that other people wrote."""

import subprocess
import sys

import numpy as np
import pytest
from support import files
from support.files import lanes, level, noise

NAMES = ["ZaMaximX2", "ZaMultiComp", "ZaMultiCompX2", "ZamAutoSat", "ZamComp", "ZamCompX2", "ZamDelay", "ZamDynamicEQ"]
NAMES += ["ZamEQ2", "ZamGEQ31", "ZamGate", "ZamGateX2", "ZamGrains", "ZamHeadX2", "ZamPhono", "ZamTube", "ZamVerb"]


@pytest.fixture(params=["vst3", "clap"])
def zam(request, trimpot):
    trimpot.ignore_leaks()
    return lambda name: f"/usr/lib/{request.param}/{name}.{request.param}"


@pytest.mark.parametrize("name", NAMES)
def test_each_plugin_loads_lists_its_parameters_and_renders_with_one_moving(trimpot, zam, name):
    info = trimpot("info", zam(name), "--json").json
    movable = [
        p for p in info["parameters"] if {"automatable", "read-only", "hidden"} & {*p["flags"]} == {"automatable"}
    ]
    assert info["name"] == name and bool(movable) == (name != "ZamAutoSat")
    rows = [f"{time},id:{p['id']},norm:{value}" for p in movable[:1] for time, value in ((0, 0.1), (0.2, 0.9))]
    options = ["--automate", lanes(*rows)] if rows else []
    result = trimpot.render(zam(name), *options, "-i", files.audio(noise(12000)))
    # Debian 13's does so in any host. Only the VST3 states its version.
    puts_out_nan = name == "ZamEQ2" and trimpot("info", "vst3:ZamEQ2", "--json").json["version"] == "4.2.0"
    assert len(result.audio) == 12000 and (puts_out_nan or level(result.audio) > -80)
    assert ("finite" in result.warnings) == puts_out_nan


def test_scan_finds_them_all_in_the_standard_folders(trimpot):
    trimpot.ignore_leaks()
    found = {(e["format"].lower(), e["name"]) for e in trimpot("scan", "--json").json if "name" in e}
    assert found >= {(format, name) for format in ("vst3", "clap") for name in NAMES}


def test_a_jump_in_makeup_gain_is_heard_on_its_sample(trimpot, zam):
    automation = lanes("0,Makeup,0 dB", "1001smp,Makeup,20 dB,step")
    sound = noise(channels=1) / 10
    audio = trimpot.render(zam("ZamComp"), "--automate", automation, "-i", files.audio(sound)).audio
    files.assert_close(audio[:, 0], sound[:, 0] * files.step(4800, 1001, 1, 10), 1e-4)


def test_zamcomp_ducks_on_a_sidechain(trimpot, zam):
    key = np.sin(np.arange(48000) * 0.1) * files.step(48000, 24000, 0, 0.9)
    sound = noise(48000, channels=1) / 10
    options = ["--set", "Sidechain=on", "--set", "Threshold=-30 dB", "--set", "Ratio=10"]
    inputs = ["-i", files.audio(sound), "--sidechain", files.audio(key, "key.wav")]
    audio = trimpot.render(zam("ZamComp"), *options, *inputs).audio
    assert level(audio[:24000]) == pytest.approx(level(sound[:24000]), abs=0.1)
    assert level(audio[30000:]) < level(sound[30000:]) - 15


def test_zamaximx2_comes_out_aligned(trimpot, zam):
    sound = noise() / 10
    result = trimpot.render(zam("ZaMaximX2"), "-i", files.audio(sound))
    assert result.json["latency"] > 0
    assert np.corrcoef(result.audio[:, 0], sound[:, 0])[0, 1] > 0.99


def test_our_vstpreset_loads_in_pedalboard(trimpot):
    trimpot.ignore_leaks()
    plugin = "/usr/lib/vst3/ZamCompX2.vst3"
    trimpot("preset", "save", "-p", plugin, "--set", "Makeup=20 dB", "-o", "ours.vstpreset")
    script = f"""
import numpy, pedalboard
plugin = pedalboard.load_plugin({plugin!r})
plugin.load_preset("ours.vstpreset")
print(plugin(numpy.full((2, 4800), 0.01, "float32"), 48000)[0, -1])
"""
    heard = subprocess.run([sys.executable, "-c", script], env=trimpot.env, capture_output=True, text=True, check=True)
    assert float(heard.stdout.split()[-1]) == pytest.approx(0.1, rel=1e-3)
