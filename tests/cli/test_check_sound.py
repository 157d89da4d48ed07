"""The rules that listen to a plugin, watch its calls, or do to it what a render does not."""

import shlex
import subprocess
from xml.etree import ElementTree

import pytest
from support.checks import OF_PARAMETERS, complaints, statuses
from support.plugins import BUILD, FAULTY, IS_SANITIZED, clap, faulty

BOTH, VST3, CLAP = ("vst3", "clap"), ("vst3",), ("clap",)

# The probe and its formats; then the rule, the severity and a part of the first message.
FAULTS = [
    ("Echo starts off its default", BOTH, "initial-values", "warning", 'starts at "0.400", and its default is "0.500"'),
    ("Echo is unstable", BOTH, "rates", "error", "not finite at 8000 Hz"),
    ("Echo outgrows its line", BOTH, "rates", "error", "at 176400 Hz, Echo outgrows its line crashed"),
    ("Echo counts samples", BOTH, "rate-independence", "warning", "between 48000 and 96000 Hz"),
    ("Echo keeps its first rate", BOTH, "reactivation", "warning", "if it ran at 48000 Hz before"),
    ("Echo has a short scratch", BOTH, "buffers", "error", "up to 8192 samples, Echo has a short scratch crashed"),
    ("Echo writes in fours", BOTH, "buffers", "error", "writes outside its output buffers"),
    ("Echo reads ahead", BOTH, "buffers", "error", "reads outside its input buffers"),
    ("Echo adds to its output", BOTH, "buffers", "error", "leaves sample 511 of channel 2 as it was, or adds to it"),
    ("Echo needs a sidechain", VST3, "layouts", "error", "with its sidechain unconnected"),
    ("Echo looks back in place", BOTH, "in-place", "error", "with shared buffers"),
    ("Echo divides by the tempo", BOTH, "transport", "error", "not finite with no transport"),
    ("Echo trusts a state", BOTH, "damaged-state", "error", "with an empty state"),
    ("Echo allocates", BOTH, "audio-thread", "warning", "operator new in trimpot::probes::Echo::growScratch"),
    ("Echo locks", BOTH, "audio-thread", "warning", "pthread_mutex_lock in trimpot::probes::"),
    ("Echo sleeps", BOTH, "audio-thread", "warning", "it sleeps as it plays: nanosleep in"),
    ("Echo reads a file", BOTH, "audio-thread", "warning", "it uses a file as it plays: fopen in"),
    ("Echo never clears its line", BOTH, "uninitialised-memory", "error", "does not come filled with zeros"),
    ("Echo leaks", BOTH, "leaks", "warning", "leaves 50 kB behind"),
    ("Echo shares its line", BOTH, "shared-state", "error", "an instance that gets silence sounds"),
    ("Echo shares a value", BOTH, "shared-state", "error", "changes the sound of another"),
    ("Echo echoes after a reset", CLAP, "reset", "error", "after reset(), earlier sound comes out"),
    ("Echo echoes after a reset", VST3, "reset", "warning", "deactivated and activated, earlier sound comes out"),
    ("Echo understates its tail", BOTH, "tail", "warning", "a tail of 0.002 s, and it sounds for 0.800 s"),
    ("Echo sleeps early", CLAP, "tail", "error", "asks to sleep after 0.011 s"),
    ("Echo decays to denormals", BOTH, "denormals", "warning", "puts out denormal numbers"),
    ("Echo has no smoothing", BOTH, "clicks", "warning", "a low tone gets steps"),
    ("Loses stolen voices", BOTH, "stuck-notes", "error", "after a chord of 72 notes, it still sounds"),
    ("Trusts a note-off", BOTH, "stray-notes", "error", "under stray, doubled and very many notes"),
    ("Loads only changes", BOTH, "state-reload", "warning", 'and a new instance "1.000"'),
    ("Loads under the audio", BOTH, "both-threads", "error", "while the main thread set values"),
    ("Reads once", CLAP, "short-reads", "error", "at 7 bytes a call, it refuses its state"),
    ("Ignores spaces", CLAP, "odd-events", "error", "an event of another space for a new value"),
    ("Two descriptors", CLAP, "descriptor", "error", "is not the factory's"),
]
CASES = [pytest.param(name, f, *rest, id=f"{name}-{f}") for name, formats, *rest in FAULTS for f in formats]
OF_THE_HEAP = ("Echo leaks",)  # A sanitizer has a heap of its own.


@pytest.mark.parametrize(
    ("name", "kind", "rule", "severity", "message"),
    [case for case in CASES if not (IS_SANITIZED and case.values[0] in OF_THE_HEAP)],
)
def test_a_rule_finds_its_fault_and_passes_the_twin(trimpot, name, kind, rule, severity, message):
    options = ["--only", rule, "--json"]
    found = complaints(trimpot("check", faulty(kind, name), *options, status=int(severity == "error")).json)
    assert {(f["rule"], f["severity"]) for f in found} == {(rule, severity)}
    assert message in found[0]["message"]
    assert found[0]["reproduce"].startswith("trimpot ")
    twin = "Echo is sound" if name.startswith("Echo") else f"{name}, mended"
    assert statuses(trimpot("check", faulty(kind, twin), *options).json) == {rule: "passed"}


def test_every_rule_has_a_probe(trimpot):
    elsewhere = {"empty-run", "declared-features", "atom-output", "editor", "imports", "programs"}
    listed = {rule["rule"] for rule in trimpot("check", "--list", "--json").json}
    assert listed == {fault[2] for fault in FAULTS} | set(OF_PARAMETERS.split(",")) | elsewhere


def test_an_import_that_nothing_defines_is_named(trimpot):
    [finding] = complaints(trimpot("check", clap("Gain"), "--only", "imports", "--json").json)
    assert finding["message"] == "nothing defines trimpot_probe_unresolved"


def test_each_program_is_played(trimpot):
    trimpot.ignore_leaks()
    [rule] = trimpot("check", "vst3:ZamComp", "--only", "programs", "--json").json["rules"]
    assert (rule["status"], rule["detail"]) == ("passed", "3 of 3 programs")


@pytest.mark.parametrize("kind", BOTH)
def test_a_shared_value_is_not_taken_for_a_late_one(trimpot, kind):
    report = trimpot(
        "check", faulty(kind, "Shares its gain"), "--only", "late-parameters,shared-state", "--json", status=1
    ).json
    assert [(f["rule"], f["parameter"]) for f in complaints(report)] == [("shared-state", "Gain")]


@pytest.mark.parametrize("kind", ["vst3", "clap", "lv2"])
def test_zam_delay_fails_where_its_filter_lies_above_nyquist(trimpot, kind):
    trimpot.ignore_leaks()
    options = ["--only", "rates", "--rates", "8000,44100", "--json"]
    assert [f["message"] for f in complaints(trimpot("check", f"{kind}:ZamDelay", *options, status=1).json)] == [
        "the output is not finite at 8000 Hz"
    ]


@pytest.mark.parametrize(
    ("name", "rule", "status", "said"),
    [
        ("Echo is unstable", "rates", 0, "non-finite"),
        ("Echo counts samples", "rate-independence", 1, "differ"),
        ("Echo reads ahead", "buffers", 1, "reads outside"),
    ],
)
def test_the_command_of_a_finding_shows_it(trimpot, name, rule, status, said):
    options = ["--only", rule, "--set", "Mix=0.9", "--seed", 3, "--save-inputs", ".", "--json"]
    command = complaints(trimpot("check", faulty("clap", name), *options, status=None).json)[0]["reproduce"]
    assert "Mix=0.9" in shlex.split(command)
    env = trimpot.env | {"PATH": f"{BUILD}/bin:{trimpot.env['PATH']}"}
    result = subprocess.run(["bash", "-c", command], env=env, capture_output=True, text=True, check=False)
    assert (result.returncode, said in result.stdout + result.stderr) == (status, True), result.stderr


def test_a_check_starts_from_the_settings_and_the_preset(trimpot):
    plugin, only = faulty("clap", "Divides by zero"), ["--only", "flush,latency"]
    assert "the delay of 0 samples" in trimpot("check", plugin, *only).text
    trimpot("preset", "save", "-p", plugin, "--set", "Gain=0", "-o", "zero.clap-preset")
    for start in (["--set", "Gain=0"], ["--preset", "zero.clap-preset"]):
        assert "not finite at the defaults" in trimpot("check", plugin, "--only", "crash", *start, status=1).text
    assert 'no parameter "Gian"' in trimpot.refuses("check", plugin, "--set", "Gian=0")


def test_each_plugin_of_a_module_is_checked(trimpot):
    trimpot.ignore_leaks()  # One of them leaks on purpose.
    arguments = ["check", FAULTY / "Faulty.clap", "--only", "single-bypass"]
    reports = trimpot(*arguments, "--json", "--junit", "all.xml", status=1).json
    [failed] = [report for report in reports if complaints(report)]
    assert failed["plugin"]["name"] == "Two bypasses"
    assert "#Two bypasses' --only single-bypass" in failed["findings"][0]["reproduce"]
    assert len(ElementTree.parse("all.xml").findall("testsuite")) == len(reports) > 50
    assert "is for one" in trimpot.refuses(*arguments, "--set", "Gain=1")


@pytest.mark.parametrize("rates", ["48", "44100,", "fast"])
def test_rates_that_are_none_are_refused(trimpot, rates):
    assert "--rates" in trimpot.refuses("check", faulty("clap", "Clean"), "--rates", rates)
