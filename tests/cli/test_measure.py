"""`measure`, against mathematics and against ffmpeg."""

import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import files
from support.files import assert_close
from support.plugins import BUILD, clap, faulty


def part(trimpot, plugin, name, *options):
    return trimpot("measure", "-p", plugin, "--only", name, "--json", *options).json[name]


def biquad(hertz, rate):
    gain, angle, z = 10 ** (9 / 40), 2 * np.pi * 1000 / rate, np.exp(-2j * np.pi * np.array(hertz) / rate)
    alpha, middle = np.sin(angle) / 4, -2 * np.cos(angle) * z
    return (1 + alpha * gain + middle + (1 - alpha * gain) * z**2) / (
        1 + alpha / gain + middle + (1 - alpha / gain) * z**2
    )


@pytest.mark.parametrize("rate", [44100, 96000])
def test_a_biquads_response_is_its_formula(trimpot, probe, rate):
    found = part(trimpot, probe("Biquad"), "response", "--rate", rate)
    hertz = np.array(found["hz"])
    assert (hertz[0] < 11, hertz[-1] > 0.98 * rate / 2, found["latency"], found["caveats"]) == (True, True, 100, [])
    assert_close(found["db"], 20 * np.log10(np.abs(biquad(hertz, rate))), 0.001)
    assert_close(found["degrees"], np.degrees(np.angle(biquad(hertz, rate))), 0.01)
    turn = np.angle(biquad(hertz + 0.01, rate) / biquad(hertz - 0.01, rate))
    assert_close(found["group_delay"], -turn / (2 * np.pi * 0.02 / rate), 0.05)


def test_a_polynomials_harmonics_are_its_expansion(trimpot):
    def levels(decibels):
        a = 10 ** (np.array(decibels) / 20)
        first = a + 0.15 * a**3
        return 0.05 * a**2 / first, 0.05 * a**3 / first

    found = part(trimpot, clap("Polynomial"), "harmonics")
    assert_close(found["db"][:2], 20 * np.log10(levels(-12)), 0.01)
    assert max(found["db"][2:]) < -130
    assert_close(found["thd_db"], 20 * np.log10(np.hypot(*levels(-12))), 0.01)
    assert_close(found["thd_by_level"], 20 * np.log10(np.hypot(*levels(found["in_db"]))), 0.02)
    assert_close(found["thd_by_hz"], found["thd_db"], 0.01)
    assert_close(found["aliasing"], 20 * np.log10(levels(-6)[1]), 0.01)
    low, high = 0.8 * 10**-0.6, 0.2 * 10**-0.6
    sidebands = np.sqrt(2) * np.hypot(0.1 * low, 0.15 * low**2) / (1 + 0.3 * low**2 + 0.15 * high**2)
    assert_close(found["intermodulation"], 20 * np.log10(sidebands), 0.01)


def test_crosstalk_and_noise(trimpot):
    assert part(trimpot, clap("Biquad"), "harmonics")["crosstalk"] == pytest.approx(-40, abs=0.01)
    found = part(trimpot, faulty("clap", "Random"), "harmonics")
    assert found["noise"] == pytest.approx(10 * np.log10(1 / 3), abs=0.1)
    assert "outweighs the harmonics" in found["caveats"][0]


@pytest.mark.parametrize(("attack", "release"), [(1, 20), (10, 100), (80, 400)])
def test_a_compressors_times_and_curve(trimpot, attack, release):
    found = part(trimpot, clap("Compressor"), "dynamics", "--set", f"Attack={attack}", "--set", f"Release={release}")
    assert (found["attack_ms"], found["release_ms"]) == pytest.approx((attack, release), rel=0.02)
    levels = np.array(found["in_db"])
    assert (levels[0], levels[-1]) == (-60, 0)
    # Its gain follows the sine's swing a little, so it lies between that for the peak and that for the RMS.
    above = np.array(found["out_db"]) - np.minimum(levels, -30 + (levels + 30) / 4)
    assert_close(above[levels <= -30], 0, 0.001)
    assert 0 < above[-1] < 0.75 * 3.01


def test_zam_comp_has_the_times_that_it_displays_for_each_value_of_a_sweep(trimpot):
    trimpot.ignore_leaks()
    found = part(trimpot, "ZamComp", "dynamics", "--set", "Threshold=-30", "--sweep", "Attack=5 ms, 40")
    assert [each["value"] for each in found] == ["5 ms", "40"]
    assert [each["attack_ms"] for each in found] == pytest.approx([5, 40], rel=0.02)


def test_a_reverberation_time(trimpot):
    found = part(trimpot, clap("Room"), "decay")
    assert found["rt60"][3:] == pytest.approx([1.5] * 5, rel=0.05)
    assert found["caveats"] == []


@pytest.mark.parametrize(
    ("plugin", "name", "caveat"),
    [
        (clap("Polynomial"), "response", "not linear"),
        (faulty("clap", "Tremolo by block"), "response", "changes with time"),
        (faulty("clap", "Silent"), "response", "Nothing came out"),
        (faulty("clap", "Silent"), "harmonics", "Hardly any"),
        (clap("Biquad"), "dynamics", "no attack or release"),
        (clap("Biquad"), "decay", "no decay"),
        (faulty("clap", "Echo is sound"), "decay", "not even"),
    ],
)
def test_a_figure_that_means_little_says_so(trimpot, plugin, name, caveat):
    assert caveat in part(trimpot, plugin, name)["caveats"][0]


def test_a_chain_is_measured_whole(trimpot):
    found = part(trimpot, clap("Biquad"), "response", "-p", clap("Gain"), "--set", "Gain=2", "-p", clap("Biquad"))
    assert (found["gain_db"], found["latency"]) == (pytest.approx(24.02, abs=0.01), 200)


def test_an_instrument_has_only_its_load(trimpot):
    synth = BUILD / "plugins/TrimpotSynth.clap"
    found = trimpot("measure", "-p", synth, "--block", 256, "--json").json
    assert list(found) == ["plugin", "rate", "cpu"]
    cpu = found["cpu"]
    assert 0 < min(cpu["share"]) <= cpu["mean"] <= cpu["worst"] == max(cpu["share"])
    assert len(cpu["share"]) == 5 * 48000 // 256
    assert "no audio input" in trimpot.refuses("measure", "-p", synth, "--only", "response")


def test_the_report_is_one_file_in_which_text_stays_text(trimpot):
    sweep = '<Cut & "off">=100,5000'
    trimpot("measure", "-p", faulty("clap", "Ignores kHz"), "--only", "response,cpu", "--sweep", sweep, "-o", "r.html")
    page = Path("r.html").read_text()
    body = ElementTree.fromstring(page[page.index("<div") :])
    assert '<Cut & "off">' in [cell.text for cell in body.iter("td")]
    assert len(body.findall("{http://www.w3.org/2000/svg}svg")) == 4
    assert not re.search(r"src=|href=|url\(|<script|nan|inf\b", page)


@pytest.mark.parametrize(("channels", "rate"), [(1, 44100), (2, 48000), (6, 48000)])
def test_loudness_is_ffmpegs(trimpot, channels, rate):
    swell = np.repeat([0.02, 1, 0.3, 2, 0, 1], 2 * rate)[:, None]
    name = files.audio(files.noise(12 * rate, channels) * swell * np.linspace(1, 0.5, channels), rate=rate)
    [found] = trimpot("measure", name, "--json").json
    command = ["ffmpeg", "-nostats", "-i", name, "-af", "ebur128=peak=sample", "-f", "null", "-"]
    summary = subprocess.run(command, capture_output=True, text=True, check=True).stderr.rpartition("Summary")[2]
    theirs = [float(re.search(rf"{label}: +(\S+)", summary)[1]) for label in ("I", "Peak")]
    assert_close([found["lufs"], found["peak_db"]], theirs, 0.1)


def test_the_tones_of_the_standards(trimpot):
    def stereo(name, samples):
        return files.audio(np.stack([samples] * 2, 1), name)

    tone = 4 * files.tone(1000, 20)
    steady, stepped = (
        stereo("a.wav", 10 ** (-23 / 20) * tone),
        stereo("b.wav", np.concatenate([tone / 10, tone / 10**1.5])),
    )
    between = stereo("c.wav", 0.5 * np.sin(np.pi / 2 * np.arange(48000) + np.pi / 4) * np.hanning(48000))
    first, second, third = trimpot("measure", steady, stepped, between, "--json").json
    assert (first["file"], first["lufs"], second["range"]) == (
        "a.wav",
        pytest.approx(-23, abs=0.02),
        pytest.approx(10, abs=0.1),
    )
    assert (third["true_peak"], third["peak_db"]) == pytest.approx((-6.02, -9.03), abs=0.15)


def test_silence_and_a_short_file_have_no_loudness(trimpot):
    Path("in").mkdir()
    files.silence(48000, name="in/a.wav"), files.audio(files.noise(), "in/b.wav")
    found = trimpot("measure", "in", "--json").json
    assert [(each["lufs"], each["caveats"][0][:12]) for each in found] == [
        (None, "it is silent"),
        (None, "it is shorte"),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to measure"),
        (["ZamComp"], "write -p before it"),
        (["in.wav", "-p", clap("Gain")], "one or the other"),
        (["in.wav", "--rate", "44100"], "is for a plugin"),
        (["-p", clap("Gain"), "--only", "respons"], 'no part "respons"'),
        (["-p", clap("Gain"), "--sweep", "Gain=1,9", "-o", "r.html"], "Gain goes from"),
        (["--sweep", "Gain=1", "-p", clap("Gain")], "Put -p PLUGIN first"),
        (["-p", clap("Gain"), "-o", "r.wav"], "End its name in .html"),
        (["-p", clap("Gain"), "--rate", "4000"], "8000 Hz or more"),
    ],
)
def test_wrong_usage_is_refused(trimpot, arguments, message):
    files.silence()
    assert message in trimpot.refuses("measure", *arguments)
