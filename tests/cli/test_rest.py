"""What was set is what is heard, on plugins that are not at rest when a value has been sent."""

import numpy as np
import pytest
from support import files, midi
from support.files import assert_close, lanes, noise, silence, step
from support.plugins import IS_WINDOWS, clap, vst3


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]


@pytest.mark.parametrize(
    "settings", [("Type=FM", "Amount=80%"), ("Type=FM", "id:2=80%"), ("Amount=80%", "Type=FM")], ids=",".join
)
@pytest.mark.parametrize("way", ["set", "lanes"])
@pytest.mark.parametrize("preroll", ["auto", 0])
def test_a_value_that_a_selector_resets_is_heard(trimpot, probe, settings, way, preroll):
    rows = [f"0,{setting.replace('=', ',')}" for setting in settings]
    options = sets(*settings) if way == "set" else ["--automate", lanes(*rows)]
    result = trimpot.render(probe("Selector"), *options, "-i", silence(), "--preroll", preroll)
    assert_close(result.audio, np.tile([1, 0.8], (4800, 1)), tolerance=1e-4)
    assert result.warnings == ""


def test_modulation_starts_from_the_setting_after_a_repair(trimpot):
    rows = lanes("0,Amount,10%,,mod", header="time,parameter,value,curve,mode")
    result = trimpot.render(vst3("Selector"), *sets("Type=FM", "Amount=60%"), "--automate", rows, "-i", silence())
    assert_close(result.audio[:, 1], 0.7, tolerance=1e-4)


def test_info_gives_what_the_selector_has_left(trimpot, probe):
    assert trimpot.parameters(probe("Selector"), *sets("Type=FM"))["Amount"]["normalized"] == 0.25
    assert trimpot.parameters(probe("Selector"), *sets("Type=FM", "Amount=80%"))["Amount"]["text"] == "80.00 %"


def test_a_name_that_the_selector_ends_is_refused(trimpot, probe):
    options = [*sets("Shape=80%", "Type=FM"), "-i", silence(), "-o", "out.wav"]
    assert 'Shape=80%: the other settings turn it into "Amount"' in trimpot.refuses(
        "render", "-p", probe("Selector"), *options
    )


def test_settings_that_cannot_hold_are_refused_and_one_that_is_limited_is_warned_of(trimpot, probe):
    render = ["render", "-p", probe("Stubborn"), "-i", silence(), "-o", "out.wav"]
    assert "undo each other" in trimpot.refuses(*render, *sets("Left=0.25", "Right=0.75"))
    assert "Locked was set to 0.75" in trimpot.refuses(*render, *sets("Locked=0.75"), status=3)
    result = trimpot.render(probe("Stubborn"), *sets("Limited=0.75"), "-i", silence())
    assert "Limited was set to 0.750, but the plugin holds 0.500" in result.warnings


@pytest.mark.parametrize("rate", [16000, 48000])
def test_a_slow_glide_is_over_by_the_first_sample(trimpot, probe, rate):
    options = [*sets("Gain=1"), "-i", files.audio(np.ones((100, 2)), rate=rate)]
    assert_close(trimpot.render(probe("Slow Glide"), *options).audio, 1, tolerance=2e-4)
    left = 0.75 * np.exp(-0.2 * rate / 6000)
    assert_close(trimpot.render(probe("Slow Glide"), *options, "--preroll", 0.2).audio[0], 1 - left, tolerance=1e-3)


def test_a_plugin_that_never_glides_gives_the_samples_of_the_usual_preroll(trimpot, probe):
    options = [*sets("Gain=1"), "-i", files.audio(noise())]
    usual = trimpot.render(probe("Free Running"), *options, "--preroll", 0.2).audio
    assert_close(trimpot.render(probe("Free Running"), *options).audio, usual, tolerance=0)


def test_what_was_learnt_is_not_learnt_again(trimpot, probe):
    def is_tried(gain):
        trace = trimpot.home / "spare-trace"
        trace.unlink(missing_ok=True)
        trimpot.env["TRIMPOT_PROBE_SPARE_TRACE"] = str(trace)
        trimpot.render(probe("Values"), *sets(f"Value={gain}"), "-i", silence())
        return trace.exists()

    assert [is_tried(gain) for gain in (1, 1, 0.5)] == [True, False, True]


@pytest.mark.parametrize("name", ["Computing Thread", "Sleeping Thread", "Polling Thread"])
def test_a_value_that_a_thread_applies_is_heard_from_the_first_sample(trimpot, probe, name):
    result = trimpot.render(probe(name), *sets("Value=0.75"), "-i", silence())
    assert_close(result.audio, 0.75)
    assert ("does not show when that is over" in result.warnings) if IS_WINDOWS else result.warnings == ""


@pytest.mark.parametrize("name", ["Computing Thread", "Sleeping Thread"])
def test_threads_are_watched_with_no_spare_instance_and_after_a_jump(trimpot, probe, name):
    rows = lanes("0,Value,0.75", "0.05,Value,0.25,step")
    heard = trimpot.render(probe(name), "--automate", rows, "-i", silence(), "--preroll", 0).audio[:, 0]
    assert_close(heard[:2400], 0.75)
    assert_close(heard[2400 + 512 :], 0.25)


@pytest.mark.parametrize("seed", range(3))
def test_blocks_keep_to_a_plugins_own_grid(trimpot, probe, seed):
    random = np.random.default_rng(seed)
    times = 200 * np.arange(1, 20) + random.integers(0, 100, 19)
    values = random.integers(0, 101, 19) / 100
    rows = lanes(*(f"{time}smp,Value,{value},step" for time, value in zip(times, values, strict=True)))
    options = ["--automate", rows, "-i", files.audio(noise()), "--block", [512, 100, 64][seed]]
    result = trimpot.render(probe("Own Blocks"), *options)
    assert_close(result.audio[:, 0], noise()[:, 0])
    assert_close(result.audio[:, 1], np.append(0, values)[np.searchsorted(times // 32 * 32, range(4800), "right")])
    assert "multiples of 32 samples" in result.warnings
    assert "up to 31 samples early" in result.warnings


def test_points_on_that_grid_cost_nothing(trimpot, probe):
    result = trimpot.render(probe("Own Blocks"), "--automate", lanes("960smp,Value,1"), "-i", silence())
    assert_close(result.audio[:, 1], step(4800, 960))
    assert result.warnings == ""


def test_blocks_that_are_shorter_than_the_grid_are_warned_of(trimpot, probe):
    assert "and some were not" in trimpot.render(probe("Own Blocks"), "-i", silence(), "--block", 20).warnings


@pytest.mark.parametrize("name", ["Deaf Controller", "Early Rescan"])
def test_a_jump_to_what_a_stale_controller_holds_is_sent(trimpot, name):
    trimpot("preset", "save", "-p", vst3(name), *sets("Value=0.5"), "-o", "half.vstpreset")
    options = ["--preset", "half.vstpreset", "--automate", lanes("1000smp,Value,1"), "-i", silence()]
    assert_close(trimpot.render(vst3(name), *options).audio[:, 0], step(4800, 1000, 0.5, 1))


def test_info_is_true_after_a_state_that_loads_late(trimpot):
    trimpot("preset", "save", "-p", vst3("Early Rescan"), *sets("Value=0.5"), "-o", "half.vstpreset")
    result = trimpot("info", vst3("Early Rescan"), "--preset", "half.vstpreset", "--json")
    assert (result.json["parameters"][0]["normalized"], result.err) == (0.5, "")


def test_info_says_where_it_may_not_be_true(trimpot):
    trimpot("preset", "save", "-p", vst3("Deaf Controller"), *sets("Value=0.5"), "-o", "half.vstpreset")
    assert "may be stale" in trimpot("info", vst3("Deaf Controller"), "--preset", "half.vstpreset").err


def test_a_value_that_is_lost_behind_a_stale_controller_is_found_by_its_sound(trimpot):
    result = trimpot.render(vst3("Deaf Controller"), *sets("Type=FM", "Value=0.75"), "-i", silence())
    assert_close(result.audio[:, 0], 0.75)


def test_a_controller_that_shares_its_values_is_told_none_while_audio_runs(trimpot):
    rows = lanes("0,Value,0", "1,Value,1")
    chain = ["-p", vst3("Shared Values"), "--automate", rows]
    result = trimpot.render(vst3("Values"), *chain, "-i", silence(48000), trace=True)
    assert_close(result.audio[:, 0], np.arange(48000) / 48000)
    assert len(result.trace.of("setParamNormalized")) > 3


def test_text_that_glides_is_read_where_it_ends(trimpot):
    result = trimpot.render(clap("Gliding Text"), *sets("Macro=0.25", "Level=-15 dB"), "-i", silence())
    assert_close(result.audio[:, 0], 0.25)
    assert_close(result.audio[:, 1], 0.75, tolerance=1e-4)


@pytest.mark.parametrize("first_note", [0, 9600])
def test_a_program_that_loads_in_the_background_is_waited_for(trimpot, first_note):
    events = midi.program(0, 4), midi.on(first_note, 60)
    result = trimpot.render(clap("Background Program"), "--midi", midi.file(*events, end=24000))
    assert_close(result.audio[max(first_note, 512) : 20000, 0], 0.5)
    assert ("program change at 0:00.000 in the background" in result.warnings) == (first_note == 0)


@pytest.mark.parametrize(
    ("name", "warning"), [("Own Bend", ""), ("Shared Bend", "moves all notes"), ("MIDI Notes", "MIDI but not MPE")]
)
def test_a_plugin_that_bends_all_notes_together_is_warned_of(trimpot, name, warning):
    song = midi.file(midi.on(0, 60, channel=2), midi.on(0, 64, channel=3), midi.bend(100, 1000, channel=3))
    warnings = trimpot.render(clap(name), "--midi", song, "--mpe").warnings
    assert (warning in warnings) if warning else warnings == ""
