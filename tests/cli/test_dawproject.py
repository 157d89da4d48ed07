"""DAWproject files, read against a direct calculation, and written."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import daw, files, midi, projects
from support.daw import Plugin, audio, clips, dawproject, element, points, render, send, track, whole_clip
from support.files import assert_close
from support.plugins import clap, vst3

SOUND = files.noise()
TIME = np.arange(4800) / 48000


@pytest.fixture(autouse=True)
def studio(trimpot):
    daw.install_probes(trimpot)
    files.audio(SOUND)


def mix(trimpot, *arguments, flags=(), **options):
    """Also converts it to both kinds of project, which must change nothing."""
    result = render(trimpot, dawproject(*arguments, **options), *flags)
    assert result.warnings == ""
    for output in ("out/song.json", "again.dawproject"):
        trimpot("convert", "song.dawproject", "-o", output)
        assert_close(render(trimpot, output, *flags).audio, result.audio)
    return result.audio


def test_groups_sends_and_lanes_of_the_mixer(trimpot):
    inner = track("A", volume=0.8, pan=0.25, sends=send("Room", 0.5) + send("Room", 0.25, "pre"))
    tracks = [
        track("Group", inner, volume=0.5),
        track("Room", sends=send("Room", 0), role="effect"),
        track("Off", mute="true"),
    ]
    lane = points((0.02, 1, "linear"), (0.06, 0.5, "hold"), (0.08, 0.25, "linear"), parameter="Room.volume")
    heard = mix(trimpot, tracks, [whole_clip("A"), whole_clip("Off"), lane])
    room = np.where(TIME < 0.08, np.interp(TIME, [0.02, 0.06], [1, 0.5]), 0.25)[:, None]
    faded = np.array([0.8, 0.4])
    assert_close(heard, SOUND * (0.5 * faded + room * (0.5 * faded + 0.25)))


def test_a_solo_silences_the_others(trimpot):
    tracks = [track("A", volume=0.5, solo="true"), track("B")]
    assert_close(mix(trimpot, tracks, [whole_clip("A"), whole_clip("B")]), SOUND / 2)


def warped(beats):
    marks = element("Warp", time=0, contentTime=0), element("Warp", time=beats, contentTime=0.1)
    warps = element("Warps", audio(), *marks, timeUnit="beats", contentTimeUnit="seconds")
    return element("Clips", element("Clip", warps, time=0, duration=beats))


def test_a_nested_clip_loops_under_fades_that_span_its_passes(trimpot):
    loop = {"playStart": 0.1, "loopStart": 0.04, "loopEnd": 0.16}
    clip = element("Clip", warped(0.20000001), time=0.02, duration=0.4, fadeInTime=0.3, fadeOutTime=0.2, **loop)
    heard = mix(trimpot, [track("A")], [clips("A", clip, timeUnit="beats")])
    time = np.arange(9600)
    gain = np.minimum(time / 7200, 1) * np.minimum((9600 - time) / 4800, 1)
    assert_close(heard, np.r_[np.zeros((480, 2)), SOUND[960 + (time + 1440) % 2880] * gain[:, None]])


def test_a_clip_may_refer_to_another_and_carry_automation(trimpot):
    lane = points((0, 0.5, "hold"), parameter="A.volume")
    first = element("Clip", element("Lanes", audio(), lane, id="shared"), time=0, duration=0.02)
    others = (
        element("Clip", time=0.05, duration=0.05, playStart=0.01, reference="shared"),
        element("Clip", audio(), time=0, duration=0.1, enable="false"),
    )
    heard = mix(trimpot, [track("A")], [clips("A", first, *others)])
    assert_close(heard, 0.5 * np.r_[SOUND[:960], np.zeros((1440, 2)), SOUND[480:2880]])


def test_a_lane_in_beats_is_straight_in_beats(trimpot):
    tempo = points((0, 120, "hold"), (0.1, 240, "hold"), unit="bpm", timeUnit="beats", parameter="tempo")
    lane = points((0, 0, "linear"), (0.3, 1, "hold"), timeUnit="beats", parameter="A.volume")
    heard = mix(trimpot, [track("A")], [whole_clip("A"), lane], arrangement=tempo.replace("Points", "TempoAutomation"))
    assert_close(heard, SOUND * np.interp(TIME, [0, 0.05, 0.1], [0, 1 / 3, 1])[:, None])


def test_a_plugin_has_its_state_and_lanes_in_any_unit(trimpot, probe):
    plugin = Plugin(trimpot, probe("Values"), Value=0.25)
    declared = [
        element("RealParameter", id="level", parameterID=20, unit="decibel"),
        element("EnumParameter", id="mode", parameterID=30, count=3),
        element("RealParameter", id="cutoff", parameterID=4000000, unit="normalized"),
    ]
    lanes = [
        points((0.01, -20, "hold"), (0.05, 20, "hold"), unit="decibel", parameter="level"),
        element("Points", element("Target", parameter="mode"), element("EnumPoint", time=0, value=1)),
        points((0, 0, "linear"), (0.1, 1, "hold"), unit="normalized", parameter="cutoff"),
    ]
    tracks = [track("A", devices=plugin.xml("".join(declared)))]
    heard = mix(trimpot, tracks, [whole_clip("A"), *lanes], [plugin], flags=["--resolution", 1])
    assert_close(heard, np.c_[0.25 + 0 * TIME, files.step(4800, 2400, 0.5, 1), 0.5 + 0 * TIME, TIME * 10])


@pytest.mark.parametrize("location", [vst3("Expressions"), clap("Notes")], ids=["vst3", "clap"])
def test_notes_loop_with_their_expression(trimpot, location):
    plugin = Plugin(trimpot, location)
    bend = points((0, 2, "hold"), (0.01, -4, "hold"), unit="semitones", expression="transpose")
    notes = element("Notes", element("Note", bend, time=0.01, duration=0.03, channel=0, key=60, vel=1))
    clip = element("Clip", notes, time=0, duration=0.1, loopStart=0, loopEnd=0.05)
    heard = mix(trimpot, [track("A", devices=plugin.xml(role="instrument"))], [clips("A", clip)], [plugin])
    for start in (0, 2400):
        assert_close(heard[start : start + 2400, 0], np.repeat([0, 1, 1, 1, 0], 480))
        assert_close(heard[start + 480 : start + 1920, 1] * 128, np.repeat([2, -4, -4], 480), 1e-4)


def test_controllers_become_midi(trimpot):
    lanes = [
        points(
            (0, 0, "linear"), (1, 1, "hold"), unit="normalized", expression="channelController", controller=7, channel=2
        ),
        points((0.5, 0.5, "hold"), unit="normalized", expression="pitchBend"),
    ]
    dawproject([track("A")], [element("Lanes", *lanes, track="A")])
    trimpot("convert", "song.dawproject", "--track", "A", "-o", "a.mid")
    written = Path("a.mid").read_bytes()
    assert all(bytes([0xB2, 7, value]) in written for value in range(128)) and b"\xe0\x00\x40" in written


@pytest.mark.parametrize(
    "devices, clip, words",
    [
        (element("Equalizer", deviceName="EQ+"), "", 'the DAW\'s own device "EQ+"'),
        (element("Vst2Plugin", deviceName="Old"), "", 'the VST2 plugin "Old"'),
        (element("ClapPlugin", deviceName="Gone", deviceID="com.gone"), "", "not installed"),
        (element("Vst3Plugin", element("State", path="gone"), deviceName="X"), "", "state is missing or damaged"),
        ("", element("Clip", warped(0.01), time=0, duration=0.2), "beyond 16 times"),
        ("", element("Clip", audio("gone.wav"), time=0, duration=0.2), "which is missing"),
    ],
)
def test_what_cannot_be_played_is_refused_unless_it_is_skipped_or_muted(trimpot, devices, clip, words):
    lanes = [whole_clip("Bad"), clips("Bad", clip, timeUnit="beats")]
    message = trimpot.refuses("render", dawproject([track("Bad", devices=devices)], lanes), "-o", "mix.wav")
    assert words in message and 'track "Bad"' in message
    result = render(trimpot, "song.dawproject", "--skip-unsupported")
    assert words in result.warnings
    assert_close(result.audio, SOUND)
    assert not render(trimpot, dawproject([track("Bad", devices=devices, mute="true")], lanes)).audio.any()


def test_what_daws_play_otherwise_is_refused(trimpot):
    plugin = Plugin(trimpot, clap("Late Notes"))
    synth, note = plugin.xml(role="instrument"), element("Note", time=0, duration=0.1, channel=0, key=60)
    both = clips("A", *(element("Clip", audio(), time=time, duration=0.1) for time in (0, 0.05)))
    for tracks, lanes, words in [
        ([track("A")], [both], "overlap with no crossfade"),
        ([track("A", audioChannels=1)], [whole_clip("A")], "stereo audio on a mono channel"),
        ([track("A", devices=synth)], [whole_clip("A")], "audio that passes the instrument"),
        ([track("B", track("A"), devices=synth)], [element("Notes", note, track="A")], 'notes of the track "A"'),
        ([track("A")], [whole_clip("A"), points((0, 0, "hold"), parameter="A.out")], "a lane for <Channel>"),
    ]:
        assert words in trimpot.refuses("render", dawproject(tracks, lanes, [plugin]), "-o", "mix.wav")


def test_a_crossfade_a_play_stop_and_a_pan_in_percent(trimpot):
    first = element("Clip", audio(), time=0, duration=0.06, fadeOutTime=0.02)
    second = element("Clip", audio(), time=0.06, duration=0.04, playStart=0.06, playStop=0.08, fadeInTime=-0.02)
    panned = track("A", pan=50).replace("normalized", "percent")
    last = element("Clip", audio(), time=0.09, duration=0.01, playStart=0.09)
    heard = mix(trimpot, [panned], [clips("A", first, second), clips("A", last)])
    assert_close(heard, SOUND * ((TIME < 0.08) | (TIME >= 0.09))[:, None] * [0.5, 1])


def test_a_folders_bus_may_be_its_first_track(trimpot):
    folder = element("Track", track("Bus", volume=0.25, role="master"), track("A"), name="Drums")
    assert_close(mix(trimpot, [folder], [whole_clip("A")]), SOUND / 4)


def test_the_mix_is_the_master_that_tracks_reach(trimpot):
    def bus(name):
        return element(
            "Channel", element("Volume", value=0.25, unit="linear"), id=f"{name}.out", name=name, role="master"
        )

    tracks = [bus("In"), bus("Cue"), track("A", sends=send("Cue", 1), destination="Master.out")]
    result = render(trimpot, dawproject(tracks, [whole_clip("A")]))
    assert_close(result.audio, SOUND)
    assert '"Cue": it goes nowhere' in result.warnings and '"In"' not in result.warnings


def test_a_pan_is_read_within_its_range(trimpot):
    panned = track("A", pan=-0.5).replace('"normalized"', '"normalized" min="-1" max="1"')
    assert_close(mix(trimpot, [panned], [whole_clip("A")]), SOUND * [1, 0.5])


def test_a_clip_that_holds_nothing_within_its_bounds_is_warned_of(trimpot):
    inner = element("Clips", element("Clip", audio(), time=1, duration=0.1))
    lanes = [whole_clip("A"), clips("A", element("Clip", inner, time=1, duration=0.1))]
    assert "lie outside their bounds" in render(trimpot, dawproject([track("A")], lanes)).warnings


def test_a_clip_has_a_gain_and_is_repitched_between_its_warps(trimpot):
    files.audio(np.c_[TIME, TIME])
    marks = [element("Warp", time=time, contentTime=content) for time, content in [(0, 0), (0.1, 0.02), (0.14, 0.1)]]
    warps = element("Warps", audio().replace("<Audio", '<Audio algorithm="repitch"'), *marks, contentTimeUnit="seconds")
    clip = element(
        "Clip", element("Lanes", warps, points((0, 0.5, "linear"), expression="gain")), time=0, duration=0.14
    )
    heard = mix(trimpot, [track("A")], [clips("A", clip)])
    assert_close(heard[[2400, 5760], 0], [0.005, 0.03], 1e-4)


def test_speeds_and_pitches_are_written_and_fades_count_beats(trimpot):
    clip = {"file": files.audio(files.tone(440, 1)), "rate": 2, "stretch": 3, "pitch": -5, "fade_in": 0.25}
    trimpot("convert", projects.write({"clips": [clip]}), "-o", "song.dawproject")
    result = render(trimpot, "song.dawproject")
    assert (len(result.audio), files.pitch(result.audio)) == (72000, pytest.approx(880 * 2 ** (-5 / 12), abs=1))
    assert "not the DAW's own algorithm" in result.warnings
    assert b'fadeTimeUnit="beats" fadeInTime="0.5"' in zipfile.ZipFile("song.dawproject").read("project.xml")


def test_zip64_and_any_name(trimpot, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    assert_close(render(trimpot, dawproject([track("A")], [whole_clip("A")])).audio, SOUND)
    tracks = [{"name": name, "input": "in.wav"} for name in ("a\ufffe", "Aux", "com1.x")]
    trimpot("convert", projects.write(*tracks), "-o", "named.dawproject")
    ElementTree.fromstring(zipfile.ZipFile("named.dawproject").read("project.xml"))
    render(trimpot, "named.dawproject", "--stems", "stems")
    assert {"Aux_.wav", "com1_.x.wav"} < {path.name for path in Path("stems").iterdir()}


def test_an_empty_tempo_lane_does_not_hide_one_among_the_tracks(trimpot):
    empty = element("TempoAutomation", element("Target", parameter="tempo"))
    tempo = points((0, 60, "hold"), unit="bpm", parameter="tempo")
    clip = clips("A", element("Clip", audio(), time=0, duration=0.1), timeUnit="beats")
    assert_close(mix(trimpot, [track("A")], [tempo, clip], arrangement=empty), SOUND)


def test_a_lane_with_no_range_holds_plain_values(trimpot, probe):
    plugin = Plugin(trimpot, probe("Values"))
    devices = plugin.xml(element("RealParameter", id="level", parameterID=20, unit="linear"))
    lanes = [whole_clip("A"), points((0, -20, "hold"), parameter="level")]
    assert_close(mix(trimpot, [track("A", devices=devices)], lanes, [plugin])[:, 1], np.full(4800, 0.5))


def test_an_external_file_is_looked_for_beside_the_project(trimpot):
    clip = element("Clip", audio("/Users/me/Music/in.wav", external="true"), time=0, duration=0.1)
    assert_close(mix(trimpot, [track("A")], [clips("A", clip)]), SOUND)


@pytest.mark.parametrize("member", ["../../up.wav", "..\\up.wav", "audio/..", "a/" * 200 + "b" * 300])
def test_no_name_leads_out_of_the_output_folder(trimpot, tmp_path, member):
    dawproject([track("..")], [whole_clip("..", member)], members={member: Path("in.wav").read_bytes()})
    before = set(tmp_path.rglob("*"))
    trimpot("convert", "song.dawproject", "-o", "a/b/song.json")
    written = [path for path in set(tmp_path.rglob("*")) - before if path.is_file()]
    assert sorted(str(path.parent.relative_to(tmp_path)) for path in written) == ["a/b", "a/b/song-files"]
    assert_close(render(trimpot, "a/b/song.json").audio, SOUND)


@pytest.mark.parametrize(
    "lane, words",
    [
        (element("Clips", element("Clip", time=0, duration=1, reference="me"), id="me", track="A"), "64 deep"),
        (clips("A", element("Clip", audio(), time=0, duration=9000, loopStart=0, loopEnd=0.001)), "1000000 clips"),
        (clips("A", element("Clip", audio(), time="soon", duration=1)), 'time is "soon"'),
        (points((0, -6, "hold"), unit="dB", parameter="A.volume"), 'unit is "dB"'),
        (points((0, 1, "hold"), unit="hertz", parameter="A.volume"), 'cannot be in the unit "hertz"'),
        (points((0, 1, "cubic"), parameter="A.volume"), 'interpolation is "cubic"'),
        (clips("A", timeUnit="bars"), 'timeUnit is "bars"'),
        ("<Lanes>", "malformed XML"),
    ],
)
def test_bad_xml(trimpot, lane, words):
    message = trimpot.refuses("convert", dawproject([track("A")], [lane]), "-o", "song.json")
    assert words in message and "song.dawproject/project.xml:" in message


def test_bad_archives(trimpot):
    whole = Path(dawproject([track("A")], [whole_clip("A")])).read_bytes()
    size = whole.index(b"PK\x01\x02") + 24
    for content, words in [
        (whole[:-30], "no ZIP file"),
        (whole.replace(b"project.xml", b"projekt.xml"), 'holds no "project.xml"'),
        (whole[:size] + b"\0\0\0\x7f" + whole[size + 4 :], "unpacks to more than 256 MB"),
        (whole[:9000] + bytes(8) + whole[9008:], '"in.wav" is damaged'),
    ]:
        Path("song.dawproject").write_bytes(content)
        assert words in trimpot.refuses("render", "song.dawproject", "-o", "mix.wav")


def test_an_archive_past_a_limit_is_refused_before_it_is_unpacked(trimpot):
    content = bytearray(Path(dawproject([], [], members={f"m{i}": "x" for i in range(9)})).read_bytes())
    for entry in re.finditer(b"PK\x01\x02", bytes(content)):
        content[entry.start() + 24 : entry.start() + 28] = b"\0\0\0\xf0"
    Path("song.dawproject").write_bytes(content)
    assert "more than 32768 MB" in trimpot.refuses("info", "song.dawproject")
    assert "100000 files" in trimpot.refuses("info", dawproject([], [], members={str(i): "" for i in range(100_000)}))


def random_project(probe, random):
    def lane(values, curves=("linear", "step")):
        times = np.sort(random.choice(4800, 4, replace=False))
        return [[f"{time}smp", values(), str(random.choice(curves))] for time in times]

    def gain():
        return f"{random.uniform(0.1, 0.7):.3f}x"

    tracks = []
    for number in range(4):
        clip = {"file": "in.wav", "start": "0.05 beats", "offset": "700smp", "duration": 0.125, "loop": True}
        tracks.append(
            {
                "name": f"<{number}>",
                "clips": [clip | {"gain": gain(), "fade_in": "300smp", "fade_out": "900smp"}, {"file": "in.wav"}],
                "chain": [projects.gain(probe, 0.5, automation={"Gain": lane(lambda: round(random.uniform(), 2))})],
                "pan": round(random.uniform(-1, 1), 2),
                "automation": {"gain": lane(gain, ("linear", "step", "smooth", "exp")), "mute": [[0.05, number == 1]]},
                "to": [f"<{number + 1}>", "master", False][random.integers(3)] if number < 3 else "master",
                "sends": [{"to": "<3>", "gain": gain(), "pre": number == 1}] if number < 3 else [],
            }
        )
    notes = [projects.note(100, 900, velocity=20), projects.note(1000, 2000, velocity=30)]
    tracks.append({"name": "synth", "midi": notes, "chain": [{"plugin": probe("Late Notes")}], "gain": "0.25x"})
    return projects.write(*tracks, tempo=[[0, 100], ["0.1 beats", 150, "linear"]], signature="7/8")


@pytest.mark.parametrize("seed", range(2))
def test_ours_to_dawproject_and_back_renders_the_same(trimpot, probe, seed):
    expected = render(trimpot, random_project(probe, np.random.default_rng(seed))).audio
    trimpot("convert", "song.json", "-o", "song.dawproject")
    trimpot("convert", "song.dawproject", "-o", "back.json")
    for name in ("song.dawproject", "back.json"):
        assert_close(render(trimpot, name).audio, expected)

    # The schema fixes the order of elements, and each reference must find its id.
    root = ElementTree.fromstring(zipfile.ZipFile("song.dawproject").read("project.xml"))
    assert [child.tag for child in root] == ["Application", "Transport", "Structure", "Arrangement"]
    assert all(
        [child.tag for child in channel] == sorted(child.tag for child in channel) for channel in root.iter("Channel")
    )
    ids = [each.get("id") for each in root.iter() if "id" in each.attrib]
    references = {each.get(key) for each in root.iter() for key in ("track", "destination", "parameter")}
    assert len(ids) == len(set(ids)) and references - {None} <= set(ids)


def test_a_job_keeps_a_stateless_plugins_values_and_a_files_tempo(trimpot, probe):
    song = midi.file(midi.on(0, 60), midi.off(4800, 60))
    projects.write(
        {
            "name": "a",
            "input": "in.wav",
            "midi": song,
            "chain": [{"plugin": probe("Stateless"), "set": {"First": 0.75}}],
        }
    )
    trimpot("convert", "song.json", "-o", "song.dawproject")
    assert_close(render(trimpot, "song.dawproject").audio, render(trimpot, "song.json").audio)


def test_a_wrong_key_is_named_as_in_the_file(trimpot):
    projects.write({"name": "a", "input": "in.wav", "sends": [{"to": "gone"}]})
    assert '"sends": there is no track' in trimpot.refuses("convert", "song.json", "-o", "song.dawproject")


def test_what_the_format_cannot_hold_is_refused(trimpot):
    chain = [{"plugin": clap("Sidechain"), "sidechain": "a", "mix": 0.5}]
    projects.write({"name": "a", "input": "in.wav"}, {"name": "b", "input": "in.wav", "chain": chain})
    message = trimpot.refuses("convert", "song.json", "-o", "song.dawproject")
    assert 'track "b": the sidechain of' in message and "the mix of" in message
    assert trimpot("convert", "song.json", "-o", "song.dawproject", "--skip-unsupported").err.count("warning") == 2
