"""Each rule finds the probe that has its fault, finds nothing else there, and passes that probe's twin."""

import shutil
from pathlib import Path

import pytest
from support.checks import OF_PARAMETERS, complaints, statuses
from support.plugins import BUILD, FAULTY, IS_SANITIZED, IS_WINDOWS, faulty

BOTH, VST3, CLAP = ("vst3", "clap"), ("vst3",), ("clap",)
BAD_ADDRESS = "access violation" if IS_WINDOWS else "Segmentation fault"

# The probe and its formats; then the rule, the severity, the parameters and a part of the first message.
FAULTS = [
    ("Shared id", BOTH, "unique-ids", "error", ["Second"], '"First" has the same id'),
    ("Two bypasses", BOTH, "single-bypass", "error", ["Also"], '"Bypass" is a bypass too'),
    ("Wild default", BOTH, "default-in-range", "error", ["Depth"], "default is 1.5"),
    ("Automatable meter", BOTH, "consistent-flags", "error", ["Level"], "read-only and automatable"),
    ("Ignores kHz", BOTH, "text-round-trip", "error", ['<Cut & "off">'], 'kHz", which reads back as norm:0, "20 Hz"'),
    ("Plain drifts", VST3, "text-round-trip", "error", ["Gain"], "which converts back to"),
    ("Echoes", VST3, "no-echo", "error", ["Gain"], "called performEdit"),
    ("Echoes", CLAP, "no-echo", "warning", ["Gain"], "put that out"),
    ("No gesture", VST3, "gesture-pairs", "error", ["Follower"], "outside a gesture"),
    ("No gesture", CLAP, "gesture-pairs", "warning", ["Follower"], "outside a gesture"),
    ("Open gesture", BOTH, "gesture-pairs", "error", ["Follower"], "still open"),
    ("Wrong thread", VST3, "wrong-thread", "error", [None], "restartComponent off the UI thread"),
    ("Wrong thread", CLAP, "wrong-thread", "error", [None], "rescan off the main thread"),
    ("Forgets a value", BOTH, "state-round-trip", "error", ["Mode"], 'comes back as "Straight"'),
    ("Forgets the sound", BOTH, "state-round-trip", "error", ["Gain"], "but not the sound"),
    ("Refuses its state", BOTH, "state-round-trip", "error", [None], "refuses the state"),
    ("Quiet load", CLAP, "state-round-trip", "error", [None], "no rescan"),
    ("Early", BOTH, "sample-accuracy", "warning", ["Gain", "Mode", "Bypass"], "211 samples early, at the start of a"),
    ("Late", BOTH, "sample-accuracy", "warning", ["Gain"], "40 samples late, wherever it falls"),
    ("Waits for a timer", BOTH, "late-parameters", "warning", ["Gain"], "with --pace 1, and set it with --load-wait"),
    ("Tremolo by block", BOTH, "block-independence", "warning", [None], "blocks of 512 and of 64"),
    ("Hides latency", BOTH, "latency", "error", [None], "reports 0 samples, and the delay is 64"),
    ("Bypass slips", BOTH, "latency", "error", ["Bypass"], "reports 64 samples, and the delay in bypass is 94"),
    ("Quiet latency", VST3, "latency", "error", [None], "from 0 to 64 samples once Lookahead was set"),
    ("Crashes", BOTH, "crash", "error", ["Drive", "Bite"], f"highest value, Crashes crashed ({BAD_ADDRESS}"),
    ("Divides by zero", BOTH, "crash", "error", ["Gain"], "not finite at its lowest value"),
    ("Overflows", BOTH, "crash", "error", [None], "with new values every sample"),
    ("Crashes in a flush", BOTH, "crash", "error", [None], "in a flush"),
    ("Drops a flush", VST3, "flush", "warning", ["Gain"], "does not sound like"),
    ("Drops a flush", CLAP, "flush", "error", ["Gain", "Mode", "Bypass"], "in a flush while active"),
    ("Needs its cookie", CLAP, "null-cookie", "error", ["Gain", "Mode", "Bypass"], "without a cookie"),
    ("Follows a null cookie", CLAP, "null-cookie", "error", [None], "without a cookie, Follows a null cookie crashed"),
    ("Modulates the value", CLAP, "modulation", "error", ["Gain"], 'moved its value from "1.000"'),
    ("Maps MIDI to nothing", VST3, "midi-mapping", "error", [None], "CC 7 on channel 1 is mapped to id 77"),
    ("Maps pressure to nothing", VST3, "physical-mapping", "error", [None], "pressure is mapped to note expression"),
    ("Page of nothing", VST3, "xml-representation", "error", [None], 'cell 1 of the page "Main" is id 77'),
    ("Odd layer", VST3, "xml-representation", "error", [None], '"dial" is no type of layer'),
    ("Odd style", VST3, "xml-representation", "warning", [None], '"blink" is no `ledStyle`'),
    ("Bare ampersand", VST3, "xml-representation", "error", [None], "Cells:2: malformed XML: an & stands alone"),
    ("Broken XML", VST3, "xml-representation", "error", [None], "Generic 8 Cells:2"),
    ("Page of nothing", CLAP, "remote-controls", "error", [None], 'control 3 of the page "Main" is id 77'),
]
CASES = [pytest.param(name, f, *rest, id=f"{name}-{f}") for name, formats, *rest in FAULTS for f in formats]


@pytest.mark.parametrize(("name", "kind", "rule", "severity", "parameters", "message"), CASES)
def test_a_rule_finds_its_fault_and_passes_the_twin(trimpot, name, kind, rule, severity, parameters, message):
    # Each rule starts a worker, slowly under ASan. What other rules make of a timer depends on the machine's load.
    options = ["--json", "--only", rule if IS_SANITIZED or rule == "late-parameters" else OF_PARAMETERS]
    found = complaints(trimpot("check", faulty(kind, name), *options, status=int(severity == "error")).json)
    assert [(f["rule"], f["severity"], f["parameter"]) for f in found] == [(rule, severity, p) for p in parameters]
    assert message in found[0]["message"]
    assert found[0]["requirement"].endswith(".")
    assert found[0]["header"].endswith(".h")

    twin = trimpot("check", faulty(kind, f"{name}, mended"), *options).json
    assert complaints(twin) == []
    assert statuses(twin)[rule] == "passed"


@pytest.mark.parametrize("kind", BOTH)
def test_a_slot_that_a_mode_leaves_unused_need_only_come_back_if_it_is_heard(trimpot, kind):
    options = ["--only", "state-round-trip", "--json"]
    assert complaints(trimpot("check", faulty(kind, "Forgets a slot, mended"), *options).json) == []
    [finding] = complaints(trimpot("check", faulty(kind, "Forgets a slot"), *options, status=1).json)
    assert "but not the sound" in finding["message"]


@pytest.mark.parametrize("seed", range(1, 2 if IS_SANITIZED else 6))
@pytest.mark.parametrize("kind", BOTH)
def test_no_seed_finds_fault_with_a_clean_plugin(trimpot, kind, seed):
    assert complaints(trimpot("check", faulty(kind, "Echo is sound"), "--seed", seed, "--json").json) == []


@pytest.mark.parametrize("kind", BOTH)
@pytest.mark.parametrize("name", ["TrimpotFilter", "TrimpotSynth"])
def test_the_kits_examples_are_clean(trimpot, name, kind):
    report = trimpot("check", BUILD / f"plugins/{name}.{kind}", "--json").json
    assert complaints(report) == []
    assert statuses(report)["state-round-trip"] == statuses(report)["block-independence"] == "passed"


@pytest.mark.parametrize("kind", BOTH)
def test_the_kits_note_effect_is_clean(trimpot, kind):
    assert complaints(trimpot("check", BUILD / f"plugins/TrimpotArpeggiator.{kind}", "--json").json) == []


@pytest.mark.parametrize("kind", BOTH)
@pytest.mark.parametrize(("name", "why"), [("Random", "is random"), ("Silent", "cannot be heard")])
def test_what_cannot_be_measured_has_not_passed(trimpot, kind, name, why):
    report = trimpot("check", faulty(kind, name), "--skip", "clicks", "--json").json
    assert complaints(report) == []
    for rule in ("sample-accuracy", "block-independence", "latency"):
        assert statuses(report)[rule] == "not measurable"
    assert statuses(report)["state-round-trip"] == "partly measured"
    [note] = [f["message"] for f in report["findings"] if f["rule"] == "sample-accuracy"]
    assert note.startswith("not measurable")
    assert why in note


def test_xml_that_ships_in_the_bundle_is_checked_too(trimpot):
    folder = Path(shutil.copytree(FAULTY / "Faulty.vst3", "Faulty.vst3")) / "Contents/Resources/VST XMLs/Clean"
    folder.mkdir(parents=True)
    plugin = "./Faulty.vst3#Clean"
    xml = trimpot("pages", plugin, "--xml").text
    (folder / "Generic.xml").write_text(xml)
    assert statuses(trimpot("check", plugin, "--only", "xml-representation", "--json").json) == {
        "xml-representation": "passed"
    }
    (folder / "Generic.xml").write_text(xml.replace('parameterID="2"', 'parameterID="22"'))
    [finding] = complaints(trimpot("check", plugin, "--only", "xml-representation", "--json", status=1).json)
    assert "Clean/Generic.xml: cell 2" in finding["message"]


def test_a_delay_effect_is_not_blamed_for_its_delay(trimpot):
    report = trimpot("check", faulty("clap", "Echo effect"), "--only", "latency", "--json").json
    assert "1000 samples that were heard may be the effect" in report["findings"][0]["message"]
    assert [f["parameter"] for f in complaints(report)] == []


@pytest.mark.parametrize("kind", BOTH)
def test_lacking_what_is_optional_is_no_fault(trimpot, kind):
    report = trimpot("check", faulty(kind, "Bare"), "--json").json
    assert complaints(report) == []
    assert statuses(report)["state-round-trip"] == "not applicable"


def test_a_missing_state_is_only_a_warning(trimpot, probe):
    [finding] = complaints(trimpot("check", probe("Stateless"), "--only", "state-round-trip", "--json").json)
    assert (finding["severity"], "saves no state" in finding["message"]) == ("warning", True)


def test_a_hang_is_a_finding_and_the_other_rules_still_run(trimpot):
    report = trimpot("check", faulty("clap", "Hangs"), "--only", "crash,flush", "--timeout", 3, "--json", status=1).json
    [finding] = complaints(report)
    assert (finding["parameter"], "hung while processing audio" in finding["message"]) == ("Drive", True)
    assert statuses(report)["flush"] == "passed"


@pytest.mark.parametrize(
    ("name", "untouched"),
    [("Crash on load", "not measurable"), ("Crash in render", "not applicable"), ("Crash on unload", "not applicable")],
)
def test_a_plugin_that_always_crashes_is_told_so_once(trimpot, probe, name, untouched):
    report = trimpot("check", probe(name), "--skip", "imports", "--json", status=1).json
    assert [(f["rule"], "crashed" in f["message"]) for f in complaints(report)] == [("crash", True)]
    assert statuses(report)["unique-ids"] == untouched


def test_a_plugin_that_refuses_to_load_cannot_be_checked(trimpot, probe):
    assert "refused to initialise" in trimpot.refuses("check", probe("Refuse on load"), status=3)
