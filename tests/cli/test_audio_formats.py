"""Files that other programs made, and what other programs find in ours. ffmpeg stands for those."""

import json
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files, midi
from support.files import RATE, noise
from support.plugins import clap

SURROUND = [300, 400, 500, 60, 700, 800]


def ffmpeg(*args):
    return subprocess.run(["ffmpeg", "-v", "error", "-y", *args], check=True, stdout=subprocess.PIPE).stdout


def described(name):
    command = ["ffprobe", "-v", "error", "-of", "json", "-show_format", "-show_streams", "-show_chapters", name]
    found = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    tags = found["format"].get("tags", {}) | found["streams"][0].get("tags", {})
    return found["streams"][0] | {"tags": {k.lower(): v for k, v in tags.items()}, "chapters": found["chapters"]}


def tones(*hertz):
    return 0.25 * np.sin(2 * np.pi * np.arange(RATE // 2)[:, None] * hertz / RATE)


def pitches(audio):
    return list(np.abs(np.fft.rfft(audio[4800:14400], axis=0)).argmax(axis=0) * 5)


def copy(trimpot, source, output, *args, **options):
    """Renders with no change, and gives the warnings."""
    plugin = clap("Mono" if "--each-channel" in args else "Gain")
    arguments = ["-p", plugin, *args, "-i", source, "-o", output, "--tail", 0, "--json"]
    return trimpot("render", *arguments, **options).warnings


def chunks_of(name):
    data, at, found = Path(name).read_bytes(), 12, {}
    while at < len(data):
        kind, size = struct.unpack_from("<4sI", data, at)
        found[kind] = data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    return found


@pytest.mark.parametrize("name", ["a.m4a", "a.webm", "a.aac", "a.wma", "a.oga", "a.mp3", "a.opus", "a.mp2", "a.aiff"])
def test_what_ffmpeg_wrote_is_read_from_a_file_and_a_pipe(trimpot, name):
    ffmpeg("-i", files.audio(tones(300, 500)), name)
    assert copy(trimpot, name, "file.wav") == ""
    assert copy(trimpot, "-", "pipe.wav", stdin=Path(name).read_bytes()) == ""
    audio = soundfile.read("file.wav")[0]
    assert pitches(audio) == [300, 500]
    assert abs(len(audio) - RATE // 2) < 2100
    assert np.array_equal(soundfile.read("pipe.wav")[0], audio)


def test_lossless_m4a_keeps_its_samples_and_tags(trimpot):
    ffmpeg("-i", files.audio(noise(), subtype="PCM_16"), "-c:a", "alac", "-metadata", "title=a=b;é", "a.m4a")
    assert copy(trimpot, "a.m4a", "out.flac") == ""
    assert soundfile.info("out.flac").subtype == "PCM_16"
    assert np.array_equal(soundfile.read("out.flac")[0], noise())
    assert described("out.flac")["tags"]["title"] == "a=b;é"


def test_what_ffmpeg_cannot_give_is_told(trimpot):
    ffmpeg("-i", files.audio(tones(300, 500)), "-map", "0", "-map", "0", "two.m4a")
    assert "2 sound tracks" in copy(trimpot, "two.m4a", "out.wav")
    Path("cut.m4a").write_bytes(Path("two.m4a").read_bytes()[:2000])
    assert "ffmpeg cannot read it as M4A" in trimpot.refuses(
        "render", "-p", clap("Gain"), "-i", "cut.m4a", "-o", "o.wav"
    )


@pytest.mark.parametrize("kind", ["wav", "aiff", "flac", "au", "w64"])
def test_joined_streams_that_state_no_length_play_whole(trimpot, kind):
    Path("joined").write_bytes(ffmpeg("-i", files.audio(noise(), subtype="PCM_16"), "-f", kind, "-") * 2)
    assert copy(trimpot, "joined", "out.wav") == ""
    assert np.array_equal(soundfile.read("out.wav")[0], np.tile(noise(), (2, 1)))


def test_sound_that_cannot_be_used_is_warned_of(trimpot):
    whole = Path(files.audio(noise(), "a.au", subtype="PCM_16")).read_bytes()
    Path("a.au").write_bytes(whole[:8] + struct.pack(">I", 400) + whole[12:])
    assert "cannot read as sound" in copy(trimpot, "a.au", "out.wav")
    ffmpeg("-i", files.audio(noise()), "a.m4a")
    Path("a.m4a").write_bytes(Path("a.m4a").read_bytes() * 2)
    assert "several files joined" in copy(trimpot, "a.m4a", "out.wav")


def test_an_mp3_inside_a_wav_plays_whole(trimpot):
    ffmpeg("-i", files.audio(tones(300, 500)), "-c:a", "libmp3lame", "a.wav")
    assert copy(trimpot, "a.wav", "out.wav") == ""
    assert soundfile.info("out.wav").frames >= RATE // 2


def test_a_missing_ffmpeg_is_named(trimpot):
    ffmpeg("-i", files.silence(), "a.m4a")
    trimpot.env["PATH"] = str(trimpot.home)
    for source, output in [("a.m4a", "o.wav"), ("in.wav", "o.m4a")]:
        assert "Install ffmpeg" in trimpot.refuses("render", "-p", clap("Gain"), "-i", source, "-o", output)


def test_a_midi_file_at_the_input_is_sent_to_its_option(trimpot):
    Path("a.mid").write_bytes(midi.header() + midi.track([midi.on(0, 60)]))
    assert "--midi" in trimpot.refuses("render", "-p", clap("Gain"), "-i", "a.mid", "-o", "o.wav")


@pytest.mark.parametrize("ending", ["ogg", "opus", "flac", "m4a"])
def test_surround_keeps_its_order_in_and_out(trimpot, ending):
    if ending == "ogg":
        trimpot.ignore_leaks()  # libvorbisenc loses one table whenever it is set up for 5.1.
    ffmpeg("-i", files.audio(tones(*SURROUND)), f"a.{ending}")
    assert copy(trimpot, f"a.{ending}", "out.wav", "--each-channel") == ""
    assert pitches(soundfile.read("out.wav")[0]) == SURROUND
    assert described("out.wav")["channel_layout"].startswith("5.1")
    assert copy(trimpot, "out.wav", f"b.{ending}", "--each-channel") == ""
    assert pitches(np.frombuffer(ffmpeg("-i", f"b.{ending}", "-f", "f32le", "-"), "f4").reshape(-1, 6)) == SURROUND


@pytest.mark.parametrize("ending", ["wav", "flac", "aiff"])
def test_an_unusual_mask_is_kept(trimpot, ending):
    ffmpeg("-i", files.audio(noise(channels=4)), "-af", "channelmap=0|1|2|3:3.1", "a.wav")
    assert copy(trimpot, "a.wav", f"b.{ending}", "--each-channel") == ""
    assert described(f"b.{ending}")["channel_layout"] == "3.1"


@pytest.mark.parametrize(
    ("source", "output"),
    [("a.mp3", "b.flac"), ("a.ogg", "b.mp3"), ("a.flac", "b.opus"), ("a.wav", "b.ogg"), ("a.opus", "b.wav")]
    + [("a.webm", "b.aiff"), ("a.flac", "b.m4a"), ("a.mp3", "b.webm")],
)
def test_tags_pass_between_formats(trimpot, source, output):
    ffmpeg("-i", files.audio(tones(300, 500)), "-metadata", "title=Тема", "-metadata", "album=One", source)
    assert copy(trimpot, source, output) == ""
    assert described(output)["tags"].items() >= {"title": "Тема", "album": "One"}.items()
    assert pitches(np.frombuffer(ffmpeg("-i", output, "-f", "f32le", "-"), "f4").reshape(-1, 2)) == [300, 500]


def test_a_broadcast_wav_keeps_its_chunks_and_their_places(trimpot):
    extra = {
        b"bext": b"take 1".ljust(338, b"\0") + struct.pack("<QH", 3600 * RATE, 1) + bytes(254),
        b"iXML": b"<BWFXML><SCENE>12</SCENE></BWFXML>",
        b"smpl": struct.pack("<15I", 0, 0, 20833, 57, 0, 0, 0, 1, 0, 0, 0, 100, 1099, 0, 0),
        b"cue ": struct.pack("<III4sIII", 1, 1, 2400, b"data", 0, 0, 2400),
    }
    body = Path(files.audio(noise())).read_bytes()[8:]
    body += b"".join(kind + struct.pack("<I", len(data)) + data for kind, data in extra.items())
    Path("a.wav").write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    assert copy(trimpot, "a.wav", "b.wav") == ""
    assert chunks_of("b.wav").items() >= extra.items()

    copy(trimpot, "a.wav", "c.wav", "--rate", 2 * RATE)
    assert described("c.wav")["tags"]["time_reference"] == str(7200 * RATE)
    assert struct.unpack_from("<2I", chunks_of("c.wav")[b"smpl"], 44) == (200, 2199)

    assert "iXML" in copy(trimpot, "a.wav", "d.flac")
    assert float(described("d.flac")["chapters"][0]["start_time"]) == 0.05


@pytest.mark.parametrize("ending", ["mp3", "ogg", "opus", "m4a"])
def test_quality_sets_a_lossy_files_size(trimpot, ending):
    source, sizes = files.audio(noise(RATE // 2)), []
    for quality in (0, 0.5, 1):
        assert copy(trimpot, source, f"a.{ending}", "--quality", quality) == ""
        sizes.append(Path(f"a.{ending}").stat().st_size)
    assert sizes[0] < sizes[1] < sizes[2]


def test_dither_keeps_what_is_below_one_step(trimpot):
    source = files.audio(np.full((RATE, 2), 0.3 / 32768))
    copy(trimpot, source, "plain.wav", "--sample-format", "int16")
    assert not soundfile.read("plain.wav")[0].any()
    copy(trimpot, source, "a.wav", "--sample-format", "int16", "--dither")
    assert soundfile.read("a.wav", dtype="int16")[0].mean() == pytest.approx(0.3, abs=0.01)
    copy(trimpot, source, "b.wav", "--sample-format", "int16", "--dither", "--block", 77)
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()


@pytest.mark.parametrize(
    ("output", "options"),
    [("a.wav", ["--quality", 1]), ("a.wav", ["--dither"])]
    + [("a.mp3", ["--sample-format", "int16"]), ("a.flac", ["--sample-format", "float32"])],
)
def test_an_option_that_the_format_cannot_use_is_warned_of(trimpot, output, options):
    assert options[0] in copy(trimpot, files.audio(noise()), output, *options)
