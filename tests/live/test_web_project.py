"""The page as a mixer, on a phone, and on a network that fails."""

import json
import re
import shlex
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from playwright.sync_api import expect
from support import files, projects
from support.browser import PHONE, Proxy, control, drag, swipe
from support.live import greeting
from support.mixing import constant
from support.plugins import clap, juce
from support.projects import gain

CUT_OFF = "nodes => nodes.filter(n => n.scrollWidth > n.clientWidth + 1 || n.scrollHeight > n.clientHeight + 1).length"


def band():
    drums = {"name": "drums", "input": files.audio(np.full((60 * files.RATE, 2), 0.25))}
    return projects.write(
        drums, {"name": "guitar", "chain": [gain(clap, 2)]}, *({"name": f"bus {n}", "mute": True} for n in range(4))
    )


def type_into(page, name, text):
    page.get_by_role("button", name=f"type a value for {name}").click()
    page.keyboard.type(text + "\n")


def press(page, name):
    control(page, name, "button").click()


def test_a_mix_is_made_stored_learnt_and_saved(live, browse):
    run = live(band(), "--web", "--save", "mix.json", "--record", "take.json")
    page = browse(run)
    run.play(constant(0.0625))
    expect(control(page, "drums left, dB", "meter")).to_have_attribute("aria-valuenow", "-12")
    type_into(page, "drums gain", "0.5x")
    control(page, "guitar/Gain bypass", "switch").click()
    run.hears(0.1875)
    page.get_by_text("Scenes and controllers").click()
    page.get_by_label("Name of the scene").fill("<b>Quiet")
    page.get_by_label("Its MIDI program").fill("7")
    press(page, "Store scene")
    press(page, "Undo")
    run.hears(0.25)
    press(page, "Stop")
    run.hears(0.125)
    press(page, "<b>Quiet")
    run.hears(0.0625)

    press(page, "Learn")
    control(page, "master gain").click()
    expect(page.locator("#lesson")).to_have_text("Move the MIDI controller for master/Gain.")
    run.midi([0xB1, 7, 5])
    control(page, "Kind of CC 7, channel 2", "combobox").select_option("Soft takeover")
    press(page, "Save")
    expect(page.locator("#notice")).to_have_text("Saved mix.json.")
    saved = json.loads(Path("mix.json").read_text())
    assert saved["controls"] == [{"cc": 7, "channel": 2, "track": "master", "parameter": "gain", "takeover": True}]
    assert (saved["scenes"][0]["program"], saved["scenes"][0]["tracks"]["guitar"]["chain"][0]["bypass"]) == (7, True)

    expect(page.locator("#tape-clock")).to_contain_text("REC")
    run.stop()
    expect(page.locator("#notice")).to_have_text("The run has ended. Saved take.json, mix.json.")
    expect(page.locator("#tape-clock")).not_to_contain_text("REC")


def test_a_swipe_scrolls_and_changes_nothing(live, browse):
    run = live(band(), "--web")
    page = browse(run, **PHONE)
    for name, role in [("drums gain", "slider"), ("drums mute", "switch")]:
        page.evaluate("scrollTo(0, 0)")
        swipe(control(page, name, role), 20, -150)
        page.wait_for_function("() => scrollY > 50")
    run.wait(periods=20)
    assert np.unique(run.captured()[1]).tolist() == [0.25]
    expect(control(page, "Undo", "button")).to_be_disabled()

    page.reload()
    fader = control(page, "drums gain")
    expect(page.get_by_role("status")).to_have_text("Live")
    control(page, "Fine", "button").tap()
    swipe(fader, -100, 0)
    expect(fader).to_have_attribute("aria-valuetext", re.compile(r"^-[12]\.\d dB$"))
    press(page, "Undo")
    run.hears(0.25, tolerance=1e-6)
    control(page, "drums mute", "switch").tap()
    run.hears(0)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]


def test_a_lost_network_is_noticed_and_its_moves_are_named_and_never_played(live, browse, closing):
    run = live("-p", clap("Values"), "--web")
    proxy = closing(Proxy(run))
    page = browse(proxy)
    page.clock.install()
    page.reload()
    expect(page.get_by_role("status")).to_have_text("Live")
    proxy.is_cut = True
    drag(control(page, "Value"), 100)
    page.clock.run_for(2700)
    assert page.get_by_role("status").text_content() == "Offline"
    expect(page.get_by_role("alert")).to_have_text("Not confirmed, so perhaps not played: Value.")
    run.wait(seconds=2.2)
    proxy.is_cut = False
    expect(page.get_by_role("alert")).to_have_text("Not played: Value.")
    expect(control(page, "Value")).to_have_attribute("aria-valuenow", "0.0000")
    assert not run.captured()[1][:, 0].any()


def test_a_typed_value_counts_even_if_it_was_there_when_the_field_opened(live, browse):
    run = live("-p", clap("Values"), "--set", "Value=0.25", "--web", "--osc", 0)
    page = browse(run)
    page.locator(".cell .value").first.click()
    run.osc("/param/Value", 0.75)
    run.hears(0.75)
    page.keyboard.press("Enter")
    run.hears(0.25)


@pytest.mark.parametrize("size", [{}, PHONE], ids=["desktop", "phone"])
def test_nothing_is_cut_and_a_reload_keeps_the_page(trimpot, live, browse, size):
    trimpot.ignore_leaks()
    page = browse(live("-p", clap("Gain"), "-p", "ZamEQ2", "--web"), **size)
    press(page, "Next page")
    expect(page.get_by_text("Boost/Cut 1", exact=True)).to_be_visible()
    assert page.locator(".title, .value").evaluate_all(CUT_OFF) == 0
    page.reload()
    expect(page.get_by_text("Boost/Cut 1", exact=True)).to_be_visible()


def test_an_edit_in_the_browser_gives_lines_that_set_the_saved_sound(trimpot, browse):
    """The program lowers the gain, which is then put back to where it began."""
    plugin, source = juce("JuceEffect"), ("-i", files.audio(files.noise(24000)))
    process = trimpot.start("edit", "-p", plugin, "--web", "-o", "mine.vstpreset")
    page = browse(SimpleNamespace(url=re.search(r"http://\S+", greeting(trimpot, process, process.stderr))[0]))
    before = control(page, "Gain").get_attribute("aria-valuetext")
    control(page, "JuceEffect program", "combobox").select_option("Faint")
    expect(control(page, "Gain")).not_to_have_attribute("aria-valuetext", before)
    press(page, "Save")
    expect(page.locator("#notice")).to_have_text("Saved mine.vstpreset.")
    type_into(page, "Gain", before)
    expect(control(page, "Gain")).to_have_attribute("aria-valuetext", before)
    press(page, "Done")
    settings = shlex.split(trimpot.finish(process).text, comments=True)
    assert [word.split("=")[0] for word in settings[1::2]] == ["Program", "Gain"]
    saved = trimpot.render(plugin, "--preset", "mine.vstpreset", *source).audio
    files.assert_close(trimpot.render(plugin, *settings, *source).audio, saved, 1e-5)
    expect(page.get_by_role("status")).to_have_text("Ended")
