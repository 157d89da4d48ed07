"""The build for 64-bit ARM, under qemu, gives the samples of the build for x86-64. `make test-arm64` runs these."""

import copy
from pathlib import Path

import numpy as np
import pytest
from support import files, midi
from support.files import RATE, assert_close, lanes, noise
from support.plugins import BUILD, IS_EMULATED, ROOT

NATIVE = ROOT / "build"
NATIVE_ZAM = BUILD / "native"
ZAM = sorted(path.stem for path in Path("/usr/lib/vst3").glob("Za*.vst3"))
KINDS = ["vst3", "clap", "lv2"]


@pytest.fixture
def native(trimpot):
    assert IS_EMULATED, "run these with `make test-arm64`"
    other = copy.copy(trimpot)
    other.program = [NATIVE / "bin/trimpot"]
    other.env = trimpot.env | {"XDG_CACHE_HOME": str(trimpot.home / "native")}
    return other


@pytest.fixture
def both(trimpot, native):
    """Renders with each command, through the build for it of the plugin at a path below the two folders."""

    def render(plugin, *options, folders=(BUILD, NATIVE)):
        arm, x86 = (
            command.render(f"{folder}/{plugin}", *options).audio
            for command, folder in zip((trimpot, native), folders, strict=True)
        )
        assert np.abs(x86).max() > 1e-3
        return arm, x86

    return render


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ZAM)
def test_a_zam_plugin(both, name, kind):
    # Debian's builds for ARM fuse multiplies and adds, and ZamTube's feedback magnifies the other rounding.
    tolerance = 1e-3 if name == "ZamTube" else 1e-6
    source = files.audio(noise(RATE // 2))
    assert_close(*both(f"{kind}/{name}.{kind}", "-i", source, folders=("/usr/lib", NATIVE_ZAM)), tolerance)


@pytest.mark.parametrize("kind", KINDS)
def test_an_automated_compressor(both, kind):
    moves = lanes("0,Threshold,0", "0.2,Threshold,-40", "0.3,Ratio,10,step")
    options = ["--automate", moves, "-i", files.audio(noise(RATE // 2))]
    assert_close(*both(f"{kind}/ZamCompX2.{kind}", *options, folders=("/usr/lib", NATIVE_ZAM)))


@pytest.mark.parametrize("kind", ["vst3", "clap"])
def test_the_kits_examples(both, kind):
    sweep = lanes("0,Cutoff,200 Hz", "0.3,Cutoff,8 kHz")
    assert_close(*both(f"plugins/TrimpotFilter.{kind}", "--automate", sweep, "-i", files.audio(noise(RATE // 2))))
    notes = midi.file(midi.on(0, 57), midi.bend(900, 3000), midi.on(1000, 64), midi.off(9000, 57), end=RATE // 2)
    assert_close(*both(f"plugins/TrimpotSynth.{kind}", "--program", "Pluck", "--midi", notes))


def test_a_change_of_rate(both):
    assert_close(
        *both(
            "plugins/TrimpotFilter.clap",
            "--set",
            "Bypass=on",
            "-i",
            files.audio(noise(RATE), rate=44100),
            "--rate",
            RATE,
        )
    )


@pytest.mark.parametrize("kind", KINDS)
def test_each_refuses_the_others_plugins_by_name(trimpot, native, kind):
    for command, folder, theirs in ((trimpot, NATIVE_ZAM, "x86-64"), (native, "/usr/lib", "64-bit ARM (aarch64)")):
        assert f"is a plugin for {theirs}, and" in command.refuses("info", f"{folder}/{kind}/ZamComp.{kind}")
