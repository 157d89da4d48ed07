"""`compare`: where and how two files differ."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from support import files
from support.files import assert_close

NOISE = files.noise(100_000)


def compare(trimpot, b, *options, a=NOISE, status=1, **format):
    return trimpot(
        "compare", files.audio(a, "a.wav"), files.audio(b, "b.wav", **format), "--json", *options, status=status
    ).json


def told(found):
    return [
        line.partition(":")[0]
        for line in found["differences"]
        if not line.startswith(("the diff", "levels", "otherwise"))
    ]


def test_the_same_samples_in_another_format_are_the_same(trimpot):
    found = compare(trimpot, NOISE, subtype="PCM_16", status=0)
    assert [found[key] for key in ("residual_db", "first_difference", "offset", "gain_db")] == [None, None, 0, 0]


@pytest.mark.parametrize("seed", range(6))
def test_any_gain_and_delay_are_found(trimpot, seed):
    random = np.random.default_rng(seed)
    gain, delay, lead = random.uniform(-12, 12), int(random.integers(-3000, 3000)), int(random.integers(3000, 200_000))
    a = np.pad(NOISE, ((lead, 3000), (0, 0)))
    b = np.roll(a, delay, 0) * 10 ** (gain / 20)
    found = compare(trimpot, b, a=a)
    assert (found["offset"], found["first_difference"]) == (delay, lead + min(delay, 0))
    assert_close([found["gain_db"], found["residual_db"]], [gain, files.level(b - a) - files.level(a)], 0.002)
    assert told(found) == ["level", "delay"]


def test_one_sample_is_found_and_the_tolerance_decides(trimpot):
    b = NOISE.copy()
    b[70_000, 1] += 0.01
    found = compare(trimpot, b, "-o", "d.wav", "--plot", "d.svg")
    assert (found["first_difference"], found["peak_db"]) == (70_000, pytest.approx(-40, abs=0.01))
    assert_close(soundfile.read("d.wav")[0], b - NOISE)
    assert len(ElementTree.parse("d.svg").findall("{*}g")) == 3
    for tolerance, status in (("-76dB", 0), ("-76", 0), ("-77 dB", 1)):
        compare(trimpot, b, "--tolerance", tolerance, status=status)


def test_a_band_and_a_polarity_are_named(trimpot):
    spectrum, hertz = np.fft.rfft(NOISE, axis=0), np.fft.rfftfreq(len(NOISE), 1 / 48000)
    spectrum[(hertz > 2500) & (hertz < 4500)] *= 0.5
    [line] = [x for x in compare(trimpot, np.fft.irfft(spectrum, axis=0))["differences"] if x.startswith("spectrum")]
    assert 2500 < int(line.split()[2]) < 4500
    assert float(line.split()[-3]) == pytest.approx(6, abs=0.1)
    assert told(compare(trimpot, -NOISE)) == ["polarity"]


def test_another_rate_width_or_length_is_a_stated_difference(trimpot):
    assert told(compare(trimpot, NOISE[:, :1])) == ["width"]
    assert told(compare(trimpot, np.pad(NOISE, ((0, 5), (0, 0))))) == ["length"]
    assert told(compare(trimpot, NOISE[:0]))[0] == "length"
    swell = np.sin(np.linspace(0, np.pi, 96000, endpoint=False)) ** 2
    high = swell * np.sin(2 * np.pi * 440 * np.arange(96000) / 96000)
    found = compare(trimpot, high, a=high[::2], rate=96000)
    assert (told(found), found["residual_db"] < -90) == (["rate"], True)


@pytest.mark.parametrize("seed", range(2, 6))
def test_a_spectral_tolerance_takes_other_noise_and_nothing_else(trimpot, seed):
    other, spectral = files.noise(len(NOISE), seed=seed), ["--tolerance", "spectral"]
    compare(trimpot, other, *spectral, status=0)
    gap = np.where((np.arange(len(other)) // 12000 == seed)[:, None], 0, other)
    for b in (other * 1.42, (other + np.roll(other, 1, 0)) / np.sqrt(2), gap):
        assert compare(trimpot, b, *spectral)["spectral_db"] > 2


def test_folders_are_compared_by_path(trimpot):
    for folder in ("a/sub", "b/sub"):
        Path(folder).mkdir(parents=True)
    for name, samples in {"a/1": NOISE, "b/1": NOISE, "a/sub/2": NOISE, "b/sub/2": -NOISE, "b/3": NOISE}.items():
        files.audio(samples, f"{name}.wav")
    found = trimpot("compare", "a", "b", "--json", status=1).json
    assert [(each["b"], each["same"]) for each in found] == [
        ("b/1.wav", True),
        ("b/3.wav", False),
        ("b/sub/2.wav", False),
    ]
    assert "a/3.wav is missing" in trimpot("compare", "a", "b", status=1).text
    assert trimpot("compare", "a", "a").text == "2 the same, 0 different\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["no.wav"], "no such file"),
        (["."], "two files, or two folders"),
        (["in.wav", "--tolerance", "90"], "no tolerance"),
        (["in.wav", "--tolerance", "spectral -3dB"], "no tolerance"),
        (["in.wav", "-o", "in.wav"], "is being compared"),
    ],
)
def test_wrong_usage_is_refused(trimpot, arguments, message):
    assert message in trimpot.refuses("compare", files.silence(), *arguments)
