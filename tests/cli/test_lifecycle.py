"""Plugins are set up, run and ended in the order and on the threads that their formats ask for."""

import pytest
from support.files import assert_close, silence
from support.plugins import clap, vst3

STEPS = [
    "enter",
    "initialize",
    "connect",
    "activate",
    "start",
    "stop",
    "deactivate",
    "disconnect",
    "terminate",
    "destroy",
]


@pytest.mark.parametrize(
    ("plugin", "life"),
    [
        (
            vst3("Values"),
            "enter initialize initialize connect connect activate start stop deactivate"
            " disconnect disconnect terminate terminate destroy destroy",
        ),
        (vst3("Single"), "enter initialize activate start stop deactivate terminate destroy"),
        (clap("Values"), "enter initialize activate start stop deactivate destroy"),
    ],
    ids=["split", "single", "clap"],
)
def test_a_plugin_goes_through_its_whole_life(trimpot, plugin, life):
    calls = trimpot.render(plugin, "-i", silence(), trace=True).trace.of(*STEPS).calls
    assert sorted(calls) == sorted(life.split())
    assert calls[-1] == "destroy"


def test_the_halves_of_a_split_plugin_can_exchange_messages(trimpot):
    assert len(trimpot("info", vst3("Values"), trace=True).trace.of("notify")) == 2


def test_a_new_controller_gets_the_components_state(trimpot):
    assert "setComponentState" in trimpot("info", vst3("Values"), trace=True).trace.calls


def test_a_module_is_entered_once_for_a_whole_chain(trimpot, probe):
    result = trimpot.render(probe("Gain"), "-p", probe("Mono"), "-p", probe("Gain"), "-i", silence(), trace=True)
    assert len(result.trace.of("enter")) == 1


def test_audio_runs_offline_on_a_thread_of_its_own(trimpot, probe):
    trace = trimpot.render(probe("Values"), "-i", silence(), trace=True).trace
    assert set(trace.of("process", playing=1).fields("main")) == {0}
    assert set(trace.of("mode").fields("offline")) == {1}


def test_timers_descriptors_and_callbacks_are_served_in_a_render(trimpot, probe):
    assert_close(trimpot.render(probe("Deferred"), "-i", silence(480000)).audio[-1], 1)


@pytest.mark.parametrize("display", [None, ""], ids=["unset", "empty"])
def test_without_a_display_a_plugin_is_kept_from_the_default_x_server(trimpot, probe, display):
    trimpot.env.pop("DISPLAY", None)
    if display is not None:
        trimpot.env["DISPLAY"] = display
    assert set(trimpot("info", probe("Display"), trace=True).trace.of("display").fields("namesServer")) == {0}


def test_a_plugin_that_needs_real_time_is_named_with_the_way_out(trimpot, probe):
    assert "--pace 1" in trimpot.render(probe("Real Time"), "-i", silence()).warnings
