"""Failures that are the plugin's own, each with what confirms it."""

import re

DPF_VST3 = "^vst3:.* /usr/lib/vst3/(?!lsp-|mda-|[a-z])"

# The plugins (FORMAT:NAME, then the path), the step and the failure, as patterns; then the cause.
KNOWN = [
    ("ZamEQ2 /", "render: .*(non-finite|silent)|crash: .*not finite", "ZamEQ2 puts out NaN, in pedalboard too."),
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
    (
        "Host Checker",
        r"preset: L\d-Param|state-round-trip: saved at",
        "Host Checker's `getState` leaves out the parameters of its nested units.",
    ),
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
    ("Host Checker", "xml-representation: .* is id [012],", "Host Checker's XML names ids 0 to 2, which it lacks."),
    ("Prefetchable", "state-round-trip: saved at", "Prefetchable Support loses its mode in an integer division."),
    ("SyncDelay", "not the sound", "SyncDelay resets its delay when it is activated."),
    ("Nekobi", "not the sound", "Nekobi starts with other filter settings than it displays and saves."),
    ("^vst3:mda", "text-round-trip", "mda plugins read displayed text as a normalised number."),
    (DPF_VST3, "hidden and automatable", "DPF declares its program and MIDI parameters hidden, yet automatable."),
    ("^vst3:ZaMultiComp", "read-only and automatable", "ZaMultiComp declares its meters automatable."),
    ("lsp-plugins.clap", "asked for no rescan", "LSP's CLAP wrapper asks for no rescan after a load."),
    (
        "lsp-plugins.vst3",
        "restartComponent off the UI thread",
        "LSP's VST3 wrapper reports a new latency from a thread of its own.",
    ),
    (
        "(mbeq|pitch_scale)-swh",
        "undefined symbol: fftwf",
        "Two SWH plugins are not linked with the FFTW that they call.",
    ),
    ("^lv2:", "puts out no audio to write", "It has only control ports."),
    (
        "^lv2:(.*Convol|.*DSR Envelope|Quantiser|.*Step Sequencer|Clock Square|Fractionally)",
        "render: silent",
        "Silent in this trial: convolvers with no response, BLOP's modules with no gate or steps, and a long delay.",
    ),
    (
        "(allpass|comb|delay|butterworth|_iir)-swh",
        "while unloading",
        "SWH's `cleanup` frees what only `activate` sets. Its commit 7306ab5, which Debian 12 lacks, mends that.",
    ),
    (
        "^lv2:LSP .*(Crossover|Multiband)",
        "crashed .* while activating",
        "LSP 1.2.5 uses uninitialised memory of its own as an address, as Valgrind shows.",
    ),
    ("const-swh", "not finite", "Constant Signal Generator divides by a run's length less one."),
]

# What `check` finds in LV2 plugins, not confirmed in their source. They are listed so that a new finding stands out.
UNCONFIRMED = {
    "finite": "Glame|GLAME|Calf Filterclavier|Calf X-Over 3|Dyson|Flanger|Gxdigital_delay|LS Filter|Matrix Spatialiser"
    "|Pointer cast|Wave shaper|Triple band",
    "check: latency: ": "Calf Limiter|DJ EQ|Dyson|Gxdetune|Artificial latency|Barry's|Smooth Decimator|z-1",
    "in-place: ": "Bode|Glame Butterworth X|GVerb|Matrix: |Plate reverb|Valve saturation",
    "declared-features: ": "Branch|GxAmplifier|GxTuner",
    "not the sound": "Retriggerable ADSR|Valve saturation",
    "crashed .* while processing audio": "Calf Wavetable|Reverse Delay",
}
KNOWN += [(f"^lv2:({names})", failure, "Not confirmed elsewhere.") for failure, names in UNCONFIRMED.items()]


def explanation(label, path, step, failure):
    for plugins, pattern, cause in KNOWN:
        if re.search(plugins, f"{label} {path}") and re.search(pattern, f"{step}: {failure}"):
            return cause
    return None
