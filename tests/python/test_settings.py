"""Values, parameters, presets and state."""

import pickle

import numpy as np
import pytest
import trimpot
from support import files, plugins
from support.files import assert_close
from trimpot import InputError


def heard(plugin, **keywords):
    return plugin(duration=0.01, **keywords)[:, 0]


def test_a_number_is_the_displayed_value(probe):
    values = trimpot.load(probe("Values"), level=-20)
    values.set("mode", "Saw")
    values["Value"] = np.float32(0.25)
    values.set({"Cutoff": "20 kHz"})
    assert_close(heard(values), [0.25, 0.5, 0.5, 1])
    assert_close(heard(values, set={"Level": 20}), [0.25, 1, 0.5, 1])
    assert_close(heard(values), [0.25, 0.5, 0.5, 1])


def test_a_change_that_fails_changes_nothing(probe):
    values = trimpot.load(probe("Values"), level=-20)
    with pytest.raises(InputError, match="Level goes from"):
        values.set(mode="Square", level=30)
    assert (values["mode"].text, values["level"].value) == ("Sine", -20)


def test_settings_neither_pile_up_nor_load_the_plugin_again(trace):
    values = trimpot.load(plugins.clap("Values"), value=0.5, level=-10)
    size, loads = len(pickle.dumps(values)), len(trace().of("initialize"))
    for level in range(-40, 0):
        values.set(level=level)
        values.set("id:10", 0.5)
    assert len(pickle.dumps(values)) == size
    assert len(trace().of("initialize")) == loads == 1


def test_parameters_have_ranges_and_choices(probe):
    parameters = trimpot.load(probe("Values"), cutoff=440).parameters
    assert list(parameters) == ["Value", "Level", "Mode", "Cutoff"]
    cutoff = parameters["CUTOFF"]
    assert (cutoff.value, cutoff.minimum, cutoff.maximum, cutoff.text) == (440, 20, 20000, "440.000 Hz")
    assert (parameters["id:30"].choices, parameters["Mode"].value) == (("Sine", "Saw", "Square"), None)
    assert "Levle" not in parameters
    with pytest.raises(KeyError, match='Did you mean "Level"'):
        parameters["Levle"]


def test_tables():
    comp = trimpot.load("ZamComp", threshold=-12)
    for table in (str(comp), repr(comp.parameters)):
        assert "7 Threshold -12 dB -80 dB … 0 dB" in " ".join(table.split())
    assert ">-12 dB</td>" in comp._repr_html_()
    assert repr(comp) == "<trimpot.Plugin ZamComp (vst3)>"
    assert comp.info["vendor"] == "Damien Zammit"


def test_a_plugins_text_stays_text_in_a_notebook():
    parameters = trimpot.load(plugins.clap("Gain")).parameters
    parameters._listed["<script>"] = parameters["Gain"]
    assert "&lt;script&gt;" in parameters._repr_html_()


def test_an_attribute_is_not_silently_taken_for_a_parameter():
    with pytest.raises(AttributeError):
        trimpot.load(plugins.clap("Gain")).gain = 2


@pytest.mark.parametrize("name", ["Queued State", "Stateless"])
def test_state_and_presets(command, probe, name):
    saved = trimpot.load(probe(name), first=0.25, second=0.5)
    saved.save_preset("saved.preset")
    assert_close(heard(trimpot.load(probe(name), preset="saved.preset", second=1)), [0.25, 1])
    assert_close(command.render(probe(name), "--preset", "saved.preset", tail=0.01).audio[0], [0.25, 0.5])
    other = trimpot.load(probe(name), first=1)
    other.state = saved.state
    assert_close(heard(other), [0.25, 0.5])
    assert other["First"].normalized == 0.25


def test_a_wrong_preset_is_refused():
    trimpot.load(plugins.clap("Values")).save_preset("values.clap-preset")
    gain = trimpot.load(plugins.clap("Gain"), gain=2)
    with pytest.raises(InputError, match="^values.clap-preset: is a preset of"):
        gain.load_preset("values.clap-preset")
    with pytest.raises(InputError, match="^text"):
        gain.load_preset(files.text("text", "hello"))
    assert gain["Gain"].value == 2


def test_a_program(command):
    comp = trimpot.load("ZamComp", program="PoppySnare")
    expected = command.parameters("ZamComp", "--program", "PoppySnare")["Threshold"]["text"]
    assert comp["Threshold"].text == expected != "0 dB"
    comp.load_program("Zero")
    assert comp["Threshold"].text == "0 dB"


def test_scan_and_an_unknown_name():
    assert "Values" in {plugin["name"] for plugin in trimpot.scan(plugins.PROBES)}
    with pytest.raises(InputError, match='Did you mean "ZamComp"'):
        trimpot.load("ZamKomp")
