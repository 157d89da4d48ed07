"""A command line that is wrong gets the hint that fits it."""

import shlex

import pytest

RENDER = "render -p ZamComp -i in.wav -o out.wav"


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("list", "`trimpot scan`"),
        ("--list-plugins", "`trimpot scan`"),
        ("listParameters ZamComp", "`trimpot info`"),
        ("process -p ZamComp", "`trimpot render`"),
        ("rendre", '"render"'),
        ("frobnicate", 'Its commands are "scan", "info"'),
        ("help frobnicate", "Its commands are"),
        ("-p ZamComp -i in.wav", "`trimpot render -p …`"),
        ("render ZamComp in.wav out.wav", "`trimpot render -p ZamComp -i in.wav -o out.wav`"),
        ("render TrimpotSynth a.mid a.flac", "`trimpot render -p TrimpotSynth --midi a.mid -o a.flac`"),
        ("render -p ZamComp in.wav out.wav", "-i in.wav -o out.wav`"),
        ("render ZamComp -i in.wav -o out.wav", "-p ZamComp`"),
        (f"{RENDER} --duration 5", "--tail SECONDS"),
        (f"{RENDER} --length=5", "--tail SECONDS"),
        (f"{RENDER} --kbps 192", "--bitrate"),
        (f"{RENDER} -b:a 192k", "--bitrate"),
        (f"{RENDER} --bit-depth 24", "--sample-format"),
        (f"{RENDER} --sample_rate 44100", '"--rate"'),
        (f"{RENDER} -ar 44100", '"--rate"'),
        (f"{RENDER} --format flac", "-o out.flac"),
        (f"{RENDER} --ratio 8", "--set ratio=VALUE"),
        (f"{RENDER} --automat a.csv", '"--automate"'),
        (f"{RENDER} -preset a.vstpreset", '"--preset"'),
        (f"{RENDER} --editor", "an option of `trimpot live`"),
        (f"{RENDER} Ratio=8", "--set Ratio=8"),
        (f"{RENDER} --set Ratio 8", "--set 'Ratio=8'"),
        (f"{RENDER} --set Ratio=8 Knee=2", "--set Ratio=8 --set Knee=2"),
    ],
)
def test_a_slip_gets_its_own_hint(trimpot, line, hint):
    message = trimpot.refuses(*shlex.split(line))
    assert hint in message
    assert "quotes" not in message


@pytest.mark.parametrize(
    ("words", "quoted"),
    [("--set Threshold=-18 dB", "--set 'Threshold=-18 dB'"), ("--program Soft Bass", "'Soft Bass'")],
)
def test_a_value_that_lacks_quotes_is_shown_with_them(trimpot, words, quoted):
    assert quoted in trimpot.refuses(*RENDER.split(), *words.split())


@pytest.mark.parametrize(
    ("words", "same"),
    [("help", "--help"), ("help render", "render -h"), ("render help", "render -h"), ("version", "--version")]
    + [("help preset save", "preset save -h")],
)
def test_help_is_also_a_word(trimpot, words, same):
    assert trimpot(*words.split()).text == trimpot(*same.split()).text != ""
