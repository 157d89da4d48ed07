"""Presets, banks and chains of plugins, DAWs and hardware, and programs in folders."""

import gzip
import json
import struct
from pathlib import Path

import pytest
import soundfile
from support import files, presets
from support.files import assert_close, silence
from support.plugins import clap, lv2, vst3

SQUARE = [0, 0, 1, 0]
VALUES_MARK = b"\xef\xbe\xad\xde\x0d\xf0\xad\xde"


def written(content, name="preset.bin"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def state_of(trimpot, mode="Square"):
    """A probe's state is the same in both formats."""
    options = ["-p", clap("Values"), "--set", f"Mode={mode}"]
    return presets.clap_preset_state(trimpot("preset", "save", *options, "--portable", "-o", "-").out)


def class_id(trimpot):
    return trimpot("info", vst3("Values"), "--json").json["id"]


def played(trimpot, plugin, content, *options):
    return trimpot.render(plugin, "--preset", written(content), *options, "-i", silence(64))


def refusal(trimpot, plugin, content, *options, status=2):
    message = trimpot.refuses("info", plugin, "--preset", written(content), *options, status=status)
    assert "preset.bin" in message
    return message


# Each gives a file from a state and the class id of Values, after the words that name its kind.
KINDS = {
    "fxp": ("VST2 preset", lambda state, _: presets.fxp(state)),
    "fxb": ("VST2 bank", lambda state, _: presets.fxb(state)),
    "juce-au": ("Audio Unit", lambda state, _: presets.aupreset("jucePluginState", state)),
    "vst-au": ("Audio Unit", lambda state, _: presets.aupreset("vstdata", presets.fxp(state))),
    "binary-au": ("Audio Unit", lambda state, _: presets.aupreset("AM_STATE", state, binary=True)),
    "nks": ("NKS", lambda state, _: presets.nksf(state)),
    "vst3-nks": ("NKS", lambda state, uid: presets.nksf(state, class_id=uid)),
    "vst3-chain": ("REAPER chain", lambda state, uid: presets.reaper_vst3("Values", uid, state)),
    "vst2-chain": ("REAPER chain", lambda state, _: presets.reaper_vst2("Values", state)),
    "clap-chain": ("REAPER chain", lambda state, _: presets.reaper_clap("Values", "Values", state)),
    "rpp": (
        "REAPER project",
        lambda state, _: f"<REAPER_PROJECT\n<TRACK\n<FXCHAIN\n{presets.reaper_vst2('Values', state)}>\n>\n>\n",
    ),
    "rpl": (
        "REAPER preset library",
        lambda state, _: presets.reaper_library("VST3: Values (Maker)", {"A": presets.reaper_vst3_payload(state)}),
    ),
    "adv": ("Live preset", lambda state, uid: presets.live_file(presets.live_vst3(uid, state))),
    "adg": ("Live rack", lambda state, _: presets.live_rack(presets.live_vst2(state))),
    "als": (
        "Live set",
        lambda state, _: presets.live_set({"A": presets.live_audio_unit(presets.aupreset("jucePluginState", state))}),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_heard_in_each_format_or_refused_by_name(trimpot, probe, kind):
    words, make = KINDS[kind]
    uid = class_id(trimpot)
    result = played(trimpot, probe("Values"), make(state_of(trimpot), uid), "--set", "Value=0.5")
    assert_close(result.audio[0], [0.5, 0, 1, 0])
    assert "preset.bin" not in result.warnings
    message = refusal(trimpot, probe("Values"), make(state_of(trimpot, "Sine"), uid))
    assert words in message and "changed nothing" in message


def test_a_chunk_of_another_layout_never_reaches_the_plugin(trimpot, probe):
    result = trimpot("info", probe("Values"), "--preset", written(presets.fxp(b"sub3....")), status=2, trace=True)
    assert "VST2 preset" in result.err and "unlike the state that Values saves" in result.err
    assert "setState" not in result.trace.calls
    assert "XML patch (<patch>)" in refusal(trimpot, probe("Values"), '<patch id="a"/>')
    assert "JSON patch" in refusal(trimpot, probe("Values"), '{"synth_version": "1.5.5"}')


def test_a_plugin_that_cannot_take_a_chunk_names_the_kind(trimpot, probe):
    content = presets.fxp(state_of(trimpot))
    assert "VST2 preset" in refusal(trimpot, probe("Refuse state"), content, status=3)
    assert "another format" in refusal(trimpot, probe("Stateless"), content)


def test_lv2_takes_no_chunk_and_no_values(trimpot):
    for content in (presets.fxp(state_of(trimpot)), presets.fxp_of_values(SQUARE)):
        assert "as LV2" in refusal(trimpot, lv2("Values"), content)


def test_a_bank_is_converted_but_never_saved_over(trimpot):
    bank = presets.fxb(state_of(trimpot))
    name = written(bank)
    for command in (["preset", "save"], ["edit"]):
        for preset, kind in ((name, "VST2 bank"), (f"raw:{name}", "raw state")):
            assert kind in trimpot.refuses(*command, "-p", vst3("Values"), "--preset", preset, "-o", name)
    assert Path(name).read_bytes() == bank
    for preset in (name, "own"):
        trimpot("preset", "save", "-p", vst3("Values"), "--preset", preset, "-o", "own")
        assert trimpot.parameters(vst3("Values"), "--preset", "own")["Mode"]["text"] == "Square"


def test_a_file_of_another_plugin_names_that_plugin(trimpot, probe):
    chain = presets.reaper_vst3("Values", class_id(trimpot), state_of(trimpot))
    message = refusal(trimpot, probe("Last Value"), chain)
    assert "REAPER chain" in message and '"Values (Maker)"' in message


def test_any_file_is_the_state_after_raw(trimpot, probe):
    state = written(state_of(trimpot), "state.bin")
    assert "raw:" in trimpot.refuses("info", probe("Values"), "--preset", state)
    assert_close(trimpot.render(probe("Values"), "--preset", f"raw:{state}", "-i", silence()).audio[0], SQUARE)
    for content, cause, status in (
        (b"?", "raw state", 3),
        (b"", "empty", 2),
        (state_of(trimpot, "Sine"), "nothing", 2),
    ):
        assert cause in trimpot.refuses("info", probe("Values"), "--preset", "raw:" + written(content), status=status)


def test_a_raw_state_is_an_input_that_no_output_replaces(trimpot):
    state = written(state_of(trimpot), "state.wav")
    assert "state.wav" in trimpot.refuses(
        "render", "-p", clap("Values"), "--preset", f"raw:{state}", "-i", silence(), "-o", state
    )
    assert Path(state).read_bytes() == state_of(trimpot)


def test_a_job_finds_its_presets_beside_itself(trimpot):
    Path("jobs").mkdir()
    written(state_of(trimpot), "jobs/state.bin")
    written(presets.fxb_of_values({"A": [1, 0, 0, 0], "B": SQUARE}), "jobs/bank.fxb")
    silence(name="jobs/in.wav")
    for keys in ({"preset": "raw:state.bin"}, {"preset": "bank.fxb", "program": "B"}):
        job = {"plugin": vst3("Values"), "input": "in.wav", "output": "out.wav", "tail": 0} | keys
        trimpot("render", files.text("jobs/job.json", json.dumps(job)))
        assert_close(soundfile.read("jobs/out.wav")[0][0], SQUARE)
        Path("jobs/out.wav").unlink()


def test_values_go_to_the_parameters_in_their_order(trimpot, probe):
    values = [0.25, 0.5, 1, 0.75]
    floats = struct.pack("<4f", *values)
    for content in (
        presets.fxp_of_values(values),
        presets.aupreset("vstdata", presets.fxp_of_values(values)),
        presets.live_rack(presets.live_vst2(bytes(28 + 16 + 28) + floats, b"FxBk", count=4, current=1)),
    ):
        result = played(trimpot, probe("Values"), content)
        assert_close(result.audio[0], values)
        assert "nothing in it shows that it is for Values" in result.warnings
    named = played(trimpot, probe("Values"), presets.reaper_vst2("Values", VALUES_MARK + floats))
    assert_close(named.audio[0], values)
    assert "preset.bin" not in named.warnings
    assert "3 values, and Values has 4" in refusal(trimpot, probe("Values"), presets.fxp_of_values(values[:3]))


def test_a_code_in_the_class_id_shows_whose_values_they_are(trimpot):
    content = presets.fxp_of_values(SQUARE, code=next(filter(any, presets.words_of(class_id(trimpot)))))
    assert "preset.bin" not in played(trimpot, vst3("Values"), content).warnings


def test_a_program_chooses_among_the_sounds_of_a_file(trimpot, probe):
    saw, square = state_of(trimpot, "Saw"), state_of(trimpot)
    for content in (
        presets.fxb_of_values({"Soft": [0, 0, 0.5, 0], "Hard": SQUARE}),
        presets.reaper_library("VST: Values (Maker)", {"Soft": saw, "Hard": square}),
        presets.live_set(
            {"Soft": presets.live_vst2(saw), "Other": presets.live_vst2(b"sub3"), "Hard": presets.live_vst2(square)}
        ),
    ):
        assert_close(played(trimpot, probe("Values"), content, "--program", "hard").audio[0], SQUARE)
        assert '--program: "Soft" or "Hard"' in refusal(trimpot, probe("Values"), content)
        assert 'none is "Herd"' in refusal(trimpot, probe("Values"), content, "--program", "Herd")
    bank = presets.fxb_of_values({"Soft": [1, 0, 0, 0], "Hard": SQUARE}, current=1)
    assert_close(played(trimpot, probe("Values"), bank).audio[0], SQUARE)


def test_what_a_chain_holds_beside_the_state_is_warned_of(trimpot):
    damaged = 'BYPASS 0 0\n<VST "VST: Other (Maker)" a.dll 0 "" 1<00> ""\nAAAA\n>\n'
    own = presets.reaper_vst2("Values", state_of(trimpot)).replace("BYPASS 0", "BYPASS 1")
    result = played(trimpot, vst3("Values"), damaged + own + "WET 0.5\n<PARMENV 1\nPT 0 1\n>\n")
    assert_close(result.audio[0], SQUARE)
    for words in ("the other plugin of its chain", "bypassed", "wet level", "automation"):
        assert words in result.warnings
    assert "cut short" in refusal(trimpot, vst3("Values"), damaged.replace("Other", "Values"))
    assert '"Values" or "Values (2)"' in refusal(trimpot, vst3("Values"), own + own)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_kinds_load_as_windows_saves_them(trimpot, encoding):
    state = state_of(trimpot)
    for text in (presets.reaper_vst2("Values", state), presets.aupreset("jucePluginState", state).decode()):
        content = ("\n" + text).replace("\n", "\r\n").encode(encoding)
        assert_close(played(trimpot, vst3("Values"), content).audio[0], SQUARE)


def test_system_exclusive_messages_arrive_in_order_before_time_0(trimpot, probe):
    long = b"\xf0\x7d\x02" + bytes(4099) + b"\x20\xf7"
    content = b"\xf0\x7d\x01\x10\xf7" * 600 + long + b"\xf0\x7d\x01\x40\xf7\0\0"
    assert_close(played(trimpot, probe("Sysex Bank"), content).audio[0], [0.5, 0.25])
    assert_close(played(trimpot, probe("Sysex Bank"), content, "--set", "First=1").audio[0], [1, 0.25])
    message = refusal(trimpot, probe("Sysex Bank"), b"\xf0\x43\x01\x10\xf7")
    assert "system exclusive" in message and "changed nothing" in message
    assert "takes no such messages" in refusal(trimpot, probe("Values"), content)


DAMAGED = {
    "cut fxp": (presets.fxp(b"state")[:-1], "cut short"),
    "cut bank": (presets.fxb_of_values({"A": SQUARE, "B": SQUARE})[:-1], "cut short"),
    "odd fxp": (b"CcnK" + bytes(60), "neither a program nor a bank"),
    "empty fxp": (presets.fxp(b""), "it is empty"),
    "NaN": (presets.fxp_of_values([0, 0, float("nan"), 0]), "outside 0 to 1"),
    "cut nks": (presets.nksf(b"states")[:-1], "cut short"),
    "bare nks": (b"RIFF\4\0\0\0NIKS", "no state"),
    "own au": (presets.aupreset("other", b"state"), "only the Audio Unit reads"),
    "cut au": (presets.aupreset("vstdata", b"state", binary=True)[:-9], "damaged"),
    "au text": (presets.aupreset("vstdata", b"state").replace(b"c3Rh", b"c3?h"), "base64"),
    "cut syx": (b"\xf0\x7d\x01", "cut short"),
    "odd syx": (b"\xf0\x7d\xf7\x90\x3c\x40", "byte 3 (90)"),
    "cut chain": ("BYPASS 0 0\n<VST a\nAAAA\n", "preset.bin:2"),
    "open chain": ("BYPASS 0 0\n>\n", "preset.bin:2"),
    "bare chain": ("BYPASS 0 0\n", "holds no plugin"),
    "js": ("<REAPER_PRESET_LIBRARY `JS: Values`\n<PRESET a\nAAAA\n>\n>\n", "of the kind JS"),
    "cut gzip": (presets.live_rack()[:-9], "cannot be unpacked"),
    "bare rack": (presets.live_rack("<Operator/>"), "Live's own devices"),
    "odd hex": (presets.live_rack("<VstPreset><Buffer>ABC</Buffer></VstPreset>"), "not hex"),
    "xml": ("<patch>\n<a></patch>", "line 2"),
    "json": ('{"synth_version": "1.5.5",', "JSON is malformed"),
}
TOO_LARGE = {
    "syx": (lambda: b"\xf0" + bytes(2**20) + b"\xf7", "1 MB"),
    "values": (lambda: presets.fxp_of_values([0] * 100_001), "100000 values"),
    "sounds": (lambda: presets.fxb_of_values({str(n): [0] for n in range(10_001)}), "10000 sounds"),
    "gzip": (lambda: gzip.compress(bytes(2**28 + 1), 1), "256 MB"),
    "tags": (lambda: "<a>" * 10_000_001, "10000000 tags"),
    "deep xml": (lambda: presets.live_file("<a>" * 300 + "</a>" * 300), "256 deep"),
    "deep json": (lambda: '{"a":' + "[" * 300, "256 deep"),
}


@pytest.mark.parametrize("case", DAMAGED)
def test_a_damaged_file_is_refused_with_the_cause(trimpot, case):
    content, cause = DAMAGED[case]
    assert cause in refusal(trimpot, vst3("Values"), content)


@pytest.mark.parametrize("case", TOO_LARGE)
def test_a_file_past_a_limit_is_refused_with_the_limit(trimpot, case):
    make, limit = TOO_LARGE[case]
    assert limit in refusal(trimpot, vst3("Values"), make())


def test_programs_go_by_their_folders_and_files(trimpot):
    bank = {"Basses/Bass 2": "0.1 Bass two", "Kim/Basses/Bass 2": "0.2", "Kim/Pads/Air": "0.3", "Lee/Pads/Air": "0.4"}
    for name, text in bank.items():
        Path("bank", name).parent.mkdir(parents=True)
        files.text(f"bank/{name}.probe", text)
    trimpot.env["TRIMPOT_PROBE_PRESETS"] = str(Path("bank").absolute())
    assert trimpot("info", clap("Presets"), "--json").json["programs"][2:] == list(bank)

    def chosen(name):
        result = trimpot.render(clap("Presets"), "--program", name, "-i", silence(64))
        return round(result.audio[0, 0], 3), "may mean" in result.warnings

    for name, value in {"basses/bass 2": 0.1, "Bass two": 0.1, "Kim/Basses/Bass 2": 0.2, "Air (2)": 0.4}.items():
        assert chosen(name) == (value, False)
    assert chosen("Air") == (0.3, True)
    assert '"Basses/Bass 2" or "Kim/Basses/Bass 2"' in trimpot.refuses("info", clap("Presets"), "--program", "Bass 2")
    assert "Lee/Pads/Air" in trimpot.refuses("info", clap("Presets"), "--program", "Pads/Air")
    assert "Kim/Pads/Air" in trimpot.refuses("info", clap("Presets"), "--program", "Aer")


def test_vst3_programs_go_by_their_categories(trimpot):
    names = ["Init", "Bass/Warm", "Pad/Warm", "Pad/Warm (2)", "Piano/Electric/Tine"]
    assert trimpot("info", vst3("Categories"), "--json").json["programs"] == names
    for name, step in (("Warm", 1), ("Pad/Warm", 2), ("Pad/Warm (2)", 3), ("tine", 4)):
        assert_close(trimpot.render(vst3("Categories"), "--program", name, "-i", silence(64)).audio[0, 0], step / 4)


def test_lv2_programs_go_by_their_banks(trimpot):
    Path(".home/.lv2/Bank.lv2").mkdir(parents=True)
    files.text(
        ".home/.lv2/Bank.lv2/manifest.ttl",
        """@prefix lv2: <http://lv2plug.in/ns/lv2core#> . @prefix pset: <http://lv2plug.in/ns/ext/presets#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        <urn:bank> a pset:Bank ; rdfs:label "Mine" .
        <urn:quiet> a pset:Preset ; lv2:appliesTo <urn:trimpot:probe:Gain> ; rdfs:label "Quiet" ; pset:bank <urn:bank> ;
          lv2:port [ lv2:symbol "gain" ; pset:value 0.5 ] .""",
    )
    assert trimpot("info", lv2("Gain"), "--json").json["programs"] == ["Quiet", "Mine/Quiet"]
    for name, gain in (("Quiet", "0.250"), ("Mine/Quiet", "0.500"), ("Quiet (2)", "0.500")):
        assert trimpot.parameters(lv2("Gain"), "--program", name)["Gain"]["text"] == gain


def test_a_program_that_is_ignored_is_asked_for_again_and_then_warned_of(trimpot):
    for name, level, warns in (("Init", 0, False), ("Loud", 1, False), ("Empty", 0, True)):
        result = trimpot.render(vst3("Reluctant Programs"), "--program", name, "-i", silence(64))
        assert (result.audio[0, 0], "changed nothing" in result.warnings) == (level, warns)
