"""Sound cards other than JACK, on a PulseAudio server whose sinks are recorded."""

import re
import signal
import zipfile

import numpy as np
import pytest
from support import midi
from support.command import wait_until
from support.files import RATE, assert_close, audio, lanes, noise, text
from support.live import Source, greeting, interrupt, takes, unique
from support.plugins import clap
from support.surfaces import Osc

ROOMY = "--block", 4096  # A loaded machine must not cost a period.


class Playing:
    def __init__(self, trimpot, *args):
        self.trimpot, self.process = trimpot, trimpot.start("live", *args)
        self.greeting = greeting(trimpot, self.process, self.process.stdout)

    @property
    def osc_port(self):
        return int(re.search(r"^OSC.*:(\d+)", self.greeting, re.MULTILINE)[1])

    def stop(self):
        return interrupt(self.trimpot, self.process)


def test_a_file_on_the_default_device_sounds_as_its_render(trimpot, pulse, probe):
    job = "-i", audio(noise(RATE) / 8), "--automate", lanes("0,Gain,0.5", "1,Gain,2"), *ROOMY
    rendered = trimpot.render(probe("Gain"), *job).audio
    heard = pulse.listen()
    run = Playing(trimpot, "-p", probe("Gain"), *job)
    assert run.greeting.startswith(f"pulse:Speakers plays Gain at {RATE} Hz")
    wait_until(lambda: len(heard()) >= RATE)
    assert run.stop().err == ""
    assert_close(heard(), rendered)


def test_a_loop_has_no_gap_on_the_device_that_was_named(trimpot, pulse):
    samples = noise(5003, 1) / 8
    heard, unheard = pulse.listen("Headphones"), pulse.listen("Speakers")
    run = Playing(trimpot, "-p", clap("Mono"), "-i", audio(samples), "--loop", "--device", "headph", *ROOMY)
    wait_until(lambda: len(heard()) > 4 * len(samples))
    run.stop()
    assert_close(heard()[: 4 * len(samples)], np.tile(samples.reshape(-1, 1), (4, 2)))
    assert len(unheard()) == 0


def test_a_midi_file_loops_at_the_end_of_its_track(live):
    beat = midi.TICKS_PER_BEAT
    run = live(
        "-p", clap("Notes"), "--midi", midi.file(midi.on(0, 60), midi.off(beat // 8, 60), end=beat // 4), "--loop"
    )
    run.wait(seconds=0.6)
    run.stop()
    frames, heard = run.captured()
    starts = frames[1:][(heard[1:, 0] > 0) & (heard[:-1, 0] == 0)]
    assert len(starts) >= 3 and set(np.diff(starts)) == {RATE // 8}


def test_alsa_plays_too(trimpot, pulse):
    trimpot.env["ALSA_CONFIG_PATH"] = str(
        trimpot.folder / text("alsa.conf", "pcm.default.type pulse\nctl.default.type pulse")
    )
    samples = noise(RATE // 2) / 8
    heard = pulse.listen()
    run = Playing(trimpot, "-p", clap("Gain"), "-i", audio(samples), "--device", "alsa", *ROOMY)
    assert run.greeting.startswith("alsa:default plays Gain")
    wait_until(lambda: len(heard()) >= len(samples))
    run.stop()
    assert_close(heard(), samples)


def test_an_input_device_is_heard_through_the_plugin(trimpot, pulse):
    heard = pulse.listen()
    run = Playing(trimpot, "-p", clap("Gain"), "--set", "Gain=2", "--input-device", "Monitor of Headphones", *ROOMY)
    pulse.play(audio(np.full((2 * RATE, 2), [0.125, -0.25])), "Headphones")
    wait_until(lambda: len(heard()) > 1000)
    run.stop()
    assert_close(np.unique(heard(), axis=0), [[0.25, -0.5]])


def test_a_midi_input_plays_on_a_sound_card(trimpot, pulse, jackd):
    keys, heard = Source(jackd), pulse.listen()
    name = f"{keys.client.name}:midi"
    assert {"name": f"jack:{name}", "kind": "midi"}.items() <= next(
        device for device in trimpot("devices", "--json").json if name in device["name"]
    ).items()
    run = Playing(
        trimpot, "-p", clap("Late Notes"), "--device", "pulse", "--midi-input", name, "--name", unique("card")
    )
    wait_until(lambda: keys.ports["midi"].number_of_connections)
    keys.send("midi", [midi.on(0, 60)[1]], 0)
    wait_until(lambda: len(heard()))
    run.stop()
    assert_close(heard()[0], [1, 1])


def test_a_mackie_control_works_beside_a_sound_card(trimpot, pulse, jackd):
    surface, heard, name = Source(jackd), pulse.listen(), unique("card")
    run = Playing(trimpot, "-p", clap("Gain"), "-i", audio(np.full((99, 2), 0.125)), "--loop", "--device", "pulse",
                  "--mackie", "--name", name, "--record", "take.csv")  # fmt: skip
    surface.client.connect(surface.ports["mackie"], surface.client.get_ports(f"^{name}.*:mackie_in")[0])
    wait_until(lambda: surface.ports["mackie"].number_of_connections and len(heard()))
    surface.send("mackie", [bytes([0xB0, 0x10, 5])], 0)
    wait_until(lambda: heard()[-1, 0] > 0.126)
    run.stop()
    assert takes()[-1][0] == "Gain"


def test_jack_comes_first_and_devices_says_so(trimpot, pulse, jackd):
    jackd.client("first")
    listed = {device["name"]: device for device in trimpot("devices", "--json").json}
    assert [name for name, device in listed.items() if device["default"]] == ["jack"]
    assert (listed["pulse:Speakers"]["outputs"], listed["pulse:Speakers"]["rate"]) == (2, RATE)
    run = Playing(trimpot, "-p", clap("Gain"), "--name", unique("first"))
    assert run.greeting.startswith("JACK: first")
    run.stop()
    assert f"the JACK server runs at {RATE} Hz" in trimpot.refuses("live", "-p", clap("Gain"), "--rate", 44100)


@pytest.mark.parametrize("end", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "stalls"])
def test_a_device_that_goes_away_loses_no_recording(trimpot, pulse, end, closing):
    heard = pulse.listen()
    run = Playing(trimpot, "-p", clap("Values"), "--osc", 0, "--record", "take.csv", "--save", "state.clap-preset")
    closing(Osc(run)).send("/param/Value", 0.75)
    wait_until(lambda: 0.75 in heard()[:, 0])
    pulse.server.send_signal(end)
    message = trimpot.finish(run.process, status=2).err
    assert re.search(r"the audio device pulse:Speakers went away at 0:\d\d\.\d+\. All until then is saved", message)
    assert takes() == [("Value", 1, 0.75)]
    assert trimpot.parameters(clap("Values"), "--preset", "state.clap-preset")["Value"]["normalized"] == 0.75


def test_a_dawproject_is_written_though_the_device_goes_away(trimpot, pulse, closing):
    heard = pulse.listen()
    run = Playing(trimpot, "-p", clap("Values"), "--osc", 0, "--record", "take.dawproject")
    closing(Osc(run)).send("/param/Value", 0.75)
    wait_until(lambda: 0.75 in heard()[:, 0])
    pulse.server.kill()
    assert "All until then is saved" in trimpot.finish(run.process, status=2).err
    assert b'value="0.75"' in zipfile.ZipFile("take.dawproject").read("project.xml")
    assert not (trimpot.folder / "take.dawproject.csv").exists()


def test_on_jack_a_file_is_heard_without_connecting(live):
    for options, expected in [([], []), (["-i", audio(noise())], ["system:playback_1"])]:
        run = live("-p", clap("Gain"), *options)
        joined = [port.name for port in run.source.client.get_all_connections(run.ports("out_1")[0])]
        assert [name for name in joined if name.startswith("system")] == expected


def test_with_no_device_it_says_so_and_can_play_in_silence(trimpot, closing):
    assert trimpot("devices").text.startswith("No devices") and trimpot("devices", "--json").json == []
    message = trimpot.refuses("live", "-p", clap("Values"), "--record", "take.csv")
    assert message.startswith("error: there is no audio device") and message.count("\n") == 1
    run = Playing(trimpot, "-p", clap("Values"), "--device", "none", "--osc", 0, "--record", "take.csv")
    remote = closing(Osc(run))
    remote.send("/subscribe")
    remote.send("/param/Value", 0.75)
    wait_until(lambda: (trimpot.folder / "take.csv").exists())
    run.stop()
    assert takes() == [("Value", 1, 0.75)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--device", "Speekers"], '--device: there is no device "Speekers". `trimpot devices` lists them'),
        (["--device", "s"], "may be"),
        (["--device", "alsa"], "alsa has no output"),
        (["--device", "jack"], "no JACK server is running"),
        (["--rate", "12345"], "does not play at 12345 Hz"),
        (["--block", "0"], "--block goes from 1"),
        (["--follow-transport"], "--follow-transport needs one"),
        (["--device", "pulse", "--follow-transport"], "works only with JACK"),
        (["--device", "none", "--input-device", "default"], "is for a sound card"),
        (["--midi-input", "Keys"], '--midi-input: there is no device "Keys"'),
        (["--loop"], "--loop repeats an input or MIDI"),
        (["--loop", "-i", "-"], "a pipe cannot be looped"),
        (["-i", "absent.wav"], "absent.wav"),
        (["--osc-from", "127.0.0.1"], "Give --osc too"),
        (["--osc", "0", "--osc-from", "127.0.0.1,"], "is no sender"),
    ],
)
def test_what_cannot_be_played_is_refused(trimpot, pulse, options, expected):
    assert expected in trimpot.refuses("live", "-p", clap("Gain"), *options)
