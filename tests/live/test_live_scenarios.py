"""The six scenarios of CLAP's params.h, from a kit plugin to the sound, a surface and a recording; and in VST3."""

from support import midi
from support.command import wait_until
from support.files import RATE
from support.live import takes
from support.pair import RAMP_SECONDS, A, Action, B, C, act, assert_render_repeats, follows_ramp, ramps, times

RECORDING = "--osc", 0, "--record", "take.csv", "--thin", 0


def test_live_scenario_a_preset_is_heard_shown_and_recorded_as_its_values(live, pair):
    run = live("-p", pair, *RECORDING)
    run.subscribe()
    act(run, Action.LOAD_PRESET)
    for name, channel, value in [("A", A, 0.875), ("B", B, 0.625)]:
        run.hears(value, channel)
        run.shows(name, value)
    warnings = run.stop().err
    assert "unsaved changes" in warnings and "but no other state" in warnings
    assert takes() == [("A", 1, 0.875), ("B", 1, 0.625)]


def test_live_scenario_the_hosts_knob(trimpot, live, pair):
    run = live("-p", pair, *RECORDING)
    run.osc("/param/2", 0.375)
    run.hears(0.375, B)
    run.stop()
    assert takes() == [("B", 1, 0.375)]
    assert_render_repeats(trimpot, run, pair)


def test_live_scenario_the_plugins_knob_is_one_take_over_the_automation(trimpot, live, pair):
    run = live("-p", pair, "--automate", ramps("A"), *RECORDING)
    run.subscribe()
    for action, value in [(Action.GRAB, 0.5), (Action.DRAG, 0.75)]:
        act(run, action)
        run.hears(value)
        run.shows("A", value)
        run.wait(seconds=0.5)
        assert (run.latest()[:, A] == value).all()
    act(run, Action.DROP)
    wait_until(lambda: follows_ramp(run))
    run.stop()
    assert takes() == [("A", 1, 0.5), ("A", 1, 0.75)]


def test_live_scenario_automation_is_heard_and_shown(trimpot, live, pair):
    run = live("-p", pair, "--automate", ramps("A"), *RECORDING)
    run.subscribe()
    run.wait(seconds=0.2)
    assert follows_ramp(run)
    reached = times(run.latest())[-1] / RATE / RAMP_SECONDS
    wait_until(lambda: reached < (run.shown("A") or 0) < 1)
    run.stop()
    assert takes() == []
    assert_render_repeats(trimpot, run, pair)


def test_live_scenario_the_plugins_midi_mapping_is_not_recorded(live, pair):
    run = live("-p", pair, *RECORDING)
    run.subscribe()
    run.midi(midi.cc(0, 20, 127)[1])
    run.hears(1)
    run.shows("A", 1)
    run.osc("/param/B", 0.5)
    run.hears(0.5, B)
    run.stop()
    assert takes() == [("B", 1, 0.5)]


def test_live_scenario_parameters_come_and_go(live, pair):
    run = live("-p", pair, "--automate", ramps("A"), *RECORDING)
    run.subscribe()
    act(run, Action.ADD_C)
    run.hears(0.125, C)
    run.shows("C", 0.125)
    run.osc("/param/C/touch", 1)
    run.osc("/param/C", 0.5)
    run.hears(0.5, C)
    act(run, Action.REMOVE_C)
    wait_until(lambda: not run.latest()[:, C].any() and run.latest()[:, A].all() and follows_ramp(run))
    run.stop()
    assert takes() == [("id:5", 1, 0.5)]
