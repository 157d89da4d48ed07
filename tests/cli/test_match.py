"""`trimpot match`."""

import signal
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import files
from support.plugins import clap, vst3

SOUND = files.noise(9600)
MATCH = ("match", "-i", "in.wav", "--target", "wet.wav")


@pytest.fixture(autouse=True)
def pair(trimpot):
    files.audio(SOUND)
    files.audio(SOUND * 0.3, "wet.wav")


@pytest.mark.parametrize(("plugin", "preset"), [(vst3("Gain"), "found.vstpreset"), (clap("Gain"), "found.clap-preset")])
def test_the_preset_makes_the_target(trimpot, plugin, preset):
    found = trimpot(*MATCH, "-p", plugin, "-o", preset, "--plot", "search.svg", "--json").json
    assert found["error_db"] < -90 and found["takes"] == len(found["history"])
    files.assert_close(trimpot.render(plugin, "--preset", preset, "-i", "in.wav").audio, SOUND * 0.3, 1e-5)
    assert "least error" in "".join(ElementTree.parse("search.svg").getroot().itertext())


def test_in_a_chain_only_what_is_free_moves(trimpot):
    chain = ["-p", clap("Gain"), "--set", "Gain=0.5", "-p", vst3("Gain"), "--free", "gain=0.1..1"]
    first, second = trimpot(*MATCH, *chain, "--json").json["plugins"]
    assert first["set"] == {} and float(second["shown"]["Gain"].split()[0]) == pytest.approx(0.6, abs=0.01)
    assert "one for each plugin" in trimpot.refuses(*MATCH, *chain, "-o", "found.vstpreset")


def test_a_range_that_cannot_reach_is_warned_of(trimpot):
    done = trimpot(*MATCH, "-p", clap("Gain"), "--free", "Gain=0.4..1", "--takes", 30)
    assert "differ at -9.5 dB" in done.text and "not reached" in done.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "wet.wav"], "wet.wav"),
        (["-o", "found.vstpreset"], "clap-preset"),
        (["--free", "Gain=1"], "LOW..HIGH"),
        (["--style", "--loss", "spectral"], "Leave out --loss"),
    ],
)
def test_a_wrong_command_is_refused(trimpot, words, message):
    assert message in trimpot.refuses(*MATCH, "-p", clap("Gain"), *words)


def test_ctrl_c_saves_the_best_so_far(trimpot):
    files.audio(np.sign(SOUND) / 8, "wet.wav")
    process = trimpot.start(*MATCH, "-p", clap("Gain"), "--takes", 1000000, "-o", "found.clap-preset", trace=True)
    while not trimpot.trace_file.exists() or trimpot.trace_file.read_text().count("\tactivate") < 40:
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    assert "Interrupted after" in trimpot.finish(process, status=-signal.SIGINT).text
    assert Path("found.clap-preset").exists()
