"""Bad input ends with status 2 before any rendering, and the message has the place, the cause and the way out."""

import os
from pathlib import Path

import pytest
from support import files
from support.files import lanes, silence
from support.plugins import clap, vst3


def refused(trimpot, *args):
    before = set(os.listdir())
    result = trimpot("render", *args, status=2, trace=True)
    assert not result.trace.of("process", playing=1)
    assert result.out == b"" and set(os.listdir()) == before
    return result.err


def assert_says(message, *parts):
    assert [part for part in parts if part not in message] == [], message


@pytest.mark.parametrize(
    ("plugin", "setting", "parts"),
    [
        ("Values", "Levle=0", ["Levle", '"Level"']),
        ("Values", "id:11=0", ["11"]),
        ("Values", "Level=30 dB", ["Level", "-60", "20", "30"]),
        ("Values", "Level=3 Hz", ["Level", "Hz", "dB"]),
        ("Values", "Level=loud", ["Level", "loud"]),
        ("Values", "Level=nan", ["Level", "nan"]),
        ("Values", "Level=norm:1.5", ["Level", "1.5"]),
        ("Values", "Level=plain:21", ["Level", "21"]),
        ("Values", "Level=", ["Level"]),
        ("Values", "Level", ["NAME=VALUE"]),
        ("Values", "Mode=Sawtooth", ["Sawtooth", "Saw"]),
        ("Texts", "Frequency=30 kHz", ["20.0 Hz", "20.00 kHz"]),
        ("Texts", "Frequency=5", ["20.0 Hz", "20.00 kHz"]),
        ("Texts", "Constant=loud", ["norm:"]),
        ("Texts", "Voices=17", ["1", "16"]),
        ("Groups", "Attack=1", ["Amp/Attack", "Filter/Envelope/Attack"]),
    ],
)
def test_a_bad_setting_is_explained(trimpot, probe, plugin, setting, parts):
    assert_says(refused(trimpot, "-p", probe(plugin), "--set", setting, "-i", silence(), "-o", "out.wav"), *parts)


@pytest.mark.parametrize(
    ("row", "parts"),
    [
        ("1,Levle,0", ["Levle", '"Level"']),
        ("1,Level,30", ["-60", "20", "30"]),
        ("soon,Level,0", ["soon", "ms"]),
        ("-1,Level,0", ["-1"]),
        ("1e300,Level,0", []),
        ("1,Level,0,smoth", ["smoth", "smooth"]),
        ("1,Level", ["value"]),
        ("1,Level,0,step,more", []),
        ('1,"Level,0', ["quot"]),
        ("1,Level,10,exp", ["exp"]),
    ],
)
def test_a_bad_row_is_named_by_file_and_line(trimpot, row, parts):
    options = ["--automate", lanes("0,Level,-10", row), "-i", silence(), "-o", "out.wav"]
    assert_says(refused(trimpot, "-p", vst3("Values"), *options), "lanes.csv:3", *parts)


@pytest.mark.parametrize(
    ("name", "content", "parts"),
    [
        ("a.json", '{"Level": [[0, 0],\n [1 0]]}', ["a.json:2"]),
        ("a.json", '{"Level": [[0, "99 dB"]]}', ["a.json", "99"]),
        ("a.json", '{"Level": 3}', ["a.json", "Level"]),
        ("a.csv", "time,Level,Levle\n0,0,0\n", ["a.csv", "Levle"]),
        ("a.csv", "", ["a.csv"]),
    ],
)
def test_a_bad_automation_file_is_named(trimpot, name, content, parts):
    options = ["--automate", files.text(name, content), "-i", silence(), "-o", "out.wav"]
    assert_says(refused(trimpot, "-p", clap("Values"), *options), *parts)


@pytest.mark.parametrize("option", ["-i", "--sidechain", "--midi", "--automate", "--preset"])
@pytest.mark.parametrize("name", ["missing.dat", "junk.dat", "folder"])
def test_an_input_that_is_missing_or_of_another_kind_is_named(trimpot, option, name):
    Path("junk.dat").write_bytes(bytes(range(256)))
    Path("folder").mkdir()
    others = [] if option == "-i" else ["-i", silence()]
    assert name in refused(trimpot, "-p", clap("Sidechain"), option, name, *others, "-o", "out.wav")


@pytest.mark.parametrize("name", ["junk.clap", "junk.vst3", "empty.vst3", "in.wav", "./missing.clap", "No Such Plugin"])
def test_a_file_that_is_not_a_plugin_is_named(trimpot, name):
    files.text("junk.clap", "not a library")
    files.text("junk.vst3", "not a library")
    Path("empty.vst3").mkdir()
    assert name.removeprefix("./") in refused(trimpot, "-p", name, "-i", silence(), "-o", "out.wav")


@pytest.mark.parametrize(
    "options",
    [
        ["-o", "in.wav"],
        ["-o", "./link.wav"],
        ["-o", "key.wav", "--sidechain", "key.wav"],
        ["-o", "out.wav", "--plot", "in.wav"],
        ["-o", "out.wav", "--meters", "lanes.csv", "--automate", "lanes.csv"],
        ["-o", "out.wav", "--meters", "out.wav"],
    ],
    ids=lambda options: " ".join(options),
)
def test_an_output_that_is_also_an_input_or_another_output_is_refused(trimpot, options):
    inputs = [silence(), silence(name="key.wav"), lanes("0,Gain,1")]
    os.symlink("in.wav", "link.wav")
    before = [Path(name).read_bytes() for name in inputs]
    assert Path(options[-1]).name in refused(trimpot, "-p", clap("Gain"), "-i", "in.wav", *options)
    assert [Path(name).read_bytes() for name in inputs] == before


@pytest.mark.parametrize(
    "options",
    [["-o", "nowhere/out.wav"], ["-o", "folder.wav"], ["-o", "out.xyz"], ["-o", "out.wav", "--plot", "nowhere/a.svg"]],
    ids=lambda options: options[-1],
)
def test_an_output_that_cannot_be_written_is_named(trimpot, options):
    Path("folder.wav").mkdir()
    assert options[-1] in refused(trimpot, "-p", clap("Gain"), "-i", silence(), *options)


@pytest.mark.parametrize(
    "option",
    ["--block=0", "--resolution=0", "--rate=0", "--bpm=0", "--bpm=nan", "--tail=-1", "--tail=long", "--timeout=-1"]
    + ["--preroll=-1", "--sample-format=int12", "--mpe=sideways", "--mpe=lower:16", "--frobnicate"],
)
def test_a_bad_option_is_named(trimpot, option):
    assert option.partition("=")[0] in refused(trimpot, "-p", clap("Gain"), "-i", silence(), "-o", "out.wav", option)


def test_options_that_are_missing_or_out_of_place_are_explained(trimpot):
    assert "-p" in refused(trimpot, "--set", "Gain=1", "-p", clap("Gain"), "-i", silence(), "-o", "out.wav")
    assert "--tail" in refused(trimpot, "-p", clap("Gain"), "-o", "out.wav")
    assert "plugin" in refused(trimpot, "--tail", 1, "-o", "out.wav")


@pytest.mark.parametrize("command", ["scan", "info", "render", "preset save"])
def test_help_shows_examples(trimpot, command):
    assert f"  trimpot {command}" in trimpot(*command.split(), "--help").text.partition("Example")[2]
