"""The package as pip builds it from a git URL, installed away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support.plugins import ROOT

ENVIRONMENT = dict(os.environ)  # With the user's own home, where pip's settings and ccache are.


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **{"env": ENVIRONMENT} | options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def repository_of_working_tree(folder):
    for name in run("git", "-C", ROOT, "ls-files", "-coz", "--exclude-standard").split("\0")[:-1]:
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "-A"], ["commit", "--no-verify", "-m", "All"]):
        run(*git, *words)
    return f"git+{folder.as_uri()}"


def test_a_wheel_from_a_git_url_works_anywhere(tmp_path):
    source = repository_of_working_tree(tmp_path / "source")
    run(ROOT / "scripts/build-wheel", source, tmp_path, env=ENVIRONMENT | {"TRIMPOT_QUICK_BUILD": "ON"})
    shutil.rmtree(tmp_path / "source")
    (wheel,) = tmp_path.glob("trimpot-*-cp311-abi3-manylinux*.whl")
    assert {"trimpot/py.typed", "trimpot/_native.pyi"} <= set(zipfile.ZipFile(wheel).namelist())
    run(sys.executable, "-m", "venv", "--without-pip", "venv")
    run(sys.executable, "-m", "pip", "--python", "venv/bin/python", "install", "--no-compile", wheel)

    bare = {"env": {"HOME": str(tmp_path), "PATH": str(tmp_path / "venv/bin")}}
    script = "import numpy, trimpot; trimpot.write('a.flac', trimpot.load('ZamComp')(numpy.ones(99) / 9, 48000), 48000)"
    run(
        "python",
        "-c",
        script + "; print(trimpot.batch([dict(plugin='ZamComp', input='a.flac', output='b.wav')]))",
        **bare,
    )
    Path("jobs.jsonl").write_text('{"plugin": "clap:ZamComp", "input": "b.wav", "output": "c.ogg"}')
    assert run("trimpot", "batch", "jobs.jsonl", **bare).startswith("1 done")
    assert run("trimpot", "--version", **bare).split()[1] == wheel.name.split("-")[1]

    # With no way to a server, a sound card or a screen.
    bare["env"] |= {
        "JACK_DEFAULT_SERVER": "trimpot-absent",
        "PULSE_SERVER": "unix:absent",
        "ALSA_CONFIG_PATH": os.devnull,
    }
    script = "import trimpot; p = trimpot.load('ZamComp'); e = p.edit(wait=False); e.set(ratio=8); e.close()"
    assert "--set Ratio=8" in run("python", "-c", script + "; assert p['Ratio'].text == '8'", **bare)

    (package,) = tmp_path.glob("venv/lib/*/site-packages/trimpot")
    libraries = dict(re.findall(r"(\S+) => (\S+)", run("ldd", package / "bin/trimpot", *package.glob("_native*.so"))))
    from_system = {name.split(".")[0] for name, path in libraries.items() if "trimpot.libs" not in path}
    assert any(name.startswith("libsndfile-") for name in libraries)
    # What the manylinux standard says that every system has.
    usual = {"libc", "libdl", "libm", "libmvec", "libstdc++", "libgcc_s", "libz", "libexpat"}
    usual |= {"libX11", "libXext", "libXrender"}
    assert from_system <= usual | {"libxcb", "libXau", "libXdmcp", "libbsd", "libmd"}, "libX11 brings these"


@pytest.mark.parametrize(("setting", "level"), [({}, "-Og"), ({"TRIMPOT_QUICK_BUILD": "OFF"}, "-O1")])
def test_pip_takes_the_quick_build_unless_told_not_to(tmp_path, setting, level):
    settings = [f"--config-settings={each}" for each in (f"build-dir={tmp_path}/build", "build.targets=help")]
    words = [sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, *settings]
    # Nothing is compiled, so pip fails once the build is planned.
    subprocess.run(words, capture_output=True, env=ENVIRONMENT | setting | {"CMAKE_EXPORT_COMPILE_COMMANDS": "ON"})
    units = json.loads((tmp_path / "build/compile_commands.json").read_text())

    def levels(target):
        return {re.findall(r"-O\w", unit["command"])[-1] for unit in units if f"/{target}.dir/" in unit["command"]}

    assert levels("trimpot_host_cold") == {level}
    assert levels("trimpot_host") == {"-O2"}


def test_a_build_names_the_packages_that_it_misses(tmp_path):
    hidden = ["-DCMAKE_FIND_ROOT_PATH=/nowhere", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"]
    words = [sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, f"--config-settings=build-dir={tmp_path}/build"]
    done = subprocess.run(words, capture_output=True, text=True, env=ENVIRONMENT | {"CMAKE_ARGS": " ".join(hidden)})
    assert done.returncode != 0
    assert re.search(r"apt-get install .*libsndfile1-dev", done.stderr)
