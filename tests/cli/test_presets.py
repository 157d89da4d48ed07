"""State is saved and restored."""

import struct
from pathlib import Path

import numpy as np
import pytest
from support import files, midi
from support.files import assert_close, lanes, silence, step
from support.plugins import clap, vst3

PAIR = ["--set", "First=0.25", "--set", "Second=0.5"]


def save(trimpot, plugin, *options):
    name = "saved.vstpreset" if "vst3" in plugin else "saved.clap-preset"
    trimpot("preset", "save", "-p", plugin, *options, "-o", name)
    return name


def test_a_preset_restores_values_and_sound(trimpot, probe):
    preset = save(trimpot, probe("Values"), "--set", "Level=-20 dB", "--set", "Mode=Square")
    parameters = trimpot.parameters(probe("Values"), "--preset", preset)
    assert (parameters["Level"]["text"], parameters["Mode"]["text"]) == ("-20.000 dB", "Square")
    result = trimpot.render(probe("Values"), "--preset", preset, "-i", silence())
    assert_close(result.audio - [0, 0.5, 1, 0], 0)
    assert result.warnings == ""


def test_preset_then_settings_then_automation_apply_in_that_order(trimpot, probe):
    preset = save(trimpot, probe("Values"), "--set", "Value=1", "--set", "Level=20")
    options = ["--automate", lanes("100smp,Value,0.25"), "--set", "Value=0.5", "--preset", preset, "-i", silence()]
    audio = trimpot.render(probe("Values"), *options).audio
    assert_close(audio[:, 0], step(4800, 100, 0.5, 0.25))
    assert_close(audio[:, 1], 1)


def test_vst3_state_is_restored_in_order(trimpot):
    trace = trimpot("info", vst3("Values"), "--preset", save(trimpot, vst3("Values")), trace=True).trace
    calls = trace.of("setState", "setComponentState", "setControllerState").calls
    assert calls[calls.index("setState") :][:3] == ["setState", "setComponentState", "setControllerState"]


def test_a_plugin_knows_its_rate_before_it_gets_a_state(trimpot):
    """LSP's Referencer otherwise hangs in its first block."""
    calls = trimpot("info", vst3("Values"), "--preset", save(trimpot, vst3("Values")), trace=True).trace.calls
    assert calls.index("activate") < calls.index("setState")


def test_a_single_component_keeps_its_state_too(trimpot):
    preset = save(trimpot, vst3("Single"), "--set", "Value=0.5")
    assert trimpot.parameters(vst3("Single"), "--preset", preset)["Value"]["normalized"] == 0.5


def test_a_preset_that_changes_the_latency_comes_out_aligned(trimpot, probe):
    sound, preset = files.noise(), save(trimpot, probe("Latency"), "--set", "Delay=900")
    result = trimpot.render(probe("Latency"), "--preset", preset, "-i", files.audio(sound))
    assert np.array_equal(result.audio, sound) and result.json["latency"] == 900


def test_a_vstpreset_follows_steinbergs_layout(trimpot):
    content = Path(save(trimpot, vst3("Values"))).read_bytes()
    mark, version, class_id, at = struct.unpack_from("<4si32sq", content)
    assert (mark, version, bytes.fromhex(class_id.decode())[:8]) == (b"VST3", 1, b"ProbeCmp")
    mark, count = struct.unpack_from("<4si", content, at)
    entries = struct.iter_unpack("<4sqq", content[at + 8 : at + 8 + 20 * count])
    chunks = {kind: content[start : start + size] for kind, start, size in entries}
    assert mark == b"List" and chunks[b"Comp"].startswith(b"\0\xffprobe") and chunks[b"Cont"] == b"the controller's own"


def test_a_failed_set_component_state_is_only_a_warning(trimpot):
    plugin = vst3("No Component State")
    result = trimpot.render(plugin, "--preset", save(trimpot, plugin, "--set", "First=0.5"), "-i", silence())
    assert_close(result.audio[:, 0], 0.5)
    assert "No Component State" in result.warnings


def test_a_plugin_without_state_saves_values_only_on_request(trimpot, probe):
    plugin = probe("Stateless")
    name = "saved.vstpreset" if probe is vst3 else "saved.clap-preset"
    message = trimpot.refuses("preset", "save", "-p", plugin, *PAIR, "-o", name, status=3)
    assert "Stateless" in message and "--values" in message
    preset = save(trimpot, plugin, *PAIR, "--values")
    assert_close(trimpot.render(plugin, "--preset", preset, "-i", silence()).audio - [0.25, 0.5], 0)


@pytest.mark.parametrize(
    "plugin", [vst3("Queued State"), clap("Queued State"), vst3("Slow State")], ids=["vst3", "clap", "progress"]
)
def test_a_late_load_is_waited_for_before_settings_and_saving(trimpot, plugin):
    options = ["--preset", save(trimpot, plugin, *PAIR), "--set", "Second=1"]
    assert_close(trimpot.render(plugin, *options, "-i", silence()).audio - [0.25, 1], 0)
    trimpot("preset", "save", "-p", plugin, *options, "-o", f"again-{options[1]}")
    assert_close(trimpot.render(plugin, "--preset", f"again-{options[1]}", "-i", silence()).audio - [0.25, 1], 0)


def test_both_kinds_of_progress_are_shown(trimpot):
    result = trimpot("info", vst3("Slow State"), "--preset", save(trimpot, vst3("Slow State"), *PAIR), trace=True)
    assert "Reading samples" in result.err and "Indexing the library" in result.err
    assert "terminate" in result.trace.calls


def test_a_load_that_changes_nothing_gets_a_warning(trimpot, probe):
    result = trimpot.render(probe("Gain"), "--preset", save(trimpot, probe("Gain")), "-i", files.audio(files.noise()))
    assert "saved." in result.warnings and "nothing" in result.warnings


def test_a_preset_for_another_plugin_is_refused_by_name(trimpot, probe):
    for other in (vst3("Gain"), clap("Gain")):
        preset = save(trimpot, other)
        message = trimpot.refuses("info", probe("Values"), "--preset", preset)
        assert preset in message and "Values" in message and "Gain" in message


@pytest.mark.parametrize("keep", [0, 20, 60, -9])
def test_a_damaged_preset_is_refused_by_name(trimpot, probe, keep):
    preset = Path(save(trimpot, probe("Values")))
    preset.write_bytes(preset.read_bytes()[:keep])
    assert preset.name in trimpot.refuses("info", probe("Values"), "--preset", preset)


def test_state_that_the_plugin_refuses_is_reported(trimpot, probe):
    defaults = save(trimpot, probe("Refuse state"))
    assert "changed nothing" in trimpot("info", probe("Refuse state"), "--preset", defaults).err
    preset = save(trimpot, probe("Refuse state"), "--set", "First=1")
    message = trimpot.refuses("info", probe("Refuse state"), "--preset", preset, status=3)
    assert "Refuse state" in message and preset in message


def test_a_factory_program_is_chosen_by_name(trimpot):
    for name, expected in (("organ", [0.5, 0]), ("Toy", [0, 1])):
        assert_close(trimpot.render(vst3("Programs"), "--program", name, "--midi", midi.file()).audio[0, 3:], expected)
    assert "Organ" in trimpot.refuses("info", vst3("Programs"), "--program", "Orgna")
