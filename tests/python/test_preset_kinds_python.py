"""Other programs' presets, from Python."""

import pickle
from pathlib import Path

import pytest
import trimpot
from support import presets
from support.files import assert_close
from support.plugins import clap


def heard(plugin):
    return plugin(duration=0.01)[:, 0]


def state_of(command, mode):
    saved = command("preset", "save", "-p", clap("Values"), "--set", f"Mode={mode}", "--portable", "-o", "-")
    return presets.clap_preset_state(saved.out)


@pytest.mark.parametrize("prefix", ["", "raw:"])
def test_a_patch_stays_with_the_plugin_once_its_file_is_gone(command, probe, prefix):
    state = state_of(command, "Square")
    Path("patch").write_bytes(state if prefix else presets.fxp(state))
    values = trimpot.load(probe("Values"), preset=prefix + "patch", value=0.5)
    Path("patch").unlink()
    assert_close(heard(pickle.loads(pickle.dumps(values))), [0.5, 0, 1, 0])
    values.save_preset("own")
    assert_close(heard(trimpot.load(probe("Values"), preset="own")), [0.5, 0, 1, 0])


def test_a_sound_is_chosen_from_a_library(command, probe):
    sounds = {mode: state_of(command, mode) for mode in ("Sine", "Saw", "Square")}
    Path("all.RPL").write_text(presets.reaper_library("VST: Values (Maker)", sounds))
    values = trimpot.load(probe("Values"), preset="all.RPL", program="Saw")
    assert heard(values)[2] == 0.5
    values.load_preset("all.RPL", "Square")
    for program, cause in (("", "3 sounds"), ("Sine", "changed nothing")):
        with pytest.raises(trimpot.InputError, match=cause):
            values.load_preset("all.RPL", program)
    assert heard(values)[2] == 1


def test_system_exclusive_messages_go_to_a_new_instance_each_time(probe, trace):
    Path("bank.syx").write_bytes(b"\xf0\x7d\x01\x40\xf7")
    bank = trimpot.load(probe("Sysex Bank"), preset="bank.syx", reuse=True)
    for _ in range(3):
        assert_close(heard(bank), [0.5, 0])
    assert "setState" not in trace().calls
