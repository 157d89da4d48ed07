"""`--mackie` over JACK MIDI and `--osc` over UDP. tests/unit/surface has each message's meaning."""

import pytest
from support import files
from support.command import wait_until
from support.live import rows
from support.plugins import clap, juce, vst3
from support.surfaces import Mackie, Osc, layer, layout

SELECT, BANK_RIGHT, TOUCH = 0x18, 0x2F, 0x68


def test_a_mackie_plays_zamcomp_and_is_left_dark(trimpot, live):
    trimpot.ignore_leaks()
    run = live("-p", "ZamComp", "--mackie")
    mackie = Mackie(run)
    wait_until(lambda: mackie.lines()[0].startswith("Attack Releas Knee   Ratio  Thresh Makeup"))
    run.play(lambda frames: 0 * frames + 0.01)
    run.mackie([0xB0, 0x15, 40])
    run.hears(0.01 * 10 ** (12 / 20), tolerance=1e-5)
    wait_until(lambda: mackie.lines()[1][35:].startswith("12") and mackie.ring(5) == 0x25)
    run.process.terminate()
    run.finish(0)
    wait_until(lambda: mackie.lines() == ["", ""] and mackie.ring(5) == 0)


def test_mackie_faders_buttons_and_banks_work(live, probe):
    pages = [layer("fader", 10), layer("switch", 20)], [layer("knob", 30)]
    run = live("-p", probe("Values"), "--layout", layout(*pages), "--mackie")
    mackie = Mackie(run)
    run.mackie([0x90, TOUCH, 0x7F], [0xE0, 0, 0x60], [0x90, TOUCH, 0])
    run.hears(0.75)
    mackie.click(SELECT + 1)
    run.hears(1, channel=1)
    wait_until(lambda: mackie.fader(0) == 0x3000 and mackie.lamp(SELECT + 1) == 0x7F)
    mackie.click(BANK_RIGHT)
    run.mackie([0xB0, 0x10, 1])
    run.hears(0.5, channel=2)
    wait_until(lambda: mackie.lines() == ["Mode", "Saw"] and mackie.lamp(SELECT + 1) == 0)


def test_automation_moves_the_mackies_motor(live, probe):
    run = live("-p", probe("Values"), "--automate", files.lanes("0,Value,0", "0.5,Value,1"), "--mackie")
    wait_until(lambda: Mackie(run).fader(0) == 0x3FFF)


def test_a_clap_plugin_suggests_and_changes_pages_and_is_told_its_controls(trimpot, live, closing):
    run = live("-p", clap("Pages"), "--mackie", "--osc", 0, trace=True)
    osc = closing(Osc(run))
    osc.send("/subscribe")
    osc.hears("/page/name", "Front")
    osc.send("/param/Request", "Rename")
    osc.hears("/page/name", "Renamed")
    osc.send("/param/Request", "Suggest")
    osc.hears("/page/name", "More")
    wait_until(lambda: Mackie(run).lines()[0] == "Reques")
    told = run.stop().trace.of("set_mapping").fields("id", "label")
    assert told == [(1, "V-Pot 1"), (2, "Select 3"), (1, "none"), (2, "none"), (3, "V-Pot 1"), (3, "none")]


def test_osc_sets_values_and_texts_along_a_chain_without_an_echo(live, probe, closing):
    run = live("-p", vst3("Texts"), "-p", probe("Values"), "--osc", 0)
    mover, watcher = closing(Osc(run)), closing(Osc(run))
    watcher.send("/subscribe")
    watcher.hears("/plugin/2/param/20/name", "Level")
    mover.send("/plugin/2/param/20", 0.25)
    run.hears(0.25, channel=1)
    watcher.hears("/plugin/2/param/20", 0.25)
    watcher.send("/plugin/2/param/mode/text", "Square")
    run.hears(1, channel=2)
    mover.hears("/plugin/2/param/30", 1)
    assert mover.latest("/plugin/2/param/20") is None
    assert mover.latest("/plugin/2/param/20/text").startswith("-40")


def test_osc_shows_one_page_and_no_midi_stand_ins_for_a_juce_instrument(live, closing):
    osc = closing(Osc(live("-p", juce("JuceSynth"), "--osc", 0)))
    osc.send("/subscribe")
    osc.hears("/page/count", 1)
    wait_until(lambda: osc.latest("/page/count") and any(address.startswith("/param/") for address, *_ in osc.heard))
    assert [heard for heard in osc.heard if "MIDI CC" in str(heard)] == []


def test_an_osc_touch_holds_off_the_automation_and_bounds_a_take(live, probe, closing):
    lanes = files.lanes("0,Value,0.25", "1000,Value,0.25")
    run = live("-p", probe("Values"), "--automate", lanes, "--osc", 0, "--record", "take.csv")
    osc = closing(Osc(run))
    osc.send("/param/10/touch", True)
    osc.send("/param/10", 0.75)
    run.hears(0.75)
    run.wait(seconds=0.6)  # Longer than an untouched control is held.
    assert run.latest()[-1, 0] == pytest.approx(0.75)
    osc.send("/param/10/touch", False)
    run.hears(0.25)
    run.stop()
    assert [row["value"] for row in rows("take.csv") if "take" in row["comment"]] == ["norm:0.75"]


def test_wrong_osc_is_answered_and_warned_of_a_few_times(live, closing):
    run = live("-p", clap("Values"), "--osc", 0)
    osc = closing(Osc(run))
    osc.send("/param/Valeu", 0.5)
    assert 'Did you mean "Value"' in wait_until(lambda: osc.latest("/error"))
    for packet in [b"", b"/", b"#bundle\0" + b"\xff" * 12, b"/param/10\0\0\0,b\0\0\xff\xff\xff\xff"] * 3:
        osc.socket.send(packet)
    osc.send("/param/10", 0.5)
    run.hears(0.5)
    assert run.stop().err.count("OSC:") == 5
