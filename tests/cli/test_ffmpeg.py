"""Channels and times that pass through ffmpeg, against plain ffmpeg."""

import subprocess

import numpy as np
import pytest
from support import files, projects
from support.files import RATE

HERTZ = [300, 400, 500, 60, 700, 800, 900, 1000]


def ffmpeg(*args):
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, args)], check=True)


def through(trimpot, source, output="out.wav", *flags):
    return trimpot("render", projects.write({"input": source}), "-o", output, "--json", *flags)


def pitches(name):
    return [round(files.pitch(channel[:, None]), -1) for channel in projects.read(name).T]


@pytest.mark.parametrize("ending", ["m4a", "aac", "webm", "opus", "ogg", "flac"])
def test_every_width_keeps_its_channels_in_order(trimpot, ending):
    if ending == "ogg":
        trimpot.ignore_leaks()  # libvorbis loses a part of its setup for 5.1.
    for width in range(1, 9):
        hertz = HERTZ[:width] if width > 5 else [*HERTZ[:3], *HERTZ[4:]][:width]
        through(trimpot, files.audio(np.stack([files.tone(each, 0.3) for each in hertz], 1)), f"packed.{ending}")
        ffmpeg("-i", f"packed.{ending}", "theirs.wav")
        through(trimpot, f"packed.{ending}")
        assert pitches("theirs.wav") == pitches("out.wav") == hertz


@pytest.mark.parametrize("name", ["late.mp4", "late.mkv"])
def test_sound_that_starts_late_in_a_video_starts_late(trimpot, name):
    picture = ["-f", "lavfi", "-i", "color=size=32x32:duration=1"]
    ffmpeg(*picture, "-itsoffset", 0.5, "-i", files.audio(files.tone(440, 0.5)), "-c:v", "mpeg4", "-c:a", "aac", name)
    through(trimpot, name)
    assert np.argmax(np.abs(projects.read("out.wav")) > 0.1) / RATE == pytest.approx(0.5, abs=0.005)


def test_a_gap_is_silence(trimpot):
    ffmpeg("-i", files.audio(files.tone(440, 2)), "-af", "asetpts='PTS+gte(T,1)/TB'", "-c:a", "pcm_s16le", "gap.mkv")
    through(trimpot, "gap.mkv")
    heard = projects.read("out.wav")
    assert len(heard) / RATE == pytest.approx(3, abs=0.005) and not heard[52800:91200].any() and heard[-100:].any()


def test_a_change_of_channels_on_the_way_is_warned_of(trimpot):
    with open("both.ac3", "wb") as joined:
        for width in (2, 6):
            ffmpeg("-i", files.audio(files.noise(RATE // 2, width)), "part.ac3")
            with open("part.ac3", "rb") as part:
                joined.write(part.read())
    assert "changes its channels" in through(trimpot, "both.ac3").warnings


@pytest.mark.parametrize("ending", ["mp3", "ogg", "m4a"])
def test_a_lossy_file_that_decodes_over_full_scale_is_warned_of(trimpot, ending):
    square = np.sign(files.tone(440, 0.5))
    assert "over full scale" in through(trimpot, files.audio(0.99 * square), f"out.{ending}").warnings
    assert through(trimpot, files.audio(2 * files.tone(440, 0.5)), f"out.{ending}").warnings == ""
