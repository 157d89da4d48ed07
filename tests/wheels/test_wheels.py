"""The wheels in dist/, on a system that has glibc 2.28 and little else. `make test-wheels` runs these."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import soundfile
from support import files
from support.plugins import ROOT

TOOLS = ROOT / "build/manylinux"
ARM_ROOT = ROOT / "build/arm64/root"
COMMAND = "/site/trimpot/bin/trimpot"
SETTINGS = ["--set", "Threshold=-30", "--set", "Ratio=8"]


def run(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class OldSystem:
    """The wheel as pip installs it, and ZamComp built for the same glibc."""

    def __init__(self, processor, folder):
        self.processor, self.site, self.tools = processor, folder, TOOLS / processor
        (self.wheel,) = ROOT.glob(f"dist/trimpot-*-manylinux_2_28_{processor}.whl")
        platform = ["--platform", f"manylinux_2_28_{processor}", "--python-version", "3.11", "--only-binary", ":all:"]
        run(sys.executable, "-m", "pip", "install", "--no-compile", "--target", folder, *platform, self.wheel)
        options = [f"-DMANYLINUX={self.tools}", "-DTRIMPOT_TESTS=ON", "-DTRIMPOT_KIT=OFF", "-G", "Ninja"]
        run(
            "cmake",
            "-S",
            ROOT,
            "-B",
            self.tools / "plugins",
            "--toolchain",
            ROOT / "cmake/manylinux/toolchain.cmake",
            *options,
        )
        run("cmake", "--build", self.tools / "plugins", "--target", "ZamComp_vst3", "ZamComp_clap")

    def __call__(self, *words):
        return run(*self.words(*words))

    def words(self, *words):
        """To run a program where there is no other file than those below, and no network."""
        compiler = self.tools / f"toolchain/{self.processor}-conda-linux-gnu"
        shown = {"/lib64": compiler / "sysroot/lib64", "/lib": compiler / "sysroot/lib64", "/site": self.site}
        shown |= {"/plugins": self.tools / "plugins/zam", "/python": self.tools / "toolchain"}
        shown |= {
            f"/usr/lib64/{name}": next(self.tools.glob(f"toolchain/lib/gcc/*/*/{name}")).resolve()
            for name in ("libstdc++.so.6", "libgcc_s.so.1")
        }
        variables = {"HOME": "/tmp", "PYTHONPATH": "/site", "VST3_PATH": "/plugins", "CLAP_PATH": "/plugins"}
        options = [
            "--clearenv",
            "--unshare-net",
            "--unshare-pid",
            "--die-with-parent",
            "--proc",
            "/proc",
            "--dev",
            "/dev",
            "--tmpfs",
            "/tmp",
        ]
        options += [word for place, real in shown.items() for word in ("--ro-bind", real, place)]
        options += [word for pair in variables.items() for word in ("--setenv", *pair)]
        return list(map(str, ["bwrap", *options, "--bind", Path.cwd(), "/work", "--chdir", "/work", *words]))


@pytest.fixture(scope="module", params=["x86_64", "aarch64"])
def old(request, tmp_path_factory):
    return OldSystem(request.param, tmp_path_factory.mktemp("site"))


@pytest.fixture
def expected(trimpot):
    """What this machine's own build makes of in.flac, with that plugin for x86-64."""
    files.audio(files.noise(files.RATE, 1), "in.flac", subtype="PCM_24")
    out = trimpot.render(TOOLS / "x86_64/plugins/zam/ZamComp.clap", *SETTINGS, "-i", "in.flac").audio[:, 0]
    assert files.level(out) < files.level(files.noise(files.RATE, 1)) - 6
    Path("out.wav").unlink()
    return out


@pytest.mark.parametrize("kind", ["vst3", "clap"])
def test_the_command_renders(old, expected, kind):
    assert "version 2.28" in old("/lib64/libc.so.6")
    old(COMMAND, "render", "-p", f"{kind}:ZamComp", *SETTINGS, "-i", "in.flac", "--tail", 0, "-o", "out.wav")
    files.assert_close(soundfile.read("out.wav")[0], expected)


def test_the_module_renders(old, expected):
    script = "import trimpot as t; a, rate = t.read('in.flac'); p = t.load('clap:ZamComp', threshold=-30, ratio=8)"
    script += "; t.write('out.wav', p(a, rate, tail=0), rate)"
    if old.processor == "x86_64":
        old("/python/bin/python", "-c", script)
    else:
        # Debian's Python needs Debian's glibc.
        places = [f"PYTHONHOME={ARM_ROOT}/usr", f"PYTHONPATH={old.site}", f"CLAP_PATH={old.tools}/plugins/zam"]
        run(
            "env",
            *places,
            f"HOME={Path.cwd()}",
            f"XDG_CACHE_HOME={Path.cwd()}",
            "DISPLAY=",
            ARM_ROOT / "usr/bin/python3",
            "-c",
            script,
        )
    files.assert_close(soundfile.read("out.wav")[0], expected)


def test_it_plays_live_without_the_libraries_for_sound_and_screen(old, trimpot):
    assert json.loads(old(COMMAND, "devices", "--json")) == []
    play = [COMMAND, "live", "-p", "clap:ZamComp", "-i", files.audio(files.noise())]
    with subprocess.Popen(old.words(*play, "--device", "none"), stdout=subprocess.PIPE, text=True) as player:
        greeting = player.stdout.readline()
        player.kill()
    assert "trimpot plays ZamComp" in greeting
    with pytest.raises(AssertionError, match="no JACK server is running"):
        old(*play)


def test_it_has_the_licences(old):
    names = {Path(name).stem for name in zipfile.ZipFile(old.wheel).namelist() if ".dist-info/licenses/" in name}
    assert names >= {
        "LICENSE",
        "libsndfile",
        "libsoxr",
        "soundtouch",
        "lilv",
        "rtaudio",
        "nanobind",
        "gcc-12-base",
        "LGPL-2.1",
    }
