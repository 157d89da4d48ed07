"""`diff` on a probe whose changes are chosen by its file's name, and on snapshots as people keep them."""

import json
import random
import shutil
from pathlib import Path

import pytest
from support import files
from support.plugins import BUILD, FAULTY, IS_SANITIZED, faulty

BOTH, VST3, CLAP = ("vst3", "clap"), ("vst3",), ("clap",)
SETTINGS = ["--set", "Time=400", "--set", "Mode=Right turned"]

# The change and its formats; then each finding's rule, severity, parameter and a part of its message.
CHANGES = [
    ("same", BOTH),
    ("seconds", BOTH),
    ("renamed", BOTH, ("parameter-ids", "note", "Time", 'renamed to "Duration"')),
    ("added", BOTH, ("parameter-ids", "note", "Width", "added")),
    ("reworded", BOTH, ("value-meaning", "note", "Mode", '"Straight" is now "Plain"')),
    ("lost", BOTH, ("parameter-ids", "error", "Time", "gone")),
    (
        "renumbered",
        BOTH,
        ("parameter-ids", "error", "Time", "renumbered from id 4 to id 9"),
        ("old-state", "error", "Time", 'loads as "100.000 ms"'),
    ),
    (
        "inserted",
        BOTH,
        ("parameter-ids", "error", "Time", 'to id 5, and id 4 is now "Width"'),
        ("parameter-ids", "note", "Width", "added"),
        ("old-state", "error", "Time", 'loads as "100.000 ms"'),
    ),
    ("narrowed", VST3, ("value-meaning", "error", "Time", '"0.000 ms" is now "50.000 ms"')),
    ("narrowed", CLAP, ("value-meaning", "error", "Time", "from 0 … 1000 to 50 … 1000")),
    ("widened", VST3, ("value-meaning", "error", "Time", '"1000.000 ms" is now "2000.000 ms"')),
    ("widened", CLAP, ("value-meaning", "warning", "Time", "from 0 … 1000 to 0 … 2000")),
    (
        "bent",
        BOTH,
        ("value-meaning", "error", "Time", '"250.000 ms" is now "62.500 ms"'),
        ("old-state", "error", "Time", "loads as"),
    ),
    (
        "reordered",
        BOTH,
        ("value-meaning", "error", "Mode", "another order"),
        ("old-state", "error", "Mode", "loads as"),
    ),
    ("appended", VST3, ("value-meaning", "error", "Mode", "from 3 values to 4 values")),
    ("appended", CLAP, ("value-meaning", "note", "Mode", "from 3 values to 4 values")),
    ("frozen", BOTH, ("automatable", "error", "Time", "no longer automatable")),
    ("refusing", BOTH, ("old-state", "error", None, "refuses the old state")),
    ("misreading", BOTH, ("old-state", "error", "Time", "loads as")),
]
CASES = [pytest.param(name, f, rest, id=f"{name}-{f}") for name, formats, *rest in CHANGES for f in formats]


def version(kind, change):
    if kind == "clap":
        shutil.copy(FAULTY / "Faulty.clap", f"{change}.clap")
    else:
        [binary] = Path(shutil.copytree(FAULTY / "Faulty.vst3", f"{change}.vst3")).glob("Contents/*/*")
        binary.rename(binary.with_stem(change))
    return f"./{change}.{kind}#Versioned"


def snapshot(trimpot, plugin, *arguments):
    return files.text("old.json", trimpot("info", plugin, *arguments, "--json").text)


def assert_findings(trimpot, old, new, expected):
    status = int(any(finding[1] == "error" for finding in expected))
    found = trimpot("diff", old, new, "--json", status=status).json["findings"]
    assert [(f["rule"], f["severity"], f["parameter"]) for f in found] == [finding[:3] for finding in expected]
    for finding, (*_, message) in zip(found, expected, strict=True):
        assert message in finding["message"]


@pytest.mark.parametrize(("change", "kind", "expected"), CASES)
def test_a_change_is_found_from_the_old_plugin_and_from_its_snapshot(trimpot, change, kind, expected):
    old, new = faulty(kind, "Versioned"), version(kind, change)
    if not IS_SANITIZED or kind == "vst3":  # Workers start slowly under ASan, so there each format takes one way.
        assert_findings(trimpot, old, new, expected)
    if not IS_SANITIZED or kind == "clap":
        assert_findings(trimpot, snapshot(trimpot, old, *SETTINGS), new, expected)


@pytest.mark.parametrize("kind", BOTH)
def test_a_new_sound_is_an_error_and_a_new_default_is_not(trimpot, kind):
    old = faulty(kind, "Versioned")
    assert_findings(
        trimpot, old, version(kind, "hotter"), [("same-sound", "error", None, "the new one is 3.0 dB louder")]
    )
    assert_findings(trimpot, old, version(kind, "redefaulted"), [("value-meaning", "note", "Gain", "default")])


def test_a_crash_on_an_old_state_is_a_finding(trimpot):
    expected = [("old-state", "error", None, "with the old state, Versioned crashed")]
    assert_findings(trimpot, faulty("clap", "Versioned"), version("clap", "crashing"), expected)
    assert_findings(
        trimpot, snapshot(trimpot, faulty("clap", "Versioned"), *SETTINGS), "./crashing.clap#Versioned", expected
    )


def test_what_the_old_version_never_saved_is_not_held_against_the_new(trimpot):
    assert_findings(trimpot, faulty("clap", "Forgets a value"), faulty("clap", "Forgets a value"), [])


def test_another_plugin_id_is_an_error(trimpot):
    text = trimpot("diff", faulty("clap", "Clean"), faulty("clap", "Silent"), status=1).text
    assert "its id was Clean, and is now Silent" in text


def test_a_snapshot_of_the_defaults_says_what_it_cannot_show(trimpot):
    old = faulty("vst3", "Versioned")
    assert_findings(trimpot, snapshot(trimpot, old), old, [("old-state", "note", None, "not measurable")])


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("same", []),
        ("lost", [("parameter-ids", "warning", "Time", "only the vst3 has it")]),
        ("renumbered", []),
        ("widened", [("value-meaning", "error", "Time", '"1000.000 ms" is now "2000.000 ms"')]),
        ("reordered", [("value-meaning", "error", "Mode", "another order")]),
        ("louder", [("same-sound", "error", "Gain", "the difference is at")]),
    ],
)
def test_two_formats_are_compared_by_name_text_and_sound(trimpot, change, expected):
    assert_findings(trimpot, faulty("vst3", "Versioned"), version("clap", change), expected)


def test_two_formats_of_a_random_plugin_are_not_measurable(trimpot):
    expected = [("same-sound", "note", None, "not measurable")]
    assert_findings(trimpot, faulty("vst3", "Random"), faulty("clap", "Random"), expected)


@pytest.mark.parametrize("name", ["TrimpotFilter", "TrimpotSynth"])
def test_both_formats_of_the_kits_examples_are_alike(trimpot, name):
    report = trimpot("diff", BUILD / f"plugins/{name}.vst3", BUILD / f"plugins/{name}.clap", "--json").json
    assert [f for f in report["findings"] if f["severity"] != "note"] == []
    assert report["rules"][-1] | {"detail": ""} == {"rule": "same-sound", "status": "passed", "detail": ""}


def test_zam_comp_is_like_its_snapshot_and_like_its_other_format(trimpot):
    trimpot.ignore_leaks()
    assert_findings(trimpot, snapshot(trimpot, "vst3:ZamComp", "--set", "Ratio=8"), "vst3:ZamComp", [])
    assert trimpot("diff", "vst3:ZamComp", "clap:ZamComp", "--json").json["rules"][-1]["status"] == "passed"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", BOTH)
def test_a_plugin_is_like_its_own_snapshot_at_any_values(trimpot, kind, seed):
    plugin, chance = BUILD / f"plugins/TrimpotSynth.{kind}", random.Random(seed)
    ids = [p["id"] for p in trimpot.parameters(plugin).values() if "automatable" in p["flags"]]
    settings = [f"--set=id:{number}=norm:{chance.random()}" for number in ids]
    assert_findings(trimpot, snapshot(trimpot, plugin, *settings), plugin, [])


def test_a_plugin_with_nothing_to_save_is_like_its_snapshot(trimpot):
    trimpot.ignore_leaks()
    assert_findings(trimpot, snapshot(trimpot, "vst3:ZamAutoSat"), "vst3:ZamAutoSat", [])


def test_a_snapshot_of_the_first_version_still_reads(trimpot):
    kept = Path(__file__).parents[1] / "data/version-1.snapshot.json"
    assert_findings(trimpot, kept, faulty("clap", "Versioned"), [])
    assert_findings(trimpot, kept, version("clap", "misreading"), [("old-state", "error", "Time", '"200.000 ms"')])


def test_a_snapshot_needs_only_the_documented_keys(trimpot):
    full = trimpot("info", faulty("vst3", "Versioned"), "--json").json
    keys = ["id", "name", "group", "units", "steps", "choices", "flags", "normalized", "text"]
    parameters = [{key: parameter[key] for key in keys} | {"newer": {}} for parameter in full["parameters"]]
    old = files.text("old.json", json.dumps({"name": full["name"], "format": "vst3", "parameters": parameters}))
    report = trimpot("diff", old, version("vst3", "reordered"), "--json", status=1).json
    assert [(f["rule"], f["severity"]) for f in report["findings"]] == [
        ("plugin-id", "note"),
        ("value-meaning", "error"),
        ("old-state", "note"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_snapshot_reads_however_it_was_saved(trimpot, encoding):
    text = trimpot("info", faulty("clap", "Versioned"), *SETTINGS, "--json").text.replace('"Time"', '"Durée"')
    Path("älter als.json").write_bytes(f"// Release 1\n{text}".replace("\n", "\r\n").encode(encoding))
    expected = [("parameter-ids", "note", "Durée", 'renamed to "Time"')]
    assert_findings(trimpot, "älter als.json", faulty("clap", "Versioned"), expected)


def test_a_snapshot_comes_through_a_pipe(trimpot):
    plugin = faulty("clap", "Versioned")
    assert "0 errors" in trimpot("diff", "-", plugin, stdin=trimpot("info", plugin, "--json").out).text


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "", "old.json: the file is empty"),
        (lambda text: text[:900], "cut short"),
        (lambda text: text.replace("\n", "\n<<<<<<< HEAD\n", 1), "old.json:2: is not JSON"),
        (lambda text: text.replace('"steps": 2', '"steps": 2, "steps": 3'), '"steps" stands twice'),
        (lambda text: text.replace('"id": 2', '"id": -2'), 'parameters[1]: "id" is not a whole number'),
        (lambda text: text.replace('"steps": 2', '"steps": "2"'), 'parameters[1]: "steps" is not a number'),
        (lambda text: text.replace('"Straight",', "1,", 1), '"choices" is not a list of texts'),
        (lambda text: text.replace('"main": "00', '"main": "0g'), 'state: "main" is not pairs'),
        (lambda text: text.replace('"format": "clap"', '"format": "au"'), '"format" is not'),
        (lambda text: '{"findings": []}', 'has no "name"'),
        (lambda text: "[]", "is not an object"),
        (lambda text: "[" * 1_000_000, "nested more than 16 deep"),
    ],
)
def test_a_snapshot_that_is_spoilt_is_refused_with_the_place(trimpot, spoil, message):
    plugin = faulty("clap", "Versioned")
    files.text("old.json", spoil(trimpot("info", plugin, "--json").text))
    assert message in trimpot.refuses("diff", "old.json", plugin)


def test_wrong_usage_is_refused(trimpot):
    plugin = faulty("clap", "Versioned")
    assert "OLD and NEW are required" in trimpot.refuses("diff", plugin)
    assert "missing.json" in trimpot.refuses("diff", "missing.json", plugin)
    assert "only OLD can be a snapshot" in trimpot.refuses("diff", plugin, snapshot(trimpot, plugin))
    with open("huge.json", "wb") as file:
        file.truncate(65 << 20)
    assert "64 MB" in trimpot.refuses("diff", "huge.json", plugin)
