"""LV2 plugins, live."""

import numpy as np
from support import files
from support.command import wait_until
from support.live import takes
from support.plugins import lv2
from support.screen import Screen


def test_an_lv2_editor_is_shown_values_and_its_gesture_is_heard_and_recorded(trimpot, live):
    screen = Screen()
    trimpot.env["DISPLAY"] = screen.name
    try:
        run = live("-p", lv2("Gain"), "--editor", "--osc", 0, "--record", "take.csv", "--thin", 0, trace=True)
        assert screen.size(screen.window("Gain")) == (420, 180)
        run.play(lambda frames: np.full(len(frames), 0.25))
        run.osc("/param/Gain", 1.0)
        run.hears(0.125)
        trace = run.stop().trace
    finally:
        screen.close()
    assert trace.of("editor_shows").fields("gain")[:2] == [1, 2] and "editor_closes" in trace.calls
    assert takes()[-1][2] == 0.25


def test_an_lv2_file_is_loaded_before_a_live_run_and_a_property_moves_in_it(trimpot, live):
    run = live("-p", lv2("Sampler"), "--set", f"sample={files.text('a.txt', '0.5')}", "--osc", 0, "--save", "kept.lv2")
    run.osc("/param/Count", 1.0)
    wait_until(lambda: list(run.latest()[-1]) == [0.5, 50, 4])
    assert run.stop().err == ""
    assert trimpot.parameters(lv2("Sampler"), "--preset", "kept.lv2")["Count"]["text"] == "4"
