"""Settings as rows of numbers."""

import pickle

import numpy as np
import pytest
import trimpot
from support import files
from support.plugins import clap, vst3
from trimpot import InputError

NOISE = files.noise(4800, 1).T


@pytest.mark.parametrize("name", ["vst3:ZamComp", "clap:ZamComp", "lv2:ZamComp"])
def test_it_has_what_shapes_the_sound(name):
    space = trimpot.load(name).space()
    assert space.names == ["Attack", "Release", "Knee", "Ratio", "Threshold", "Makeup", "Slew", "Sidechain"]
    assert list(space.choices) == ["Sidechain"]


def test_names_patterns_and_ranges():
    comp = trimpot.load("ZamComp")
    assert comp.space(["ratio", "*e"], exclude="knee").names == ["Ratio", "Release"]
    space = comp.space(["Threshold", "Ratio"], ranges={"threshold": (-40, "-20 dB"), "Ratio": [2, 4, 8]})
    for row, wanted in (([0, 0], (-40, 2)), ([0.5, 0.5], (-30, 4)), ([1, 0.7], (-20, 8))):
        comp.set(space.settings(row))
        assert (comp["Threshold"].value, comp["Ratio"].value) == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"include": "Ration"}, "Ratio"),
        ({"exclude": "Osc*"}, "named like"),
        ({"include": "Gain Reduction"}, "Gain Reduction"),
        ({"include": "Knee", "ranges": {"Ratio": (2, 4)}}, "not among"),
        ({"ranges": {"Ratio": (2, 400)}}, "outside"),
        ({"ranges": {"Ratio": 2}}, "not a range"),
    ],
)
def test_a_wrong_choice_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        trimpot.load("ZamComp").space(**given)


@pytest.mark.parametrize("build", [vst3, clap])
def test_each_value_of_a_list_has_an_equal_share(build):
    space = trimpot.load(build("Undeclared Lists")).space("Wave")
    assert space.choices == {"Wave": ("Sine", "Saw", "Square", "Noise")}
    rows = space.sample(4000, seed=3)
    assert np.array_equal(rows[:10], space.sample(10, seed=3))
    np.testing.assert_allclose(space.one_hot(rows).mean(axis=0), 0.25, atol=0.025)

    jobs = trimpot.sample({"plugin": build("Factors"), "output": "{index}.wav"}, {"Shape": None}, 4000)
    _, counts = np.unique([job["set"]["Shape"] for job in jobs], return_counts=True)
    np.testing.assert_allclose(counts / 4000, [0.25] * 4, atol=0.025)


def test_a_row_comes_back_from_its_state():
    comp = trimpot.load("ZamComp")
    space = pickle.loads(pickle.dumps(comp.space(ranges={"Threshold": (-50, -10)})))
    for row in space.sample(3, seed=1):
        comp.set(space.settings(row))
        np.testing.assert_allclose(space.row(comp.state), row, atol=0.01)
    for wrong in ([0.5], [2] * 8, [np.nan] * 8):
        with pytest.raises(InputError):
            space.settings(wrong)


def test_a_program_that_holds_more_is_told_of():
    comp = trimpot.load("ZamComp")
    row = comp.space().row("PoppySnare")
    files.assert_close(
        comp(NOISE, 48000, set=comp.space().settings(row)), comp(NOISE, 48000, program="PoppySnare"), 1e-4
    )
    with pytest.warns(trimpot.RenderWarning, match="'PoppySnare' holds more"):
        comp.space("Ratio").row("PoppySnare")


def test_in_a_chain_names_have_places():
    comp, gain = trimpot.load("ZamComp"), trimpot.load(clap("Gain"))
    chain = trimpot.Chain([comp, gain])
    space = chain.space([(0, "Ratio"), (gain, "Gain")], ranges={1: {"Gain": (0, 1)}})
    assert space.names == [(0, "Ratio"), (1, "Gain")] == chain.space({comp: "Ratio", 1: "Gain"}).names
    half, whole = (chain(NOISE, 48000, set=space.settings([0, level])) for level in (0.5, 1))
    files.assert_close(2 * half, whole)
    with pytest.raises(InputError, match="with its place"):
        chain.space("Ratio")


def test_settings_go_by_name_in_another_plugin():
    settings = trimpot.load("vst3:ZamComp").space("Ratio").settings([1])
    other = trimpot.load("clap:ZamComp")
    other.set(settings)
    assert other["Ratio"].value == 20
