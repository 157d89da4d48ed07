"""A project's mixer and transport, from OSC, a Mackie Control and Python."""

import numpy as np
import pytest
from support import files, projects
from support.command import wait_until
from support.files import RATE
from support.mixing import constant
from support.plugins import clap
from support.projects import gain, late
from support.surfaces import Mackie


def steady(name, value, channels=2, **keys):
    file = files.audio(np.full((RATE, channels), value), f"{name}.wav")
    return {"name": name, "clips": [{"file": file, "loop": True, "duration": 600}], **keys}


def counter(seconds=20):
    """Each sample is its own time, in hundredths."""
    return {"name": "song", "input": files.audio(np.arange(seconds * RATE)[:, None] / RATE / 100, "count.wav")}


def test_faders_pans_mutes_and_sends_move_without_a_click(live):
    run = live(
        projects.write(steady("lead voice", 0.5, 1, sends=[{"to": "room", "gain": "0x"}]), {"name": "room"}), "--osc", 0
    )
    for address, value, left, right in [
        ("/track/lead_voice/gain", "0.5x", 0.25, 0.25),
        ("/track/1/pan", "L50", 0.25, 0.125),
        ("/track/lead_voice/send/room", "0 dB", 0.5, 0.25),
        ("/track/room/mute", 1, 0.25, 0.125),
        ("/track/master/gain", "+6.0206 dB", 0.5, 0.25),
        ("/track/lead_voice/gain", 0.0, 0, 0),
    ]:
        run.osc(address, value)
        run.hears(left)
        run.hears(right, channel=1)
    run.remote.hears("/track/lead_voice/pan/text", "L50")
    assert np.abs(np.diff(run.captured()[1], axis=0)).max() < 0.0025
    assert "song.json has unsaved changes, in the mixer" in run.stop().err


def test_a_solo_keeps_what_feeds_it_and_what_it_feeds(live):
    tracks = [
        steady("a", 0.25, sends=[{"to": "room"}]),
        steady("b", 0.0625, sends=[{"to": "room", "pre": True}]),
        {"name": "room", "gain": "0.5x"},
    ]
    run = live(projects.write(*tracks), "--osc", 0)
    run.osc("/track/a/solo", 1)
    run.hears(0.375)
    run.osc("/track/a/solo", 0)
    run.osc("/track/b/solo", 1)
    run.hears(0.09375)
    run.osc("/track/b/solo", 0)
    run.hears(0.46875)
    assert run.stop().err == ""


def test_a_bypass_fades_and_keeps_the_latency(live, probe):
    run = live(projects.write({"name": "in", "chain": [late(probe, 700), gain(probe, 0.5)]}), "--osc", 0)
    run.play(lambda frames: np.sin(frames % 4800 * 2 * np.pi / 4800))
    run.wait(periods=8)
    run.first = len(run.sink.periods)
    for address, value in [("1/bypass", 1), ("2/mix", "50%"), ("2/bypass", 1), ("1/bypass", 0)]:
        run.osc(f"/track/in/plugin/{address}", value)
        run.wait(periods=8)
    frames, heard = run.captured()
    assert np.abs(np.diff(heard[:, 0])).max() < 0.004
    files.assert_close(heard[-256:, 0], np.sin((frames[-256:] - 700) % 4800 * 2 * np.pi / 4800))
    assert run.latencies() == (700, 700)


def test_a_pan_never_changes_what_a_plugin_is_fed(live):
    run = live(projects.write(steady("voice", 0.5, 1), master={"chain": [gain(clap, 1)]}), "--osc", 0)
    run.osc("/track/voice/pan", 0.0)
    wait_until(lambda: 'Give it a "pan" in the project' in (run.remote.latest("/error") or ""))


def test_a_lane_of_a_fader_shows_and_comes_back_after_a_touch(live):
    run = live(projects.write(steady("a", 0.5, automation={"gain": [[0, "0.5x"]]})), "--osc", 0)
    run.subscribe()
    run.remote.hears("/track/a/gain/text", "-6.0 dB")
    run.osc("/track/a/gain/touch", 1)
    run.osc("/track/a/gain", "0 dB")
    run.hears(0.5)
    run.osc("/track/a/gain/touch", 0)
    run.hears(0.25)
    run.remote.hears("/track/a/meter", pytest.approx(0.25))


def test_a_plugin_for_each_channel_is_one_plugin(trimpot, live):
    trimpot.ignore_leaks()
    run = live(projects.write(steady("a", 0.01, chain=[{"plugin": "ZamComp", "each_channel": True}])), "--osc", 0)
    run.osc("/track/a/plugin/1/param/Makeup", "20 dB")
    run.hears(0.1)
    heard = run.captured()[1]
    assert np.array_equal(heard[:, 0], heard[:, 1])
    run.osc("/plugin/2/param/Gain", 0.0)
    wait_until(lambda: "They go from 1 to 1" in (run.remote.latest("/error") or ""))


def test_the_transport_stops_seeks_and_loops_on_the_sample(live):
    run = live(projects.write(counter()), "--osc", 0)
    run.subscribe()
    run.osc("/stop")
    run.hears(0, tolerance=0)
    run.osc("/position", "0:10")
    run.remote.hears("/position", 10)
    for address, value in [("/loop/start", 10.0), ("/loop/end", "10100 ms"), ("/loop", 1), ("/play", 1)]:
        run.osc(address, value)
    run.wait(seconds=0.6)
    heard = np.round(run.captured()[1][:, 0] * 100 * RATE)
    looped = heard[np.flatnonzero(heard >= 10 * RATE - 1)[0] :]
    assert len(looped) > 0.3 * RATE
    assert np.array_equal(looped, 10 * RATE + np.arange(len(looped)) % (RATE // 10))
    assert run.stop().err == ""


def test_a_stop_ends_the_notes(live, probe):
    synth = {"name": "keys", "midi": [projects.note(0, 500 * RATE)], "chain": [{"plugin": probe("Late Notes")}]}
    run = live(projects.write(synth), "--osc", 0)
    run.hears(1)
    run.osc("/stop")
    run.hears(0)


def test_a_mackie_control_mixes(live):
    tracks = [steady(f"t{n}", 0.0625, chain=[gain(clap, 1)] if n == 9 else []) for n in range(1, 10)]
    run = live(projects.write(*tracks, scenes=[{"name": "Off", "tracks": {"master": {"mute": True}}}]), "--mackie")
    mackie = Mackie(run)
    wait_until(lambda: [line[:14] for line in mackie.lines()] == ["t1     t2     ", "0.0 dB 0.0 dB "])
    run.mackie([0xE0, 0, 0])
    run.hears(0.5)
    mackie.click(0x11)
    run.hears(0.4375)
    run.mackie([0xB0, 0x12, 50])
    run.hears(0.375)
    mackie.click(0x0B)
    run.hears(0.0625)
    wait_until(lambda: (mackie.lamp(0x11), mackie.lamp(0x0B), mackie.lamp(0x5E)) == (0x7F,) * 3)
    wait_until(lambda: bytes([0xD0, 0x34]) in run.to_mackie)
    for button in (0x2F, 0x18, 0x2B):  # The next bank, select, plug-in.
        mackie.click(button)
    wait_until(lambda: mackie.lines()[0].startswith("Gain"))
    mackie.click(0x36)
    run.hears(0)
    mackie.click(0x5D)
    wait_until(lambda: mackie.lamp(0x5D) == 0x7F)


def test_python_reaches_all_of_it(jackd, module, probe):
    guitar = module.Track(
        "guitar",
        (np.full((2, 5 * RATE), 0.5, "float32"), RATE),
        chain=[module.Insert(probe("Gain"), set={"Gain": 0.5})],
    )
    scenes = [{"name": "Soft", "tracks": {"guitar": {"gain": "0.25x"}}}]
    with module.Project([guitar], scenes=scenes) as project, project.play(loop=True, save="mix.json") as run:

        def hears(level):
            wait_until(lambda: (run.peaks(), run.wait(0.03), run.peaks())[2][0] == pytest.approx(level))

        run.set("gain", "-6.0206 dB", track="guitar")
        hears(0.125)
        assert run.get("gain", track=guitar).text == "-6.0 dB"
        run.set("bypass", True, track="guitar", plugin=0)
        hears(0.25)
        run.store_scene("Dry", program=5)
        run.scene("Soft")
        hears(0.125)
        run.send([0xC0, 5])
        hears(0.25)
        assert run.peaks("guitar")[0] > 0
        run.stop()
        run.seek("bar 2")
        hears(0)
        assert (run.position, run.rolling, run.scenes) == (2, False, ["Soft", "Dry"])
        with pytest.raises(module.InputError, match='no scene "Loud"'):
            run.scene("Loud")
        with pytest.raises(module.InputError, match="no track 'bass'"):
            run.set("gain", 0, track="bass")
    with module.open("mix.json") as saved:
        assert [scene["name"] for scene in saved.scenes] == ["Soft", "Dry"]
        files.assert_close(saved.render(tail=0)[0], np.full((2, 5 * RATE), 0.25))


def test_a_chain_can_be_bypassed_and_mapped(live, probe):
    run = live("-p", probe("Gain"), "--map", "cc11=Gain", "--map", "cc80=bypass")
    run.play(constant(0.125))
    run.midi([0xB0, 11, 127])
    run.hears(0.5)
    run.midi([0xB3, 80, 127])
    run.hears(0.125)
