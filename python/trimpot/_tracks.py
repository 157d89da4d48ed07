"""The parts of a project. They are plain values, which are read and checked at each render."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from ._audio import FilePath
from ._chain import Chain
from ._errors import InputError
from ._midi import Midi
from ._plugin import Plugin
from ._timeline import Value, is_path

Source: TypeAlias = FilePath | ArrayLike | tuple[ArrayLike, int]
"""A file, an array at the render's rate, or an array with its own rate, as `read` gives."""
Time: TypeAlias = float | str


def _unpickle(self: Any, state: tuple[None, dict[str, Any]]) -> None:  # noqa: ANN401
    """An older pickle lacks the newer fields."""
    defaults = {each.name: each.default for each in fields(self) if each.default is not MISSING}
    for name, value in (defaults | state[1]).items():
        setattr(self, name, value)


@dataclass(eq=False, slots=True)
class Insert:
    """A plugin in a track's chain, with how it is wired there. Each insert runs an instance of its own.

    Attributes:
        plugin: One from `load`, whose later changes are followed, or a name or path.
        set: Values on top of the plugin's own.
        automation, mpe_map, channels, each_channel: As in a call of the plugin.
        sidechain: The track that its sidechain input hears.
        buses: From an extra output's name or index to the track that it feeds.
        mix: From 0, dry, to 1, wet.
        preset, program, reuse: As in `load`, for a plugin that is given by name.
    """

    plugin: Plugin | FilePath
    _: KW_ONLY
    set: dict[str, Value] = field(default_factory=dict)
    automation: Any = field(default_factory=dict)
    sidechain: Track | str | None = None
    buses: dict[str | int, Track | str] = field(default_factory=dict)
    mix: Value | None = None
    bypass: bool = False
    channels: int | None = None
    each_channel: bool = False
    mpe_map: Mapping[str, str | Sequence[str]] | None = None
    preset: FilePath | bytes | None = field(default=None, repr=False)
    program: str | None = None
    reuse: bool = False


@dataclass(eq=False, slots=True)
class Clip:
    """Audio or MIDI, placed in time. Times are seconds, or texts such as "8 beats" and "50 ms".

    Attributes:
        rate: How fast the audio plays, as a tape does.
        stretch: How many times as long it lasts, at the same pitch. With True, `rate` keeps the pitch.
        pitch: In semitones, at the same length.
        matrix: A row for each channel that comes out, with a factor for each that goes in.
    """

    audio: Source | None = None
    _: KW_ONLY
    midi: Midi | None = None
    start: Time | None = None
    offset: Time | None = None
    duration: Time | None = None
    gain: Value | None = None
    fade_in: Time | None = None
    fade_out: Time | None = None
    fade_in_shape: str | None = None
    fade_out_shape: str | None = None
    loop: bool = False
    midi_track: str | int | Sequence[str | int] | None = None
    midi_channel: int | Sequence[int] | None = None
    midi_ignore: str | Sequence[str] | None = None
    rate: float = 1
    stretch: float | bool = 1
    pitch: float = 0
    reverse: bool = False
    matrix: ArrayLike | None = None

    __setstate__ = _unpickle


@dataclass(eq=False, slots=True)
class Send:
    """A copy of a track's sound into another track, taken after its fader unless it is `pre`."""

    to: Track | str
    gain: Value | None = None
    pre: bool = False


def inserts_of(chain: object) -> list[Insert]:
    if isinstance(chain, Insert):
        return [chain]
    if isinstance(chain, Plugin) or is_path(chain):
        return [Insert(chain)]  # type: ignore[arg-type]
    if isinstance(chain, Chain | list | tuple):
        return [insert for item in chain for insert in inserts_of(item)]
    raise InputError(f"a chain is a list of plugins, their names and trimpot.Insert, not {chain!r}", field="chain")


@dataclass(eq=False, slots=True)
class Track:
    """Its own audio and all that is sent to it, through a chain and a fader. Other tracks are objects or names.

    Attributes:
        audio: A file or an array, from time 0.
        chain: Plugins, their names or `Insert`s. All become `Insert`s.
        midi, midi_track, midi_channel, midi_ignore, mpe: As in a call of a plugin.
        midi_from: The track, or the tracks, whose chains give it MIDI.
        matrix: As a clip's. It comes after the chain.
        gain: Such as "-6 dB", "50%" or "0.5x".
        pan: From -1, left, to 1, right.
        automation: Lanes for "gain", "pan", "mute" and "send:TRACK".
        to: Where it goes, if not to the master. With False only its sends, its stem and sidechains hear it.
    """

    name: str
    audio: Source | None = None
    _: KW_ONLY
    clips: list[Clip] = field(default_factory=list)
    chain: list[Any] = field(default_factory=list)
    midi: Midi | None = None
    midi_from: Track | str | Sequence[Track | str] | None = None
    gain: Value | None = None
    pan: Value | None = None
    mute: bool = False
    automation: Any = field(default_factory=dict)
    to: Track | str | Literal[False] | None = None
    sends: list[Send] = field(default_factory=list)
    midi_track: str | int | Sequence[str | int] | None = None
    midi_channel: int | Sequence[int] | None = None
    midi_ignore: str | Sequence[str] | None = None
    mpe: bool | str = False
    matrix: ArrayLike | None = None

    __setstate__ = _unpickle

    def __post_init__(self) -> None:
        self.chain = inserts_of(self.chain)


def list_of(kind: type, key: str, given: object) -> list[Any]:
    items = [given] if isinstance(given, kind) else list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(item, kind) for item in items):
        raise InputError(f"{key} is a list of trimpot.{kind.__name__}", field=key)
    return items
