"""Runs the recipes of docs/delivery.md as they are written."""

import re
import shlex
from pathlib import Path

import pytest
import soundfile
from support import files, midi, projects
from support.delivery import ffmpeg, ffprobe, metered, music
from support.plugins import BUILD, ROOT


def test_the_recipes(trimpot):
    trimpot.env["CLAP_PATH"] = str(BUILD / "plugins")
    trimpot.ignore_leaks()
    Path("takes").mkdir()
    files.audio(music(1), name="takes/one.wav")
    projects.write({"input": files.audio(music(3) - music(3, seed=2) / 9 + files.tone(220, 3)[:, None])}, tempo=240)
    Path(midi.file(midi.on(0, 48), midi.off(90000, 48))).rename("riff.mid")
    ffmpeg("-f", "lavfi", "-i", "testsrc=size=32x32:duration=1", "-i", "takes/one.wav", "-c:v", "mpeg4", "in.mp4")

    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / "docs/delivery.md").read_text(), re.S | re.M)
    for line in "".join(blocks).replace("\\\n", "").splitlines():
        trimpot(*shlex.split(line)[1:])

    for name, wanted in {"master.wav": -14, "master.mp3": -14, "even/one.flac": -23, "out.mp4": -16}.items():
        lufs, peak = metered(name)
        assert lufs == pytest.approx(wanted, abs=0.1) and peak <= -1, name
    seconds = {"chorus.wav": 1.5, "cue.wav": 1.52, "loop.wav": 3, "riff.ogg": 4}
    assert {name: soundfile.info(name).duration for name in seconds} == seconds
    assert len(ffprobe("out.mp4", "-show_streams")["streams"]) == 2
    assert Path("bass.sfz").read_text().count("<region>") == len(list(Path("bass-samples").iterdir())) == 15
