"""What `cmake --install` installs works away from the checkout."""

import subprocess
from pathlib import Path

import numpy as np
import soundfile
from support import files
from support.plugins import BUILD, clap


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_program_on_the_installed_library_renders_what_the_installed_command_does(trimpot, tmp_path):
    run("cmake", "--install", BUILD, "--prefix", "first place")
    prefix = Path("first place").rename(tmp_path / "moved")
    run("cmake", "-S", Path(__file__).parent / "consumer", "-B", "consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "consumer")
    sound = files.noise(48000)
    files.audio(sound)
    printed = run("consumer/consumer", clap("Crash in render"), env=trimpot.env)
    for expected in ("Ratio goes from 1 to 20", "Crash in render crashed", "Ratio is 8\n"):
        assert expected in printed
    assert "loud.wav peaks at +6.0 dB" in printed
    assert soundfile.info("loud.wav").subtype == "PCM_16"
    library = soundfile.read("out.wav", always_2d=True)[0]

    trimpot.program = [prefix / "bin/trimpot"]
    sweep = files.lanes("0,Threshold,0 dB", "0.25,Threshold,-30 dB,smooth")
    command = trimpot.render("ZamComp", "--set", "Ratio=8", "--automate", sweep, "-i", "in.wav", tail="auto").audio
    assert np.array_equal(library, command)
    assert files.level(command[24000:]) < files.level(command[:2000]) - 3
