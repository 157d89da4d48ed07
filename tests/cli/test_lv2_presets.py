"""LV2 presets, ours and those of other hosts, and `check` and `diff` on LV2 plugins."""

import shutil
from pathlib import Path

import pytest
from support import files, midi
from support.plugins import LV2_PROBES, lv2

PREFIXES = """@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix state: <http://lv2plug.in/ns/ext/state#> .
"""


def heard(trimpot, name, *options):
    return list(trimpot.render(lv2(name), *options, "--midi", midi.file(end=100)).audio[0])


def foreign(plugin, body, name="other.ttl"):
    return files.text(name, f"{PREFIXES}<> a pset:Preset ; lv2:appliesTo <urn:trimpot:probe:{plugin}> ; {body} .")


@pytest.mark.parametrize("name", ["saved.lv2", "saved.ttl"])
def test_an_lv2_preset_restores_each_port_exactly(trimpot, name):
    settings = [f"--set={text}" for text in ("Cutoff=1234.567", "Mode=Square", "Size=0.0000123456", "Bypass=on")]
    trimpot("preset", "save", "-p", lv2("Values"), "-o", name)
    trimpot("preset", "save", "-p", lv2("Values"), *settings, "-o", name)
    assert heard(trimpot, "Values", "--preset", name) == heard(trimpot, "Values", *settings)
    assert "Values" in trimpot.refuses("info", lv2("Gain"), "--preset", name)


def test_an_lv2_preset_holds_files_and_properties_even_those_that_the_plugin_forgets(trimpot):
    settings = ["--set", f"sample={files.text('my sample.txt', '0.5')}", "--set", "Depth=10", "--set", "Count=2"]
    trimpot("preset", "save", "-p", lv2("Sampler"), *settings, "-o", "saved.lv2")
    assert heard(trimpot, "Sampler", "--preset", "saved.lv2", "--rate", 44100) == [0.5, 10, 2]
    assert trimpot.parameters(lv2("Sampler"), "--preset", "saved.lv2")["Depth"]["text"] == "10.0 %"
    Path("my sample.txt").unlink()
    assert "my sample.txt, which is not there" in trimpot("info", lv2("Sampler"), "--preset", "saved.lv2").err


def test_a_saved_bundle_is_a_program_once_it_is_installed(trimpot):
    Path(".home/.lv2").mkdir()
    trimpot("preset", "save", "-p", lv2("Gain"), "--set", "Gain=2", "-o", '.home/.lv2/My "loud".preset.lv2')
    assert trimpot("info", lv2("Gain"), "--json").json["programs"] == ["Quiet", 'My "loud"']
    for name, gain in (("quiet", "0.250"), ('My "loud"', "2.000")):
        assert trimpot.parameters(lv2("Gain"), "--program", name)["Gain"]["text"] == gain


def test_a_bundle_that_holds_something_else_is_not_written_over(trimpot):
    manifest = Path(shutil.copytree(LV2_PROBES / "Probes.lv2", "Copy.lv2")) / "manifest.ttl"
    before = manifest.read_text()
    assert "left as it is" in trimpot.refuses("preset", "save", "-p", lv2("Gain"), "-o", "Copy.lv2")
    assert manifest.read_text() == before


def test_another_hosts_preset_names_files_beside_itself(trimpot):
    Path("my presets").mkdir()
    files.text("my presets/near.txt", "0.25")
    preset = foreign("Sampler", "state:state [ <urn:trimpot:probe:sample> <near.txt> ]", "my presets/a.ttl")
    assert heard(trimpot, "Sampler", "--preset", preset) == [0.25, 50, 0]


def test_a_port_that_the_plugin_lacks_is_warned_of(trimpot):
    preset = foreign("Gain", 'lv2:port [ lv2:symbol "gain" ; pset:value 2 ], [ lv2:symbol "gone" ; pset:value 1.0 ]')
    result = trimpot("info", lv2("Gain"), "--preset", preset)
    assert '"gone" is left out' in result.err and "2.000" in result.text


@pytest.mark.parametrize(
    ("body", "cause", "status"),
    [
        ("lv2:port [ lv2:symbol", "line 4", 2),
        ("what:ever 1", "what:ever", 2),
        ("lv2:port " + "[ lv2:port " * 50000, "nested too deeply", 2),
        ("lv2:port [] . <b> a pset:Preset", "--program", 2),
        ('state:state [ <urn:trimpot:probe:depth> "deep" ]', "refused", 3),
    ],
    ids=["cut", "prefix", "deep", "bank", "type"],
)
def test_a_bad_lv2_preset_is_refused_with_the_cause(trimpot, body, cause, status):
    message = trimpot.refuses("info", lv2("Sampler"), "--preset", foreign("Sampler", body), status=status)
    assert "other.ttl" in message and cause in message


def complaints(trimpot, name, status):
    report = trimpot("check", lv2(name), "--skip", "clicks,state-reload", "--json", status=status).json
    return [(f["rule"], f["severity"]) for f in report["findings"] if f["severity"] != "note"]


@pytest.mark.parametrize("name", ["Gain", "Latency", "Notes", "Sampler", "Buses"])
def test_check_finds_nothing_in_a_clean_lv2_plugin(trimpot, name):
    # Like any bare gain they click, and the sampler has a property that it does not save.
    assert complaints(trimpot, name, 0) == []


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("Clears first", [("in-place", "error")]),
        ("Divides by frames", [("empty-run", "error")]),
        ("Undeclared", [("declared-features", "error")]),
        ("Late events", [("atom-output", "error")]),
        ("Misdeclared", [("default-in-range", "error"), ("consistent-flags", "warning")]),
    ],
)
def test_check_finds_each_lv2_fault(trimpot, name, found):
    assert complaints(trimpot, name, 1) == found


def test_diff_knows_an_lv2_port_by_its_symbol_and_its_plain_value(trimpot):
    description = Path(shutil.copytree(LV2_PROBES / "Probes.lv2", "New.lv2")) / "probes.ttl"
    old = description.read_text()
    description.write_text(old.replace("lv2:maximum 2 ;", "lv2:maximum 4 ;"))
    trimpot("diff", lv2("Gain"), "New.lv2#Gain")
    description.write_text(old.replace('lv2:symbol "gain" ; lv2:name', 'lv2:symbol "level" ; lv2:name'))
    assert "parameter-ids" in trimpot("diff", lv2("Gain"), "New.lv2#Gain", status=1).text
