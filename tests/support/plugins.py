"""Where the command and the plugins are."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[2]
BUILD = ROOT / os.environ.get("TRIMPOT_BUILD", "build")
IS_SANITIZED = BUILD.name in ("asan", "tsan")
IS_WINDOWS = BUILD.is_relative_to(ROOT / "build/windows")  # Then the command runs under Wine.
IS_EMULATED = BUILD == ROOT / "build/arm64"  # Then it runs under qemu: see scripts/with-qemu.
PROCESSOR = "aarch64" if IS_EMULATED else os.uname().machine
PROGRAM = ["wine", BUILD / "bin/trimpot.exe"] if IS_WINDOWS else [BUILD / "bin/trimpot"]
VST3_BINARIES = "Contents/x86_64-win" if IS_WINDOWS else f"Contents/{PROCESSOR}-linux"
VST3_ENDING = ".vst3" if IS_WINDOWS else ".so"
LIST_SEPARATOR = ";" if IS_WINDOWS else ":"
PROBES = BUILD / "probes"
FAULTY = BUILD / "faulty-probes"
JUCE_PROBES = ROOT / os.environ.get("TRIMPOT_JUCE_PROBES", BUILD / "juce-probes")
LV2_PROBES = BUILD / "lv2-probes"


def vst3(name):
    return f"{PROBES}/Probes.vst3#{name}"


def clap(name):
    return f"{PROBES}/Probes.clap#{name}"


def lv2(name):
    return f"{LV2_PROBES}/Probes.lv2#{name}"


def faulty(kind, name):
    return f"{FAULTY}/Faulty.{kind}#{name}"


def juce(name):
    return f"{JUCE_PROBES}/{name}.vst3"
