"""`trimpot sample`."""

import re
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files, midi, projects
from support.plugins import BUILD, clap

SYNTH = BUILD / "plugins/TrimpotSynth.clap"


def regions(name):
    lines = [line for line in Path(name).read_text().splitlines() if line.startswith("<region>")]
    return [{k: int(v) if v.isdigit() else v for k, v in re.findall(r"(\w+)=(\S+)", line)} for line in lines]


def test_keys_and_layers(trimpot):
    words = "sample", "-p", SYNTH, "--keys", "57:68:4", "--velocities", "100,40", "--hold", 0.3, "-o", "kit/my bass.sfz"
    told = trimpot(*words, "--json").json
    found = regions("kit/my bass.sfz")
    assert [each["file"] for each in told["samples"]] == [each["sample"] for each in found]
    assert [(r["pitch_keycenter"], r["lokey"], r["hikey"]) for r in found[::2]] == [
        (57, 57, 59),
        (61, 60, 63),
        (65, 64, 68),
    ]
    assert [(r["lovel"], r["hivel"]) for r in found] == [(1, 40), (41, 127)] * 3
    for region, velocity in zip(found, [40, 100] * 3, strict=True):
        path, key = Path("kit", region["sample"]), region["pitch_keycenter"]
        sample, content = projects.read(path), path.read_bytes()
        assert struct.unpack_from("<I", content, content.index(b"smpl") + 20) == (key,)
        assert soundfile.info(path).subtype == "PCM_24" and sample[0].any() and sample[-1].any()
        note = trimpot.render(
            SYNTH, "--midi", midi.file(midi.on(0, key, velocity), midi.off(14400, key)), tail="auto"
        ).audio
        first = np.argmax(np.abs(note).max(1) > max(1e-5, np.abs(note).max() * 1e-4))
        files.assert_close(sample, note[first : first + len(sample)])
        assert np.abs(note[first + len(sample) :]).max(initial=0) < 1e-4


def test_silent_notes_are_left_out(trimpot):
    trimpot.ignore_leaks()
    gate = "-p", "ZamGate", "--set", "Threshold=-30", "--set", "Max gate close=-50", "--set", "Attack=0.1"
    result = trimpot("sample", "-p", SYNTH, *gate, "--keys", 60, "--velocities", "1,127", "--hold", 0.2, "-o", "a.sfz")
    assert "left out: key 60 at velocity 1" in result.err
    assert [each["lovel"] for each in regions("a.sfz")] == [2] and len(list(Path("a-samples").iterdir())) == 1


def test_notes_that_would_clip_are_all_lowered_alike(trimpot):
    trimpot.ignore_leaks()
    words = (
        "sample",
        "-p",
        SYNTH,
        "-p",
        "ZamCompX2",
        "--set",
        "Makeup=30",
        "--keys",
        60,
        "--velocities",
        "30,127",
        "--hold",
        0.2,
    )
    assert "all are lowered" in trimpot(*words, "-o", "a.sfz").err
    trimpot(*words, "-o", "b.sfz", "--sample-format", "float32")
    fitted, plain = (np.array([np.abs(projects.read(r["sample"])).max() for r in regions(f"{n}.sfz")]) for n in "ab")
    files.assert_close(fitted, plain * 0.99 / plain[1])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--keys 84:36", "FIRST:LAST:STEP"),
        ("--keys 60:128", "up to 127"),
        ("--keys 36:84:0", "FIRST:LAST:STEP"),
        ("--velocities 0,64", "from 1 to 127"),
        ("--hold 0", "above 0"),
        ("--tail wrap", "Leave out --tail wrap"),
        ("--keys 60 --hold 0.1", "every note is silent"),
    ],
)
def test_what_is_refused_leaves_no_file(trimpot, flags, words):
    assert words in trimpot.refuses(
        "sample", "-p", SYNTH, "-p", clap("Gain"), "--set", "Gain=0", "-o", "new/a.sfz", *flags.split()
    )
