"""A project that is wrong is refused with its place, and leaves no file."""

import pytest
from support import files, projects
from support.plugins import clap

SONG = """{
  "tracks": [
    {"name": "kick", "input": "in.wav", "output": "stems/kick.wav"},
    {"name": "bass", "input": "in.wav",
     %s},
    {"name": "room", "sends": [{"to": "hall"}]},
    {"name": "hall"}
  ],
  "output": "mix.wav"
}"""


@pytest.mark.parametrize(
    "keys, line, cause",
    [
        ('"gian": 3', 5, 'Did you mean "gain"'),
        ('"gain": 0.5', 5, '"0.5 dB" or "0.5x"'),
        ('"gain": "loud"', 5, "is not a gain"),
        ('"pan": 20', 5, "from -1"),
        ('"to": "rom"', 4, 'Did you mean "room"'),
        ('"to": "bass"', 4, '"bass" → "bass"'),
        ('"sends": [{"to": "room"}, {"to": "room"}]', 4, "two sends"),
        ('"midi_from": "keys"', 4, '"midi_from": there is no track "keys"'),
        ('"midi_channel": 3', 4, "there is none"),
        ('"midi": "none.mid"', 4, "none.mid"),
        ('"output": "stem.txt"', 4, "stem.txt"),
        ('"automation": {"volume": [[0, 0]]}', 4, '"gain", "pan" or "mute"'),
        ('"automation": {"gain": [[0, 0], [1, "-inf dB", "even"]]}', 4, "Use linear or smooth"),
        ('"clips": [{"file": "none.wav"}]', 5, "none.wav"),
        ('"clips": [{"file": "in.wav", "loop": true}]', 5, "never ends"),
        ('"clips": [{"file": "in.wav", "offset": 5}]', 5, "past the end"),
        ('"clips": [{"file": "in.wav", "start": -1}]', 5, '"start"'),
        ('"chain": [{"plugin": "Nonesuch"}]', 5, "Nonesuch"),
        ('"chain": [{"plugin": "GAIN", "set": {"Gian": 1}}]', 5, "Gian"),
        ('"chain": [{"plugin": "GAIN", "sidechain": "kick"}]', 5, "does not have a sidechain"),
        ('"chain": [{"plugin": "GAIN", "buses": {"0": "rom"}}]', 5, 'Did you mean "room"'),
        ('"chain": [{"plugin": "GAIN", "mix": 80}]', 5, "to 1, wet"),
    ],
)
def test_the_line_the_track_and_the_cause_are_named(trimpot, keys, line, cause):
    files.silence()
    message = trimpot.refuses("render", files.text("song.json", SONG % keys.replace("GAIN", clap("Gain"))))
    assert f'song.json:{line}: track "bass": ' in message and cause in message


def test_a_cycle_names_its_tracks_in_the_order_of_the_flow(trimpot):
    tracks = [{"name": "a", "to": "b"}, {"name": "b", "sends": [{"to": "c"}]}, {"name": "c", "to": "a"}]
    message = trimpot.refuses("render", projects.write(*tracks), "-o", "mix.wav")
    assert any(f'"{x}" → "{y}" → "{z}" → "{x}"' in message for x, y, z in ("abc", "bca", "cab"))


@pytest.mark.parametrize(
    "text, cause",
    [
        ('{"tracks": [\n{"name": "a"}\n{"name": "b"}]}', "song.json:3: this is not valid JSON"),
        ('{"tracks": [{"name": "a"},\n{"name": "a"}]}', 'song.json:2: track "a": another track has this name'),
        ('{"project": 2, "tracks": []}', "Use a newer trimpot"),
        ('{"tracks": [], "tail": 1, "tempo": [[2, 100], [1, 90]]}', 'song.json: "tempo"'),
        ('{"tracks": [], "signature": "4/5"}', "no time signature"),
        ('{"tracks": [{"name": "a"}]}', "nothing to render"),
        ('{"tracks": [{"name": "a", "output": "mix.wav"}], "tail": 1}', "two outputs"),
        ('{"tracks": [], "tail": 1, "meters": "song.json"}', "is an input too"),
        ("[]", "is not a project"),
        ("", "empty"),
    ],
)
def test_what_is_wrong_with_the_whole_file_is_named(trimpot, text, cause):
    assert cause in trimpot.refuses("render", files.text("song.json", text), "-o", "mix.wav")


@pytest.mark.parametrize("plugin", ["Crash in render", "Crash on activate"])
def test_a_plugin_that_fails_is_named_with_its_track(trimpot, probe, plugin):
    files.silence(48000)
    song = files.text("song.json", SONG % f'"chain": [{{"plugin": "{probe(plugin)}"}}]')
    assert f'track "bass": {plugin} crashed' in trimpot.refuses("render", song, status=3)


def test_a_project_cannot_go_with_plugins(trimpot):
    assert "its own plugins" in trimpot.refuses("render", projects.write(), "-p", clap("Gain"), "-o", "mix.wav")


def test_a_plot_cannot_be_a_png(trimpot):
    arguments = ["-p", clap("Gain"), "-i", files.silence(), "-o", "out.wav", "--plot", "out.png"]
    assert ".svg" in trimpot.refuses("render", *arguments)
