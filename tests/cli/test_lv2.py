"""LV2 plugins: finding them, their parameters, their timing and their features."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import files, midi
from support.files import assert_close, lanes, silence, step
from support.plugins import LV2_PROBES, PROBES, lv2

PORTS = ("lvl", "fc", "mode", "inv", "voices", "corner", "on", "size", "kick")


def ones(frames=4800):
    return files.audio(np.ones((frames, 1)))


def probes_edited(edit):
    """A copy of the probes' bundle, with another description."""
    description = Path(shutil.copytree(LV2_PROBES / "Probes.lv2", "Copy.lv2")) / "probes.ttl"
    before = description.read_text()
    assert edit(before) != before
    description.write_text(edit(before))
    return description.parent


def ports(trimpot, *settings, options=()):
    """The plain values that the plugin's ports got."""
    sets = [f"--set={setting}" for setting in settings]
    audio = trimpot.render(lv2("Values"), *sets, *options, "--midi", midi.file(end=100)).audio
    return dict(zip(PORTS, audio[-1], strict=True))


@pytest.mark.parametrize(
    ("typed", "shown"), [("1234", "Marked"), ("1234.012", "1234.01 Hz"), ("1235.012", "1235.0 Hz")]
)
def test_a_number_beside_a_label_is_not_shown_as_the_labels_own(trimpot, typed, shown):
    assert trimpot.parameters(lv2("Values"), "--set", f"Cutoff={typed}")["Cutoff"]["text"] == shown


def test_lv2_plugins_are_found_by_name_and_by_uri(trimpot):
    trimpot.env |= {"LV2_PATH": str(LV2_PROBES), "CLAP_PATH": str(PROBES)}
    [gain] = [plugin for plugin in trimpot("scan", LV2_PROBES, "--json").json if plugin["name"] == "Gain"]
    expected = {"format": "lv2", "id": "urn:trimpot:probe:Gain", "version": "2.4", "category": "Amplifier"}
    assert expected.items() <= gain.items()
    for name in ("lv2:gain", "lv2:urn:trimpot:probe:Gain", f"{gain['path']}/Probes.so#Gain"):
        assert trimpot("info", name, "--json").json["id"] == gain["id"]
    assert trimpot("info", "Gain", "--json").json["format"] == "vst3"
    assert trimpot("info", "Misdeclared", "--json").json["format"] == "lv2"
    assert '"Sampler"' in trimpot.refuses("info", "lv2:Sampelr")


def test_a_name_of_another_format_looks_into_no_lv2_bundle(trimpot):
    trimpot.env |= {"LV2_PATH": str(LV2_PROBES), "CLAP_PATH": str(PROBES)}
    trimpot("info", "Stateless")
    assert not list(trimpot.home.rglob("*lv2*"))
    trimpot("info", "Misdeclared")
    assert list(trimpot.home.rglob("*lv2*"))


def test_a_scan_runs_no_lv2_code_and_follows_a_changed_description(trimpot):
    bundle = Path(shutil.copytree(LV2_PROBES / "Probes.lv2", ".home/.lv2/Copy.lv2"))
    (bundle / "Probes.so").write_text("no library")
    assert "Sampler" in trimpot("scan", bundle.parent).text
    description = bundle / "probes.ttl"
    description.write_text(description.read_text().replace('doap:name "Sampler"', 'doap:name "Renamed"'))
    assert "Renamed" in trimpot("scan", bundle.parent).text
    assert "Probes.so" in trimpot.refuses("info", "lv2:Renamed")
    (bundle / "manifest.ttl").write_text("\n<a> a lv2:Plugin .")
    assert "Copy.lv2: this is damaged Turtle" in trimpot("scan", bundle.parent).err


def test_a_feature_that_trimpot_lacks_is_named(trimpot):
    assert "urn:trimpot:telepathy" in trimpot.refuses("info", lv2("Needy"))


def test_declarations_give_the_text_and_the_travel(trimpot):
    found = trimpot.parameters(lv2("Values"))
    texts = {name: (p["min_text"], p["text"], p["max_text"]) for name, p in found.items()}
    assert texts["Level"] == ("-60.00 dB", "0.00 dB", "12.00 dB")
    assert texts["Voices"] == ("Auto", "1", "8") and found["Voices"]["steps"] == 8
    assert texts["Corner"] == ("0.0 Hz", "12000.0 Hz", "24000.0 Hz")
    assert texts["Size"][2] == "1.000 furlongs"
    assert found["Cutoff"]["quarter_texts"][1] == "632.5 Hz" and found["Cutoff"]["group"] == "Filter"
    assert found["Mode"]["choices"] == ["Sine", "Saw", "Square"] and texts["Mode"][1] == "Saw"
    assert texts["Bypass"] == ("Off", "Off", "On") and "bypass" in found["Bypass"]["flags"]
    assert found["Meter"]["flags"] == ["read-only"] and found["Level"]["symbol"] == "lvl"


def test_only_the_first_enabled_port_is_the_bypass(trimpot):
    bundle = probes_edited(
        lambda text: text.replace('symbol "kick" ;', 'symbol "kick" ; lv2:designation lv2:enabled ;')
    )
    described = trimpot("info", f"{bundle}#Values", "--json").json["parameters"]
    assert [p["name"] for p in described if p["name"] in ("Bypass", "Kick")] == ["Bypass", "Kick"]


def test_ports_get_their_defaults_and_what_is_typed(trimpot):
    assert list(ports(trimpot).values()) == [0, 440, 3, 0, 1, 12000, 1, 0, 0]
    typed = ["Level=-6 dB", "fc=1.2 kHz", "Mode=square", "inv=on", "Voices=Auto", "Filter/Corner=300", "Bypass=on"]
    assert list(ports(trimpot, *typed, "Size=0.5").values()) == [-6, 1200, 10, 1, 0, 300, 0, 0.5, 0]
    assert "Mode" in trimpot.refuses("info", lv2("Values"), "--set", "Mode=plain:11")
    assert "read-only" in trimpot.refuses("info", lv2("Values"), "--set", "Meter=0")


@pytest.mark.parametrize("seed", range(4))
def test_any_typed_number_reaches_its_port_as_the_nearest_float(trimpot, seed):
    random = np.random.default_rng(seed)
    wanted = {"lvl": random.uniform(-60, 12), "fc": 20 * 1000 ** random.random(), "size": random.random()}
    wanted = {symbol: round(value, 2 * seed) for symbol, value in wanted.items()}
    got = ports(trimpot, *(f"{symbol}={value}" for symbol, value in wanted.items()))
    assert {symbol: got[symbol] for symbol in wanted} == {symbol: np.float32(value) for symbol, value in wanted.items()}


def test_a_range_follows_the_sample_rate(trimpot):
    assert ports(trimpot, options=["--rate", 96000])["corner"] == 24000
    assert ports(trimpot, "Corner=30 kHz", options=["--rate", 96000])["corner"] == 30000


@pytest.mark.parametrize("options", [[], ["--no-split"], ["--block", 37]], ids=str)
def test_an_lv2_jump_lands_on_its_sample(trimpot, options):
    result = trimpot.render(lv2("Gain"), "--automate", lanes("1001smp,Gain,0.5,step"), "-i", ones(), *options)
    assert_close(result.audio[:, 0], step(4800, 1001, 1, 0.5))
    assert result.warnings == ""


def test_a_trigger_lasts_one_block_and_an_output_port_is_a_meter(trimpot):
    moves = lanes("100smp,Kick,on,step", "2000smp,Level,-24,step")
    audio = trimpot.render(lv2("Values"), "--automate", moves, "--midi", midi.file(), "--meters", "meters.csv").audio
    assert list(audio[[99, 100, 700], -1]) == [0, 1, 0]
    assert "-24" in Path("meters.csv").read_text()


@pytest.mark.parametrize("delay", [0, 100, 900])
def test_lv2_latency_is_taken_out(trimpot, delay):
    sound = files.noise(channels=1)
    result = trimpot.render(lv2("Latency"), "--set", f"Delay={delay}", "-i", files.audio(sound))
    assert np.array_equal(result.audio, sound) and result.json["latency"] == delay
    assert trimpot("info", lv2("Latency"), "--json").json["latency"] == 100


def test_a_new_lv2_latency_does_not_clear_the_sound(trimpot):
    sound = files.noise(channels=1)
    moves = lanes("2000smp,Delay,300,step")
    result = trimpot.render(lv2("Latency"), "--automate", moves, "-i", files.audio(sound), trace=True)
    assert np.array_equal(result.audio[:1900], sound[:1900]) and np.array_equal(result.audio[2512:], sound[2512:])
    assert result.audio.all()


@pytest.mark.parametrize(
    ("name", "block", "size"),
    [("Fixed", 512, 512), ("Fixed", 100, 64), ("Fixed", 1, 1), ("Bounded", 300, 256), ("Bounded", 4096, 1024)],
)
def test_fixed_blocks_keep_audio_and_notes_exact_and_say_what_jumps_lose(trimpot, name, block, size):
    sound = files.noise(channels=1)
    options = ["-i", files.audio(sound), "--midi", midi.file(midi.on(1001, 64), midi.off(3003, 64)), "--block", block]
    result = trimpot.render(lv2(name), *options, "--set", "Gain=0.5")
    assert_close(result.audio[:, 0], sound[:, 0] / 2 + (step(4800, 1001) - step(4800, 3003)) / 2)
    assert result.warnings == ""

    result = trimpot.render(lv2(name), "--automate", lanes("1001smp,Gain,0.5,step"), "-i", ones(), "--block", block)
    early = 1001 - np.argmax(result.audio[:, 0] == 0.5)
    assert 0 <= early < size
    assert (f"up to {early} samples early" in result.warnings and "--block" in result.warnings) == (early > 0)


def test_a_plugin_gets_the_least_block_that_it_declares(trimpot):
    sound = files.noise(channels=1)
    options = ["-i", files.audio(sound), "--automate", lanes("1001smp,Gain,0.5,step"), "--block", 7]
    result = trimpot.render(lv2("Bounded"), *options)
    assert np.array_equal(result.audio[:937], sound[:937]) and np.array_equal(result.audio[1001:], sound[1001:] / 2)
    assert "here 64" in result.warnings and "--block" not in result.warnings


def test_a_convolver_that_does_not_declare_its_need_gets_whole_blocks(trimpot):
    trimpot.ignore_leaks()
    options = ["lv2:ZamHeadX2", "-i", files.audio(files.noise() / 4)]
    whole = trimpot.render(*options).audio
    ramp = ["--automate", lanes("0,Width,1", "0.1,Width,1.00001")]
    cut = trimpot.render(*options, *ramp)
    assert_close(cut.audio, whole, 1e-4)
    assert "dry" not in cut.warnings
    assert "lv2:ZamHeadX2" in trimpot.render("clap:ZamHeadX2", *options[1:], *ramp).warnings


def test_a_file_is_loaded_before_the_first_fixed_block_however_short_the_preroll(trimpot):
    bundle = probes_edited(lambda text: text + ":Sampler bufsz:minBlockLength 64 .")
    options = ["--set", f"sample={files.text('a.txt', '0.75')}", "-i", silence(), "--preroll", 0]
    assert (trimpot.render(f"{bundle}#Sampler", *options).audio[:, 0] == 0.75).all()


def test_a_file_that_is_declared_as_lsp_does_is_set_under_its_whole_uri(trimpot):
    declared = "<http://lsp-plug.in//ports#ifn>"
    bundle = probes_edited(lambda text: f"{text}:Notes patch:writable {declared} . {declared} rdfs:range atom:Path .")
    trimpot("preset", "save", "-p", f"{bundle}#Notes", "--set", f"ifn={files.text('a.txt', '1')}", "-o", "saved.ttl")
    assert "<urn:trimpot:probe:Notes/ports#ifn>" in Path("saved.ttl").read_text()


@pytest.mark.parametrize("first", ["Notes", "Fixed"])
def test_lv2_midi_goes_in_and_out_on_its_sample(trimpot, first):
    notes = midi.file(midi.on(777, 52), midi.off(2001, 52), (900, b"\xf0\x03\x7d\x01\xf7"), midi.program(950, 1))
    chain = ["--set", "Gain=0", "-p", lv2("Notes"), "--set", "Gain=0"]
    result = trimpot.render(lv2(first), *chain, "--midi", notes, trace=True)
    assert_close(result.audio[:, 0], (step(4800, 777) - step(4800, 2001)) * 64 / 128)
    assert {(0xF0, 4), (0xC0, 2)} <= set(result.trace.of("midi").fields("status", "size"))


def test_the_transport_is_sent_in_every_run(trimpot):
    song = midi.file(midi.signature(0, 3, 4), midi.tempo(24000, 240), end=96000)
    result = trimpot.render(lv2("Transport"), "--midi", song, trace=True)
    beat, bar, tempo, offline = result.audio.T
    frames = np.arange(len(beat))
    assert_close(beat + 3 * bar, np.where(frames < 24000, frames / 24000, 1 + (frames - 24000) / 12000), 1e-4)
    assert_close(tempo, step(len(beat), 24000, 120, 240))
    assert offline.all() and len(result.trace.of("position")) >= len(beat) // 512


def test_the_beat_starts_at_0_and_never_falls_and_a_tempo_port_counts_quarters(trimpot):
    song = midi.file(midi.signature(0, 6, 8), midi.signature(72000, 2, 2), midi.signature(168000, 3, 4), end=200000)
    result = trimpot.render(lv2("Transport"), "--midi", song, trace=True)
    beats = result.trace.of("position").fields("beat")
    assert beats[0] == 0 and beats == sorted(beats) and beats[-1] == pytest.approx(6 + 2 + 4 / 3, abs=0.03)
    assert min(beat for beat in beats if beat > 0) > 1e-3 and (result.audio[:, 2] == 120).all()


def test_a_note_on_with_no_velocity_arrives_as_a_note_off(trimpot):
    result = trimpot.render(lv2("Notes"), "--midi", midi.file(midi.on(0, 60), midi.on(100, 60, 0)), trace=True)
    assert result.trace.of("midi").fields("status")[:2] == [0x90, 0x80]


def test_of_two_versions_the_newer_loads(trimpot):
    newer = probes_edited(lambda text: text.replace("lv2:microVersion 4", "lv2:microVersion 10"))
    trimpot.env["LV2_PATH"] = f"{LV2_PROBES}:{newer.parent.absolute()}"
    assert trimpot.render("lv2:urn:trimpot:probe:Gain", "-i", ones()).json["plugins"][0]["version"] == "2.10"


def test_groups_sidechains_and_cv_ports_are_buses(trimpot):
    buses = trimpot("info", lv2("Buses"), "--json").json["buses"]
    names = [("Input", 1), ("Sidechain", 1), ("Voltage", 1), ("Main", 2), ("Aux", 1), ("Voltage out", 1)]
    assert [(bus["name"], bus["channels"]) for bus in buses] == names
    sound, key = files.noise(channels=1), files.noise(channels=1, seed=2)
    options = ["-i", files.audio(sound), "--sidechain", files.audio(key, "key.wav")]
    options += ["--bus", "Aux=aux.wav", "--bus", "Voltage out=cv.wav", "--automate", lanes("99smp,cv,-0.5,step")]
    assert np.array_equal(trimpot.render(lv2("Buses"), *options).audio, np.hstack([sound, key]))
    assert np.array_equal(soundfile.read("aux.wav")[0], -sound[:, 0])
    assert_close(soundfile.read("cv.wav")[0], step(4800, 99, 0.25, -0.5))


def test_properties_are_parameters(trimpot):
    options = ["--set", "Count=3", "--automate", lanes("1001smp,Depth,25 %,step"), "--midi", midi.file()]
    sample, depth, count = trimpot.render(lv2("Sampler"), *options).audio.T
    assert (sample == 0.125).all() and (count == 3).all()
    assert_close(depth, step(4800, 1001, 50, 25))


@pytest.mark.parametrize("name", ["Sample file", "sample"])
def test_a_file_is_set_by_its_path_and_is_heard_from_the_first_sample(trimpot, name):
    setting = ["--set", f"{name}={files.text('a=b, c.txt', '0.75')}"]
    assert (trimpot.render(lv2("Sampler"), *setting, "-i", silence()).audio[:, 0] == 0.75).all()
    described = trimpot("info", lv2("Sampler"), *setting, "--json").json
    assert described["files"] == [{"name": "Sample file", "symbol": "sample", "path": f"{trimpot.folder}/a=b, c.txt"}]
    assert [p["text"] for p in described["parameters"] if p["name"] == "Loaded"] == ["0.750"]


def test_a_file_that_cannot_be_used_is_told(trimpot):
    assert "no such file" in trimpot.refuses("info", lv2("Sampler"), "--set", "sample=gone.txt")
    assert '"Sample file"' in trimpot.refuses("info", lv2("Sampler"), "--set", "Sample fiel=a.txt")
    result = trimpot.render(lv2("Sampler"), "--set", f"sample={files.text('words.txt', 'words')}", "-i", silence())
    assert "Sampler: no number in" in result.err and "chatter" not in result.err
    assert "no sign of having loaded" in result.warnings


def test_a_file_that_is_ignored_as_a_message_is_given_in_a_state(trimpot):
    result = trimpot.render(lv2("Sampler"), "--set", f"sample={files.text('a.late', '0.75')}", "-i", silence())
    assert (result.audio[:, 0] == 0.75).all() and "no sign" not in result.warnings


def test_lv2_groups_make_pages(trimpot):
    assert "Cutoff" in trimpot("pages", lv2("Values")).text


def test_a_job_names_a_file_from_its_own_folder_and_is_done_again_when_that_changes(trimpot):
    Path("jobs").mkdir()
    job = {"plugin": lv2("Sampler"), "set": {"sample": "a.txt"}, "input": f"../{silence()}", "output": "out.wav"}
    files.text("jobs/all.jsonl", json.dumps(job | {"tail": 0}))
    for number in (0.5, 0.75):
        files.text("jobs/a.txt", str(number))
        trimpot("batch", "jobs/all.jsonl")
        assert soundfile.read("jobs/out.wav")[0][0, 0] == number
