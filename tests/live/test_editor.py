"""`--editor`, on an X server with a mouse."""

import pytest
from support.command import wait_until
from support.live import takes, unique
from support.pair import Action, act
from support.plugins import clap, vst3

BAR = 24
KNOB_MODE, HELP, ABOUT = (50, 12), (130, 12), (180, 12)
CIRCULAR, LINEAR = 0, 2


def test_an_editor_follows_its_window_and_the_window_its_editor(trimpot, screen, live, probe):
    run = live("-p", probe("Editor"), "--editor", "--osc", 0, trace=True)
    window, socket = screen.window("Editor"), int(trimpot.trace().of("editor_opens")[0].parent)
    bar = BAR if probe is vst3 else 0
    assert screen.size(socket) == (400, 200)

    def has_size(width, height):
        sizes = (
            screen.size(window),
            screen.size(socket),
            *trimpot.trace().of("editor_size").fields("width", "height")[-1:],
        )
        return sizes == ((width, height + bar), (width, height), (width, height))

    screen.do("windowsize", window, 520, 310 + bar)
    wait_until(lambda: has_size(500, 300))
    run.osc("/param/Request", "Grow")
    wait_until(lambda: has_size(650, 350))
    assert run.stop().trace.of("editor_closes", "destroy").calls[:2] == ["editor_closes", "destroy"]


def test_the_bar_sets_the_knob_mode_and_opens_help_and_about(trimpot, screen, live):
    run = live("-p", vst3("Editor"), "--editor", "--knob-mode", "circular", trace=True)
    screen.window("Editor")
    assert not trimpot.trace().of("openHelp", "openAboutBox", check=0)
    for button in (KNOB_MODE, HELP, ABOUT):
        screen.click(*button)
    wait_until(lambda: trimpot.trace().of("openAboutBox", check=0))
    trace = run.stop().trace
    assert trace.of("setKnobMode").fields("mode") == [CIRCULAR, LINEAR]
    assert trace.of("openHelp", "openAboutBox", check=0).calls == ["openHelp", "openAboutBox"]


def test_a_knob_mode_that_the_plugin_lacks_is_warned_of(screen, live):
    run = live("-p", vst3("Editor"), "--editor", "--knob-mode", "relative")
    assert "Editor does not take the mode relative" in run.stop().err


def test_the_editor_opens_again_after_a_reload(trimpot, screen, live):
    run = live("-p", vst3("Editor"), "--editor", "--osc", 0, trace=True)
    run.osc("/param/Request", "Reload")
    wait_until(lambda: len(trimpot.trace().of("editor_opens")) == 2)
    calls = run.stop().trace.of("editor_opens", "editor_closes", "terminate").calls
    assert calls == ["editor_opens", "editor_closes", "terminate"] * 2


def test_the_run_goes_on_when_its_editor_closes(screen, live):
    run = live("-p", clap("Editor"), "--editor", "--osc", 0)
    screen.window("Editor")
    run.osc("/param/Request", "Close")
    wait_until(lambda: not screen.windows("Editor"))
    run.osc("/param/Request", "Grow")
    run.hears(0.5)
    run.stop()


def test_a_plugin_can_ask_for_its_editor_and_the_user_close_it(screen, live, pair):
    run = live("-p", pair)
    assert not screen.windows("Pair")
    act(run, Action.OPEN_EDITOR)
    screen.ask_to_close(screen.window("Pair"))
    wait_until(lambda: not screen.windows("Pair"))
    act(run, Action.GRAB)
    run.hears(0.5)
    run.stop()


@pytest.mark.parametrize("name", ["vst3:ZamComp", "clap:ZamComp"])
def test_a_drag_in_zamcomps_editor_is_recorded_as_one_gesture(trimpot, screen, live, name):
    run = live("-p", name, "--editor", "--record", "take.csv", "--osc", 0)
    screen.window("ZamComp")
    run.subscribe()
    shown = [wait_until(lambda: run.shown("Threshold"))]
    screen.do("mousemove", 210, 65, "mousedown", 1)
    for y in (75, 85, 95):
        screen.do("mousemove", 210, y)
        wait_until(lambda: run.shown("Threshold") < shown[-1])
        shown.append(run.shown("Threshold"))
        run.wait(seconds=0.4)  # Longer than moves outside a gesture may lie apart.
    screen.do("mouseup", 1)
    run.stop()
    assert {take[:2] for take in takes()} == {("Threshold", 1)}
    assert [take[2] for take in takes()][-3:] == pytest.approx(shown[1:])


def test_without_a_screen_or_an_editor_it_says_what_to_do(trimpot, screen, jackd):
    jackd.client("first")
    command = "live", "-p", clap("Values"), "--editor", "--name", unique("refused")
    assert "Values has no editor for X11. Play it with --web" in trimpot.refuses(*command)
    del trimpot.env["DISPLAY"]
    assert "DISPLAY is not set" in trimpot.refuses(*command)
