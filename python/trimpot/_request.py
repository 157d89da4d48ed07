"""A call's arguments, made into a job for the engine."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypedDict

from . import _native
from ._audio import FilePath, scalar, whole_rate
from ._errors import InputError
from ._midi import CHOICES, Midi, midi_of
from ._timeline import Fields, add_automation, settings_of, text_of


class JobOptions(TypedDict, total=False):
    """The keywords for a whole render. Their defaults and their ranges are the engine's."""

    sample_rate: float
    tail: float | Literal["auto", "wrap"]
    bpm: float
    block: int
    resolution: int
    split: bool
    preroll: float | Literal["auto"]
    pace: float | None
    load_wait: float
    timeout: float
    true_peak: float | None
    from_: float | str | None
    to: float | str | None
    frame_rate: float | str | None
    output_rate: int | None


class MixOptions(JobOptions, total=False):
    """A call of a plugin has a `loudness` of its own, which may also be "input"."""

    loudness: float | None


class EncodingOptions(TypedDict, total=False):
    """The keywords for a render that writes files."""

    sample_format: str | None
    quality: float | None
    bitrate: int | str | None
    dither: bool


DELIVERY_KEYWORDS = ("loudness", "true_peak", "from_", "to", "frame_rate", "output_rate")


class Options(JobOptions, total=False):
    """The keywords that a call, `stream` and `plot` share. `Plugin.__call__` explains them."""

    set: Mapping[Any, Any] | None
    automation: Mapping[Any, Any] | FilePath | Sequence[FilePath] | None
    mpe_map: Mapping[Any, Any] | None
    channels: int | Mapping[Any, int] | None
    each_channel: bool | Mapping[Any, bool]
    midi: Midi | None
    midi_track: str | int | Sequence[str | int] | None
    midi_channel: int | Sequence[int] | None
    midi_ignore: str | Sequence[str] | None
    mpe: bool | str


class TakeOptions(Options, total=False):
    """With those that hold for one whole take. In a chain, each is a dict by plugin or by place."""

    program: str | Mapping[Any, str] | None
    state: bytes | Mapping[Any, bytes] | None
    bypass: bool | Mapping[Any, bool] | None
    mix: float | str | Mapping[Any, float | str] | None


TAKE_KEYWORDS = ("program", "state", "bypass", "mix")


class Placed(str):
    """A value that knows its parameter's id in one plugin, so that it finds it after a selector has renamed it."""

    location: bytes
    name: str

    @staticmethod
    def of(value: str, location: bytes, name: str) -> "Placed":
        placed = Placed(value)
        placed.location, placed.name = location, name
        return placed


def settings_for(location: bytes, values: Mapping[str, Any]) -> list[tuple[str, str]]:
    pairs = settings_of(values)
    return [
        (text.name if isinstance(text, Placed) and text.location == location else name, str(text))
        for name, text in pairs
    ]


PLUGIN_KEYWORDS = ("set", "automation", "mpe_map", "channels", "each_channel")
"""Those that belong to one plugin."""


@dataclass(frozen=True)
class Settings:
    """All that makes one plugin sound as it does. A change makes a new one, so other threads see it whole."""

    location: bytes
    reuse: bool
    timeout: float
    load_wait: float
    preset: bytes = b""
    program: str = ""
    values: dict[int | str, tuple[float | str, int]] = field(default_factory=dict)
    """For each id, in the order of setting: the normalised value, and the revision that set it. A file or a plain
    value is kept as the name and the text of a setting."""
    revision: int = 0
    started: int = 0
    """The revision that brought the preset or the program."""

    quiet: bool = False

    def started_from(self, program: object = None, state: object = None) -> "Settings":
        """With either in place of all that was set. A program stays in the bank that the last one came from."""
        if state is not None and (not isinstance(state, bytes | bytearray | memoryview) or not state):
            raise InputError("a state is the bytes that .state gave. For a file, use load_preset", field="state")
        if program is not None and (not isinstance(program, str) or not program or state is not None):
            raise InputError('a program is one of info["programs"], and goes without a state', field="program")
        if program is None and state is None:
            return self
        preset = bytes(state) if state is not None else self.preset if self.program else b""
        return replace(self, preset=preset, program=program or "", values={})

    def pairs(self, since: int = -1) -> list[tuple[str, str]]:
        return [
            (key, str(value)) if isinstance(key, str) else (f"id:{key}", f"norm:{value!r}")
            for key, (value, revision) in self.values.items()
            if revision > since
        ]

    def spec(self, preset_name: str = "") -> Fields:
        preset = (self.preset, preset_name) if self.preset else None
        return spec_of(
            self.location, self.pairs(), self.reuse, preset=preset, preset_name=preset_name, program=self.program
        )

    def job(self, preset_name: str = "") -> _native.Project:
        return job_of([self], [{"chain": [self.spec(preset_name)]}])


Patch = Settings
"""Its name in the pickles of version 1."""


def rate_in(rate: float | None, options: dict[str, Any], usual: float | None = None) -> int | None:
    """Takes `sample_rate`, the other name of `rate`, out of the options."""
    other = options.pop("sample_rate", None)
    if rate is not None and other is not None:
        raise InputError("rate and sample_rate are the same thing. Give one of them", field="rate")
    chosen = rate if rate is not None else other if other is not None else usual
    return None if chosen is None else whole_rate(chosen)


def take_duration(options: dict[str, Any]) -> float | None:
    """Takes `duration` out of the options, and leaves no tail in its place."""
    duration = scalar(options.pop("duration", None))
    if duration is None:
        return None
    if not 0 <= duration < math.inf:
        raise InputError(f"duration is {duration}. Give a number of seconds", code="out-of-range", field="duration")
    if "tail" in options:
        raise InputError(
            "duration is the whole length, so it leaves no room for a tail. Give one of them", field="tail"
        )
    for key in ("from_", "to"):
        if options.get(key) is not None:
            raise InputError(f"duration is the whole length, so it goes without {key}. Give to in its place", field=key)
    options["tail"] = 0
    return float(duration)


def frames_in(seconds: float, rate: int) -> int:
    return int(seconds * rate + 0.5)


def check_keywords(options: Mapping[str, Any], known: Any = Options) -> None:  # noqa: ANN401
    for name in options.keys() - known.__optional_keys__:
        hint = (
            "carry_on=True is the opposite of reset"
            if name == "reset"
            else f'For a parameter, write set={{"{name}": ...}}'
        )
        raise TypeError(f"there is no keyword {name!r}. {hint}")


def spec_of(plugin: bytes, settings: list[tuple[str, str]], reuse: bool = False, **initial: object) -> Fields:
    initial["settings"] = settings
    return {"plugin": plugin, "reuses": reuse, "initial": initial, "lanes": [], "automation_files": [], "mpe_maps": []}


def add_to_spec(spec: Fields, keyword: str, given: Any) -> None:  # noqa: ANN401
    if keyword == "set":
        spec["initial"]["settings"] += settings_for(spec["plugin"], given)
    elif keyword == "automation":
        add_automation(spec, given)
    elif keyword in ("channels", "mix"):
        spec[keyword] = keyword, text_of(keyword, given)
    elif keyword in ("each_channel", "bypass"):
        if isinstance(given, Mapping) or (keyword == "bypass" and isinstance(given, str | list | tuple)):
            raise InputError(f"{keyword} is True or False for one plugin", field=keyword)
        spec[keyword] = bool(given)
    elif isinstance(given, Mapping):
        for dimension, targets in given.items():
            for target in targets if isinstance(targets, list | tuple) else [targets]:
                spec["mpe_maps"].append((str(dimension), text_of(dimension, target)))
    else:
        raise InputError('mpe_map is a dict such as {"pressure": "Cutoff@0.5"}', field=keyword)


def zone_of(mpe: object) -> str | None:
    return None if not mpe else mpe if isinstance(mpe, str) else ""


def texts_of(options: Mapping[str, Any], kind: Any) -> list[tuple[str, str]]:  # noqa: ANN401
    """Those that `kind` has, by the engine's keys."""
    texts = []
    for key, given in options.items():
        if key in kind.__optional_keys__ and given is not None:
            value = scalar(given)
            texts.append((key.removesuffix("_"), text_of(key, float(value) if hasattr(value, "item") else value)))
    return texts


def job_of(
    plugins: Sequence[Settings],
    tracks: list[Fields],
    rate: int | None = None,
    options: Mapping[str, Any] | None = None,
    **fields: object,
) -> _native.Project:
    """It waits as long as the most patient of `plugins`."""
    if plugins:
        fields["timing"] = {
            "load_wait": max(p.load_wait for p in plugins),
            "timeout": max(p.timeout for p in plugins),
            "is_quiet": any(p.quiet for p in plugins),
        }
    texts = [] if rate is None else [("rate", str(rate))]
    return _native.Project({"tracks": tracks, **fields}, texts + texts_of(options or {}, MixOptions))


def master_of(specs: list[Fields], options: Mapping[str, Any]) -> Fields:
    midi = None if options.keys().isdisjoint(("midi", *CHOICES)) else midi_of(options.get("midi"), options)
    zone = zone_of(options.get("mpe"))
    return {"name": _native.master_name, "chain": specs, "returns_audio": True, "midi": midi, "mpe_zone": zone}
