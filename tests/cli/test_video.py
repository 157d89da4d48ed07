"""A video's picture is copied, and its sound stays where it was, by ffmpeg's own reading."""

from pathlib import Path

import numpy as np
import pytest
from support import files
from support.delivery import ffmpeg, ffprobe, metered, music
from support.files import RATE
from support.plugins import clap

LATE = "-p", clap("Latency"), "--set", "Delay=777"
CODECS = {
    "mp4": ("libx264", "aac"),
    "mov": ("mpeg4", "pcm_s24le"),
    "mkv": ("libx264", "aac"),
    "webm": ("libvpx", "libopus"),
}


def video(name, *more, sound_delay=0, seconds=1):
    picture, sound = CODECS[name.rpartition(".")[2]]
    inputs = (
        "-f",
        "lavfi",
        "-i",
        "testsrc=size=32x32:duration=1",
        "-itsoffset",
        sound_delay,
        "-i",
        files.audio(music(seconds)),
    )
    ffmpeg(*inputs, *more, "-c:v", picture, "-c:a", sound, name)
    return name


def copied(name, stream):
    return ffmpeg("-i", name, "-map", f"0:{stream}", "-c", "copy", "-f", "md5", "-").stdout


def sound_after_picture(name):
    """In samples: where the music begins, from the first picture."""
    frames = ffprobe(name, "-show_entries", "frame=media_type,pts_time")["frames"]
    picture, sound = (
        next(float(f["pts_time"]) for f in frames if f["media_type"] == kind) for kind in ("video", "audio")
    )
    heard = np.frombuffer(ffmpeg("-i", name, "-map", "0:a:0", "-f", "f32le", "-").stdout, np.float32)[::2]
    likeness = np.fft.irfft(np.fft.rfft(np.diff(heard), 2**18) * np.fft.rfft(np.diff(music(1)[:, 0]), 2**18).conj())
    return round((sound - picture) * RATE) + (np.argmax(likeness) + 2**17) % 2**18 - 2**17


@pytest.mark.parametrize(
    ("source", "output", "delay"),
    [
        ("mp4", "mp4", 0),
        ("mp4", "mp4", 0.25),
        ("mp4", "mov", -0.1),
        ("mov", "mov", 0),
        ("mkv", "mkv", 0),
        ("mkv", "mp4", 0),
        ("mp4", "mkv", 0),
        ("webm", "webm", 0),
    ],
)
def test_the_picture_is_copied_and_the_sound_is_in_sync(trimpot, source, output, delay):
    source, output = video(f"in.{source}", sound_delay=delay), f"out.{output}"
    assert trimpot("render", *LATE, "-i", source, "-o", output).err == ""
    assert copied(output, "v") == copied(source, "v")
    assert sound_after_picture(output) == sound_after_picture(source)


@pytest.mark.parametrize(
    "remuxed", [("-i", "in.mp4", "-c", "copy", "a.ts"), ("-ss", 0.3, "-i", "in.mp4", "-c", "copy", "a.mp4")]
)
def test_a_transport_stream_and_a_trimmed_file_stay_in_sync(trimpot, remuxed):
    video("in.mp4")
    ffmpeg(*remuxed)
    trimpot("render", "-i", remuxed[-1], "-o", "out.mp4")
    assert sound_after_picture("out.mp4") == sound_after_picture(remuxed[-1])


def test_other_streams_and_tags_are_copied(trimpot):
    words = files.text("words.srt", "1\n00:00:00,100 --> 00:00:00,900\nHello\n")
    maps = [word for stream in (0, 1, 1, 2) for word in ("-map", stream)]
    tags = "-metadata", "title=Clip", "-metadata:s:a:0", "language=fra", "-metadata:s:a:1", "language=deu"
    source = video("in.mkv", "-i", words, *maps, *tags)
    trimpot("render", "-i", source, "-o", "out.mkv", "-o", "out.wav", "--loudness", -20)
    assert all(copied("out.mkv", stream) == copied(source, stream) for stream in ("v", "a:1", "s"))
    told = ffprobe("out.mkv", "-show_streams", "-show_format")
    assert [each["tags"].get("language") for each in told["streams"]] == [None, "fra", "deu", None]
    assert told["format"]["tags"]["title"] == "Clip" and metered("out.mkv")[0] == pytest.approx(-20, abs=0.1)
    assert "without stream 3 of the input (Subtitle: ass)" in trimpot("render", "-i", source, "-o", "out.mp4").err


def test_a_folder_of_videos_ends_with_their_pictures(trimpot):
    trimpot.ignore_leaks()
    Path("takes").mkdir()
    source = video("takes/a.mp4", "-timecode", "01:00:00:00", seconds=0.6)
    trimpot("render", "-p", "ZamDelay", "--set", "Feedback=0.8", "-i", "takes", "-o", "done", "--loudness", -20)
    picture, sound, timecode = ffprobe("done/a.mp4", "-show_streams")["streams"]
    assert float(sound["duration"]) == pytest.approx(1, abs=0.02) and timecode["tags"]["timecode"] == "01:00:00:00"
    assert copied("done/a.mp4", "v") == copied(source, "v") and metered("done/a.mp4")[0] == pytest.approx(-20, abs=0.1)


def test_what_a_video_cannot_do(trimpot):
    job = "render", "-i", video("in.mp4"), "-o", "out.wav", "-o"
    assert "cannot be cut at --from" in trimpot.refuses(*job, "out.mp4", "--from", 0.5)
    assert "cannot hold the picture" in trimpot.refuses("render", "-i", video("in.webm"), "-o", "out.mp4")
    assert "metadata: the video" in trimpot("render", "-i", "in.mp4", "-o", "sound.webm").err
    trimpot.env["PATH"] = "/nowhere"
    assert "needs ffmpeg" in trimpot.refuses(*job, "out.mp4")
