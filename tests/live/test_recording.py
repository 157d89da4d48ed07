"""What `--record` writes plays back as it was heard."""

import os
import re
import signal
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import daw, projects
from support.command import is_running, wait_until
from support.files import RATE, assert_close, lanes, text
from support.live import rows, takes
from support.pair import A, Action, B, act, assert_render_repeats, follows_ramp, heard_and_rendered, ramps, times
from support.plugins import BUILD, clap

PAIR = f"{BUILD}/tests/Pair.clap"
RECORDING = "--osc", 0, "--record", "take.csv"


def gesture(run, *values):
    run.osc("/param/A/touch", 1)
    for value in values:
        run.osc("/param/A", value)
        run.hears(value, tolerance=1e-6)
    run.osc("/param/A/touch", 0)


def test_an_unthinned_recording_renders_to_the_samples_that_were_heard(trimpot, live, pair):
    run = live("-p", pair, *RECORDING, "--thin", 0)
    gesture(run, 0.25, 0.5)
    gesture(run, 0.125, 1)
    assert run.stop().err == ""
    assert takes() == [("A", 1, 0.25), ("A", 1, 0.5), ("A", 2, 0.125), ("A", 2, 1)]
    assert_render_repeats(trimpot, run, pair)


def test_thinning_drops_points_and_stays_within_its_error(trimpot, live):
    run = live("-p", PAIR, *RECORDING, "--thin", 2)
    run.osc("/param/A/touch", 1)
    for value in 0.5 + 0.25 * np.sin(np.arange(200) / 30):
        run.osc("/param/A", float(value))
        run.wait(periods=1)
    run.stop()
    heard, rendered = heard_and_rendered(trimpot, run, PAIR, "take.csv")
    moves = np.flatnonzero(np.diff(heard[:, A])) + 1
    assert len(takes()) < len(moves)
    assert np.abs(heard - rendered)[moves, A].max() < 0.02 + 1e-3


@pytest.mark.parametrize("mode", ["touch", "latch", "write"])
def test_each_mode_replaces_its_part_of_what_plays(trimpot, live, pair, mode):
    run = live("-p", pair, "--automate", ramps("A", "B"), *RECORDING, "--thin", 0, "--mode", mode)
    run.wait(seconds=0.1)
    assert follows_ramp(run, A) == follows_ramp(run, B) == (mode != "write")
    gesture(run, 0.75, 0.5)
    if mode == "touch":
        wait_until(lambda: follows_ramp(run))
    else:
        run.wait(seconds=0.5)
        assert (run.latest()[:, A] == 0.5).all()
    run.stop()
    assert_render_repeats(trimpot, run, pair)
    assert [row["value"] for row in rows("take.csv") if row["time"] == "300"] in (["norm:1", "1"], ["norm:1"] * 2)


def test_a_held_control_silences_its_lane_without_a_recording(live, pair):
    run = live("-p", pair, "--automate", ramps("A"), "--osc", 0)
    run.osc("/param/A/touch", 1)
    run.osc("/param/A", 0.75)
    run.hears(0.75)
    run.wait(seconds=0.5)
    assert (run.latest()[:, A] == 0.75).all()
    run.osc("/param/A/touch", 0)
    wait_until(lambda: follows_ramp(run))


def test_a_group_edit_is_recorded_at_one_time(live, pair):
    run = live("-p", pair, "--record", "take.csv")
    act(run, Action.MOVE_BOTH)
    run.hears(0.5, B)
    assert run.stop().err == ""
    assert takes() == [("A", 1, 0.25), ("B", 1, 0.5)]
    assert len({row["time"] for row in rows("take.csv") if row["comment"]}) == 1


def test_a_recording_begins_with_what_was_set(live):
    run = live("-p", PAIR, "--set", "A=0.125", *RECORDING)
    gesture(run, 0.5)
    run.stop()
    assert [(row["time"] == "0", row["value"]) for row in rows("take.csv")] == [
        (True, "norm:0.125"),
        (False, "norm:0.5"),
    ]


def test_each_plugin_of_a_chain_has_its_own_recording(live):
    run = live("-p", clap("Latency"), "--record", "first.csv", "-p", PAIR, *RECORDING)
    run.osc("/param/Value", 0.25)
    run.osc("/plugin/2/param/B", 0.5)
    run.hears(0.5, B)
    run.stop()
    assert (takes("first.csv"), takes()) == ([("Value", 1, 0.25)], [("B", 1, 0.5)])
    first = np.flatnonzero(run.captured()[1][:, B])[0]
    assert round(float(rows("take.csv")[-1]["time"]) * RATE) == times(run.captured()[1])[first]


def test_what_cannot_be_automated_is_warned_of_and_stays_out(live):
    run = live("-p", PAIR, *RECORDING)
    run.osc("/param/Fixed", 1)
    gesture(run, 0.5)
    assert "Fixed cannot be automated" in run.stop().err
    assert takes() == [("A", 1, 0.5)]


def test_a_run_without_a_move_leaves_an_older_recording(live):
    text("take.csv", "older")
    assert "the older file stays" in live("-p", PAIR, *RECORDING).stop().err
    assert Path("take.csv").read_text() == "older"


@pytest.mark.parametrize(("end", "status"), [("crash", 3), ("hang", 3), ("kill the worker", 3), ("kill both", -9)])
def test_a_recording_outlives_a_crash_and_a_kill(trimpot, live, end, status):
    run = live("-p", PAIR, *RECORDING, "--thin", 0, "--timeout", 3 if end == "hang" else 60)
    run.osc("/param/A/touch", 1)
    run.osc("/param/A", 0.5)
    run.hears(0.5)
    wait_until(lambda: Path("take.csv").exists() and takes())
    run.sink.client.deactivate()
    if end == "kill both":
        run.process.send_signal(signal.SIGSTOP)
        os.kill(run.worker, signal.SIGKILL)
        run.process.kill()
    elif end == "kill the worker":
        os.kill(run.worker, signal.SIGKILL)
    else:
        act(run, Action[end.upper()])
    run.finish(status)
    assert takes() == [("A", 1, 0.5)]
    assert_render_repeats(trimpot, run, PAIR)


def test_a_killed_command_leaves_the_whole_recording_and_no_process(live):
    run = live("-p", PAIR, *RECORDING)
    worker = run.worker
    gesture(run, 0.5)
    run.process.kill()
    assert "the command was killed" in run.finish(-9).err
    wait_until(lambda: not is_running(worker))
    assert takes() == [("A", 1, 0.5)]


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def test_when_the_server_goes_away_all_is_saved(trimpot, live, jackd, end):
    run = live("-p", PAIR, *RECORDING, "--save", "state.clap-preset")
    gesture(run, 0.5)
    jackd.close_clients()
    jackd.process.send_signal(end)
    assert "the JACK server went away" in run.finish(2).err
    assert takes() == [("A", 1, 0.5)]
    assert trimpot.parameters(PAIR, "--preset", "state.clap-preset")["A"]["normalized"] == 0.5


def test_a_recording_whose_folder_has_gone_is_kept_elsewhere(live):
    Path("takes").mkdir()
    run = live("-p", PAIR, "--osc", 0, "--record", "takes/take.csv")
    Path("takes").rmdir()
    gesture(run, 0.5)
    assert takes(re.findall(r"kept in (\S+\.csv)", run.stop(status=2).err)[-1]) == [("A", 1, 0.5)]


def test_lanes_that_no_hand_touched_stay_as_written(live):
    run = live("-p", PAIR, "--automate", lanes("0,B,0.25", "200beats,B,0.75,smooth"), *RECORDING)
    gesture(run, 0.5)
    run.stop()
    kept = [(row["time"], row["value"], row["curve"]) for row in rows("take.csv") if row["parameter"] == "B"]
    assert kept == [("0", "0.25", "linear"), ("200beats", "0.75", "smooth")]


def test_dirty_state_is_warned_of_and_kept(trimpot, live, pair):
    run = live("-p", pair, "--record", "take.csv")
    act(run, Action.MARK_DIRTY)
    run.hears(0.125, A)
    kept = re.search(r"Pair has unsaved changes. The state is kept in (\S+);", run.stop().err)[1]
    assert trimpot.parameters(pair, "--preset", kept)["A"]["normalized"] == 0.125


def test_a_move_that_no_recording_holds_is_unsaved_state(live):
    run = live("-p", PAIR, "--osc", 0)
    gesture(run, 0.5)
    assert "Pair has unsaved changes" in run.stop().err


def test_save_writes_the_state_over_the_preset_that_it_began_as(trimpot, live, pair):
    preset = "state.vstpreset" if pair.endswith("vst3") else "state.clap-preset"
    trimpot("preset", "save", "-p", pair, "--set", "B=0.25", "-o", preset)
    run = live("-p", pair, "--preset", preset, "--save", preset, "--osc", 0)
    gesture(run, 0.5)
    assert run.stop().err == ""
    saved = trimpot.parameters(pair, "--preset", preset)
    assert (saved["A"]["normalized"], saved["B"]["normalized"]) == (0.5, 0.25)


@pytest.mark.parametrize(("plugin", "ids"), [("Groups", [1, 2, 3, 4]), ("Values", [10, 20, 30, 4000000])])
def test_odd_and_shared_names_and_steps_play_back(trimpot, live, probe, plugin, ids):
    run = live("-p", probe(plugin), *RECORDING)
    for channel, number in enumerate(ids):
        run.osc(f"/param/{number}", [0.125, 0.25, 0.5, 0.75][channel])
    run.hears(0.75, channel=3)
    run.stop()
    seconds = max(float(row["time"]) for row in rows("take.csv")) + 0.01
    rendered = trimpot.render(probe(plugin), "--automate", "take.csv", tail=seconds).audio
    assert list(rendered[-1]) == list(run.latest()[-1]) == [0.125, 0.25, 0.5, 0.75]


def test_modulation_goes_on_under_a_hand_and_into_the_recording(trimpot, live):
    modulation = lanes("0,A,0.125,mod", header="time,parameter,value,mode")
    run = live("-p", PAIR, "--automate", modulation, *RECORDING, "--thin", 0)
    run.osc("/param/A", 0.5)
    run.hears(0.625)
    run.stop()
    assert_render_repeats(trimpot, run, PAIR)


def test_what_a_program_sets_is_recorded(trimpot, live, pair):
    run = live("-p", pair, *RECORDING)
    run.osc("/param/Program", "Bright")
    run.hears(0.375, B)
    run.wait(periods=8)
    run.stop()
    assert_render_repeats(trimpot, run, pair)


def test_a_performance_is_recorded_as_a_dawproject(trimpot, live, probe):
    run = live("-p", probe("Values"), "--set", "Level=0 dB", "--osc", 0, "--record", "take.dawproject")
    run.osc("/param/Value", 0.375)
    run.hears(0.375, 0)
    run.stop()
    assert not Path("take.dawproject.csv").exists()
    daw.install_probes(trimpot)
    root = ElementTree.fromstring(zipfile.ZipFile("take.dawproject").read("project.xml"))
    beats = max(float(point.get("time")) for point in root.iter("RealPoint"))
    trimpot("render", "take.dawproject", "-o", "take.wav", "--tail", beats / 2 + 0.01)
    assert_close(projects.read("take.wav")[[0, -1], :2], [[0, 0.75], [0.375, 0.75]])
