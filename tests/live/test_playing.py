"""`trimpot live` among other JACK clients."""

import os
import signal
import socket
import struct
import subprocess

import numpy as np
import pytest
from support import files, midi
from support.command import is_running, wait_until
from support.files import RATE, assert_close, lanes
from support.live import PERIOD, unique
from support.pair import Action, act
from support.plugins import BUILD, clap, vst3
from support.surfaces import layer, layout


def saw(frames):
    return frames % 4096 / 8192


def hum(frames):
    return 0.5 * np.sin(frames * 2 * np.pi / PERIOD)


def lag(run, channel=0):
    """How far an output is behind `saw`, if it has been for a whole period."""
    start, audio = run.sink.periods[-1]
    lags = np.unique((start + np.arange(len(audio)) - np.round(audio[:, channel] * 8192)) % 4096)
    return lags[0] if len(lags) == 1 else None


def test_a_setting_is_heard_and_ctrl_c_ends_the_run(live, probe):
    run = live("-p", probe("Values"), "--set", "Value=0.25")
    run.hears(0.25)
    assert f"plays Values at {RATE} Hz in periods of {PERIOD}" in run.greeting
    assert run.stop().err == ""


def test_a_service_manager_can_end_the_run(live):
    run = live("-p", clap("Values"), "--save", "state.clap-preset")
    os.kill(run.worker, signal.SIGTERM)
    run.process.terminate()
    assert run.finish(0).err == ""
    assert os.path.exists("state.clap-preset")


def test_a_chain_reports_its_latency_to_jack(live):
    run = live("-p", vst3("Latency"), "-p", clap("Latency"), "--set", "Delay=77")
    run.play(saw)
    wait_until(lambda: lag(run) == 377)
    wait_until(lambda: run.latencies() == (377, 377))


def test_a_new_latency_is_reported_to_jack(live, probe):
    run = live("-p", probe("Latency"), "--osc", 0)
    run.play(saw)
    run.osc("/param/Delay", 0.5)
    wait_until(lambda: lag(run) == 1000)
    wait_until(lambda: run.latencies() == (1000, 1000))
    run.stop()


def test_the_sidechain_meets_the_audio_that_it_belongs_to(live, probe):
    run = live("-p", probe("Latency"), "-p", probe("Sidechain"), "--sidechain")
    run.play(saw)
    wait_until(lambda: lag(run, 0) == lag(run, 1) == 300)


def test_a_plugins_pages_are_warned_of_only_if_a_surface_shows_them(trimpot, live):
    trimpot.env["TRIMPOT_PROBE_XML"] = layout("<page>")
    assert live("-p", vst3("Pages")).stop().err == ""
    assert "malformed XML" in live("-p", vst3("Pages"), "--osc", 0).stop().err


def test_the_period_may_change(live, probe):
    run = live("-p", probe("Latency"))
    run.play(saw)
    for period in (1024, 128):
        run.sink.client.blocksize = period
        wait_until(lambda period=period: len(run.latest()) == period and lag(run) == 300)
    run.stop()


def test_a_note_starts_on_its_sample(live, probe):
    run = live("-p", probe("Notes"))
    run.midi(midi.on(0, 60)[1], offset=77)
    run.hears(1)
    assert np.flatnonzero(run.captured()[1][:, 0])[0] % PERIOD == 77


@pytest.mark.parametrize("plugin", [vst3("Physical Mapping"), clap("Notes")], ids=["vst3", "clap"])
def test_mpe_from_the_port_bends_one_note(live, plugin):
    run = live("-p", plugin, "--mpe")
    events = midi.on(0, 60, 50, channel=2), midi.on(0, 64, 50, channel=3), midi.bend(0, 512, channel=3)
    run.midi(*(message for _, message in events))
    run.hears(3 / 128, channel=2, tolerance=1e-5)
    assert_close(run.captured()[1][:, 1], 0)


def test_a_midi_file_plays_beside_the_port(live):
    run = live("-p", clap("Notes"), "--midi", midi.file(midi.on(100, 60), end=600 * RATE))
    run.midi(midi.on(0, 64)[1])
    run.hears(2)


@pytest.mark.parametrize("name", ["vst3:ZamComp", "clap:ZamComp"])
def test_zamcomp_plays_automation_as_it_renders_it(trimpot, live, name):
    options = "--set", "Ratio=8", "--automate", lanes("0,Threshold,0 dB", "0.5,Threshold,-30 dB")
    rendered = trimpot.render(name, *options, "-i", files.audio(hum(np.arange(2 * RATE)))).audio[-PERIOD:]
    assert files.level(rendered) < files.level(hum(np.arange(PERIOD))) - 10
    run = live("-p", name, *options)
    run.play(hum)
    wait_until(lambda: run.latest().any() and abs(files.level(run.latest()) - files.level(rendered)) < 0.01)
    run.stop()


def test_connect_joins_the_sound_card(live):
    run = live("-p", clap("Mono"), "--connect")
    others = {port.name for own in run.ports("") for port in run.sink.client.get_all_connections(own)}
    assert {name for name in others if name.startswith("system")} == {
        "system:capture_1",
        "system:playback_1",
        "system:playback_2",
    }


def test_with_no_server_it_says_how_to_start_one(trimpot):
    trimpot.env["JACK_DEFAULT_SERVER"] = unique("absent")
    message = trimpot.refuses("live", "-p", clap("Values"), "--record", "take.csv")
    assert "no JACK server is running" in message and "jackd -d dummy" in message


def test_bad_options_are_refused_before_anything_plays(trimpot, live):
    taken = live("-p", clap("Values")).name
    for options, expected in [
        (["--name", taken], "already has a client"),
        (["--name", "a:b"], "no colon"),
        (["--mode", "trim"], "is no mode"),
        (["--thin", "50"], "--thin goes from 0 to 10"),
        (["--record", "nowhere/take.json"], "its folder does not exist"),
        (["--map", "11=Value"], "Write it like cc11=Drive"),
        (["--map", "cc11=Valeu"], 'Did you mean "Value"'),
        (["--record", "-"], "cannot write to a pipe"),
        (["--record", "nowhere/take.csv"], "its folder does not exist"),
        (["--save", "nowhere/state"], "its folder does not exist"),
        (["--automate", lanes("0,Value,1"), "--record", "lanes.csv"], "is an input too"),
        (["--set", "Valeu=1"], 'Did you mean "Value"'),
        (["--sidechain"], "does not have a sidechain"),
    ]:
        name = [] if "--name" in options else ["--name", unique("refused")]
        assert expected in trimpot.refuses("live", "-p", clap("Values"), *options, *name)


@pytest.mark.parametrize(("fault", "told"), [("Crash", "crashed"), ("Hang", "hung"), ("Refuse", "refused")])
def test_a_fault_on_the_audio_thread_is_named(trimpot, jackd, fault, told):
    jackd.client("first")
    options = "--name", unique("faulty"), "--timeout", 3 if fault == "Hang" else 60
    result = trimpot("live", "-p", clap(f"{fault} in render"), *options, status=3)
    assert f"{fault} in render {told}" in result.err and "processing audio" in result.err


def test_a_second_ctrl_c_ends_a_run_whose_plugin_hangs(trimpot, jackd):
    jackd.client("first")
    process = trimpot.start("live", "-p", clap("Hang in render"), "--name", unique("hung"), trace=True)
    worker = int(wait_until(lambda: trimpot.trace().of("failing"))[0].process)
    wait_until(lambda: process.send_signal(signal.SIGINT) or process.poll())
    wait_until(lambda: not is_running(worker))


def test_only_the_live_program_loads_jack_x11_and_the_servers():
    def loaded(path):
        text = subprocess.run(["ldd", BUILD / path], capture_output=True, text=True, check=True).stdout
        return {
            name for name in ("libjack", "libxcb", "libX11", "libcivetweb", "librtaudio", "librtmidi") if name in text
        }

    assert loaded("bin/trimpot") == loaded("lib/libtrimpot.so") == set()
    assert loaded("bin/trimpot-live") >= {"libjack", "libxcb", "librtaudio", "librtmidi"}


def test_the_installed_command_plays(trimpot, live, tmp_path):
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "first"], capture_output=True, check=True)
    moved = (tmp_path / "first").rename(tmp_path / "moved")
    trimpot.program = [moved / "bin/trimpot"]
    run = live("-p", clap("Values"), "--set", "Value=0.25")
    run.hears(0.25)
    assert os.readlink(f"/proc/{run.worker}/exe") == str(moved / "bin/trimpot-live")


def test_the_plugins_follow_jacks_transport_on_request(live, probe):
    run = live("-p", probe("Transport"), "--follow-transport", "--bpm", 90)
    client = run.source.client
    run.hears(-1)
    client.transport_frame = 4 * RATE
    run.hears(90 / 1024, channel=1)
    run.hears(6 / 64, channel=2, tolerance=2e-4)

    def as_master(state, frames, position, is_new):
        beats = position.frame / RATE * 200 / 60
        position.valid, position.beats_per_minute, position.ticks_per_beat = 0x10, 200, 1e6
        position.beats_per_bar, position.beat_type = 7, 8
        position.bar, position.beat, position.tick = int(beats // 7) + 1, int(beats % 7) + 1, int(beats % 1 * 1e6)

    client.set_timebase_callback(as_master)
    client.transport_start()
    run.hears(7 / 64, channel=4)
    run.wait()
    frame, tempo, beats, bar, _, denominator = (run.latest()[-1] * [2**20, 1024, 64, 64, 64, 64]).tolist()
    assert frame > 4 * RATE and (tempo, denominator) == (100, 8)
    assert beats == pytest.approx(frame / RATE * 100 / 60, abs=1e-3) and bar % 3.5 == 0 and 0 <= beats - bar < 3.6
    client.transport_stop()
    run.hears(-1)
    assert run.stop().err == ""


def test_sound_goes_on_while_a_plugin_restarts(live, pair):
    run = live("-p", pair, "--set", "A=0.25", "-p", clap("Gain"), "--set", "Gain=2")
    run.play(lambda frames: np.full(len(frames), 0.125))
    run.hears(0.5)
    start = len(run.sink.periods)
    act(run, Action.RESTART_SLOWLY)
    wait_until(lambda: any(samples[-1, 0] == 0.25 for _, samples in run.sink.periods[start:]))
    run.hears(0.5)
    run.stop()
    heard = np.concatenate([samples[:, 0] for _, samples in run.sink.periods[start:]])
    assert set(heard) == {0.5, 0.25}, "the next plugin gets the input meanwhile"


def test_what_passes_a_restarting_plugin_is_no_louder_than_it_was(live, pair):
    run = live("-p", pair, "--set", "A=0.125", "--set", "B=0")
    run.play(lambda frames: np.full(len(frames), 1.0))
    run.wait(seconds=0.1)
    start = len(run.sink.periods)
    act(run, Action.RESTART_SLOWLY)
    run.hears(0.125, channel=3)
    run.stop()
    heard = np.concatenate([samples for _, samples in run.sink.periods[start:]])
    assert 0 < heard[:, 1].max() < 0.25


def test_a_layouts_faults_are_told_only_if_there_is_a_surface(trimpot, live):
    trimpot.env["TRIMPOT_PROBE_XML"] = str(trimpot.folder / layout([layer("knob", 987654)]))
    assert "987654" in live("-p", vst3("Pages"), "--osc", 0).stop().err
    assert live("-p", vst3("Pages")).stop().err == ""


def test_osc_can_be_limited_to_some_senders(live):
    run = live("-p", clap("Values"), "--osc", 0, "--osc-from", "127.0.0.2,127.0.0.3")

    def send(sender, value):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as own:
            own.bind((sender, 0))
            own.sendto(b"/param/10\0\0\0,f\0\0" + struct.pack(">f", value), ("127.0.0.1", run.osc_port))

    send("127.0.0.1", 0.875)
    run.wait(seconds=0.1)
    send("127.0.0.3", 0.625)
    run.hears(0.625)
    assert "127.0.0.1 is not in --osc-from" in run.stop().err
    assert 0.875 not in run.captured()[1][:, 0]


def test_osc_beyond_loopback_is_warned_of_unless_it_is_limited(live):
    options = "-p", clap("Values"), "--osc", "0.0.0.0:0"
    assert "OSC has no password" in live(*options).stop().err
    assert live(*options, "--osc-from", "127.0.0.1").stop().err == ""
