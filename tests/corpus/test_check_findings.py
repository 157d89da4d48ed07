"""What `check` finds in Debian 13's plugins. Each cause was read in the plugin's source."""

from unittest.mock import ANY

import pytest
from support.checks import OF_PARAMETERS

STATE, TEXT = "state-round-trip", "text-round-trip"


@pytest.mark.parametrize(
    ("plugin", "rule", "parameter", "message"),
    [
        ("Advanced Tutorial", STATE, None, "refuses the state"),  # It reads a count that it never writes.
        ("SyncDelay", STATE, "Delay", "not the sound"),  # Activation resets the delay.
        ("Test Prefetchable Support", STATE, "Prefetch Mode", "comes back as"),  # An integer division.
        ("VST3 Host Checker", "xml-representation", None, "is id 0"),  # Its ids start at 1000.
        ("mda Degrade", TEXT, "Headroom", "reads back as norm:-"),  # Text is read as a normalised number.
        ("mda RezFilter", "crash", ANY, "not finite"),  # Unstable at the top, though not alike in each run.
        ("mda RezFilter", "uninitialised-memory", None, "filled with zeros"),  # Its envelope and LFO start unset.
        ("mda Delay", "buffers", None, "sounds as silent"),  # It looks at every tenth sample.
        ("ZamEQ2", "crash", None, "not finite at the defaults"),  # 0 / 0 at a gain of 0 dB.
        ("ZaMultiComp", "consistent-flags", "Gain Reduction 1", "read-only and automatable"),
    ],
)
def test_check_finds_a_known_fault(trimpot, plugin, rule, parameter, message):
    findings = trimpot("check", f"vst3:{plugin}", "--only", rule, "--json", status=1).json["findings"]
    assert any(f["severity"] == "error" and f["parameter"] == parameter and message in f["message"] for f in findings)


@pytest.mark.parametrize("plugin", ["ADelay", "AGain VST3", "AGain Sample Accurate", "Note Expression Synth"])
def test_check_finds_no_error_in_a_sound_example(trimpot, plugin):
    assert "\n0 errors" in trimpot("check", f"vst3:{plugin}", "--only", OF_PARAMETERS).text


def test_a_plugin_that_needs_its_rate_to_load_a_state_is_like_itself(trimpot):
    assert "\n0 errors" in trimpot("diff", "vst3:Compressor Stereo", "vst3:Compressor Stereo").text
    assert "passed" in trimpot("check", "vst3:Compressor Stereo", "--only", STATE).text
