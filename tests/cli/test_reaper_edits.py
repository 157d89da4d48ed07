"""Channels, speeds and versions in REAPER's files, against a direct calculation."""

import numpy as np
import pytest
from support import daw, files
from support.daw import Plugin, chunk, envelope, item, midi_item, render, rpp
from support.daw import rpp_track as track
from support.files import RATE, assert_close
from support.plugins import clap, vst3

SOUND = files.noise()
LEFT, RIGHT = SOUND.T
MEAN, NONE = (LEFT + RIGHT) / 2, 0 * LEFT
NOTE = midi_item("E 0 90 3c 7f", "E 96 80 3c 00", "E 96 b0 7b 00", length=0.1)


@pytest.fixture(autouse=True)
def studio(trimpot):
    daw.install_probes(trimpot)
    files.audio(SOUND)


def mix(trimpot, *lines, warning=""):
    """Also converts it, which must change nothing."""
    result = render(trimpot, rpp("PANLAWFLAGS 3", *lines))
    assert warning in result.warnings if warning else result.warnings == ""
    trimpot("convert", "song.rpp", "-o", "out/song.json")
    assert_close(render(trimpot, "out/song.json").audio, result.audio)
    return result.audio


@pytest.mark.parametrize(
    "of_item, of_track, sides",
    [
        ("VOLPAN 1 -1 1 -1", "", (LEFT, NONE)),
        ("CHANMODE 1", "", (RIGHT, LEFT)),
        ("CHANMODE 2", "", (MEAN, MEAN)),
        ("CHANMODE 4\nVOLPAN 1 0.5 1 -1", "", (RIGHT / 2, RIGHT)),
        ("", "WIDTH 0", (MEAN, MEAN)),
        ("", "WIDTH -1\nVOLPAN 1 0.5 -1", (RIGHT / 2, LEFT)),
        ("", "PANMODE 5\nVOLPAN 1 1 -1", (NONE, MEAN)),
        ("", "PANMODE 6\nVOLPAN 1 0 -1 1 0", (RIGHT, LEFT + RIGHT)),
    ],
)
def test_takes_and_tracks_mix_their_sides(trimpot, of_item, of_track, sides):
    assert_close(mix(trimpot, track("A", item("in.wav", of_item), of_track)), np.stack(sides, 1))


def test_a_take_picks_channels_of_a_wide_file(trimpot):
    wide = files.noise(channels=6)
    assert_close(mix(trimpot, track("A", item(files.audio(wide), "CHANMODE 69"))), wide[:, 2:4])


@pytest.mark.parametrize(
    "mono, source, target, sides",
    [
        (0, 1024, 0, (LEFT, LEFT)),
        (0, 1025, 1024, (RIGHT, NONE)),
        (0, 0, 1025, (NONE, MEAN)),
        (1, 0, 0, (MEAN, MEAN)),
        (0, 32768, 0, (LEFT, RIGHT)),
    ],
)
def test_a_receive_joins_single_channels(trimpot, mono, source, target, sides):
    receive = f"AUXRECV 0 0 1 0 0 {mono} 0 {source} {target} -1:U 31"
    assert_close(mix(trimpot, track("A", item("in.wav"), "MAINSEND 0"), track("B", receive)), np.stack(sides, 1))


def test_a_receive_takes_a_plugins_extra_output(trimpot):
    def tracks(*pins):
        chain = chunk("FXCHAIN", Plugin(trimpot, vst3("Extra Outputs")).rpp(outputs=(1, 2, *pins)))
        source = track("Drums", "NCHAN 4", "MAINSEND 0", "VOLPAN 0.5", item("in.wav"), chain)
        return source, track("Snare", "AUXRECV 0 0 0.5 0 0 0 0 2 0 -1:U 31", "AUXRECV 0 3 1 0 0 0 0 1027 1024 -1:U 31")

    assert_close(mix(trimpot, *tracks(0, 4, 8)), np.c_[RIGHT / 4 + LEFT, LEFT / 4])
    assert "no stereo bus" in trimpot.refuses("render", rpp(*tracks(4, 8, 0)), "-o", "mix.wav")


def test_midi_comes_through_another_tracks_plugins_and_joins_its_own(trimpot, probe):
    keys = track("Keys", NOTE, chunk("FXCHAIN", Plugin(trimpot, probe("Note Echo")).rpp()), "MAINSEND 0")
    chain = chunk("FXCHAIN", Plugin(trimpot, probe("Late Notes")).rpp(instrument=True))
    own = midi_item("E 96 90 40 7f", "E 48 80 40 00", "E 48 b0 7b 00", length=0.1)
    synth = track("Synth", chain, own, "VOLPAN 0.25", "AUXRECV 0 0 1 0 0 0 0 -1 0 -1:U 0")
    assert_close(mix(trimpot, keys, synth)[:, 0], np.repeat([0.5, 0.5, 0.25, 0], 1200))


def section(mode, *lines):
    inner = chunk("SOURCE SECTION", "LENGTH 0.02", "STARTPOS 0.05", f"MODE {mode}", chunk("SOURCE WAVE", "FILE in.wav"))
    return track("A", chunk("ITEM", "POSITION 0", "LENGTH 0.05", "SOFFS 0.01", *lines, inner))


def test_a_section_is_cut_and_then_reversed(trimpot):
    assert_close(mix(trimpot, section(2, "LOOP 1")), SOUND[2400:3360][::-1][(np.arange(2400) + 480) % 960])
    assert_close(mix(trimpot, section(3)), SOUND[::-1][480:2880])


@pytest.mark.parametrize(
    "lines, hertz",
    [("PLAYRATE 2 0 0", 880), ("PLAYRATE 2 1 0", 440), ("PLAYRATE 0.5 1 12", 880), ("SM 0 0 + 1 0.5", 440)],
)
def test_an_items_rate_and_pitch(trimpot, lines, hertz):
    files.audio(files.tone(440, 2))
    warning = "" if lines == "PLAYRATE 2 0 0" else "not the DAW's own algorithm"
    heard = mix(trimpot, track("A", item("in.wav", lines, length=1)), warning=warning)
    assert (len(heard), files.pitch(heard)) == (RATE, pytest.approx(hertz, abs=1))


def test_stretch_markers_tie_the_source_to_the_project(trimpot):
    files.audio(np.arange(RATE) / RATE)
    heard = mix(trimpot, track("A", item("in.wav", "PLAYRATE 1 0 0", "SM 0.1 0.2 + 0.3 0.3\nSM 0.4 0.6", length=0.5)))
    assert_close(heard[2400::4800, 0], [0.15, 0.225, 0.275, 0.45, 0.65], 1e-4)


@pytest.mark.parametrize("project, own", [(0, 4), (4, -1)])
def test_a_bypassed_envelope_plays_only_its_items(trimpot, project, own):
    pool = chunk("POOLEDENV", "ID 1", "SRCLEN 2", "PPT 0 0 0")
    lane = envelope("PANENV2", "0 1 0", lines=["POOLEDENVINST 1 0.05 0.05 0 1 0 0.5 1 1"]).replace("1 -1", f"1 {own}")
    heard = mix(trimpot, f"POOLEDENVATTACH {project}", pool, track("A", item("in.wav"), lane))
    assert_close(heard, np.c_[LEFT * files.step(4800, 2400, 1, 0), RIGHT])


def test_a_note_with_no_length_plays_and_a_short_fade_is_no_obstacle(trimpot):
    synth = chunk("FXCHAIN", Plugin(trimpot, clap("Late Notes")).rpp(instrument=True))
    notes = midi_item("E 96 90 3c 7f", "E 0 80 3c 00", "E 96 b0 7b 00", length=0.1, lines=["FADEOUT 1 0.01 0"])
    assert np.flatnonzero(mix(trimpot, track("A", synth, notes))[:, 0]).tolist() == list(range(2400, 2448))


def test_a_backup_plays_its_newest_version_and_a_package_header_is_passed_over(trimpot):
    def version(saved, gain):
        return chunk(f'REAPER_PROJECT 0.1 "7.0" {saved}', track("A", item("in.wav"), f"VOLPAN {gain}")) + "\n"

    result = render(trimpot, files.text("a.rpp-bak", "@noindex\n" + version(5, 1) + version(9, 0.5) + version(7, 2)))
    assert "3 versions" in result.warnings
    assert_close(result.audio, SOUND / 2)


def test_a_chain_renders_and_is_a_preset(trimpot, probe):
    chain = files.text("a.RfxChain", "@noindex\n" + Plugin(trimpot, probe("Gain"), Gain=0.5).rpp())
    assert_close(render(trimpot, chain, "-i", "in.wav").audio, SOUND / 2)
    assert_close(trimpot.render(probe("Gain"), "--preset", chain, "-i", "in.wav").audio, SOUND / 2)


def test_values_in_place_of_a_state_are_named(trimpot):
    block = bytes.fromhex("01000000 ee5eedfe 00000000 00000000 0c000000 0000000000000000 efbeadde0df0adde 0000803f")
    plugin = chunk('VST "VST3: Old" Old.vst3 0 "" 1{' + "0" * 32 + '} ""', *daw.encoded(block))
    song = rpp(track("A", item("in.wav"), chunk("FXCHAIN", plugin)))
    assert "a list of values is stored" in trimpot.refuses("render", song, "-o", "mix.wav")
