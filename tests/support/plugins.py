"""Where the command and the plugins are."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[2]
BUILD = ROOT / os.environ.get("TRIMPOT_BUILD", "build")
IS_SANITIZED = BUILD.name == "asan"
PROBES = BUILD / "probes"
FAULTY = BUILD / "faulty-probes"
JUCE_PROBES = ROOT / os.environ.get("TRIMPOT_JUCE_PROBES", BUILD / "juce-probes")


def vst3(name):
    return f"{PROBES}/Probes.vst3#{name}"


def clap(name):
    return f"{PROBES}/Probes.clap#{name}"


def faulty(kind, name):
    return f"{FAULTY}/Faulty.{kind}#{name}"


def juce(name):
    return f"{JUCE_PROBES}/{name}.vst3"
