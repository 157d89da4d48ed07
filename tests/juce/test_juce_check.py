"""What `check` makes of JUCE's habits."""

import pytest
from support.plugins import juce


def complaints(trimpot, plugin, rule, *options):
    findings = trimpot("check", juce(plugin), "--only", rule, *options, "--json").json["findings"]
    return [finding for finding in findings if finding["severity"] != "note"]


@pytest.mark.parametrize("seed", range(1, 4))
def test_a_plugins_own_rounding_is_not_lost_state(trimpot, seed):
    assert complaints(trimpot, "JuceLegacy", "state-round-trip", "--seed", seed) == []


def test_a_latency_notice_from_juces_own_thread_is_laid_to_juce(trimpot):
    """JUCE 8.0.2 and later have no such thread, so there it is not found at all."""
    for finding in complaints(trimpot, "JuceEffect", "wrong-thread"):
        assert finding["severity"] == "warning" and "JUCE 7" in finding["message"]


def test_a_parameter_that_a_timer_applies_is_named(trimpot):
    late = {finding["parameter"] for finding in complaints(trimpot, "JuceEffect", "late-parameters")}
    assert late - {"Async"} == {"Timed"}
