"""Each note of an MPE performance has its own bend, timbre and pressure."""

import pytest
from support import midi
from support.files import assert_close, step
from support.midi import bend, cc, on, pressure, rpn
from support.plugins import clap, vst3

TUNED = {"vst3-mapped": vst3("Physical Mapping"), "vst3": vst3("Expressions"), "clap": clap("Notes")}
TWO_NOTES = [on(0, 60, 50, channel=2), on(0, 64, 50, channel=3)]
LOWER_ZONE = rpn(0, 6, 15)
PAN, BRIGHTNESS, CLAP_PRESSURE, GROWL = 1, 5, 6, 100001


def tunings(trimpot, plugin, events, *options):
    """Of the first two notes, in semitones."""
    return trimpot.render(plugin, "--midi", midi.file(*events), *options).audio[:, 1:3].T * 128


@pytest.mark.parametrize("kind", TUNED)
def test_one_notes_bend_never_moves_another(trimpot, kind):
    first, second = tunings(trimpot, TUNED[kind], [*LOWER_ZONE, *TWO_NOTES, bend(1001, 512, channel=3)])
    assert_close(first, 0)
    assert_close(second, step(4800, 1001, 0, 3), 1e-3)


@pytest.mark.parametrize(
    ("setup", "options", "semitones"),
    [
        ([], ["--mpe"], -6),
        ([], ["--mpe", "lower:4:24"], -3),
        ([], ["--mpe", "upper:15:12"], -1.5),
        ([*LOWER_ZONE, *rpn(0, 0, 12, channel=5)], [], -1.5),
        (rpn(0, 6, 14, channel=16), [], -6),
        (rpn(0, 6, 1), [], 0),
    ],
    ids=["option", "option-range", "option-upper", "file-range", "file-upper", "outside-the-zone"],
)
def test_zones_and_ranges_come_from_the_file_or_the_option(trimpot, setup, options, semitones):
    _, second = tunings(trimpot, vst3("Expressions"), [*setup, *TWO_NOTES, bend(10, -1024, channel=3)], *options)
    assert_close(second[10:], semitones, 1e-3)


@pytest.mark.parametrize("kind", TUNED)
def test_master_bend_adds_to_a_bend_sent_before_the_note(trimpot, kind):
    first, second = tunings(trimpot, TUNED[kind], [*LOWER_ZONE, bend(0, -512, channel=2), *TWO_NOTES, bend(99, -4096)])
    assert_close(first, step(4800, 99, -3, -4), 1e-3)
    assert_close(second, step(4800, 99, 0, -1), 1e-3)


def test_a_bend_stops_at_the_end_of_the_expressions_range(trimpot):
    _, second = tunings(trimpot, vst3("Physical Mapping"), [*TWO_NOTES, bend(10, 8191, channel=3)], "--mpe")
    assert_close(second[10:], 12, 1e-3)


def touched(trimpot, plugin, *options):
    """The trace and the second note's id, where that note's timbre and then its pressure go to the top."""
    events = [*LOWER_ZONE, *TWO_NOTES, cc(100, 74, 127, channel=3), pressure(200, 127, channel=3)]
    trace = trimpot.render(plugin, *options, "--midi", midi.file(*events), trace=True).trace
    return trace, trace.of("note_on", key=64)[0].id


def later(entries, *fields):
    return [row for row in entries.fields("at", *fields) if row[0] > 0]


def test_timbre_and_pressure_go_where_the_physical_mapping_says(trimpot):
    trace, note = touched(trimpot, vst3("Physical Mapping"))
    assert later(trace.of("expression"), "id", "type", "value") == [(100, note, GROWL, 0.6), (200, note, PAN, 1)]


def test_timbre_and_pressure_have_defaults_without_a_mapping(trimpot):
    trace, note = touched(trimpot, vst3("Expressions"))
    assert later(trace.of("expression"), "id", "type", "value") == [(100, note, BRIGHTNESS, 1)]
    assert later(trace.of("pressure"), "id", "key", "value") == [(200, note, 64, 1)]
    trace, note = touched(trimpot, clap("Notes"))
    assert later(trace.of("expression"), "id", "type") == [(100, note, BRIGHTNESS), (200, note, CLAP_PRESSURE)]


def test_a_vst3_without_expressions_keeps_the_channels_apart(trimpot):
    events = [*LOWER_ZONE, *TWO_NOTES, bend(100, 8191, channel=3)]
    result = trimpot.render(vst3("Channel Bends"), "--midi", midi.file(*events), trace=True)
    assert result.trace.of("note_on").fields("channel") == [1, 2]
    assert_close(result.audio[-1, 3:6], [0.5, 0.5, 1], 1e-4)


def test_a_bend_that_all_channels_share_is_not_used_for_one_note(trimpot):
    result = trimpot.render(vst3("Shared Bend"), "--midi", midi.file(*LOWER_ZONE, *TWO_NOTES, bend(9, 8191, channel=3)))
    assert_close(result.audio[:, 3], 0.5, 1e-4)
    assert "bend" in result.warnings


@pytest.mark.parametrize("plugin", ["MPE Notes", "MIDI Notes"])
def test_a_clap_that_takes_only_midi_gets_the_channels_as_they_are(trimpot, plugin):
    trace, _ = touched(trimpot, clap(plugin))
    assert later(trace.of("midi"), "status", "first")[:2] == [(100, 0xB2, 74), (200, 0xD2, 127)]
    assert trace.of("note_on").fields("channel") == [1, 2]


def test_a_zone_from_the_option_is_announced_to_a_clap_that_speaks_mpe(trimpot):
    trace = trimpot.render(clap("MPE Notes"), "--midi", midi.file(*TWO_NOTES), "--mpe", "lower:7", trace=True).trace
    assert trace.of("midi", status=0xB0).fields("first", "second")[:3] == [(101, 0), (100, 6), (6, 7)]


@pytest.mark.parametrize(("mapping", "amount"), [("pressure=Per Note", 100), ("pressure=per note@0.25", 25)])
def test_a_dimension_can_modulate_a_clap_parameter_for_its_note(trimpot, mapping, amount):
    trace, note = touched(trimpot, clap("Voices"), "--mpe-map", mapping)
    assert later(trace.of("mod"), "id", "note", "value") == [(200, 2, note, amount)]


@pytest.mark.parametrize(
    ("plugin", "mapping", "parts"),
    [
        (clap("Voices"), "pressure=Fixed", ["Fixed", "modulat"]),
        (clap("Voices"), "pressure=Global", ["Global", "note"]),
        (clap("Voices"), "squeeze=Per Note", ["squeeze", "pressure"]),
        (vst3("Controllers"), "pressure=Wheel", ["VST3"]),
    ],
    ids=["fixed", "global", "dimension", "vst3"],
)
def test_a_mapping_that_cannot_work_is_refused(trimpot, plugin, mapping, parts):
    options = ["--mpe-map", mapping, "--mpe", "--midi", midi.file(*TWO_NOTES), "-o", "out.wav"]
    message = trimpot.refuses("render", "-p", plugin, *options)
    assert all(part in message for part in parts), message
