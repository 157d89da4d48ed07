"""The options of `check`, its three reports, and the commands in them."""

import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from support.checks import OF_PARAMETERS
from support.plugins import BUILD, ROOT, faulty


def reproduce(trimpot, kind, name, rule):
    """Runs the first finding's command in bash."""
    arguments = ["--only", rule, "--save-inputs", "my inputs", "--json"]
    finding = trimpot("check", faulty(kind, name), *arguments, status=None).json["findings"][0]
    env = trimpot.env | {"PATH": f"{BUILD}/bin:{trimpot.env['PATH']}"}
    return subprocess.run(["bash", "-c", finding["reproduce"]], env=env, capture_output=True, text=True, check=False)


def read(name):
    return soundfile.read(name)[0]


@pytest.mark.parametrize("kind", ["vst3", "clap"])
@pytest.mark.parametrize(("name", "heard"), [("Early", 2259 - 211), ("Late", 2259 + 40)])
def test_the_command_shows_where_a_jump_lands(trimpot, kind, name, heard):
    assert reproduce(trimpot, kind, name, "sample-accuracy").returncode == 0
    assert np.flatnonzero((read("out.wav") != read("my inputs/noise.wav")).any(axis=1))[0] == heard


@pytest.mark.parametrize(
    ("name", "rule", "other"),
    [("Tremolo by block", "block-independence", "cut.wav"), ("Forgets the sound", "state-round-trip", "loaded.wav")],
)
def test_the_command_makes_two_files_that_differ(trimpot, name, rule, other):
    assert reproduce(trimpot, "vst3", name, rule).returncode == 0
    assert np.abs(read("out.wav") - read(other)).max() > 0.005


def test_the_command_shows_a_delay(trimpot):
    reproduce(trimpot, "clap", "Hides latency", "latency")
    assert np.array_equal(read("out.wav")[64:], read("my inputs/noise.wav")[:-64])


@pytest.mark.parametrize(
    ("name", "rule", "status", "said"),
    [
        ("Crashes", "crash", 3, "crashed"),
        ("Divides by zero", "crash", 0, "non-finite"),
        ("Forgets a value", "state-round-trip", 0, "changed nothing"),
    ],
)
def test_the_command_fails_as_the_check_did(trimpot, name, rule, status, said):
    result = reproduce(trimpot, "clap", name, rule)
    assert (result.returncode, said in result.stderr) == (status, True), result.stderr


def test_an_instrument_gets_a_note_that_render_can_play(trimpot):
    synth = BUILD / "plugins/TrimpotSynth.clap"
    trimpot("check", synth, "--only", "unique-ids", "--save-inputs", ".")
    assert np.abs(trimpot.render(synth, "--midi", "note.mid").audio[40000:]).max() > 0.01


def test_the_report_gives_the_requirement_what_was_measured_and_a_command(trimpot):
    text = trimpot("check", faulty("clap", "Bypass slips"), "--only", "latency", status=1).text
    assert text.startswith("Bypass slips 1.2.3 (clap), seed 1\n")
    assert "(ext/latency.h)\n  Bypass (id 3): it reports 64 samples, and the delay in bypass is 94\n" in text
    assert "    $ trimpot render -p '" in text
    assert text.endswith("\n1 error, 0 warnings\n")


def test_junit_has_a_case_for_each_rule_and_keeps_text_as_text(trimpot):
    rules = trimpot(
        "check", faulty("vst3", "Ignores kHz"), "--only", OF_PARAMETERS, "--junit", "report.xml", "--json", status=1
    ).json["rules"]
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [case.get("name") for case in suite.iter("testcase")] == [rule["rule"] for rule in rules]
    assert suite.get("failures") == "1"
    assert int(suite.get("skipped")) == len(suite.findall("*/skipped")) > 0
    assert '<Cut & "off"> (id 4)' in suite.find("testcase[@name='text-round-trip']/failure").text


def test_rules_are_chosen_and_left_out(trimpot):
    plugin = faulty("clap", "Shared id")
    report = trimpot(
        "check", plugin, "--only", "unique-ids, Latency", "--only", "flush", "--skip", "unique-ids", "--json"
    )
    assert [rule["rule"] for rule in report.json["rules"]] == ["latency", "flush"]


def test_a_seed_gives_the_same_findings_whatever_other_rules_run(trimpot):
    def found(*options):
        findings = trimpot("check", faulty("clap", "Ignores kHz"), *options, "--json", status=1).json["findings"]
        return [finding for finding in findings if finding["rule"] == "text-round-trip"]

    only = ["--only", "text-round-trip"]
    assert found("--seed", 7) == found("--seed", 7, *only) != found("--seed", 8, *only)


def test_many_parameters_are_sampled_and_the_report_says_so(trimpot):
    arguments = ["check", faulty("clap", "Hundred"), "--only", "unique-ids,text-round-trip"]
    assert "Sampled" not in trimpot(*arguments).text
    assert "Sampled 10 of the 100 parameters" in trimpot(*arguments, "--parameters", 10).text
    report = trimpot(*arguments, "--parameters", 10, "--json").json
    assert report["sampled"]
    assert [rule["detail"] for rule in report["rules"]] == ["100 parameters", "the text of 10 parameters"]


@pytest.mark.parametrize("command", ["check", "diff"])
def test_the_manual_has_every_rule_that_is_listed(trimpot, command):
    listed = trimpot(command, "--list").text
    for rule in trimpot(command, "--list", "--json").json:
        assert rule["summary"] in listed
        assert f"| `{rule['rule']}` |" in (ROOT / "docs/check.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "latancy"], 'no rule "latancy". Did you mean "latency"?'),
        (["--only", "crash", "--skip", "crash"], "no rule to run"),
        (["--parameters", "0"], "goes from 1 to"),
        (["--seed", "x"], "not a whole number"),
        (["--junit", "nowhere/report.xml"], "nowhere"),
        (["--junit", "-", "--json"], "both need standard output"),
    ],
)
def test_wrong_usage_is_refused(trimpot, arguments, message):
    assert message in trimpot.refuses("check", faulty("clap", "Clean"), *arguments)


def test_a_plugin_that_is_missing_is_bad_input(trimpot):
    assert "PLUGIN is required" in trimpot.refuses("check")
    assert "Did you mean" in trimpot.refuses("check", faulty("clap", "Claen"), "--junit", "report.xml")


def test_zam_comp_hears_a_jump_at_the_edge_of_a_block(trimpot):
    trimpot.ignore_leaks()
    for kind, message in [("vst3", "301 samples late"), ("clap", "211 samples early")]:
        findings = trimpot("check", f"{kind}:ZamComp", "--only", "sample-accuracy", "--json").json["findings"]
        assert message in next(f["message"] for f in findings if f["parameter"] == "Makeup")
