"""Debian's zam-plugins: plugins that other people wrote."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files, presets
from support.files import assert_close, lanes, level, noise
from support.plugins import BUILD, IS_WINDOWS

NAMES = ["ZaMaximX2", "ZaMultiComp", "ZaMultiCompX2", "ZamAutoSat", "ZamComp", "ZamCompX2", "ZamDelay", "ZamDynamicEQ"]
NAMES += ["ZamEQ2", "ZamGEQ31", "ZamGate", "ZamGateX2", "ZamGrains", "ZamHeadX2", "ZamPhono", "ZamTube", "ZamVerb"]


@pytest.fixture(params=["vst3", "clap"])
def zam(request, trimpot):
    trimpot.ignore_leaks()
    folder = BUILD / "zam" if IS_WINDOWS else f"/usr/lib/{request.param}"
    return lambda name: f"{folder}/{name}.{request.param}"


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


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("ZamDelay", "Time=1/4"),
        ("ZamDelay", "Time=2 s 30 ms"),
        ("ZamDelay", "Time=500 Hz"),
        ("ZamDelay", "Time=0x10"),
        ("ZamDelay", "Time=1,250"),
        ("ZamDelay", "Dry/Wet=0 dB"),
        ("ZamDelay", "Invert=1 please"),
        ("ZamComp", "Makeup=6,Ratio=8"),
        ("ZamComp", "Makeup=6 dB Ratio=8"),
        ("ZamComp", "Makeup=6..12"),
        ("ZamComp", "Makeup=3+3"),
        ("ZamComp", "Makeup=2x"),
        ("ZamComp", "Makeup=20%"),
        ("ZamComp", "Ratio=4:3"),
        ("ZamComp", "Attack=10 dB"),
        ("ZamComp", "Attack=1O"),
    ],
)
def test_text_that_the_plugins_parser_would_drop_is_refused(trimpot, zam, name, setting):
    assert setting in trimpot.refuses("info", zam(name), "--set", setting)


def test_units_count_though_the_plugin_displays_none(trimpot, zam):
    settings = ["--set=Dry/Wet=1%", "--set=LPF=2 kHz", "--set=Output Gain=-6dB"]
    parameters = trimpot.parameters(zam("ZamDelay"), *settings)
    held = [float(parameters[name]["text"].split()[0]) for name in ("Dry/Wet", "LPF", "Output Gain")]
    assert held == pytest.approx([0.01, 2000, -6], rel=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        "time,Makeup (norm)\n0,0.5",
        "time,makeup_norm\n0,0.5",
        "time,Makeup [0-1]\n0,0.5",
        "time,Makeup\ns,normalised\n0,0.5",
        "time,parameter,value (norm)\n0,Makeup,0.5",
        "time,parameter,value\n0,Makeup (norm),0.5",
        "# time Makeup in dB\n0.0e+00 1.5e+01\n5.0e-02 nan",
        '{"Makeup (norm)": [[0, 0.5]]}',
        '{"Makeup": {"2400": 0.5}}',
    ],
)
def test_a_unit_in_a_heading_counts(trimpot, zam, table):
    sound = noise(channels=1) / 10
    result = trimpot.render(zam("ZamComp"), "--automate", files.text("curve", table), "-i", files.audio(sound))
    assert level(result.audio) - level(sound) == pytest.approx(15, abs=0.01)


@pytest.mark.parametrize("heading", ["Makeup (%)", "Makeup %", "Makeup (ms)", "Makeup (linear)"])
def test_a_wrong_unit_in_a_heading_is_refused(trimpot, zam, heading):
    options = ["--automate", lanes("0,10", header=f"time,{heading}"), "-i", files.silence(), "-o", "out.wav"]
    assert "lanes.csv:2" in trimpot.refuses("render", "-p", zam("ZamComp"), *options)


def test_the_chain_and_the_values_of_other_hosts_set_zamcomp(trimpot):
    trimpot.ignore_leaks()
    saved = trimpot("preset", "save", "-p", "vst3:ZamComp", "--set", "Ratio=8", "--set", "Threshold=-40", "-o", "-").out
    chain = presets.reaper_vst3("ZamComp", saved[8:40].decode(), presets.vstpreset_chunks(saved)[b"Comp"])
    values = presets.fxp_of_values([0.1, 0.1, 0, 7 / 19, 0.5, 0, 0, 0, 0, 0], code=b"ZCMP")
    for plugin, content in (("vst3:ZamComp", chain.encode()), ("vst3:ZamComp", values), ("clap:ZamComp", values)):
        Path("comp").write_bytes(content)
        shown = trimpot.parameters(plugin, "--preset", "comp")
        assert [float(shown[name]["text"].split()[0]) for name in ("Ratio", "Threshold")] == pytest.approx([8, -40])


@pytest.mark.parametrize("kind", ["vst3", "clap"])
def test_a_light_plugin_needs_no_copy(trimpot, kind):
    job = {"plugin": f"{kind}:ZamCompX2", "input": files.audio(files.noise()), "set": {"Threshold": -30}}
    files.text("jobs.jsonl", "".join(json.dumps(job | {"output": f"{take}.wav"}) + "\n" for take in range(2)))
    trimpot("batch", "jobs.jsonl", "-j", 1)
    starts = [json.loads(line)["start"] for line in Path("jobs.manifest.jsonl").read_text().splitlines()]
    assert starts == ["new instance"] * 2
    assert_close(soundfile.read("0.wav")[0], soundfile.read("1.wav")[0], tolerance=0)
