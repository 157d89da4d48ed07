"""Finding the settings that make a sound."""

import os
import signal
import threading

import numpy as np
import pytest
import trimpot
from support import files, plugins
from support.files import RATE
from support.plugins import clap
from trimpot import InputError

FRAMES = RATE // 2
ENVELOPE = np.repeat([0.9, 0.2, 0.6], FRAMES // 3) * np.exp(-(np.arange(FRAMES) % (FRAMES // 3)) / 2000)
DRY = (3 * files.noise(FRAMES, 1)[:, 0] * ENVELOPE).astype(np.float32)
HIDDEN = {"Attack": 4, "Ratio": 6, "Threshold": -28}


def residual(got, wanted):
    return 10 * np.log10(np.sum((got - wanted) ** 2) / np.sum(wanted**2))


@pytest.fixture
def comp():
    with trimpot.load("ZamComp") as plugin:
        yield plugin


@pytest.fixture
def wet(comp):
    return comp(DRY, RATE, set=HIDDEN, tail=0)


def test_hidden_settings_are_found_on_any_number_of_cores(comp, wet):
    found, again = (comp.match(wet, DRY, RATE, free=list(HIDDEN), takes=120, workers=n) for n in (1, 3))
    assert found.set == again.set and np.array_equal(found.history, again.history)
    assert found.loss == "waveform" and found.error_db < -70 and found.uncertain == []
    assert found.takes == len(found.history) <= 120 and np.all(np.diff(found.history) <= 0)
    assert comp["Ratio"].value == 4
    comp.set(found.set)
    assert {name: comp[name].value for name in HIDDEN} == pytest.approx(HIDDEN, rel=0.01)
    assert np.array_equal(comp(DRY, RATE, tail=0), found.audio)
    assert found.shown["Ratio"] == comp["Ratio"].text and found.shown["Ratio"] in repr(found)


@pytest.mark.parametrize("delay", [1234, -300])
def test_the_delay_of_the_target_is_found(comp, delay):
    dry = np.pad(DRY, (400, 0))
    wet = comp(dry, RATE, set=HIDDEN, tail=0)
    found = comp.match(np.pad(wet, (delay, 0)) if delay > 0 else wet[-delay:], dry, RATE, free=list(HIDDEN))
    assert found.offset == delay and found.error_db < -60


def test_a_target_out_of_reach_gets_its_true_error(comp):
    target = np.tanh(8 * DRY) / 4
    with pytest.warns(trimpot.RenderWarning, match="not reached"):
        found = comp.match(target, DRY, RATE, free=list(HIDDEN), takes=60)
    assert found.residual_db == pytest.approx(residual(found.audio, target), abs=0.01)
    assert found.residual_db > -20


def test_what_the_sound_does_not_pin_down_is_named(comp):
    first, second = trimpot.load(clap("Gain")), trimpot.load(clap("Gain"))
    chain = trimpot.Chain([comp, first, second])
    wet = chain(DRY, RATE, set={0: {"Threshold": -25}, 1: {"Gain": 0.3}}, tail=0)
    found = chain.match(wet, DRY, RATE, free={0: "Threshold", 1: "Gain", 2: "Gain"})
    assert found.error_db < -70 and found.uncertain == [(1, "Gain"), (2, "Gain")]
    assert np.array_equal(chain(DRY, RATE, set=found.set, tail=0), found.audio)


def test_a_list_is_searched():
    with trimpot.load("ZamPhono") as phono:
        hidden = dict(zip(phono.space().names, ["step:1", "step:1"], strict=True))
        found = phono.match(phono(DRY / 20, RATE, set=hidden, tail=0), DRY / 20, RATE, takes=30)
    assert found.error_db < -100 and list(found.shown.values()) == ["1", "1"]


def test_a_synth_is_matched_by_its_spectrum():
    synth, note = trimpot.load(plugins.BUILD / "plugins/TrimpotSynth.clap"), [trimpot.Note(57, 0, 0.3)]
    target = synth(midi=note, duration=0.5, set={"Cutoff": 900, "Release": "50 ms"})
    found = synth.match(np.pad(target, ((0, 0), (2400, 0))), midi=note, free=["Cutoff", "Release"])
    synth.set(found.set)
    assert found.loss == "spectral" and found.error_db < 0.1 and abs(found.offset - 2400) < 10
    assert float(synth["Cutoff"].text.removesuffix(" Hz")) == pytest.approx(900, rel=0.02)


def test_a_style_is_taken_from_other_audio():
    eq, other = trimpot.load("ZamEQ2"), np.roll(DRY, 5000) * np.sign(files.noise(FRAMES, 1, seed=2)[:, 0])
    theirs = eq(other, RATE, set={"Boost/Cut H": -12, "Boost/Cut L": 1, "Boost/Cut 1": 1, "Boost/Cut 2": 1}, tail=0)
    eq.set({"Boost/Cut L": 1, "Boost/Cut 1": 1, "Boost/Cut 2": 1})
    eq.set(eq.match(theirs, DRY, RATE, free="Boost/Cut H", style=True, takes=40).set)
    assert eq["Boost/Cut H"].value == pytest.approx(-12, abs=1)


def test_a_loss_of_ones_own(comp, wet):
    threads = set()

    def loss(take, target):
        threads.add(threading.current_thread())
        return np.abs(take - target).mean()

    comp.set(attack=4)
    found = comp.match(wet, DRY, RATE, free={"Ratio": (2, 10), "Threshold": None}, loss=loss, takes=250)
    assert found.loss == "own" and found.error_db == loss(found.audio, wet) and found.residual_db < -40
    assert threads == {threading.current_thread()}
    with pytest.raises(ZeroDivisionError):
        comp.match(wet, DRY, RATE, loss=lambda take, target: 1 / 0)


def test_ctrl_c_gives_the_best_so_far(comp, wet):
    losses = []

    def loss(take, target):
        if len(losses) == 20:
            os.kill(os.getpid(), signal.SIGINT)
        losses.append(float(np.abs(take - target).max()))
        return losses[-1]

    found = comp.match(wet, DRY, RATE, loss=loss, takes=10000)
    assert found.interrupted and found.takes in (20, 21) and found.error_db == min(losses[: found.takes])
    assert np.array_equal(comp(DRY, RATE, set=found.set, tail=0), found.audio)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"target": DRY * 0}, "silent"),
        ({"target": DRY * np.nan}, "not finite"),
        ({"audio": None}, "nothing to play"),
        ({"free": []}, "no parameter is free"),
        ({"free": "Ration"}, "Ratio"),
        ({"takes": 3}, "takes"),
        ({"loss": "mel"}, "spectral"),
        ({"loss": "waveform", "style": True}, "Leave out loss"),
        ({"tail": 1}, "Leave out tail"),
    ],
)
def test_a_wrong_call_is_refused(comp, given, message):
    with pytest.raises(InputError, match=message):
        comp.match(**{"target": DRY, "audio": DRY, "rate": RATE} | given)
