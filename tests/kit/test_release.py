"""What an author ships: a synced delay with no editor, and the bundles of the examples."""

import json
import re
import subprocess
from pathlib import Path

import pedalboard
import pytest
import soundfile
from support import files
from support.plugins import BUILD, VST3_BINARIES

DELAY = f"{BUILD}/tests/Delay."


def libraries_of(binary):
    return set(re.findall(r"^\s*lib([\w+]+)\.so", subprocess.check_output(["ldd", binary], text=True), re.MULTILINE))


def test_a_plugin_with_no_editor_links_no_window_system():
    for binary in (DELAY + "clap", f"{DELAY}vst3/{VST3_BINARIES}/Delay.so"):
        assert libraries_of(binary) <= {"c", "m", "stdc++", "gcc_s"}
    assert libraries_of(BUILD / "plugins/TrimpotFilter.clap") >= {"cairo", "xcb"}


def test_the_delay_is_in_time_in_mono(trimpot, suffix):
    source = files.audio(files.noise(100, channels=1))
    trimpot("render", "-p", DELAY + suffix, "--bpm", 20, "--channels", 1, "-i", source, "-o", "out.wav")
    # After three seconds of silence, which only the tail that it reports has the host wait out.
    out = soundfile.read("out.wav", always_2d=True)[0]
    files.assert_close(out[3 * files.RATE : 3 * files.RATE + 100], files.noise(100, channels=1))


@pytest.mark.parametrize("bundle", [DELAY + "vst3", f"{BUILD}/plugins/TrimpotSynth.vst3"], ids=["delay", "synth"])
def test_moduleinfo_says_what_the_factory_says(trimpot, bundle):
    (listed,) = json.loads(Path(bundle, "Contents/Resources/moduleinfo.json").read_text())["Classes"]
    (loaded,) = trimpot("scan", bundle, "--json").json
    fields = {"id": "CID", "name": "Name", "vendor": "Vendor", "version": "Version"}
    assert {key: loaded[key] for key in fields} == {key: listed[field] for key, field in fields.items()}
    assert "|".join(listed["Sub Categories"]) == loaded["category"]
    assert pedalboard.load_plugin(bundle).manufacturer_name == listed["Vendor"]
