"""The machine fails under a render: there is a clear message, nothing is lost, and no process is left."""

import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from support import files
from support.command import is_running, wait_until
from support.files import noise, silence
from support.plugins import PROBES, clap


def worker_of(trimpot):
    return int(wait_until(lambda: trimpot.trace().of("failing"))[0].process)


@pytest.mark.parametrize("output", ["out.wav", "out.flac", "out.aiff", "out.ogg"])
def test_running_out_of_space_keeps_the_older_file(trimpot, output):
    files.text(output, "older")
    arguments = ["render", "-p", clap("Gain"), "-i", files.audio(noise(480000)), "-o", output, "--plot", "plot.svg"]
    limited = trimpot.start(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (65536, 65536)))
    assert output in trimpot.finish(limited, status=2).err
    assert sorted(os.listdir()) == [".home", "in.wav", output] and Path(output).read_text() == "older"


@pytest.mark.parametrize("command", [["render", "-p", clap("Gain"), "--tail", 1, "-o", "-"], ["info", clap("Gain")]])
def test_a_full_disk_on_standard_output_is_an_error(trimpot, command):
    with open("/dev/full", "wb") as full:
        message = trimpot.finish(trimpot.start(*command, stdout=full), status=2).err
    assert "standard output" in message and "space" in message.lower()


def test_a_closed_pipe_ends_the_render(trimpot):
    reader, writer = os.pipe()
    process = trimpot.start("render", "-p", clap("Gain"), "--tail", 100000, "-o", "-", stdout=writer)
    os.close(writer)
    assert os.read(reader, 4) == b"RIFF"
    os.close(reader)
    assert "standard output" in trimpot.finish(process, status=2).err


def test_a_killed_worker_is_reported(trimpot):
    files.text("out.wav", "older")
    process = trimpot.start("render", "-p", clap("Hang in render"), "-i", silence(48000), "-o", "out.wav", trace=True)
    os.kill(worker_of(trimpot), signal.SIGKILL)
    assert "Hang in render was killed" in trimpot.finish(process, status=3).err
    assert sorted(os.listdir()) == [".home", "in.wav", "out.wav"] and Path("out.wav").read_text() == "older"


def test_a_worker_that_waits_for_input_ends_with_its_parent(trimpot):
    process = trimpot.start("render", "-p", clap("Gain"), "-i", "-", "-o", "out.wav", stderr=subprocess.DEVNULL)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    worker = int(wait_until(children.read_text))
    process.kill()
    process.wait()
    wait_until(lambda: not is_running(worker))
    assert os.listdir() == [".home"]


def test_runs_that_share_the_scan_cache_agree_and_leave_it_whole(trimpot):
    runs = [trimpot.start("scan", PROBES, "--json", "--rescan") for _ in range(4)]
    first, *others = [trimpot.finish(run).json for run in runs]
    later = trimpot("scan", PROBES, "--json", trace=True)
    assert first and [*others, later.json] == [first] * 4
    assert later.trace.of("enter") == []
    assert len(os.listdir(trimpot.home / "cache/trimpot")) == 1
