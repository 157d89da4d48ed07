"""The controller's page in Chromium, on a running `trimpot live`."""

import re
import time

import numpy as np
import pytest
from playwright.sync_api import expect
from support import files
from support.browser import PHONE, centre, control, drag
from support.command import wait_until
from support.live import rows
from support.plugins import BUILD, clap, vst3
from support.surfaces import Mackie, Osc, layer, layout

SYNTH = f"{BUILD}/plugins/TrimpotSynth.vst3"


def from_first_change(samples):
    return samples[np.flatnonzero(samples != samples[0])[0] :]


def test_a_drag_is_heard_moves_the_mackie_ring_and_renders_the_same(trimpot, live, browse, probe):
    start, heights = time.monotonic(), [*range(10, 170, 30), 140, 120]
    run = live("-p", probe("Values"), "--web", "--mackie", "--record", "take.csv", "--thin", 0)
    page, mackie = browse(run), Mackie(run)
    wait_until(lambda: mackie.ring(0) == 0x21)
    drag(control(page, "Value"), *heights, at_each=lambda height: run.hears(height / 200))
    wait_until(lambda: mackie.ring(0) == 0x27)
    expect(page.locator("#tape polyline")).to_have_count(1)
    expect(page.locator("#tape-lanes")).to_have_text("Value")
    run.stop()

    heard = from_first_change(run.captured()[1][:, 0])
    files.assert_close(np.unique(heard), np.unique(heights) / 200)
    assert [row["comment"][:7] for row in rows("take.csv") if row["comment"]] == ["take 1:"] * len(heights)
    silence = files.silence(int((time.monotonic() - start) * files.RATE), channels=1)
    rendered = from_first_change(trimpot.render(probe("Values"), "--automate", "take.csv", "-i", silence).audio[:, 0])
    files.assert_close(rendered[: len(heard)], heard, 1e-5)


def test_a_drag_changes_the_sound_of_zamcomp(trimpot, live, browse):
    trimpot.ignore_leaks()
    run = live("-p", "ZamComp", "--web")
    run.play(lambda frames: np.full(len(frames), 0.01))
    run.hears(0.01, tolerance=1e-5)
    makeup = control(browse(run), "Makeup")
    drag(makeup, 40, 80)
    expect(makeup).to_have_attribute("aria-valuetext", re.compile(r"^12(\.0*)? dB$"))
    run.hears(0.01 * 10 ** (12 / 20), tolerance=1e-5)


def test_keys_and_typed_values_set_what_the_plugin_displays(live, browse):
    run = live("-p", vst3("Values"), "--web")
    page = browse(run)
    value, level = control(page, "Value"), control(page, "Level")
    for key, heard in [("End", 1), ("PageDown", 0.9), ("ArrowDown", 0.89), ("Shift+ArrowUp", 0.891), ("Delete", 0)]:
        value.press(key)
        run.hears(heard, tolerance=1e-5)
    level.focus()
    page.keyboard.type("-20 dB\n")
    run.hears(0.5, channel=1)
    expect(level).to_be_focused()
    page.keyboard.type("21\n")
    expect(page.get_by_role("alert")).to_contain_text("outside")
    level.dblclick()
    run.hears(0, channel=1)
    expect(page.get_by_role("alert")).to_have_count(0)
    control(page, "Choose Mode", "combobox").select_option("Square")
    expect(control(page, "Mode")).to_have_attribute("aria-valuetext", "Square")
    run.hears(1, channel=2)


def test_two_fingers_play_at_once_on_a_phone(live, browse):
    run = live("-p", clap("Values"), "--web")
    page = browse(run, **PHONE)
    screen = page.context.new_cdp_session(page)
    starts = [centre(control(page, name)) for name in ("Value", "Level")]
    for kind, way in [("touchStart", 0), ("touchMove", 25), ("touchMove", 50)]:
        points = [{"id": n, "x": x + way * (n + 1), "y": y} for n, (x, y) in enumerate(starts)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    run.hears(0.25)
    run.hears(0.5, channel=1)
    assert page.evaluate("[document.documentElement.scrollWidth, scrollY]") == [PHONE["viewport"]["width"], 0]


def test_a_move_on_any_surface_shows_on_the_others(live, browse, closing):
    run = live("-p", clap("Values"), "--web", "--mackie", "--osc", 0)
    knobs, mackie, osc = [control(browse(run), "Value") for _ in range(2)], Mackie(run), closing(Osc(run))
    osc.send("/subscribe")
    moves = {
        1: lambda: knobs[0].press("End"),
        0.5: lambda: run.mackie([0xB0, 0x10, 0x40 + 50]),
        0.2: lambda: closing(Osc(run)).send("/param/10", 0.2),
    }
    for value, move in moves.items():
        move()
        run.hears(value)
        for knob in knobs:
            expect(knob).to_have_attribute("aria-valuenow", f"{value:.4f}")
        osc.hears("/param/10", pytest.approx(value))
        wait_until(lambda value=value: mackie.ring(0) == 0x21 + round(10 * value))


def test_switches_faders_rings_and_links_follow_the_layout(live, browse):
    styles = ["wrapLeft", "wrapRight", "spread", "boostCut", "singleDot"]
    front = [layer("switch", 10, "Hold", switchStyle="push"), layer("fader", 20), layer("link", linkedTo="Page 2")]
    rings = [layer("LED", 20, style, ledStyle=style) for style in styles] + [layer("link", linkedTo="..")]
    long = layer("knob", 30, "A title that is far too long for any cell", "One that fits", "One")
    run = live("-p", clap("Values"), "--layout", layout([*front, long], rings), "--web")
    page = browse(run)
    expect(page.locator(".title").last).to_have_text("A title that is far too long for any cell")
    control(page, "Hold", "button").hover()
    page.mouse.down()
    run.hears(1)
    page.mouse.up()
    run.hears(0)
    fader = control(page, "Level")
    drag(fader, 0.25 * (fader.bounding_box()["height"] - fader.locator(".thumb").bounding_box()["height"]))
    run.hears(0.25, channel=1, tolerance=0.01)

    control(page, "Page 2", "link").click()
    expect(control(page, "spread")).to_have_attribute("aria-valuenow", re.compile(r"0\.2"))
    lit = "leds => leds.flatMap((led, i) => led.classList.contains('on') ? [i] : [])"
    spans = [control(page, style).locator("line").evaluate_all(lit) for style in styles]
    assert [(span[0], span[-1]) for span in spans] == [(0, 6), (6, 24), (9, 15), (6, 12), (6, 6)]
    control(page, "Back", "link").click()
    expect(control(page, "Page 1", "button")).to_have_attribute("aria-current", "page")


def test_meters_follow_the_sound(live, browse):
    run = live("-p", vst3("Meter"), "--web")
    page = browse(run)
    run.play(lambda frames: np.full(len(frames), 0.5))
    expect(control(page, "Peak", "meter").locator(".on")).to_have_count(8)
    expect(control(page, "Output 1, dB", "meter")).to_have_attribute("aria-valuenow", "-6")


def test_search_finds_one_parameter_among_thousands(live, browse):
    page = browse(live("-p", clap("Many"), "--web"))
    page.keyboard.type("/13117 knob")
    expect(page.locator(".title")).to_have_text(["Knob 13117"])
    control(page, "Knob 13117").press("End")
    control(page, "Page", "combobox").select_option(index=13117 // 24)
    expect(control(page, "Knob 13116")).to_have_attribute("aria-valuenow", "0.0000")
    expect(control(page, "Knob 13117")).to_have_attribute("aria-valuenow", "1.0000")


def test_markup_in_a_plugins_words_stays_text(live, browse, probe):
    name = "<img src=x onerror=alert(1)>&amp;\"'</script>"
    page = browse(live("-p", probe("Markup"), "--web", "--record", "<i>.csv"))
    expect(page.locator(".title").first).to_have_attribute("title", name)
    expect(control(page, "<u>Group", "button")).to_be_visible()
    control(page, name).press("End")
    expect(page.locator(".cell .value span").first).to_have_text("<b>1")
    expect(page.locator("#tape-lanes")).to_contain_text(name)
    expect(page.locator("#tape-file")).to_contain_text("<i>.csv")
    page.get_by_role("searchbox").fill("<s>")
    expect(page.locator("#note")).to_contain_text("<s>")
    assert page.locator("img, b, u, s, #tape-file i").count() == 0


def test_every_control_has_a_name_and_the_end_of_the_run_shows(live, browse):
    run = live("-p", SYNTH, "-p", clap("Flags"), "--web")
    page = browse(run)
    for tab in page.locator("#tabs button").all():
        tab.click()
        expect(tab).to_have_attribute("aria-current", "page")
        tree = page.locator("body").aria_snapshot()
        named = re.findall(r"- '?(?:slider|button|switch|meter|link|searchbox)( \"\S)?", tree)
        assert len(named) > 10 and all(named), tree
    run.stop()
    expect(page.get_by_role("status")).to_have_text("Ended")
