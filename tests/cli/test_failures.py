"""A plugin that fails takes nothing with it."""

import os
import pty
import re
import signal
from pathlib import Path

import numpy as np
import pytest
from support import files
from support.command import is_running, wait_until
from support.files import silence
from support.plugins import clap, vst3

DOING = {"on load": "load", "on activate": "activat", "in render": r"\b0\.[45]\d* s|0:00\.[45]"}


@pytest.mark.parametrize("when", DOING)
@pytest.mark.parametrize("fault", ["Crash", "Exit", "Refuse"])
def test_a_failing_plugin_is_named_with_what_it_was_doing(trimpot, probe, fault, when):
    name = f"{fault} {when}"
    files.text("out.wav", "older")
    message = trimpot.refuses("render", "-p", probe(name), "-i", silence(48000), "-o", "out.wav", status=3)
    assert name in message
    assert re.search(DOING[when], message.replace(name, ""))
    assert Path("out.wav").read_text() == "older"


@pytest.mark.parametrize(
    ("plugin", "when"), [(vst3, "on load"), (clap, "on activate"), (vst3, "in render"), (clap, "in render")]
)
def test_a_hanging_plugin_is_ended(trimpot, plugin, when):
    name = f"Hang {when}"
    files.text("out.wav", "older")
    result = trimpot(
        "render", "-p", plugin(name), "-i", silence(48000), "-o", "out.wav", "--timeout", 1, status=3, trace=True
    )
    assert name in result.err and "--timeout" in result.err
    assert re.search(DOING[when], result.err.replace(name, ""))
    assert not is_running(int(result.trace.of("failing")[0].process))
    assert Path("out.wav").read_text() == "older"


def test_the_failing_stage_of_a_chain_is_the_one_named(trimpot, probe):
    chain = ["-p", probe("Gain"), "-p", probe("Crash in render"), "-p", probe("Mono")]
    message = trimpot.refuses("render", *chain, "-i", silence(48000), "-o", "out.wav", status=3)
    message = message.splitlines()[-1]
    assert "Crash in render" in message and "Gain" not in message and "Mono" not in message


def test_a_crash_on_unloading_does_not_lose_the_render(trimpot, probe):
    sound = files.noise()
    result = trimpot.render(probe("Crash on unload"), "-i", files.audio(sound))
    assert np.array_equal(result.audio, sound)
    assert "Crash on unload" in result.err


def test_a_slow_plugin_that_makes_progress_is_left_alone(trimpot):
    assert len(trimpot.render(clap("Slow"), "-i", silence(50 * 512), "--timeout", 2).audio) == 50 * 512


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda how: how.name)
def test_an_interrupt_leaves_no_process_and_no_part_of_a_file(trimpot, how):
    files.text("out.wav", "older")
    process = trimpot.start("render", "-p", clap("Hang in render"), "-i", silence(48000), "-o", "out.wav", trace=True)
    worker = int(wait_until(lambda: trimpot.trace().of("failing"))[0].process)
    if how == signal.SIGINT:
        os.killpg(process.pid, how)  # As a terminal does.
    else:
        process.send_signal(how)
    assert trimpot.finish(process, status=None).status in (-how, 128 + how)
    wait_until(lambda: not is_running(worker))
    assert sorted(os.listdir()) == [".home", "in.wav", "out.wav"]
    assert Path("out.wav").read_text() == "older"


def test_what_a_plugin_prints_goes_to_standard_error(trimpot, probe):
    for result in (trimpot("info", probe("Chatty"), "--json"), trimpot.render(probe("Chatty"), "-i", silence())):
        assert result.json and b"chatter" not in result.out
        assert "direct chatter" in result.err and "buffered chatter" in result.err
    assert b"chatter" not in trimpot("render", "-p", probe("Chatty"), "-i", silence(), "-o", "-").out


def test_non_finite_output_is_reported_with_plugin_and_time(trimpot, probe):
    sound = files.noise(48000)
    result = trimpot.render(probe("Gain"), "-p", probe("Non-finite"), "-p", probe("Gain"), "-i", files.audio(sound))
    assert re.search(r"Non-finite.*0\.5", result.warnings) and "Gain" not in result.warnings
    assert np.isfinite(result.audio).all()
    assert np.array_equal(result.audio[24002:], sound[24002:])


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(trimpot):
    arguments = ["render", "-p", clap("Slow"), "-i", files.audio(files.noise(20 * 512)), "--tail", 0, "-o", "out.wav"]
    terminal, other_end = pty.openpty()
    trimpot.finish(trimpot.start(*arguments, stderr=other_end))
    assert b"%" in os.read(terminal, 65536)
    os.close(terminal)
    os.close(other_end)
    assert "%" not in trimpot(*arguments).err
