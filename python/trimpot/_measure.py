"""Measurements of plugins and of audio, and the difference between two sounds."""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._audio import Audio, FilePath, as_channels, whole_rate
from ._errors import InputError


def words_of(given: str | Iterable[str] | None) -> list[str]:
    return [word.strip().lower() for word in (given.split(",") if isinstance(given, str) else given or ())]


def _converted(key: str, value: Any) -> Any:  # noqa: ANN401
    if isinstance(value, dict):
        return Figures(value)
    if not isinstance(value, list):
        return math.nan if value is None else value
    if key == "caveats" or (value and isinstance(value[0], dict)):
        return tuple(_converted("", item) for item in value)
    return np.array(value, float)


class Figures(Mapping[str, Any]):
    """Numbers and NumPy arrays, as items or as attributes. One that could not be measured is NaN."""

    def __init__(self, found: Mapping[str, Any]) -> None:
        self._found = {key: _converted(key, value) for key, value in found.items()}

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        return self._found[key]

    def __getattr__(self, key: str) -> Any:  # noqa: ANN401
        if key.startswith("_") or key not in self._found:
            raise AttributeError(key if key.startswith("_") else f"there is no {key!r}, only {', '.join(self)}")
        return self._found[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __repr__(self) -> str:
        shown = (f"{k}=<{len(v)} values>" if isinstance(v, np.ndarray) else f"{k}={v!r}" for k, v in self.items())
        return f"Figures({', '.join(shown)})"


class Measurement(Figures):
    """What `measure` found, by the keys of `trimpot measure --json`. It prints as a table, and a notebook plots it."""

    def __init__(self, printed: str, text: str, html: str) -> None:
        found = json.loads(printed)
        super().__init__(found[0] if isinstance(found, list) else found)
        self._text, self._html = text, html

    def save(self, path: FilePath) -> None:
        """Writes the report, as one HTML file."""
        _native.write_file(path, self._html.encode())

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True)
class Difference:
    """How B differs from A. It is true if they are the same within the tolerance, and a notebook plots it."""

    same: bool
    residual_db: float
    """The RMS of B less A, against A's; -inf if there is none."""
    peak_db: float
    first_difference: int | None
    """A sample."""
    offset: int
    """How many samples later B comes."""
    gain_db: float
    spectral_db: float
    """The most by which the levels of a band, or of a quarter of a second, differ."""
    differences: tuple[str, ...]
    svg: str = field(compare=False)

    def __bool__(self) -> bool:
        return self.same

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "\n  ".join(["A and B are the same" if self.same else "A and B differ", *self.differences])


def _given(audio: ArrayLike | FilePath, name: str) -> tuple[FilePath, Audio | None]:
    return (audio, None) if isinstance(audio, str | os.PathLike) else (name, as_channels(audio, name))


def _rate_of(rate: float | None, *arrays: Audio | None) -> int:
    has_array = any(array is not None for array in arrays)
    if has_array == (rate is None):
        raise InputError("an array's rate is missing" if has_array else "a file has its own rate", field="rate")
    return 0 if rate is None else whole_rate(rate)


def measure(audio: ArrayLike | FilePath, rate: float | None = None) -> Measurement:
    """The `lufs`, `range`, `true_peak` and `peak_db` of a file, or of an array and its rate."""
    name, samples = _given(audio, "the audio")
    return Measurement(*_native.measure(name, samples, _rate_of(rate, samples)))


def compare(
    a: ArrayLike | FilePath, b: ArrayLike | FilePath, rate: float | None = None, *, tolerance: float | str = -90
) -> Difference:
    """Tells where and how two files or arrays differ, as `trimpot compare` does.

    `tolerance` is the level of the difference against A's, in dB; or "spectral" or "spectral 1 dB", for random sounds.
    """
    first, second = _given(a, "a"), _given(b, "b")
    printed, _, svg = _native.compare(*first, *second, _rate_of(rate, first[1], second[1]), str(tolerance))
    found = json.loads(printed)
    differs = found["first_difference"] is not None
    gain = math.nan if found["gain_db"] is None else found["gain_db"]
    residual = (math.inf if differs else -math.inf) if found["residual_db"] is None else found["residual_db"]
    peak = -math.inf if found["peak_db"] is None else found["peak_db"]
    place = found["first_difference"], found["offset"]
    return Difference(
        found["same"], residual, peak, *place, gain, found["spectral_db"], tuple(found["differences"]), svg
    )
