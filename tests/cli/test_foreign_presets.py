"""Presets that other programs wrote, and those that a CLAP module lists."""

import shutil
import uuid
from pathlib import Path

import pytest
from support import presets
from support.files import assert_close, silence
from support.plugins import PROBES, clap, vst3


def saved(trimpot, plugin, *options):
    return trimpot("preset", "save", "-p", plugin, "--set", "Mode=Square", *options, "-o", "-").out


def written(content):
    Path("preset.bin").write_bytes(content)
    return "preset.bin"


def mode_under(trimpot, plugin, content):
    return trimpot.parameters(plugin, "--preset", written(content))["Mode"]["text"]


def under_id(content, class_id):
    return content[:8] + class_id.encode() + content[40:]


def test_the_state_of_a_juce_host_loads(trimpot):
    chunks = presets.vstpreset_chunks(saved(trimpot, vst3("Values")))
    state = presets.juce_host_state(chunks[b"Comp"], chunks[b"Cont"])
    assert mode_under(trimpot, vst3("Values"), state) == "Square"
    assert "setControllerState" in trimpot("info", vst3("Values"), "--preset", "preset.bin", trace=True).trace.calls
    assert mode_under(trimpot, vst3("Values"), presets.juce_host_state(chunks[b"Comp"])) == "Square"
    assert "vst3:" in trimpot.refuses("info", clap("Values"), "--preset", "preset.bin")


def test_a_state_that_names_no_plugin_may_be_anothers(trimpot):
    state = written(presets.juce_host_state(b"of something else"))
    assert "another plugin" in trimpot.refuses("info", vst3("Values"), "--preset", state, status=3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (presets.juce_host_state(b"state")[:-9], "cut short"),
        (presets.juce_xml("<VST3PluginState>"), "malformed"),
        (presets.juce_xml("<Parameters/>"), "no state of a VST3"),
        (presets.juce_xml("<VST3PluginState><IComponent>9.AB</IComponent></VST3PluginState>"), "not as long"),
        (presets.juce_xml("<VST3PluginState><IComponent>1.A=</IComponent></VST3PluginState>"), "character"),
        (presets.juce_xml("<VST3PluginState><IComponent/></VST3PluginState>"), "its length"),
        (presets.daw_clap_preset("Values", b"")[:-1], "cut short"),
        (presets.daw_clap_preset("", b"state"), "0 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_foreign_preset_is_refused_with_the_cause(trimpot, content, cause):
    message = trimpot.refuses("info", vst3("Values"), "--preset", written(content))
    assert "preset.bin" in message and cause in message


def test_a_class_id_loads_in_either_byte_order(trimpot):
    content = saved(trimpot, vst3("Values"))
    swapped = uuid.UUID(content[8:40].decode()).bytes_le.hex()
    assert swapped.upper() != content[8:40].decode()
    assert mode_under(trimpot, vst3("Values"), under_id(content, swapped)) == "Square"


def test_a_preset_loads_under_an_id_that_the_factory_lists_as_compatible(trimpot):
    content = saved(trimpot, vst3("Values"))
    assert mode_under(trimpot, vst3("Values"), under_id(content, "1" * 32)) == "Square"
    assert "1" * 32 in trimpot.refuses("info", vst3("Gain"), "--preset", "preset.bin")
    assert "2" * 32 in trimpot.refuses("info", vst3("Values"), "--preset", written(under_id(content, "2" * 32)))


def test_a_preset_loads_under_an_id_that_moduleinfo_lists_as_compatible(trimpot):
    content = saved(trimpot, vst3("Values"))
    shutil.copytree(PROBES / "Probes.vst3", "Listed.vst3")
    Path("Listed.vst3/Contents/Resources").mkdir(exist_ok=True)
    Path("Listed.vst3/Contents/Resources/moduleinfo.json").write_text(
        f"""{{"Name": "\\"Listed", "Compatibility": [
          {{"New": "{"A" * 32}", "Old": ["{"3" * 32}",],}},
          {{"New": "{content[8:40].decode()}", "Old": ["{"2" * 32}", /* "{"4" * 32}" */],}},
        ],}}"""
    )
    assert mode_under(trimpot, "Listed.vst3#Values", under_id(content, "2" * 32)) == "Square"
    for digit in "34":
        preset = written(under_id(content, digit * 32))
        assert digit * 32 in trimpot.refuses("info", "Listed.vst3#Values", "--preset", preset)


def test_the_clap_preset_of_daws_is_written_on_request_and_loads(trimpot):
    state = trimpot("preset", "save", "-p", clap("Values"), "-o", "-").out
    assert state.startswith(b"\x89trimpot")
    content = saved(trimpot, clap("Values"), "--portable")
    assert content.startswith(presets.daw_clap_preset("Values", b"\0\xffprobe"))
    assert mode_under(trimpot, clap("Values"), content) == "Square"
    assert "Values" in trimpot.refuses("info", clap("Gain"), "--preset", "preset.bin")
    options = ["-p", clap("Stateless"), "--values", "--portable", "-o", "values.clap-preset"]
    assert "--portable" in trimpot.refuses("preset", "save", *options)


def test_clap_presets_are_programs(trimpot):
    for name, value in (("bank/Half.probe", 0.5), ("bank/more/Quarter.PROBE", 0.75), ("bank/notes.txt", 1)):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(str(value))
    Path("bank/more/loop").symlink_to("..")
    trimpot.env["TRIMPOT_PROBE_PRESETS"] = str(Path("bank").absolute())
    assert trimpot("info", clap("Presets"), "--json").json["programs"] == [
        "Quarter",
        "Paid/Locked",
        "Half",
        "more/Quarter",
    ]
    for name, value in (("quarter", 0.25), ("Half", 0.5), ("Quarter (2)", 0.75)):
        result = trimpot.render(clap("Presets"), "--program", name, "--set", "Second=0.5", "-i", silence())
        assert_close(result.audio - [value, 0.5], 0)
    assert "needs a licence" in trimpot.refuses("info", clap("Presets"), "--program", "Locked", status=3)
    assert trimpot("info", clap("Gain"), "--json").json["programs"] == []
