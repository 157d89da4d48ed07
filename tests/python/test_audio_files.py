"""`trimpot.read` and `trimpot.write`, and files as a grid's values."""

import io
from pathlib import Path

import numpy as np
import pytest
import soundfile
import trimpot
from support import files, plugins
from trimpot import InputError, RenderWarning

SOUND = files.noise().T


@pytest.mark.parametrize(("format", "found"), [(None, "WAV"), ("flac", "FLAC"), (".AIFF", "AIFF")])
def test_a_file_object_is_written_and_read_from_its_place(format, found):
    buffer = io.BytesIO()
    buffer.write(b"ahead")
    trimpot.write(buffer, SOUND, sample_rate=44100, format=format)
    assert soundfile.info(io.BytesIO(buffer.getvalue()[5:])).format == found
    with pytest.raises(InputError, match=r"seek\(0\)"):
        trimpot.read(buffer)
    buffer.seek(5)
    audio, rate = trimpot.read(buffer)
    assert rate == 44100
    assert np.array_equal(audio, SOUND)


def test_an_open_files_name_chooses_its_format():
    with open("a.ogg", "wb") as file:
        trimpot.write(file, SOUND, 48000)
    assert soundfile.info("a.ogg").subtype == "VORBIS"


def test_read_converts_the_rate():
    audio, rate = trimpot.read(files.audio(np.sin(np.arange(4800) * 0.1)), sample_rate=24000)
    assert rate == 24000
    files.assert_close(audio[0, 500:1900], np.sin(np.arange(500, 1900) * 0.2), 1e-4)


@pytest.mark.parametrize(("chosen", "subtype"), [("int24", "PCM_24"), (np.int16, "PCM_16"), (None, "FLOAT")])
def test_the_sample_format_can_be_chosen(chosen, subtype):
    trimpot.write("a.wav", SOUND, 48000, sample_format=chosen)
    assert soundfile.info("a.wav").subtype == subtype


def test_quality_and_dither_reach_the_file():
    for name, quality in [("small.mp3", 0), ("large.mp3", 1)]:
        trimpot.write(name, SOUND, 48000, quality=quality)
    assert Path("small.mp3").stat().st_size < Path("large.mp3").stat().st_size
    trimpot.write("a.wav", np.full(48000, 0.3 / 32768), 48000, sample_format="int16", dither=True)
    assert soundfile.read("a.wav", dtype="int16")[0].mean() == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(
    ("name", "samples", "options", "words"),
    [
        ("a.flac", [0, 2.0], {}, r"peaks at \+6.0 dB.*was clipped.*sample_format"),
        ("a.wav", [0, -2.0], {}, "will clip when it is played"),
        ("a.wav", [0, np.nan], {}, "1 sample of NaN"),
        ("a.wav", [0.5], {"quality": 1}, "quality has no effect"),
        ("a.flac", [0.5], {"sample_format": "float32"}, "int24"),
    ],
)
def test_write_warns(name, samples, options, words):
    with pytest.warns(RenderWarning, match=words):
        trimpot.write(name, samples, 48000, **options)


def test_read_warns_of_a_file_that_is_cut_short():
    with pytest.warns(RenderWarning, match="cut short"):
        trimpot.read(io.BytesIO(Path(files.silence()).read_bytes()[:1000]))


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        ("a.wav", {}, "rate"),
        ("a.wav", {"rate": 48000, "sample_rate": 44100}, "rate"),
        ("a.wav", {"rate": 48000, "sample_format": "PCM_16"}, "int16"),
        ("a.wav", {"rate": 48000, "format": "flac"}, "End it in .flac"),
        ("a.mp3", {"rate": 48000, "quality": 192}, "from 0"),
        (io.BytesIO(), {"rate": 48000, "format": "xyz"}, "cannot be written"),
        (io.StringIO(), {"rate": 48000}, '"wb"'),
    ],
)
def test_write_refuses(target, options, words):
    with pytest.raises(InputError, match=words):
        trimpot.write(target, SOUND, **options)
    assert not list(Path().glob("a.*"))


def test_a_grid_varies_the_input():
    inputs = [files.audio(SOUND.T, "one.wav"), Path(files.audio(-SOUND.T, "two.wav"))]
    job = {"plugin": plugins.clap("Gain"), "output": "out/{input}-{Gain}.wav", "tail": 0}
    assert {outcome.status for outcome in trimpot.batch(trimpot.grid(job, {"input": inputs, "Gain": [1, 2]}))} == {
        "done"
    }
    files.assert_close(trimpot.read("out/one-1.wav")[0], SOUND)
    files.assert_close(trimpot.read("out/two-2.wav")[0], -2 * SOUND)


def test_a_parameter_may_be_called_input():
    jobs = trimpot.grid({"plugin": "A", "output": "{index}.wav"}, {"input": [3, "-1.5dB"]})
    assert [job["set"] for job in jobs] == [{"input": 3}, {"input": "-1.5dB"}]
