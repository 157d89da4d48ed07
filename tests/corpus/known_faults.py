"""Failures that are the plugin's own, each with what confirms it."""

import re

# The plugins (FORMAT:NAME, then the path), the step and the failure, as patterns; then the cause.
KNOWN = [
    ("ZamEQ2 /", "render: .*(non-finite|silent)", "ZamEQ2 puts out NaN, in pedalboard too."),
    (
        "A/B Tester|Latency Meter",
        "render: silent",
        "Silent by design, until Channel selector or Feedback is set.",
    ),
    (
        "Profiler|PitchNames|UTF16Name|Note Expression Text",
        "render: silent",
        "Silent by design: `process` writes zeros or nothing.",
    ),
    ("Host Checker", r"preset: L\d-Param", "Host Checker's `getState` leaves out the parameters of its nested units."),
    (
        "Legacy MIDI CC Out",
        "preset: |state-round-trip",
        "Legacy MIDI CC Out's `setComponentState` misreads its own state.",
    ),
    (
        "Advanced Tutorial",
        "refuse",
        "Advanced Tutorial's `setState` expects a count that its `getState` does not write.",
    ),
]


def explanation(label, path, step, failure):
    for plugins, pattern, cause in KNOWN:
        if re.search(plugins, f"{label} {path}") and re.search(pattern, f"{step}: {failure}"):
            return cause
    return None
