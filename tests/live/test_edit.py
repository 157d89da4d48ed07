"""`trimpot edit`, with no audio server unless a test listens."""

import re
import shlex

import numpy as np
import pytest
from support.command import wait_until
from support.files import assert_close, audio, level, noise
from support.live import greeting, interrupt
from support.plugins import clap, juce, vst3
from support.surfaces import WebClient


def edit(trimpot, *args):
    process = trimpot.start("edit", *args)
    return process, greeting(trimpot, process, process.stderr)


@pytest.mark.parametrize(
    ("plugin", "title", "ending", "parameter"),
    [
        ("vst3:ZamComp", "ZamComp", "vstpreset", "Threshold"),
        ("clap:ZamComp", "ZamComp", "clap-preset", "Threshold"),
        (juce("JuceEffect"), "JuceEffect", "vstpreset", "Gain"),
    ],
    ids=["vst3", "clap", "juce"],
)
def test_a_drag_in_the_window_changes_the_next_render(trimpot, screen, plugin, title, ending, parameter):
    source = "-i", audio(noise(24000))
    process, _ = edit(trimpot, "-p", plugin, "-o", f"mine.{ending}")
    window = screen.window(title)
    screen.turn_down(title)
    screen.ask_to_close(window)
    settings = shlex.split(trimpot.finish(process).text, comments=True)
    assert settings[0] == "--set" and [word.split("=")[0] for word in settings[1:]] == [parameter]
    edited = trimpot.render(plugin, "--preset", f"mine.{ending}", *source).audio
    assert level(edited) < level(trimpot.render(plugin, *source).audio) - 1
    assert_close(trimpot.render(plugin, *settings, *source).audio, edited, 1e-4)


def test_a_window_that_is_only_closed_changes_nothing(trimpot, screen, probe):
    process, said = edit(trimpot, "-p", probe("Editor"), "-o", "same")
    assert said == "Close the window or press Ctrl-C to save same.\n"
    screen.ask_to_close(screen.window("Editor"))
    result = trimpot.finish(process)
    assert (result.text, result.err) == ("", "Nothing has changed.\n")
    assert (trimpot.folder / "same").exists()


@pytest.mark.parametrize("lacks", ["a screen", "an editor"])
def test_the_web_surface_takes_the_place_of_the_window(trimpot, request, probe, lacks, closing):
    if lacks == "an editor":
        request.getfixturevalue("screen")
    trimpot("preset", "save", "-p", probe("Gain"), "--set", "Gain=0.5", "-o", "mine")
    process, said = edit(trimpot, "-p", probe("Gain"), "--preset", "mine", "-o", "mine")
    assert ("DISPLAY is not set" if lacks == "a screen" else "has no editor") in said
    browser = closing(WebClient(re.search(r"http://\S+", said)[0]))
    browser.send("move", control=0, to=0.5)
    wait_until(lambda: "0.5" in str(browser.next("values")))
    assert interrupt(trimpot, process).text == "--set Gain=2.000\n"
    assert_close(trimpot.render(probe("Gain"), "--preset", "mine", "-i", audio(np.full((9, 2), 0.25))).audio, 0.5)


def test_an_input_loops_while_it_is_edited(trimpot, pulse):
    samples, heard = noise(4001) / 8, pulse.listen()
    process, said = edit(trimpot, "-p", clap("Gain"), "--web", "-i", audio(samples), "--block", 4096, "-o", "mine")
    assert said.startswith("pulse:Speakers plays Gain")
    wait_until(lambda: len(heard()) > 3 * len(samples))
    pulse.server.kill()
    assert "went away" in trimpot.finish(process).err and (trimpot.folder / "mine").exists()
    assert_close(heard()[: 3 * len(samples)], np.tile(samples, (3, 1)))


def test_a_mono_plugins_warning_names_no_flag_that_edit_lacks(trimpot):
    process, said = edit(trimpot, "-p", clap("Mono"), "--web", "-i", audio(noise()), "--device", "none", "-o", "mine")
    assert said.startswith("warning: Mono is mono, so it gets the mean of 2 channels\n")
    interrupt(trimpot, process)


def test_with_no_device_an_edit_goes_on_in_silence(trimpot):
    process, said = edit(trimpot, "-p", clap("Gain"), "--web", "-i", audio(noise()), "-o", "mine")
    assert "there is no audio device, so the edit is silent" in said
    interrupt(trimpot, process)


def test_a_preset_that_could_not_be_saved_is_refused_before_the_edit(trimpot):
    for options, expected in [
        (["-o", "nowhere/mine"], "its folder does not exist"),
        (["-o", "mine.clap-preset"], "whose presets end in .vstpreset"),
        (["-o", "-"], "cannot write to a pipe"),
        (["-o", ""], "--output"),
        (["-o", "in.wav", "-i", audio(noise())], "is an input too"),
    ]:
        assert expected in trimpot.refuses("edit", "-p", vst3("Gain"), *options)
