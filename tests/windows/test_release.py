"""What only the whole build has: the zip, the kit, editors and live play. And code that is not ours."""

import re
import shlex
import signal
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support import files, midi
from support.command import wait_until
from support.files import assert_close, lanes, level, noise
from support.live import greeting
from support.plugins import BUILD, clap
from support.surfaces import Osc, WebClient

PARTS_OF_WINDOWS = {
    "kernel32",
    "msvcrt",
    "advapi32",
    "ws2_32",
    "user32",
    "gdi32",
    "gdiplus",
    "ole32",
    "winmm",
    "mfplat",
}
KNOB = 60, 150


def stop(trimpot, process):
    process.send_signal(signal.SIGINT)
    return trimpot.finish(process)


def test_the_zip_needs_only_windows_and_has_the_licences(trimpot):
    (archive,) = BUILD.glob("trimpot-*-windows.zip")
    zipfile.ZipFile(archive).extractall("Programs ♪")
    (folder,) = Path("Programs ♪").iterdir()
    binaries = [path for path in folder.rglob("*") if path.suffix in (".exe", ".vst3", ".clap") and path.is_file()]
    dump = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", *binaries], capture_output=True, text=True, check=True)
    needed = {name.lower() for name in re.findall(r"DLL Name: (?!api-ms-win)(\S+)\.", dump.stdout)}
    assert len(binaries) == 8 and needed and needed <= PARTS_OF_WINDOWS
    assert {path.stem for path in (folder / "licences").iterdir()} >= {"trimpot", "libsndfile", "libsoxr", "LGPL-2.1"}
    trimpot.program = ["wine", folder / "trimpot.exe"]
    assert trimpot.render(folder / "plugins/TrimpotFilter.vst3", "-i", files.audio(noise())).audio.any()


@pytest.mark.parametrize("name", ["ZamCompX2", "ZaMaximX2"])
def test_zam_plugins_sound_as_on_linux_with_a_preset_from_there(trimpot, linux, kind, name):
    sound, plugin = noise(24000), f"{kind}:{name}"
    linux("preset", "save", "-p", plugin, "--set", "Release=20", "--values", "-o", "saved")
    job = "--preset", "saved", "--automate", lanes("0,Threshold,0 dB", "0.5,Threshold,-25 dB"), "-i", files.audio(sound)
    here, there = (command.render(plugin, *job).audio for command in (trimpot, linux))
    assert level(here - sound) > level(sound) - 20
    assert_close(here, there, 1e-4)


def test_the_kits_plugins_sound_as_on_linux_and_pass_the_check(trimpot, linux, kind):
    for plugin, *options in (
        ("TrimpotFilter", "--automate", lanes("0,Cutoff,200 Hz", "0.1,Cutoff,5 kHz"), "-i", files.audio(noise())),
        ("TrimpotSynth", "--midi", midi.file(midi.on(100, 60), midi.off(3000, 60))),
    ):
        here, there = (command.render(f"{kind}:{plugin}", *options).audio for command in (trimpot, linux))
        assert level(here) > -60
        assert_close(here, there, 1e-5)
        trimpot("check", f"{kind}:{plugin}")


def test_a_drag_in_the_kits_editor_is_saved(trimpot, screen, kind):
    plugin = f"{BUILD}/plugins/TrimpotFilter.{kind}"
    process = trimpot.start("edit", "-p", plugin, "-o", "mine")
    greeting(trimpot, process, process.stderr)
    windows = wait_until(lambda: screen.do("search", "--onlyvisible", "--name", "^TrimpotFilter$", check=False))
    window = windows.split()[0]
    screen.do("mousemove", "--window", window, *KNOB, "sleep", 1, "mousedown", 1)
    screen.do(*["sleep", 0.1, "mousemove_relative", 0, 10] * 5, "sleep", 0.5, "mouseup", 1, "sleep", 1)
    screen.ask_to_close(window)
    _, setting = shlex.split(trimpot.finish(process).text, comments=True)
    name = setting.split("=")[0].split("/")[-1]
    assert trimpot.parameters(plugin, "--preset", "mine")[name]["text"] != trimpot.parameters(plugin)[name]["text"]


def test_with_no_screen_an_edit_takes_the_web_surface(trimpot, probe, closing):
    process = trimpot.start("edit", "-p", probe("Gain"), "-o", "mine")
    browser = closing(WebClient(re.search(r"http://\S+", greeting(trimpot, process, process.stderr))[0]))
    browser.send("move", control=0, to=0.125)
    wait_until(lambda: "0.125" in str(browser.next("values")))
    assert stop(trimpot, process).text.startswith("--set Gain=")
    assert trimpot.parameters(probe("Gain"), "--preset", "mine")["Gain"]["normalized"] == 0.125


def test_a_move_on_the_web_is_shown_over_osc_and_recorded(trimpot, probe, closing):
    surfaces = "--web", "--osc", 0, "--record", "take.csv"
    process = trimpot.start("live", "-p", probe("Values"), "--device", "none", *surfaces)
    said = greeting(trimpot, process, process.stdout)
    process.osc_port = int(re.search(r"^OSC.*:(\d+)", said, re.MULTILINE)[1])
    osc, browser = closing(Osc(process)), closing(WebClient(re.search(r"http://\S+", said)[0]))
    osc.send("/subscribe")
    osc.send("/param/10", 0.25)
    wait_until(lambda: "0.25" in str(browser.next("values")))
    browser.send("move", control=0, to=0.75)
    osc.hears("/param/10", 0.75)
    stop(trimpot, process)
    audio = trimpot.render(probe("Values"), "--automate", "take.csv", tail=1).audio
    assert np.isclose(audio[:, 0], 0.75).any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--device", "jack"], "needs JACK, which trimpot for Windows leaves out"),
        (["--device", "none", "--mackie"], "--mackie needs MIDI ports of its own"),
    ],
)
def test_what_live_play_lacks_is_refused_by_name(trimpot, options, cause):
    assert cause in trimpot.refuses("live", "-p", clap("Gain"), *options)
