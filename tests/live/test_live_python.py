"""`play` and `edit` from Python."""

import re
import subprocess
import sys

import numpy as np
import pytest
from support import daw, files, projects
from support.command import DEADLINE, wait_until
from support.files import RATE, assert_close, level, noise
from support.live import Sink, greeting, interrupt, rows, takes, unique
from support.pair import Action
from support.plugins import BUILD, ROOT, clap, juce, vst3
from support.surfaces import WebClient

pytestmark = pytest.mark.filterwarnings("error::trimpot.RenderWarning", "ignore:the output (is silent|peaks)")


def act(live, action):
    live.send([0xB0, 21, action])


def peaks_at(live, *expected):
    def next_peaks():
        end = live.time + 1.5 * live.period / live.rate  # Until a whole period has played, they are 0.
        wait_until(lambda: live.time > end)
        return live.peaks()

    wait_until(lambda: next_peaks()[: len(expected)] == pytest.approx(expected, abs=1e-6))


def test_what_is_set_is_heard_and_its_recording_renders_the_same(jackd, module, pair):
    sink, name = Sink(jackd, 4), unique("python")
    plugin = module.load(pair, b=0.5)
    with plugin.play(record="take.csv", thin=0, name=name) as live:
        assert (live.device, live.rate, live.url) == (f"JACK: {name}", RATE, None)
        for number, port in enumerate(sink.audio, 1):
            sink.client.connect(f"{name}:out_{number}", port)
        for value in np.random.default_rng(1).random(20):
            live.set("A", value, b=1 - value)
            wait_until(lambda value=value: abs(sink.periods[-1][1][-1, 0] - value) < 1e-6)
        assert live.get("b").normalized == pytest.approx(1 - value)
        heard = np.concatenate([samples for _, samples in sink.periods])
    assert not live.playing and plugin["B"].normalized == 0.5
    heard = heard[heard[:, 2] > 0]
    at = np.round(heard[:, 2].astype(float) * 2**24).astype(int)
    rendered = plugin(automation="take.csv", duration=at[-1] / RATE + 0.01)
    assert_close(heard, rendered.T[at], 1e-5)
    times = [[row["time"] for row in rows("take.csv") if row["parameter"] == own and row["comment"]] for own in "AB"]
    assert times[0] == times[1], "values that are set together share a sample"


def test_a_value_that_is_set_outlasts_its_lane(module, probe):
    with module.load(probe("Values")).play(device="none", automation={"Value": [(0, "norm:0.25")]}) as live:
        peaks_at(live, 0.25)
        live.set(value="norm:0.75")
        wait_until(lambda start=live.time: live.time > start + 0.6)
        live.peaks()
        peaks_at(live, 0.75)


def test_notes_are_held_or_timed(module, probe):
    with module.load(probe("Late Notes")).play(device="none") as live:
        assert live.latency == 700
        live.note(60, velocity=127)
        peaks_at(live, 1)
        live.release(60)
        peaks_at(live, 0)
        start = live.time
        live.note(62, 0.2, velocity=127)
        wait_until(lambda: live.peaks()[0] == 1)
        peaks_at(live, 0)
        assert live.time >= start + 0.2


def test_a_meter_is_read_from_a_looped_array(module, probe):
    with module.load(probe("Meter")).play(np.full((2, 480), 0.25), RATE, loop=True, device="none") as live:
        wait_until(lambda: live.time > 0.1 and live.get("Peak").normalized == 0.25)
        assert live.edits() == []


def test_the_plugins_own_edits_are_reported(module, pair):
    with module.load(pair).play(device="none") as live:
        live.set(a=1)
        act(live, Action.MOVE_BOTH)
        edits = []

        def moved():  # A CLAP plugin also tells what the MIDI controller has done to Action.
            edits.extend((edit.plugin, edit.name, edit.normalized) for edit in live.edits() if edit.name != "Action")
            return edits

        wait_until(lambda: len(moved()) >= 2)
        assert moved() == [(0, "A", 0.25), (0, "B", 0.5)]


def test_a_chain_has_a_surface_and_a_recording_for_each_plugin(module, closing):
    first, second = module.load(vst3("Gain")), module.load(clap("Gain"))
    options = {"web": True, "record": {first: "first.csv", -1: "second.csv"}, "loop": True, "device": "none"}
    with module.Chain([first, second]).play(files.audio(np.full((99, 2), 0.125)), **options) as live:
        live.set("Gain", 3, plugin=second)
        closing(WebClient(live.url)).send("move", control=0, to=0.5)
        peaks_at(live, 0.75)
        with pytest.raises(module.InputError, match="this run has 2 plugins"):
            live.set("Gain", 1)
    assert (takes("first.csv"), takes("second.csv")) == ([("Gain", 1, 0.5)], [("Gain", 1, 0.75)])


def test_a_project_plays_on_a_sound_card_as_it_renders(pulse, module):
    gain = module.Insert(clap("Gain"), set={"Gain": 2})
    tracks = [
        module.Track("a", noise(9000).T / 8, chain=[vst3("Latency")]),
        module.Track("b", noise(9000, seed=2).T / 8, chain=[gain]),
    ]
    project, heard = module.Project(tracks, rate=RATE), pulse.listen()
    expected = project.render(duration=9000 / RATE)[0].T
    expected = expected[expected.any(axis=1)]
    with project.play(block=4096, record={gain: "take.csv"}) as live:
        wait_until(lambda: len(heard()) >= len(expected))
        live.set("Gain", 3, plugin=("b", 0))
        assert live.get("Gain", plugin=gain).plugin == ("b", 0)
    assert_close(heard(), expected)
    assert takes() == [("Gain", 1, 0.75)]
    assert "pulse:Speakers" in [device["name"] for device in module.devices()]


@pytest.mark.parametrize(("action", "word"), [(Action.CRASH, "crashed"), (Action.HANG, "hung")])
def test_a_crash_raises_and_the_recording_is_kept(trimpot, module, pair, action, word):
    plugin = module.load(pair, timeout=3)
    with pytest.raises(module.PluginError, match=word), plugin.play(device="none", record="take.csv") as live:
        live.set(a=0.75)
        wait_until((trimpot.folder / "take.csv").exists)
        act(live, action)
        wait_until(lambda: not live.playing)
    assert takes() == [("A", 1, 0.75)]
    with pytest.raises(module.InputError, match="has ended"):
        live.set(a=0)


def test_a_dawproject_is_recorded_with_the_objects_settings(trimpot, module, probe, monkeypatch):
    plugin = module.load(probe("Values"), level="0 dB")
    with module.Chain([module.load(clap("Gain")), plugin]).play(device="none", record={1: "take.dawproject"}) as live:
        wait_until(lambda: live.time > 0.05)
        seconds = live.set("Value", "norm:0.375", plugin=1)
        peaks_at(live, 0.375)
        monkeypatch.chdir(trimpot.home)
    daw.install_probes(trimpot)
    trimpot("render", "take.dawproject", "-o", "take.wav", "--tail", seconds + 10)
    assert_close(projects.read(trimpot.folder / "take.wav")[[0, -1], :2], [[0, 0.75], [0.375, 0.75]])


def test_a_crash_tells_where_a_dawprojects_moves_are(trimpot, module, pair):
    with pytest.warns(module.RenderWarning, match="arrays are left out"):
        live = module.load(pair).play(np.zeros(99), RATE, device="none", record="take.dawproject")
    live.set(a=0.75)
    wait_until((trimpot.folder / "take.dawproject.csv").exists)
    with pytest.warns(module.RenderWarning, match="kept in .*take.dawproject.csv"), pytest.raises(module.PluginError):
        act(live, Action.CRASH)
        live.wait(DEADLINE)
    assert takes("take.dawproject.csv") == [("A", 1, 0.75)]


def test_a_script_that_ends_without_closing_saves_its_recording(trimpot):
    script = f"import trimpot; trimpot.load({clap('Gain')!r}).play(device='none', record='take.csv').set(gain=3)"
    env = trimpot.env | {"PYTHONPATH": str(BUILD / "python")}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr, takes()) == (0, "", [("Gain", 1, 0.75)])


def test_mistakes_are_told_in_pythons_words(module):
    plugin = module.load(clap("Gain"))
    with pytest.raises(module.Error, match='there is no audio device.*device="none"'):
        plugin.play()
    for options, expected in [
        ({"device": "Speekers"}, r"^device: .*trimpot\.devices\(\)"),
        ({"editor": True}, "Play it with web instead"),
        ({"osc": "x"}, "^osc: "),
        ({"osc_from": "127.0.0.1"}, "^osc_from .* Give osc too"),
        ({"thin": 50}, "^thin goes"),
        ({"mode": "trim"}, "is no mode"),
        ({"tail": 2}, "takes no tail"),
        ({"record": True}, "a file's path"),
        ({"audio": np.zeros(9)}, "rate is missing"),
        ({"audio": np.full(9, np.nan), "rate": RATE}, "not finite"),
    ]:
        with pytest.raises(module.InputError, match=expected):
            plugin.play(**{"device": "none"} | options)
    with plugin.play(device="none") as live:
        with pytest.raises(module.InputError, match='Did you mean "Gain"'):
            live.set({"Gain": 2, "Gian": 2})
        with pytest.raises(module.InputError, match="no key 200"):
            live.release(200)
        assert live.get("Gain").normalized == 0.25


def test_several_windows_can_be_open_and_each_plugin_keeps_its_own_edits(screen, module, capsys):
    comp, effect = module.load("ZamComp", ratio=8), module.load(juce("JuceEffect"))
    before = [level(plugin(noise(24000, 1).T, RATE)) for plugin in (comp, effect)]
    editors = []
    for plugin in (effect, comp):
        editors.append(plugin.edit(wait=False))
        screen.window(plugin.name)
    for plugin, editor in zip((comp, effect), reversed(editors), strict=True):
        screen.turn_down(plugin.name)
        assert editor.playing and editor.edits()
        screen.ask_to_close(screen.window(plugin.name))
        assert editor.wait(60)
    assert [list(editor.changes) for editor in editors] == [["Gain"], ["Threshold"]]
    assert re.findall(r"^--set '?(\w+)=", capsys.readouterr().out, re.MULTILINE) == ["Threshold", "Gain"]
    assert all(
        level(plugin(noise(24000, 1).T, RATE)) < old - 1 for plugin, old in zip((comp, effect), before, strict=True)
    )
    assert comp["Ratio"].text == "8"


def test_ctrl_c_ends_an_edit_in_the_browser_and_keeps_it(trimpot, probe, closing):
    script = f"import trimpot; p = trimpot.load({probe('Gain')!r}); p.edit(); print(p['Gain'].text)"
    trimpot.program, trimpot.env["PYTHONPATH"] = [sys.executable], str(BUILD / "python")
    process = trimpot.start("-c", script)
    browser = closing(WebClient(re.search(r"http://\S+", greeting(trimpot, process, process.stdout))[0]))
    browser.send("move", control=0, to=0.5)
    wait_until(lambda: "0.5" in str(browser.next("values")))
    assert interrupt(trimpot, process).text == "--set Gain=2.000\n2.000\n"


def test_the_manuals_example(pulse, module):
    files.audio(noise(), "drums.wav")
    (example,) = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/live.md").read_text(), re.DOTALL | re.MULTILINE)
    with pytest.warns(module.RenderWarning, match="The web surface takes its place"):
        exec(
            example.replace('edit("drums.wav")', 'edit("drums.wav", wait=False).close()').replace(
                "wait(2)", "wait(0.1)"
            ),
            {"trimpot": module},
        )
    assert takes()[0][0] == "Threshold"
