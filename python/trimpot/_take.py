"""What becomes of a render on its way to the user: mono, matched loudness, and its facts."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._audio import Audio, scalar
from ._errors import InputError, Message, RenderWarning

Facts: TypeAlias = tuple[list[tuple[str, str]], list[tuple[str, bool, bytes, bytes]]]
"""Of one plugin: each setting's name and text; each trace's name, whether it is a meter, its times and numbers."""


class Traces(Mapping[Any, Audio]):
    """Arrays with a number for each sample. Each is made when it is asked for, since a plugin may have hundreds."""

    def __init__(self, points: dict[Any, tuple[bytes, bytes]], frames: int, holds: bool) -> None:
        self._points, self._frames, self._holds = points, frames, holds

    def __getitem__(self, name: Any) -> Audio:  # noqa: ANN401
        if name not in self._points:
            raise KeyError(f"there is no {name!r}, only {list(self)}")
        times, values = np.frombuffer(self._points[name][0], np.int64), np.frombuffer(self._points[name][1], np.float32)
        if self._holds:
            return values[np.maximum(np.searchsorted(times, np.arange(self._frames), "right") - 1, 0)]
        return np.asarray(np.interp(np.arange(self._frames), times, values), np.float32)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._points)

    def __len__(self) -> int:
        return len(self._points)

    def __repr__(self) -> str:
        return f"<{self._frames} numbers for each of {list(self)}>"


@dataclass(frozen=True, eq=False)
class Take:
    """A render with its facts, from `map(details=True)`. In a chain, a name is `(place, name)`."""

    audio: Audio = field(repr=False)
    rate: int
    meters: Mapping[Any, Audio]
    """What the plugin put out, such as its gain reduction, in displayed numbers that line up with the audio."""
    controls: Mapping[Any, Audio]
    """The same for each automated parameter."""
    settings: dict[Any, Any]
    """What was set, as the plugin displays it; in a chain, by place."""
    peak: float
    lufs: float
    """-inf for silence, and for less than 0.4 s."""
    warnings: tuple[RenderWarning, ...]


def take_of(audio: Audio, rate: int, said: list[Message], facts: Mapping[int, Facts], is_chain: bool) -> Take:
    """`facts` go by place."""
    points: dict[bool, dict[Any, tuple[bytes, bytes]]] = {True: {}, False: {}}
    settings: dict[Any, Any] = {}
    for place, (given, traces) in facts.items():
        (settings.setdefault(place, {}) if is_chain else settings).update(given)
        for name, is_meter, times, values in traces:
            points[is_meter][(place, name) if is_chain else name] = times, values
    frames = audio.shape[-1]
    meters, controls = Traces(points[True], frames, holds=True), Traces(points[False], frames, holds=False)
    warnings = tuple(RenderWarning(text, code=code, field=at) for text, code, at in said)
    peak, lufs = float(np.abs(audio).max(initial=0)), _native.loudness(np.atleast_2d(audio), rate)
    return Take(audio, rate, meters, controls, settings, peak, lufs, warnings)


@dataclass(frozen=True)
class Finishing:
    """The keywords `mono`, `loudness` and `true_peak`."""

    mono: bool = False
    loudness: float | Literal["input"] | None = None
    true_peak: float | None = None

    @staticmethod
    def taken_from(options: dict[str, Any]) -> Finishing:
        mono, loudness = bool(options.pop("mono", False)), scalar(options.pop("loudness", None))
        is_level = isinstance(loudness, numbers.Real) and not isinstance(loudness, bool) and -70 < float(loudness) <= 0
        if not (is_level or loudness is None or loudness == "input"):
            raise InputError(f'loudness is {loudness!r}. Give "input", or LUFS from -70 to 0', field="loudness")
        ceiling = scalar(options.pop("true_peak", None))
        if ceiling is not None and not (isinstance(ceiling, numbers.Real) and -70 <= float(ceiling) <= 0):
            raise InputError(f"true_peak is {ceiling!r}. Give dBTP from -70 to 0", field="true_peak")
        return Finishing(mono, loudness, None if ceiling is None else float(ceiling))

    def goal(self, samples: Audio | None, rate: int) -> float | None:
        """In LUFS. Ask before the render, since a generator may fill its buffer again."""
        if self.loudness != "input":
            return self.loudness
        if samples is None:
            raise InputError('loudness is "input", and there is no audio. Give LUFS, such as -23', field="loudness")
        return _native.loudness(samples, rate)

    def apply(self, mix: Audio, rate: int, goal: float | None, said: list[Message]) -> Audio:
        """Adds its warnings to `said`."""
        if self.mono and len(mix) > 1:
            mix = mix.mean(axis=0, keepdims=True, dtype=np.float32)
        if goal is not None and not math.isfinite(goal):
            text = "loudness needs 0.4 s above -70 LUFS in the input, so the level is left as it was"
            said.append((text, "option-unused", "loudness"))
            goal = None
        if goal is None and self.true_peak is None:
            return mix
        gain, warnings = _native.gain_for(np.ascontiguousarray(mix), rate, goal, self.true_peak)
        said += warnings
        if gain == 0:
            return mix
        mix = mix * np.float32(10 ** (gain / 20))
        said[:] = [message for message in said if message[1] != "clipped"]
        if (peak := np.abs(mix).max()) > 1:
            said.append(
                (f"at that loudness the output peaks at {20 * math.log10(peak):+.1f} dBFS", "clipped", "loudness")
            )
        return mix
