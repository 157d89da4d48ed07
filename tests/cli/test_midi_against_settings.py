"""What the user has named wins over a MIDI file, or they are told."""

import pytest
from support import midi
from support.files import assert_close, lanes, level, step
from support.midi import cc, off, on, program
from support.plugins import BUILD, vst3

NOTE = [on(100, 57), off(4000, 57)]


@pytest.fixture(params=["vst3", "clap"])
def synth(request):
    return BUILD / f"plugins/TrimpotSynth.{request.param}"


def settings(result):
    return result.json["plugins"][0]["settings"]


@pytest.mark.parametrize("choice", [["--program", "Bass"], ["--set", "Program=Bass"], ["--preset", "bass"]], ids=str)
def test_a_chosen_sound_is_heard_in_spite_of_an_opening_program_change(trimpot, synth, choice):
    if choice[0] == "--preset":
        choice = ["--preset", "bass.vstpreset" if synth.suffix == ".vst3" else "bass.clap-preset"]
        trimpot("preset", "save", "-p", synth, "--set", "Program=Bass", "-o", choice[1])
    elif choice[0] == "--program" and synth.suffix == ".clap":
        choice = ["--set", "Program=bass"]
    alone = trimpot.render(synth, *choice, "--midi", midi.file(*NOTE))
    # The second track's is on the first note's tick, but after it.
    result = trimpot.render(synth, *choice, "--midi", midi.song([program(0, 0), *NOTE], [program(100, 1, channel=2)]))
    assert_close(result.audio, alone.audio, 0)
    (warning,) = result.json["warnings"]
    assert "2 program changes" in warning and "left out" in warning


def test_an_opening_program_change_plays_if_no_sound_was_chosen(trimpot, synth):
    chosen = trimpot.render(synth, "--set", "Program=Flute", "--midi", midi.file(on(2000, 57)))
    result = trimpot.render(synth, "--midi", midi.file(program(0, 4), on(2000, 57)))
    assert_close(result.audio, chosen.audio, 1e-3)
    assert result.json["warnings"] == []


def test_a_later_program_change_plays_and_is_warned_of(trimpot):
    result = trimpot.render(vst3("Programs"), "--program", "Harp", "--midi", midi.file(*NOTE, program(2400, 1)))
    assert_close(result.audio[:, 3], step(4800, 2400, 1, 0.5))
    (warning,) = result.json["warnings"]
    assert "0:00.050" in warning and "--midi-ignore program" in warning


def test_a_controller_that_replaces_a_setting_is_named_and_the_report_is_true(trimpot, synth):
    result = trimpot.render(synth, "--set", "Volume=-40", "--midi", midi.file(cc(0, 7, 100), cc(0, 10, 0), *NOTE))
    (warning,) = result.json["warnings"]
    assert all(part in warning for part in ["CC 7 moves", "Volume", "-40", "--midi-ignore cc7"])
    reported = settings(result)["Output/Volume"]
    again = trimpot.render(synth, "--set", f"Volume={reported}", "--midi", midi.file(cc(0, 10, 0), *NOTE))
    assert level(again.audio[1000:]) == pytest.approx(level(result.audio[1000:]), abs=0.1)


def test_a_setting_that_was_heard_first_is_reported_as_set(trimpot, synth):
    result = trimpot.render(synth, "--set", "Volume=-40", "--midi", midi.file(*NOTE, cc(2400, 7, 100)))
    assert settings(result)["Output/Volume"].startswith("-40")
    assert "0:00.050" in result.warnings and "--midi-ignore cc7" in result.warnings


def test_a_controller_that_moves_a_lane_is_named(trimpot, synth):
    curve = lanes("0,Volume,-40", "0.1,Volume,-30")
    result = trimpot.render(synth, "--automate", curve, "--midi", midi.file(*NOTE, cc(2400, 7, 100)))
    (warning,) = result.json["warnings"]
    assert "Volume is automated" in warning and "--midi-ignore cc7" in warning


def test_a_program_change_that_moves_a_setting_is_named(trimpot, synth):
    result = trimpot.render(synth, "--set", "Cutoff=5000", "--midi", midi.file(program(0, 2), *NOTE))
    (warning,) = result.json["warnings"]
    assert "Cutoff" in warning and "--midi-ignore program" in warning
    assert settings(result)["Filter/Cutoff"].startswith("220")


def test_midi_that_moves_nothing_named_gives_no_warning(trimpot, synth):
    named = [
        "--set",
        "Pan=-100",
        "--set",
        "Tune=1",
        "--automate",
        lanes("0,Cutoff,100", "0.01,Cutoff,9000", "0.1,Cutoff,100"),
    ]
    events = [cc(0, 10, 0), *(cc(tick, 71, tick % 64) for tick in range(0, 4800, 37))]
    result = trimpot.render(synth, *named, "--midi", midi.file(*NOTE, *events))
    assert result.json["warnings"] == []


def test_a_setting_that_a_lane_replaces_from_the_start_is_not_reported(trimpot, synth):
    result = trimpot.render(
        synth, "--set", "Volume=-40", "--automate", lanes("0,Volume,-6"), "--midi", midi.file(*NOTE)
    )
    assert settings(result)["Output/Volume"].startswith("-6")
