"""`make` on a Linux that has no apt-get."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support.plugins import ROOT


@pytest.fixture
def make(tmp_path):
    """Runs it in a copy of the build files, where no header can be found, and the programs named are missing."""
    for name in ("Makefile", "packages.txt", "CMakeLists.txt", "CMakePresets.json", "cmake", "scripts"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    (tmp_path / "bare.cmake").write_text(
        "set(CMAKE_FIND_ROOT_PATH /nowhere)\nset(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)\n"
    )

    def run(*missing):
        (tmp_path / "bin").mkdir()
        for program in Path("/usr/bin").iterdir():
            if program.name not in ("apt-get", "sudo", *missing):
                (tmp_path / "bin" / program.name).symlink_to(program)
        env = {"PATH": f"{tmp_path}/bin", "CMAKE_TOOLCHAIN_FILE": f"{tmp_path}/bare.cmake", "HOME": os.devnull}
        done = subprocess.run(["make"], cwd=tmp_path, env=env, capture_output=True, text=True, check=False)
        assert done.returncode != 0
        return done.stderr

    return run


def test_make_names_the_libraries_that_it_misses(make):
    message = make()
    for library in ("libsndfile (sndfile.h)", "RtAudio (RtAudio.h)", "lilv (lilv/lilv.h)", "VST3_SDK_DIR"):
        assert library in message


def test_make_names_the_programs_that_it_misses(make):
    assert "not installed: cmake ninja" in make("cmake", "ninja", "dpkg-query")
