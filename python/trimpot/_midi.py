"""MIDI as users have it: files, notes, messages, and the objects of mido and pretty_midi."""

import io
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._audio import FilePath, scalar
from ._errors import InputError, warn
from ._timeline import Fields, Note, is_path, text_of

Midi: TypeAlias = FilePath | Iterable[Any] | Any
"""The last is for pretty_midi's objects, which cannot be iterated."""

CHOICES = ("midi_track", "midi_channel", "midi_ignore")
_DRUM_CHANNEL = 10
_NOTE_OFF, _NOTE_ON, _CONTROLLER, _BEND = 0x80, 0x90, 0xB0, 0xE0


@dataclass(frozen=True)
class Messages:
    """MIDI that stood in a project file: seconds, bytes, and a number that ties a note's end to its start."""

    items: tuple[tuple[float, bytes, int], ...]

    def __repr__(self) -> str:
        return f"<{len(self.items)} MIDI messages>"


def is_whole(midi: object) -> bool:
    """Whether it is a file, or an object that stands for one or for a part of one."""
    return (
        is_path(midi) or isinstance(midi, Messages) or any(hasattr(midi, a) for a in ("tracks", "instruments", "notes"))
    )


def is_event(item: object) -> bool:
    if isinstance(item, Note) or hasattr(item, "bytes") or hasattr(item, "pitch"):
        return True
    return isinstance(item, Sequence) and len(item) == 2 and any(isinstance(scalar(p), numbers.Real) for p in item)


def bytes_of(message: Any) -> bytes:  # noqa: ANN401
    return bytes(list(message.bytes() if hasattr(message, "bytes") else message))


def _message_of(item: Any) -> tuple[float, bytes, int]:  # noqa: ANN401
    try:
        time, message = (item.time, item) if hasattr(item, "bytes") else item
        if not isinstance(scalar(time), numbers.Real):  # pedalboard has them the other way round.
            time, message = message, time
        return float(time), bytes_of(message), 0
    except (TypeError, ValueError):
        raise InputError(f"midi: {item!r} is neither a trimpot.Note nor (seconds, bytes)", field="midi") from None


def _note_of(note: Note) -> tuple[int, float, float, int, int]:
    wholes: list[Any] = [scalar(each) for each in (note.key, note.velocity, note.channel)]
    key, velocity, channel = wholes
    if not all(
        isinstance(each, int | float | np.number) and -(2**31) < each < 2**31 and each == int(each) for each in wholes
    ):
        raise InputError(f"midi: the key, velocity and channel of {note} must be whole numbers", field="midi")
    return int(key), float(note.start), float(note.duration), int(velocity), int(channel)


def _pretty_note(note: Any, channel: int = 1) -> Note:  # noqa: ANN401
    return Note(note.pitch, note.start, note.end - note.start, note.velocity, channel)


def _events_of(instrument: Any) -> list[Any]:  # noqa: ANN401
    channel = _DRUM_CHANNEL if getattr(instrument, "is_drum", False) else 1
    events: list[Any] = [_pretty_note(note, channel) for note in instrument.notes]
    for change in getattr(instrument, "control_changes", ()):
        events.append((change.time, [_CONTROLLER + channel - 1, change.number, change.value]))
    for bend in getattr(instrument, "pitch_bends", ()):
        high, low = divmod(int(bend.pitch) + 8192, 128)
        events.append((bend.time, [_BEND + channel - 1, low, high]))
    return events


def _check_own_times(messages: Sequence[Any]) -> None:
    """A message's own time is from the start in pedalboard, but from the message before in mido's files and tracks."""
    advice = "Give the mido.MidiFile itself, or (seconds, message) with the seconds counted from the start"
    refusal = f"midi: these messages seem to count their times from one to the next. {advice}"
    last, last_start, starts, empty = 0.0, -1.0, {}, 0
    for message in messages:
        if getattr(message, "is_meta", False):
            raise InputError(refusal, field="midi")
        time, (status, *data), _ = _message_of(message)
        if time < last and time <= last_start:
            raise InputError(refusal, field="midi")
        last = time
        if status & 0xF0 == _NOTE_ON and data[1:] != [0]:
            last_start = starts[status & 0x0F, bytes(data[:1])] = time
        elif status & 0xF0 in (_NOTE_ON, _NOTE_OFF):
            empty += starts.pop((status & 0x0F, bytes(data[:1])), None) == time
    if empty:
        warn(
            f"midi: {empty} notes end as they start, as if times counted from one message to the next. {advice}",
            "midi-ambiguous",
        )


def _source_of(midi: Any) -> Fields:  # noqa: ANN401
    if isinstance(midi, str | os.PathLike):
        return {"file": _native.encoded(midi)}
    if isinstance(midi, Messages):
        return {"messages": (midi.items, ())}
    if hasattr(midi, "tracks") and hasattr(midi, "save"):
        midi.save(file=(file := io.BytesIO()))
        return {"file": "the MidiFile", "content": file.getvalue()}
    if hasattr(midi, "instruments") and hasattr(midi, "write"):
        midi.write(file := io.BytesIO())
        return {"file": "the PrettyMIDI", "content": file.getvalue()}
    if type(midi).__name__ == "MidiTrack":
        raise InputError(
            "midi: a track counts in ticks. Give its mido.MidiFile, and choose it with midi_track", field="midi"
        )
    if hasattr(midi, "notes"):
        return _source_of(_events_of(midi))
    if not isinstance(midi, Iterable):
        raise InputError("midi is the path of a file, or a list of trimpot.Note and (seconds, bytes)", field="midi")
    items = [_pretty_note(item) if hasattr(item, "pitch") and hasattr(item, "end") else item for item in midi]
    _check_own_times([item for item in items if hasattr(item, "bytes")])
    notes = [_note_of(item) for item in items if isinstance(item, Note)]
    return {"messages": ([_message_of(item) for item in items if not isinstance(item, Note)], notes)}


def _texts(key: str, given: object) -> list[str]:
    if given is None:
        return []
    given = scalar(given)
    return [
        text_of(key, each)
        for each in (given if isinstance(given, Iterable) and not isinstance(given, str) else [given])
    ]


def midi_of(midi: Midi | None, choices: Mapping[str, Any]) -> Fields:
    tracks, channels, ignored = (_texts(key, choices.get(key)) for key in CHOICES)
    chosen = tracks, [("midi_channel", channel) for channel in channels], ignored
    return {"filter": chosen} | ({} if midi is None else _source_of(midi))
