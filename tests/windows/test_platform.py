"""What Windows does in its own way: crashes, Ctrl-C, paths, pipes and window messages."""

import io
import os
import signal
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files
from support.command import wait_until
from support.files import assert_close, lanes, noise, silence
from support.plugins import clap, vst3
from support.wine import processes_of, windows_probe

CONTROL_C_EXIT = 0xC000013A & 0xFF  # Linux keeps eight bits of an exit code.


@pytest.mark.parametrize(
    ("plugin", "cause"),
    [
        (vst3("Crash in render"), "access violation, exception 0xC0000005"),
        (windows_probe("Overflow"), "stack overflow, exception 0xC00000FD"),
        (windows_probe("Abort"), "aborted, exception 0x40000015"),
    ],
    ids=["access", "stack", "abort"],
)
def test_a_crash_is_told_by_its_exception_code(trimpot, plugin, cause):
    message = trimpot.refuses("render", "-p", plugin, "-i", silence(48000), "-o", "out.wav", status=3)
    assert f"{plugin.split('#')[1]} crashed ({cause}) while processing audio" in message


@pytest.mark.parametrize("plugin", [clap("Hang in render"), windows_probe("Hang in message")], ids=["audio", "message"])
def test_a_hanging_plugin_is_ended(trimpot, plugin):
    message = trimpot.refuses("render", "-p", plugin, "-i", silence(48000), "-o", "out.wav", "--timeout", 2, status=3)
    assert f"{plugin.split('#')[1]} hung while" in message
    wait_until(lambda: not processes_of(trimpot))


@pytest.mark.parametrize(
    ("how", "status"), [(signal.SIGINT, CONTROL_C_EXIT), (signal.SIGKILL, -9)], ids=["key", "kill"]
)
def test_an_interrupt_leaves_no_process_and_no_part_of_a_file(trimpot, how, status):
    files.text("out.wav", "older")
    chain = "-p", windows_probe("Parent"), "-p", clap("Hang in render")
    process = trimpot.start("render", *chain, "-i", silence(48000), "-o", "out.wav", trace=True)
    wait_until(lambda: trimpot.trace().of("failing"))
    assert len(processes_of(trimpot)) == 2 and processes_of(trimpot, "hostname")
    process.send_signal(how)
    trimpot.finish(process, status)
    wait_until(lambda: not processes_of(trimpot) and not processes_of(trimpot, "hostname"))
    wait_until(lambda: sorted(os.listdir()) == [".home", "in.wav", "out.wav"])
    assert Path("out.wav").read_text() == "older"


def test_names_in_any_script_in_a_long_path_with_backslashes(trimpot):
    folder = Path(*["Größe ♪ 音 🎹" + "x" * 40] * 8)
    folder.mkdir(parents=True)
    sound = noise()
    files.audio(sound, folder / "вход.wav")
    written = str(folder).replace("/", "\\")
    trimpot("render", "-p", clap("Gain"), "-i", f"{written}\\вход.wav", "--tail", 0, "-o", f"{written}\\出.flac")
    assert_close(soundfile.read(folder / "出.flac")[0], sound)
    trimpot("render", "-p", clap("Gain"), "-i", written, "--tail", 0, "-o", "out\\")
    assert_close(soundfile.read("out/вход.wav")[0], sound)


def test_pipes_carry_every_byte(trimpot):
    every_byte = np.arange(-32768, 32768, dtype=np.int16).reshape(-1, 2)
    given = Path(files.audio(every_byte, subtype="PCM_16")).read_bytes()
    got = trimpot("render", "-p", clap("Gain"), "-i", "-", "--tail", 0, "-o", "-", stdin=given).out
    assert np.array_equal(soundfile.read(io.BytesIO(got), dtype="int16")[0], every_byte)


@pytest.mark.parametrize("name", ["take:1.wav", "what?.wav"])
def test_a_name_that_windows_does_not_allow_is_refused(trimpot, name):
    assert "a name on Windows holds none of" in trimpot.refuses(
        "render", "-p", clap("Gain"), "-i", silence(), "-o", name
    )


def test_jobs_whose_outputs_differ_only_in_case_are_refused(trimpot):
    job = '{"plugin": "%s", "input": "%s", "output": "%s"}\n'
    files.text("jobs.jsonl", "".join(job % (clap("Gain"), silence(), name) for name in ("äb.wav", "ÄB.wav")))
    assert "job 1 writes it too" in trimpot("batch", "jobs.jsonl", status=2).err


def test_a_value_that_a_plugin_applies_in_a_window_message_lands_on_its_sample(trimpot):
    automation = lanes("0,Value,0.25", "1001smp,Value,0.75,step")
    audio = trimpot.render(windows_probe("Posted"), "--automate", automation, "-i", silence()).audio
    assert_close(audio[:, 0], files.step(4800, 1001, 0.25, 0.75))


@pytest.mark.parametrize("plugin", ["lv2:Gain", "lv2:urn:some:gain", "Some.lv2", "Some.lv2#Gain"])
def test_lv2_is_refused_by_name(trimpot, plugin):
    assert "for Windows has no LV2" in trimpot.refuses("info", plugin)
