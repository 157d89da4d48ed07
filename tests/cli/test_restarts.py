"""A plugin changes under the host in mid-render."""

import csv

import numpy as np
import pytest
from support import files, midi
from support.files import assert_close, lanes, noise, silence, step
from support.plugins import clap, vst3

FRAMES = 9600
SAMPLES = np.arange(FRAMES)
SETTLED = 2048 + 512  # A request at sample 2048 is served by the end of its block.
RAMPS = ["0,First,0", "0.2,First,1", "0,Second,0", "0.2,Second,1"]


def ask(trimpot, plugin, request, *options, rows=()):
    """Renders with the probe making a request at sample 2048. Adds `pair`, the values of First and Second."""
    automation = lanes(f"2048smp,Request,{request}", *rows, header="time,parameter,value,mode")
    result = trimpot.render(plugin("Requests"), "--automate", automation, "-i", silence(FRAMES), *options, trace=True)
    result.pair = result.audio[:, 3:5].T if plugin is vst3 else result.audio.T
    assert len(result.audio) == FRAMES
    return result


def in_mid_render(trace, since):
    """The calls between the probe's request and the last block."""
    calls = trace.after(since).calls
    return calls[: len(calls) - calls[::-1].index("process")]


def assert_in_order(calls, *expected):
    remaining = iter(calls)
    assert all(call in remaining for call in expected), [call for call in calls if call not in ("process", "value")]


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ("Reload", ["deactivate", "terminate", "destroy", "create", "initialize", "setState", "activate"]),
        ("IO", ["deactivate", "getBusInfo", "activate"]),
        ("Values", ["get_value"]),
        ("Latency", ["deactivate", "activate"]),
        ("Titles", ["getParameterInfo"]),
        ("IO Titles", []),
        ("Prefetch", ["deactivate", "getPrefetchableSupport", "activate"]),
        ("Routing", []),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_vst3_restart_is_acted_on_and_automation_goes_on(trimpot, request_, expected):
    result = ask(trimpot, vst3, request_, rows=RAMPS[:2])
    assert_in_order(in_mid_render(result.trace, "restartComponent"), *expected)
    assert_close(result.pair[0], SAMPLES / FRAMES)
    assert len(result.trace.of("restartComponent")) == 1


def test_a_reload_keeps_the_state(trimpot):
    assert_close(ask(trimpot, vst3, "Reload", "--set", "Second=0.5").pair[1], 0.5)


@pytest.mark.parametrize(
    ("request_", "since", "expected"),
    [
        ("Values", "rescan", []),
        ("Titles", "rescan", ["getParameterInfo"]),
        ("Cookies", "request_restart", ["deactivate", "rescan", "getParameterInfo", "process"]),
        ("Add", "request_restart", ["deactivate", "rescan", "getParameterInfo", "process"]),
        ("Restart", "request_restart", ["stop", "deactivate", "activate", "start"]),
        ("IO", "request_restart", ["deactivate", "activate"]),
    ],
    ids=["Values", "Titles", "Cookies", "Add", "Restart", "IO"],
)
def test_a_clap_rescan_or_restart_is_acted_on_and_automation_goes_on(trimpot, request_, since, expected):
    result = ask(trimpot, clap, request_, "--resolution", 1, rows=RAMPS[:2])
    assert_in_order(in_mid_render(result.trace, since), *expected)
    assert_close(result.pair[0], SAMPLES / FRAMES)


def test_a_lane_goes_on_from_a_value_that_the_plugin_changed(trimpot, probe):
    second = ask(trimpot, probe, "Values", rows=["5000smp,Second,0"]).pair[1]
    assert_close(second[SETTLED:], step(FRAMES, 5000, 0.75, 0)[SETTLED:])


def test_values_that_only_the_controller_changed_reach_the_processor(trimpot):
    assert_close(ask(trimpot, vst3, "Controller Values").pair[1][SETTLED:], 0.75)
    at_start = trimpot.render(vst3("Requests"), "--set", "Request=Controller Values", "-i", silence())
    assert_close(at_start.audio[:, 4], 0.75)


def test_a_late_notice_of_the_same_latency_cuts_nothing(trimpot, probe):
    result = trimpot.render(probe("Late Notice"), "-i", silence(FRAMES))
    assert_close(result.audio, 1)
    assert result.warnings == ""


def test_a_restart_in_mid_render_is_warned_of_with_its_time(trimpot, probe):
    result = trimpot.render(probe("Latency"), "--automate", lanes("2048smp,Delay,10"), "-i", silence(FRAMES))
    assert "restarted at 0:00.053 (sample 2560)" in result.warnings


def meters():
    with open("meters.csv") as file:
        return [(row["parameter"], row["value"]) for row in csv.DictReader(file)]


def test_new_titles_are_used(trimpot, probe):
    assert "Renamed" in trimpot.parameters(probe("Requests"), "--set", "Request=Titles")
    ask(trimpot, probe, "Titles", "--meters", "meters.csv", rows=["5000smp,Request,Edit"])
    assert ("Renamed", "0.500") in meters()


def test_new_bus_titles_are_used(trimpot):
    assert "Renamed" in str(trimpot("info", vst3("Requests"), "--set", "Request=IO Titles", "--json").json["buses"])


def test_new_routing_is_used(trimpot):
    def routed(*options):
        return trimpot("info", vst3("Requests"), *options, "--json").json["buses"][-1]["midi_channels"]

    assert routed() == list(range(1, 17)) and routed("--set", "Request=Routing") == []


def test_a_lane_that_has_begun_wins_over_a_value_that_the_plugin_changed(trimpot, probe):
    assert_close(ask(trimpot, probe, "Values", rows=["0,Second,0.25"]).pair[1][SETTLED:], 0.25)


def test_new_texts_are_used(trimpot):
    options = ["--set", "Second=0.1", "--set", "Request=Text", "--set", "Second=5 apples"]
    second = trimpot.parameters(clap("Requests"), *options)["Second"]
    assert (second["text"], second["max_text"]) == ("5 apples", "10 apples")


def test_a_parameter_that_has_gone_ends_its_lane_with_a_warning(trimpot, probe):
    result = ask(trimpot, probe, "Remove", "--resolution", 1, rows=RAMPS)
    assert result.warnings.count("Second") == 1
    assert max(result.trace.of("value", id=2).fields("at")) < SETTLED
    assert_close(result.pair[0], SAMPLES / FRAMES)


@pytest.mark.parametrize(("what", "left"), [("All", []), ("Automation", ["mod"]), ("Modulation", ["value"])])
def test_clear_drops_what_it_names_and_tells_the_user(trimpot, what, left):
    result = ask(trimpot, clap, f"Clear {what}", rows=[*RAMPS, "0,Second,0,mod", "0.2,Second,-0.5,mod"])
    assert sorted({e.call for e in result.trace.of("value", "mod", id=2) if e.at > SETTLED}) == left
    assert "Second" in result.warnings
    assert result.pair[0][-1] > 0.99


def test_a_plugins_own_edit_reaches_the_processor_and_the_user(trimpot, probe):
    assert_close(ask(trimpot, probe, "Edit", "--meters", "meters.csv").pair[1][SETTLED:], 0.5)
    assert ("Second", "0.500") in meters()


def test_a_flush_request_is_answered_outside_a_render(trimpot):
    assert trimpot.parameters(clap("Requests"), "--set", "Request=Edit")["Second"]["normalized"] == 0.5


def test_a_group_edit_lands_on_one_sample(trimpot):
    first, second = ask(trimpot, vst3, "Group Edit").pair
    assert_close(first * 2, second)
    assert_close(second[SETTLED:], 0.5)


def test_dirty_state_is_accepted(trimpot):
    assert trimpot.parameters(vst3("Requests"), "--set", "Request=Dirty")["Request"]["text"] == "Dirty"


def test_a_bus_is_switched_on_request_while_inactive(trimpot):
    trace = ask(trimpot, vst3, "Bus").trace
    assert_in_order(in_mid_render(trace, "requestBusActivation"), "deactivate", "bus", "activate")
    assert trace.of("bus", audio=1, input=1, index=1)[-1].on == 1


def test_a_new_midi_assignment_is_followed(trimpot):
    first, second = ask(trimpot, vst3, "MIDI", "--midi", midi.file(midi.cc(100, 1, 127), midi.cc(5000, 1, 64))).pair
    assert_close(first, step(FRAMES, 100))
    assert_close(second, step(FRAMES, 5000, 0, 64 / 127))


def test_a_new_physical_mapping_is_followed(trimpot):
    events = [midi.on(0, 60, channel=2), midi.cc(100, 74, 1, channel=2), midi.cc(4000, 74, 2, channel=2)]
    trace = ask(trimpot, vst3, "Expression", "--mpe", "--midi", midi.file(*events)).trace
    assert trace.of("expression").fields("at", "type")[-2:] == [(100, 1), (4000, 3)]


def test_what_a_clap_logs_is_shown(trimpot):
    assert "out of tape" in ask(trimpot, clap, "Log").err


@pytest.mark.parametrize("options", [[], ["--no-split"]], ids=["split", "whole"])
def test_a_changed_latency_keeps_the_output_aligned(trimpot, probe, options):
    sound, key = noise(FRAMES), noise(FRAMES, channels=1, seed=2)
    delays = lanes("2000smp,Delay,1500", "5000smp,Delay,0", "7000smp,Delay,40")
    chain = [probe("Latency"), "--automate", delays, "-p", probe("Sidechain")]
    chain += ["-p", probe("Gain"), "--automate", lanes("6001smp,Gain,2", name="gain.csv")]
    inputs = ["-i", files.audio(sound), "--sidechain", files.audio(key, "key.wav")]
    result = trimpot.render(*chain, *inputs, *options, trace=True)
    assert len(result.trace.of("activate", probe="Latency")) == 2 + 3  # To learn the rate, to start, for each change.
    assert_close(result.audio, np.column_stack([sound[:, 0], key]) * step(FRAMES, 6001, 1, 2)[:, None])
