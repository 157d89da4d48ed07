"""A seeded sample of the corpus's sweep, on the plugins that `make test` has."""

from pathlib import Path

import pytest
from corpus import sweep
from corpus.ways import Build, Case
from support.plugins import FAULTY, JUCE_PROBES, PROBES


def builds_of(name, *folders):
    (builds,) = (each for each in sweep.grouped(sweep.scan_folders(folders)) if each[0]["name"] == name)
    return builds


def zam(name):
    return [path for kind in ("clap", "vst3", "lv2") for path in Path("/usr/lib", kind).glob(f"{name}.{kind}")]


@pytest.mark.parametrize(("name", "formats"), [("ZamCompX2", 3), ("ZamDelay", 3), ("ZamPhono", 3), ("JuceSynth", 1)])
def test_every_way_to_a_state_sounds_alike(name, formats):
    builds = builds_of(name, *zam(name) or [JUCE_PROBES / f"{name}.vst3"])
    assert len(builds) == formats
    found = sweep.sweep(builds, seeds=1)
    assert [each for each in found if each.kind != "same"] == []
    assert {each.way for each in found} >= {"lane", "preset", "set again", "verify"}


def test_a_preset_that_is_not_heard_is_a_silent_difference():
    def ways_that_differ(name):
        found = sweep.sweep(builds_of(name, FAULTY), seeds=2, verifies=False)
        return {each.way for each in found if sweep.is_unexplained(each)}

    assert "preset" in ways_that_differ("Forgets the sound")
    assert ways_that_differ("Forgets the sound, mended") == set()


def test_a_fault_that_verify_finds_is_a_silent_difference(trimpot):
    build = Build(trimpot, builds_of("Doubtful", PROBES)[0])
    case = Case([build], seed=0)
    case.positions = {("Shares", 0): 1}
    assert [(each.way, each.kind) for each in case.verify(build)] == [("independent", "silent")]
