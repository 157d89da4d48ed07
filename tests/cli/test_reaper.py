"""REAPER projects, against a direct calculation."""

from pathlib import Path

import numpy as np
import pytest
from support import daw, files
from support.daw import Plugin, chunk, envelope, item, midi_item, render, rpp
from support.daw import rpp_track as track
from support.files import RATE, assert_close
from support.plugins import clap, vst3
from support.projects import read

SOUND = files.noise()
PART = np.arange(4800) / 4800
VST2 = chunk("FXCHAIN", "BYPASS 0 0", chunk('VST "VST: Old (Maker)" old.dll 0 "" 1<00> ""'))


@pytest.fixture(autouse=True)
def studio(trimpot):
    daw.install_probes(trimpot)
    files.audio(SOUND)


def playing(name, *lines):
    return track(name, item("in.wav"), *lines)


def mix(trimpot, *lines):
    """Also converts it, which must change nothing."""
    result = render(trimpot, rpp(*lines))
    assert result.warnings == ""
    trimpot("convert", "song.rpp", "-o", "out/song.json")
    assert_close(render(trimpot, "out/song.json").audio, result.audio)
    return result.audio


def test_folders_sends_faders_and_stems(trimpot):
    audio = mix(
        trimpot,
        "MASTER_VOLUME 0.5 0 -1 -1 1",
        track("Folder", "ISBUS 1 1", "VOLPAN 0.5 0 -1"),
        playing("A/B", "VOLPAN 0.8 0.25 -1"),
        playing("A/B", "ISBUS 2 -1", "IPHASE 1", "VOLPAN 0.1 0 -1"),
        playing("Muted", "MUTESOLO 1 0"),
        track("Bus", "AUXRECV 1 0 0.5 0 0 0 0 0 0", "AUXRECV 1 3 0.25 -1 0 0 0 0 0", "AUXRECV 3 3 1 0 0 0 0 0 0"),
    )
    first, bus = np.array([0.6, 0.8]), np.array([0.3 + 0.25, 0.4])
    assert_close(audio, SOUND * 0.5 * (0.5 * (first - 0.1) + bus))
    render(trimpot, "song.rpp", "--stems", "stems")
    assert {path.stem for path in Path("stems").iterdir()} == {"Folder", "A_B", "A_B 2", "Muted", "Bus"}
    assert_close(read("stems/A_B.wav"), SOUND * first)
    assert_close(read("stems/Bus.wav"), SOUND * bus)


@pytest.mark.parametrize("soloed, gain", [("Folder", 1 + 2 + 8), ("A", 1 + 8), ("Bus", 8 + 16), ("C", 4 + 16)])
def test_a_solo_keeps_what_feeds_it_and_what_it_feeds(trimpot, soloed, gain):
    def solo(name):
        return f"MUTESOLO 0 {2 * (name == soloed)}"

    tracks = [
        track("Folder", "ISBUS 1 1", solo("Folder")),
        playing("A", solo("A")),
        playing("B", "VOLPAN 2 0 -1", "ISBUS 2 -1"),
        playing("C", "VOLPAN 4 0 -1", solo("C")),
        track("Bus", "AUXRECV 1 0 8", "AUXRECV 3 0 4", solo("Bus")),
    ]
    assert_close(mix(trimpot, "MASTER_VOLUME 0.125", *tracks), SOUND * gain / 8)


@pytest.mark.parametrize(
    "shape, progress",
    [(0, PART), (1, 0 * PART), (2, 3 * PART**2 - 2 * PART**3), (3, 1 - (1 - PART) ** 3), (4, PART**3), (5, PART)],
)
def test_a_shape_belongs_to_the_segment_that_leaves_its_point(trimpot, shape, progress):
    lane = envelope("VOLENV2", f"0 1 {shape}", "0.1 0.2 1")
    assert_close(mix(trimpot, playing("A", "VOLPAN 0.5", lane)), SOUND * 0.5 * (1 - 0.8 * progress)[:, None])


def test_volume_moves_in_fader_travel_and_pan_lanes_point_left(trimpot):
    travel = 0.3 + 0.5 * PART
    first, last = (1.99054 * u**3 * (1 + u**3) for u in (0.3, 0.8))
    volume = envelope("VOLENV2", f"0 {first} 0", f"0.1 {last} 0", lines=["VOLTYPE 1"])
    lanes = volume, envelope("PANENV2", "0.05 0.5 1", "0.075 0 1"), envelope("MUTEENV", "0 1 1", "0.09 0 1")
    gain = 1.99054 * travel**3 * (1 + travel**3) * files.step(4800, 4320, 1, 0)
    assert_close(mix(trimpot, playing("A", *lanes)), SOUND * np.c_[gain, gain * files.step(4800, 3600, 0.5, 1)])


POWER = np.array([np.cos(0.375 * np.pi), np.sin(0.375 * np.pi)])


@pytest.mark.parametrize(
    "law, flags, mode, pan, sides",
    [
        (0.707, 3, 3, 0.5, POWER),
        (0.5, 3, 3, 0.5, [0.25, 0.75]),
        (0.707, 2, 3, -0.5, [0.8535, 0.3535]),
        (1.414, 0, 3, 0.5, 1.414 * POWER),
        (0.8, 0, 3, 0, [0.8, 0.8]),
        (1, 0, 0, 0.25, [0.75, 1]),
        (0.5, 0, 0, 0.4, [0.45, 0.75]),
        (0.5, 3, 6, 0.5, [1, 1]),
        (1, 0, 3, -0.5, [1.2304425, 0.5096660]),
    ],
)
def test_pan_laws_tapers_and_modes(trimpot, law, flags, mode, pan, sides):
    panned = chunk("TRACK", f"VOLPAN 1 {pan} -1", item("in.wav"))
    assert_close(mix(trimpot, f"PANLAW {law}", f"PANLAWFLAGS {flags}", f"PANMODE {mode}", panned), SOUND * sides)


@pytest.mark.parametrize("own, gain", [("-1:U", 0.5), ("1:U", 1)])
def test_a_send_has_its_own_pan_law_or_the_projects(trimpot, own, gain):
    source, bus = (
        playing("A", "MAINSEND 0", "VOLPAN 1 0 1"),
        track("Bus", "VOLPAN 1 0 1", f"AUXRECV 0 0 1 0 0 0 0 0 0 {own}"),
    )
    assert_close(mix(trimpot, "PANLAW 0.5", source, bus), SOUND * gain)


@pytest.mark.parametrize(
    "folder, first, bus, other, gain",
    [("0", "0 1", "0", "0", 1), ("0", "0 2", "0", "0", 3), ("0", "0", "0 0 1", "0 2", 6), ("1", "0", "0", "0", 4)],
    ids=["solo without sends", "solo in place", "solo defeat", "muted folder"],
)
def test_what_solos_and_mutes_do_to_a_send(trimpot, folder, first, bus, other, gain):
    tracks = [
        track("Folder", "ISBUS 1 1", f"MUTESOLO {folder}"),
        playing("A", "ISBUS 2 -1", f"MUTESOLO {first}"),
        track("Bus", "AUXRECV 1 0 2", f"MUTESOLO {bus}"),
        playing("Other", "VOLPAN 4", f"MUTESOLO {other}"),
    ]
    assert_close(mix(trimpot, "MASTER_VOLUME 0.125", *tracks), SOUND * gain / 8)


def test_only_the_items_that_reaper_plays_are_heard(trimpot):
    def at(gain, *lines):
        return item("in.wav", f"VOLPAN {gain}", *lines)

    lanes = track("Lanes", "FREEMODE 2", "LANESOLO 2 0", at(1, "YPOS 0 0.5 2"), at(2, "YPOS 0.5 0.5 2"))
    solos = track("Solos", at(4, "MUTE 1 -1"), at(8, "MUTE 0 1"), at(16).replace("WAVE", "_OFFLINE_WAVE"))
    assert_close(mix(trimpot, "MASTER_VOLUME 0.125", lanes, solos), SOUND * 6 / 8)


def test_an_automation_item_ramps_round_its_loop_unless_it_is_muted(trimpot):
    pool = chunk("POOLEDENV", "ID 1", "SRCLEN 0.1", "PPT 0 0 0", "PPT 0.05 1 0")
    items = "POOLEDENVINST 1 0 0.05 0 1 0 0.5 1 1", "POOLEDENVINST 1 0.05 0.05 0 1 0 0.5 1 1 0 0 2 1"
    lane = envelope("PARMENV 1:20 0 1 0.5", "0 0.25 1", lines=items)
    chain = chunk("FXCHAIN", Plugin(trimpot, vst3("Values")).rpp(lane))
    audio = render(trimpot, rpp(pool, playing("A", chain)), "--resolution", 1).audio
    assert_close(audio[:, 1], np.where(PART < 0.5, np.interp(PART, [0, 0.25, 0.5], [0, 1, 0]), 0.25))


@pytest.mark.parametrize(
    "shape, fade", [(0, lambda x: x), (1, lambda x: 1 - (1 - x) ** 2), (1.1, lambda x: np.sin(np.pi * x / 2))]
)
def test_an_item_has_an_offset_a_loop_a_gain_and_fades(trimpot, shape, fade):
    lines = "SOFFS 0.025", "LOOP 1", "VOLPAN 0.5 0 0.5", f"FADEIN {shape} 0.5 0.01", f"FADEOUT {shape} 0.02 0"
    audio = mix(
        trimpot, track("A", item("C:\\Users\\me\\in.wav", *lines, position=0.01, length=0.2), item("in.wav", "MUTE 1"))
    )
    time = np.arange(9600)
    gain = 0.25 * fade(np.minimum(time / 480, 1)) * fade(np.minimum((9600 - time) / 960, 1))
    assert_close(audio, np.r_[np.zeros((480, 2)), SOUND[(time + 1200) % 4800] * gain[:, None]])


@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_a_path_may_differ_in_case_and_in_how_its_accents_are_stored(trimpot, line_end):
    Path("Audio").mkdir()
    files.audio(SOUND, "Audio/Caf\u00e9.wav")
    files.audio(SOUND / 2, "cafe.wav")
    song = Path(rpp(track("A", item("/Users/me/audio/cafe\u0301.WAV"))))
    song.write_bytes(song.read_bytes().replace(b"\r\n", line_end.encode()))
    assert_close(render(trimpot, song).audio, SOUND)


def test_the_chosen_take_and_a_section(trimpot):
    section = chunk("SOURCE SECTION", "LENGTH 0.02", "STARTPOS 0.05", chunk("SOURCE WAVE", "FILE in.wav"))
    takes = chunk("SOURCE WAVE", "FILE gone.wav"), "TAKE SEL", "TAKEVOLPAN 0 0.5 -1", "SOFFS 0.01", section
    audio = mix(trimpot, track("A", chunk("ITEM", "POSITION 0", "LENGTH 0.05", "LOOP 1", *takes)))
    assert_close(audio, 0.5 * SOUND[2400 + (np.arange(2400) + 480) % 960])


def test_a_plugin_has_its_state_and_a_lane_holds_its_first_value(trimpot, probe):
    plugin = Plugin(trimpot, probe("Values"), Value=0.25)
    low, high = (0, 1) if plugin.is_vst3 else (-60, 20)
    lane = envelope(f"PARMENV 1:20 {low} {high} 0", f"0.02 {(low + high) / 2} 1", f"0.05 {high} 1")
    audio = mix(trimpot, playing("A", chunk("FXCHAIN", plugin.rpp(lane), plugin.rpp(bypass=1))))
    assert_close(audio[:, :2], np.c_[np.full(4800, 0.25), files.step(4800, 2400, 0.5, 1)])


def test_an_old_lane_counts_parameters_and_an_automation_item_loops(trimpot):
    pool = chunk("POOLEDENV", "ID 1", "SRCLEN 0.04", "PPT 0 1 1", "PPT 0.02 0.5 1")
    lane = envelope("PARMENV 1 0 1 0.5", "0 0.25 1", lines=["POOLEDENVINST 1 0.02 0.04 0 1 0 0.5 1 1"])
    audio = mix(trimpot, pool, playing("A", chunk("FXCHAIN", Plugin(trimpot, vst3("Values")).rpp(lane))))
    assert_close(audio[:, 1], np.repeat([0.25, 0.25, 1, 0.5, 1, 0.5, 0.25, 0.25, 0.25, 0.25], 480))


def test_a_send_to_channels_3_and_4_is_a_sidechain(trimpot, probe):
    keyed = Plugin(trimpot, probe("Sidechain")).rpp(inputs=(1, 2, 4))
    chain = chunk("FXCHAIN", Plugin(trimpot, probe("Gain")).rpp(), keyed)
    key = files.noise(channels=1, seed=2)
    source = track("Key", item(files.audio(key, "key.wav")), "MAINSEND 0", "VOLPAN 0.5")
    assert_close(mix(trimpot, source, playing("A", "AUXRECV 0 0 0.5 0 0 0 0 0 2", chain)), np.c_[SOUND[:, 0], key / 4])


def test_midi_loops_on_the_tempo_map_and_follows_a_send(trimpot, probe):
    tempo = chunk("TEMPOENVEX", "PT 0 120 1 262147", "PT 0.5 240 1")
    events = "E 240 90 3c 7f", "Em 120 90 3e 7f", "E 120 80 3c 00", "E 480 b0 7b 00"
    notes = track("Notes", midi_item(*events, length=0.75, lines=["LOOP 1"]), "MAINSEND 0")
    synth = chunk("FXCHAIN", Plugin(trimpot, probe("Late Notes")).rpp(instrument=True))
    audio = render(trimpot, rpp(tempo, notes, track("Synth", synth, "AUXRECV 0 0 1 0 0 0 0 -1 0 -1:U 0"))).audio
    expected = np.zeros(36000)
    expected[6000:12000] = expected[27000:30000] = 1
    assert_close(audio[:, 0], expected)
    trimpot("convert", "song.rpp", "-o", "song.json")
    assert_close(render(trimpot, "song.json").audio[:, 0], expected)


NOTE = midi_item("E 0 90 3c 7f", "E 96 80 3c 00", "E 96 b0 7b 00", length=0.1)


def midi_from(source, flags=0):
    return f"AUXRECV {source} 0 1 0 0 0 0 0 0 -1:U {flags}"


@pytest.mark.parametrize("way", ["folders", "sends", "effect"])
def test_midi_reaches_its_plugin_through_other_tracks(trimpot, way):
    synth = chunk("FXCHAIN", Plugin(trimpot, clap("Late Notes")).rpp(instrument=way != "effect"))
    tracks = {
        "folders": [track("Synth", synth, "ISBUS 1 1"), track("Part", "ISBUS 1 1"), track("A", NOTE, "ISBUS 2 -2")],
        "sends": [track("Synth", synth, midi_from(1)), track("Between", midi_from(2)), track("A", NOTE)],
        "effect": [track("Vocoder", synth, midi_from(1)), track("A", NOTE)],
    }
    assert_close(render(trimpot, rpp(*tracks[way])).audio[:, 0], files.step(4800, 2400, 1, 0))


def test_midi_that_would_play_otherwise_is_refused(trimpot):
    synth = chunk("FXCHAIN", Plugin(trimpot, clap("Late Notes")).rpp(instrument=True))
    maker = chunk("FXCHAIN", Plugin(trimpot, clap("Gain")).rpp())
    for lines, sources, words in [
        ([midi_from(1, 2 << 22)], [track("A", NOTE)], "another bus"),
        ([midi_from(1, 1024)], [track("A", NOTE)], "faders become MIDI"),
        ([midi_from(1), NOTE], [track("A", NOTE, "MUTESOLO 0 2")], "a solo among"),
        (["AUXRECV 1 0 1 0 0 0 0 -1 0 -1:U 2"], [track("A", maker)], "a choice of channel"),
        (["AUXRECV 1 0 1"], [track("Bus", "AUXRECV 2 0 1"), playing("A")], "audio that passes the instrument"),
    ]:
        assert words in trimpot.refuses("render", rpp(track("Synth", synth, *lines), *sources), "-o", "mix.wav")


def test_a_mono_plugin_plays_only_mono_audio_to_both_sides(trimpot):
    def song(file, output):
        chain = chunk("FXCHAIN", Plugin(trimpot, vst3("Gain"), Gain=0.5).rpp(inputs=(1,), outputs=(output,)))
        return rpp(track("A", item(file), chain))

    mono = files.noise(channels=1)
    assert_close(render(trimpot, song(files.audio(mono, "mono.wav"), 3)).audio, np.c_[mono, mono] / 2)
    assert "on one side only" in trimpot.refuses("render", song("mono.wav", 1), "-o", "mix.wav")
    assert "stereo audio into the mono plugin" in trimpot.refuses("render", song("in.wav", 3), "-o", "mix.wav")


@pytest.mark.parametrize(
    "lines, words",
    [
        ([item("in.wav", "SAMPLEEDITS 1 2 48000", chunk("SPLS 0", "SPL 1 0"))], "edited samples"),
        ([item("in.wav", "SPECTRAL_EDIT 0 1 0.5")], "spectral edits"),
        ([item("in.wav").replace("WAVE", "MP3")], "its encoder's delay"),
        ([item("in.wav"), item("in.wav", "MIXFLAG 2")], "hide the ones below"),
        ([item("in.wav"), item("in.wav"), "FREEMODE 2", "FIXEDLANES 8 0 0 1"], "hide the ones below"),
        ([item("in.wav"), "VOLPAN 0.5", "GROUP_FLAGS_HIGH " + "0 " * 20 + "1"], "the VCA"),
    ],
)
def test_edits_that_are_not_carried_are_refused(trimpot, lines, words):
    assert words in trimpot.refuses("render", rpp(track("A", *lines)), "-o", "mix.wav")


def test_a_tempo_ramps_over_seconds(trimpot):
    tempo = chunk("TEMPOENVEX", "PT 0 100 0 524295", "PT 0.1 200 1")
    chain = chunk("FXCHAIN", Plugin(trimpot, clap("Transport")).rpp())
    audio = render(trimpot, rpp(tempo, playing("A", chain)), "--block", 480).audio
    assert_close(audio[::480, 1] * 1024, 100 + 100 * PART[::480], 1e-3)
    assert_close(audio[0, 4:] * 64, [7, 8])


@pytest.mark.parametrize(
    "line, words",
    [
        (VST2, 'the VST2 plugin "Old (Maker)"'),
        (chunk("FXCHAIN", chunk('JS loser/3BandEQ ""')), "the JS plugin"),
        (chunk("FXCHAIN", chunk('CLAP "CLAP: Gone" com.gone ""')), '"Gone" (clap:com.gone), which is not installed'),
        (item("gone.wav"), 'gone.wav", which is missing'),
        (item("song.rpp"), "cannot be read as mono or stereo audio"),
        (item("in.wav", "PLAYRATE 100 1 0"), "beyond 16 times"),
        (envelope("WIDTHENV2", "0 0.5 0"), "WIDTHENV2"),
    ],
)
def test_what_cannot_be_played_is_refused_unless_it_is_skipped_or_muted(trimpot, line, words):
    message = trimpot.refuses("render", rpp(playing("Bad", line)), "-o", "mix.wav")
    assert words in message.splitlines()[1] and 'track "Bad"' in message and "--skip-unsupported" in message
    result = render(trimpot, "song.rpp", "--skip-unsupported")
    assert words in result.warnings
    assert_close(result.audio, SOUND)
    assert_close(render(trimpot, rpp(playing("A"), playing("Bad", "MUTESOLO 1 0", line))).audio, SOUND)


def test_a_send_that_feeds_back_is_refused_or_cut(trimpot):
    rpp(playing("A", "AUXRECV 1 0 1"), track("B", "AUXRECV 0 0 0.5"))
    assert 'track "A": a send from "B" that feeds back' in trimpot.refuses("render", "song.rpp", "-o", "mix.wav")
    assert_close(render(trimpot, "song.rpp", "--skip-unsupported").audio, SOUND * 1.5)


def test_a_track_in_a_muted_folder_is_heard_only_in_its_stem(trimpot):
    rpp(playing("A"), track("Unfed", VST2), track("Folder", "ISBUS 1 1", "MUTESOLO 1"), playing("Inner", VST2))
    assert_close(render(trimpot, "song.rpp").audio, SOUND)
    message = trimpot.refuses("render", "song.rpp", "--stems", "stems")
    assert "Inner" in message and "Unfed" not in message


def test_info_lists_tracks_plugins_lanes_and_what_is_missing(trimpot):
    notes = midi_item("E 0 90 3c 7f", "E 9 80 3c 00")
    rpp(playing("A", notes, VST2, envelope("VOLENV2", "0 1 0", "1 0 0")))
    info = trimpot("info", "song.rpp", "--json").json
    first = info["tracks"][0]
    assert [first[key] for key in ("name", "clips", "notes", "points", "lanes")] == ["A", 2, 1, 2, ["gain"]]
    assert [plugin["status"] for plugin in first["plugins"]] == ["unsupported"]
    assert [(each["track"], each["heard"]) for each in info["unsupported"]] == [("A", True)]
    assert 'track "A": the VST2 plugin' in trimpot("info", "song.rpp").text.partition("Cannot be played here")[2]


def test_parts_run_over_other_audio(trimpot, probe):
    plugin = Plugin(trimpot, probe("Values"), Value=0.25)
    lane = envelope(f"PARMENV 1:20 {'0 1' if plugin.is_vst3 else '-60 20'}", f"0 {0.5 if plugin.is_vst3 else -20} 1")
    rpp(playing("Other", VST2), track("Voice", item("gone.wav"), chunk("FXCHAIN", plugin.rpp(lane))))
    preset = "a.vstpreset" if plugin.is_vst3 else "a.clap-preset"
    for output in (preset, "a.csv", "a.json"):
        trimpot("convert", "song.rpp", "--track", "voice", "--plugin", "Val", "-o", output)
    other = files.silence(RATE // 100, name="other.wav")
    alone = trimpot.render(probe("Values"), "--preset", preset, "--automate", "a.csv", "-i", other).audio
    assert_close(alone[:, :2], np.full((480, 2), [0.25, 0.5]))
    assert_close(render(trimpot, "a.json", "-i", other).audio, alone)
    assert '"Other" or "Voice"' in trimpot.refuses("convert", "song.rpp", "--track", "x", "-o", "b.json")
    assert "VST2" in trimpot.refuses("convert", "song.rpp", "--track", 1, "-o", "b.json")


def test_a_plugin_need_not_be_installed_to_be_converted(trimpot, probe):
    rpp(playing("A", chunk("FXCHAIN", Plugin(trimpot, probe("Gain"), Gain=0.5).rpp())))
    del trimpot.env["VST3_PATH"], trimpot.env["CLAP_PATH"]
    for output in ("song.json", "song.dawproject"):
        assert trimpot("convert", "song.rpp", "-o", output).err == ""
    assert_close(render(trimpot, "song.json", "--skip-unsupported").audio, SOUND)
    daw.install_probes(trimpot)
    Path("in.wav").unlink()
    for output in ("song.json", "song.dawproject"):
        assert_close(render(trimpot, output).audio, SOUND / 2)


@pytest.mark.parametrize(
    "content, words",
    [
        ("RIFF", "no REAPER project"),
        ("<REAPER_PROJECT\n<TRACK\n>\n>\n<TRACK\n>\n>\n", "song.rpp:5: this stands after the project's end"),
        pytest.param("<REAPER_PROJECT\n" + "<TRACK\n>\n" * 10001, "up to 10000 tracks", id="tracks"),
        ("<REAPER_PROJECT\n<TRACK\n", "song.rpp:2: the file ends inside"),
        ("<REAPER_PROJECT\n" + "<A\n" * 100, "64 deep"),
        (chunk("REAPER_PROJECT", track("A", "VOLPAN nan")), "line 5"),
        (chunk("REAPER_PROJECT", "TEMPO 0"), "tempo"),
        (
            chunk("REAPER_PROJECT", track("A", midi_item("E 1 90 3c 7f", length=80000, lines=["LOOP 1"]))),
            "1000000 clips",
        ),
    ],
)
def test_bad_files(trimpot, content, words):
    assert words in trimpot.refuses("convert", files.text("song.rpp", content), "-o", "song.json")
