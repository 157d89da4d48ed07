"""Equal jobs give equal audio whatever their worker did before, and the manifest says how each got its plugins."""

import json
import random
from pathlib import Path

import pytest
import soundfile
from support import files, plugins
from support.files import assert_close

NOISE = files.noise(2400)


def run(trimpot, jobs, status=0):
    """The record and the audio of each job, from one worker."""
    shared = {"input": files.audio(NOISE), "rate": 48000, "tail": 0}
    lines = [json.dumps(shared | job | {"output": f"{place}.wav"}) + "\n" for place, job in enumerate(jobs)]
    Path("jobs.jsonl").write_text("".join(lines))
    trimpot("batch", "jobs.jsonl", "-j", 1, "--force", status=status)
    records = [json.loads(line) for line in Path("jobs.manifest.jsonl").read_text().splitlines()][-len(jobs) :]
    return records, [soundfile.read(each["output"])[0] if each["status"] == "done" else None for each in records]


def starts(records):
    return [record["start"] for record in records]


@pytest.mark.parametrize("name", ["Counts Takes", "Counts Starts"])
def test_a_plugin_that_touches_its_globals_is_copied_from_its_second_take(trimpot, probe, name):
    records, takes = run(trimpot, [{"plugin": probe(name)}] * 3)
    assert starts(records) == ["new instance", *["clean process" if plugins.IS_WINDOWS else "copy"] * 2]
    for take in takes:
        assert_close(take[:, 1], 1 / 16)


@pytest.mark.parametrize("tracks", [0, 2])
def test_what_a_plugin_keeps_for_each_thread_does_not_reach_the_next_take(trimpot, tracks):
    job = {"plugin": plugins.faulty("clap", "Counts In Thread")}
    if tracks:
        job = {
            "input": None,
            "tracks": [
                {"input": "in.wav", "chain": [job]},
                {"input": "in.wav", "chain": [{"plugin": plugins.clap("Gain"), "set": {"Gain": 0}}]},
            ],
        }
    for take in run(trimpot, [job] * 4)[1]:
        assert_close(take[:, 1], 1 / 16)


def test_no_take_inherits_another_rate(trimpot, probe):
    jobs = [{"plugin": probe("Keeps First Rate"), "rate": rate} for rate in (48000, 48000, 44100, 48000)]
    for take in run(trimpot, jobs)[1]:
        assert_close(take[:, 1], 1 / 16)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("Slow To Make", "copy"),
        ("Slow With Sockets", "copy"),
        ("Slow With Thread", "clean process"),
        ("Slow With File", "clean process"),
        ("Slow With Mapping", "clean process"),
    ],
)
def test_a_slow_plugin_is_copied_only_if_the_copy_is_true(trimpot, probe, name, start):
    values = [0.25, 0.5, 0.25]
    records, takes = run(trimpot, [{"plugin": probe(name), "set": {"Value": value}, "preroll": 0} for value in values])
    assert starts(records) == [start] * 3
    assert [record["warnings"] for record in records] == [[]] * 3
    for take, value in zip(takes, values, strict=True):
        assert_close(take - [value, 1 / 16], 0)


@pytest.mark.skipif(plugins.IS_SANITIZED, reason="a sanitizer has a heap of its own")
def test_memory_that_a_plugin_never_wrote_is_zero(trimpot, probe):
    for take in run(trimpot, [{"plugin": probe("Reads Unwritten")}] * 4)[1]:
        assert_close(take[:, 1], 1 / 16)


def test_a_preset_is_loaded_once_and_warned_of_each_time(trimpot, probe):
    plugin = probe("Slow To Make")
    trimpot("preset", "save", "-p", plugin, "--set", "Value=0.75", "-o", "high")
    trimpot("preset", "save", "-p", plugin, "-o", "plain")
    presets = ["high", "high", "plain", "plain", "high"]
    records, takes = run(trimpot, [{"plugin": plugin, "preset": preset} for preset in presets])
    assert starts(records) == ["copy"] * 5
    assert [take[0, 0] for take in takes] == [0.75, 0.75, 0, 0, 0.75]
    assert [any("changed nothing" in text for text in record["warnings"]) for record in records] == [0, 0, 1, 1, 0]


def test_any_order_of_jobs_gives_each_its_own_audio(trimpot):
    seeded = random.Random(23)
    names = ["Counts Takes", "Slow To Make", "Slow With Thread"]
    jobs = [
        {
            "plugin": seeded.choice([plugins.vst3, plugins.clap])(seeded.choice(names)),
            "set": {"Value": seeded.choice([0.25, 0.5, 7])},
            "rate": seeded.choice([48000, 44100]),
            "preroll": 0,
        }
        for _ in range(10)
    ]
    jobs = [job for job in jobs for _ in range(seeded.choice([1, 2, 3]))]
    records, takes = run(trimpot, jobs, status=2)
    assert [record["status"] for record in records] == ["failed" if job["set"]["Value"] > 1 else "done" for job in jobs]
    for job, take in zip(jobs, takes, strict=True):
        if take is not None:
            assert_close(take - [job["set"]["Value"], 1 / 16], 0)


def test_a_job_after_a_reused_one_starts_clean(trimpot, probe):
    job = {"plugin": probe("Counts Takes")}
    records, takes = run(trimpot, [job | {"reuse": True}, job, job | {"reuse": True}, job])
    assert starts(records)[::2] == ["reused", "reused"]
    for take in takes[1::2]:
        assert_close(take[:, 1], 1 / 16)
