"""--from, --to, bars and SMPTE times, and loops."""

import struct
from pathlib import Path

import numpy as np
import pytest
from support import files, midi, projects
from support.delivery import ffmpeg, ffprobe, music
from support.files import RATE
from support.plugins import BUILD, clap

SYNTH = BUILD / "plugins/TrimpotSynth.clap"
ECHO = "ZamDelay", "--set", "Time=130", "--set", "Feedback=0.5", "--set", "Dry/Wet=0.5"
LOW_RATE = 1000


def counted(seconds):
    """A file whose samples say where they are."""
    return files.audio(np.arange(seconds * LOW_RATE) / 2**20, rate=LOW_RATE)


def places(name):
    heard = projects.read(name)[:, 0] * 2**20
    return round(heard[0]), round(heard[-1]) + 1


@pytest.mark.parametrize("more", [[], ["--output-rate", 44100], ["--sample-format", "int16", "--dither"]])
def test_a_part_has_the_echoes_and_held_notes_of_the_whole(trimpot, more):
    trimpot.ignore_leaks()
    job = SYNTH, "-p", *ECHO, "--midi", midi.file(midi.on(0, 60), midi.off(RATE, 60), end=RATE), *more
    whole = trimpot.render(*job, tail="auto")
    for start, end in ((0.31, 0.8), (1.1, 1.3)):
        part = trimpot.render(*job, "--from", start, "--to", end, tail="auto")
        first, last = (round(each * whole.json["rate"]) for each in (start, end))
        assert part.audio.any() and np.array_equal(part.audio, whole.audio[first:last])
        assert part.json["warnings"] == whole.json["warnings"]


def test_the_render_stops_at_the_end_of_the_range(trimpot):
    job = clap("Gain"), "-i", files.silence(20 * RATE), "--automate", files.lanes("15,Gain,0.5")
    part = trimpot.render(*job, "--to", 0.1, trace=True)
    assert len(part.trace) < len(trimpot.render(*job, trace=True).trace) / 4 and "first point" not in part.warnings


def test_bars_follow_the_tempo_and_the_signatures(trimpot):
    keys = {"tempo": [[0, 120], ["bar 3", 60]], "signature": [["bar 4", "6/8"], ["4 beats", "3/4"], ["bar 5", "12/8"]]}
    song = projects.write({"input": counted(20)}, **keys)
    # Bars of 2 s, 1.5 s, 3 s, 3 s and 6 s.
    for start, end, expected in (("bar 2", "bar 3.2", (2000, 4500)), ("Bar 4.4", "bar 5.10", (8000, 14000))):
        trimpot("render", song, "-o", "out.wav", "--from", start, "--to", end)
        assert places("out.wav") == expected
    assert "that bar is in 3/4" in trimpot.refuses("render", song, "-o", "no.wav", "--to", "bar 2.4")


def test_bars_follow_a_midi_file(trimpot):
    piece = midi.file(midi.signature(0, 3, 4), midi.tempo(72000, 240), midi.on(0, 60), midi.off(144000, 60))
    assert len(trimpot.render(SYNTH, "--midi", piece, "--from", "bar 1.3", "--to", "bar 3").audio) == 1.25 * RATE


def test_bars_are_times_everywhere(trimpot):
    def song(first, second):
        plugin = {"plugin": clap("Gain"), "automation": files.lanes("0,Gain,1", f"{second},Gain,0.5,step")}
        clips = [{"file": "in.wav", "start": first, "offset": first}]
        track = {"clips": clips, "chain": [plugin], "automation": {"gain": [[first, 0], [second, -6]]}}
        return projects.render(trimpot, track, signature="3/4", tempo=720).audio

    files.audio(files.noise(RATE))
    assert np.array_equal(song("bar 2", "bar 3.2"), song("3 beats", "7 beats"))
    bad = projects.write({"clips": [{"file": "in.wav", "duration": "bar 2"}]})
    assert "is a length" in trimpot.refuses("render", bad, "-o", "no.wav")


@pytest.mark.parametrize(
    ("time", "flags", "milliseconds"),
    [
        ("00:00:01:12", ["--frame-rate", 25], 1480),
        ("00:01:00:00@23.976", [], 60060),
        ("00:01:00;02", ["--frame-rate", "30000/1001"], 60060),
        ("00:10:00;00@29.97", [], 599999),
    ],
)
def test_smpte_times(trimpot, time, flags, milliseconds):
    trimpot("render", "-i", counted(601), "-o", "out.wav", "--from", time, *flags)
    assert places("out.wav") == (milliseconds, 601000)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--from 0.5 --to 0.5", "is not after"),
        ("--from bar2 --to 0.5", "not after the start"),
        ("--to 0", "not after the start"),
        ("--from -1", "before the start"),
        ("--from 1 --tail 0", "it ends at 0:01.000"),
        ("--to 1.6 --tail 0.5", "it ends at 0:01.500"),
        ("--from 40", "outside the render"),
        ("--from bar0", "count from 1"),
        ("--from 00:00:00:10", "--frame-rate"),
        ("--from 00:00:00:25 --frame-rate 25", "no frame"),
        ("--from 00:01:00;00 --frame-rate 29.97", "no frame"),
        ("--from 00:00:00;10 --frame-rate 25", "drop-frame"),
        ("--from 0.5 --frame-rate 25", "there is none"),
        ("--from 00:00:00:10 --frame-rate 27.5", "not a frame rate"),
        ("--from 0.5 --tail wrap", "cannot go with --from"),
        ("--to 0.5 --tail wrap", "the input goes on"),
    ],
)
def test_a_bad_range_is_refused_before_a_plugin_is_made(trimpot, flags, words):
    job = "render", "-p", clap("Gain"), "-i", files.silence(RATE), "-o", "out.wav"
    result = trimpot(*job, *flags.split(), status=2, trace=True)
    assert words in result.err and len(result.trace) == 0 and not Path("out.wav").exists()


def test_a_range_past_a_file_of_unknown_length_is_refused_as_early(trimpot):
    ffmpeg("-i", files.audio(music(0.5)), "in.m4a")
    result = trimpot(
        "render", "-p", clap("Gain"), "-i", "in.m4a", "-o", "no.wav", "--from", 1, "--tail", 0, status=2, trace=True
    )
    assert "outside the render" in result.err and len(result.trace) == 0


def test_a_range_past_an_automatic_tail(trimpot):
    job = "render", "-p", clap("Gain"), "-i", files.audio(files.noise(RATE)), "-o", "out.wav"
    assert "it ends at 0:01.000" in trimpot.refuses(*job, "--from", 2)
    assert "silence fills" in trimpot(*job, "--to", 2).err and len(projects.read("out.wav")) == 2 * RATE


def test_a_part_has_its_own_timecode_and_markers(trimpot):
    chapters = "".join(f"[CHAPTER]\nTIMEBASE=1/10\nSTART={at}\nEND={at + 1}\ntitle=at {at}\n" for at in (1, 6, 9))
    ffmpeg(
        "-i",
        files.audio(music(1)),
        "-i",
        files.text("c.txt", ";FFMETADATA1\n" + chapters),
        "-map_chapters",
        1,
        "-metadata",
        "TIME_REFERENCE=1000",
        "a.mp3",
    )
    trimpot("render", "-i", "a.mp3", "-o", "whole.wav")
    trimpot("render", "-i", "whole.wav", "-o", "part.wav", "--from", 0.5, "--to", 0.8)
    told = ffprobe("part.wav", "-show_chapters", "-show_format")
    assert [(float(each["start_time"]), each["tags"]["title"]) for each in told["chapters"]] == [(0.1, "at 6")]
    assert told["format"]["tags"]["time_reference"] == "25000"


def loop_points(name):
    content = Path(name).read_bytes()
    return struct.unpack_from("<II", content, content.index(b"smpl") + 52)


@pytest.mark.parametrize("rate", [48000, 44100])
def test_a_loop_is_the_steady_state(trimpot, rate):
    trimpot.ignore_leaks()
    loop = music(0.3)[:, 0]
    many = trimpot.render(*ECHO, "-i", files.audio(np.tile(loop, 30)), "--output-rate", rate).audio
    wrapped = trimpot.render(*ECHO, "-i", files.audio(loop), "--output-rate", rate, tail="wrap")
    length = round(0.3 * rate)
    files.assert_close(wrapped.audio, many[-2 * length : -length], 3e-5)
    assert wrapped.warnings == "" and loop_points("out.wav") == (0, length - 1)


def test_a_loop_whose_length_is_no_whole_number_at_the_new_rate_has_no_seam(trimpot):
    trimpot(
        "render",
        "-i",
        files.audio(0.5 * np.cos(2 * np.pi * 50 * np.arange(4801) / 4801)),
        "-o",
        "out.wav",
        "--tail",
        "wrap",
        "--output-rate",
        44100,
    )
    files.assert_close(projects.read("out.wav")[:, 0], 0.5 * np.cos(2 * np.pi * 50 * np.arange(4411) / 4411), 1e-5)


def test_a_loop_through_latency_with_stems(trimpot):
    sound = files.noise()
    track = {"input": files.audio(sound), "chain": [projects.late(clap, 300)], "output": "stem.ogg"}
    assert np.array_equal(projects.render(trimpot, track, tail="wrap").audio, sound)
    assert ffprobe("stem.ogg", "-show_streams")["streams"][0]["tags"]["LOOPLENGTH"] == "4800"


def test_a_loop_of_notes_is_as_long_as_asked(trimpot):
    job = SYNTH, "--midi", midi.file(midi.on(80000, 60), midi.off(95000, 60))
    whole = trimpot.render(*job, tail="auto").audio
    loop = trimpot.render(*job, "--to", "bar 2", tail="wrap").audio
    assert len(whole) > len(loop) == 2 * RATE and loop[0].any()
    files.assert_close(loop, np.pad(whole, ((0, -len(whole) % len(loop)), (0, 0))).reshape(-1, *loop.shape).sum(0))
