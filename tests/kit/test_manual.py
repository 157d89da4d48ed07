"""The first example of docs/kit.md, followed word for word away from the checkout."""

import os
import re
import subprocess

import soundfile
from support import files
from support.plugins import BUILD, ROOT

MANUAL = (ROOT / "docs/kit.md").read_text()


def first_block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def exports(module):
    return subprocess.check_output(["nm", "-D", "--defined-only", "-j", module], text=True).split()


def test_the_manuals_plugin_builds_from_the_installed_package(trimpot, tmp_path):
    prefix = tmp_path / "a prefix"
    subprocess.run(["cmake", "--install", BUILD, "--prefix", prefix], check=True)
    files.text("trim.cpp", first_block("cpp"))
    files.text("CMakeLists.txt", first_block("cmake"))
    files.audio(files.noise())
    path = f"{prefix}/bin:{os.environ['PATH']}"
    subprocess.run(
        ["sh", "-ec", first_block("sh")], env=trimpot.env | {"PATH": path, "CMAKE_PREFIX_PATH": str(prefix)}, check=True
    )

    files.assert_close(soundfile.read("out.wav")[0][:4800], files.noise() * 10 ** (-6 / 20))
    assert exports("build/plugins/Trim.clap") == ["clap_entry"]
    (binary,) = tmp_path.glob("build/plugins/Trim.vst3/Contents/*-linux/Trim.so")
    assert exports(binary) == ["GetPluginFactory", "ModuleEntry", "ModuleExit"]
    assert '"Name": "Trim"' in (binary.parents[1] / "Resources/moduleinfo.json").read_text()
    assert not re.search("trimpot|sndfile", subprocess.check_output(["readelf", "-d", binary], text=True))
