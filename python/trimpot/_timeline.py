"""Values, lanes and MIDI, as users write them and as the engine takes them."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._audio import FilePath, scalar
from ._errors import InputError

Value: TypeAlias = str | float | bool
Fields: TypeAlias = dict[str, Any]
"""One of the engine's structs, by the names of its fields. native/document.h has the rules."""


@dataclass(frozen=True, eq=False)
class Sampled:
    """A lane as an array: `values[i]` is reached at `i / rate` seconds.

    Values are as the plugin displays them, or from 0 to 1 if `normalized`. They are joined by lines, unless they
    `hold` until the next one. NaN is a gap, which the lane bridges.
    """

    values: ArrayLike
    rate: float
    normalized: bool = False
    hold: bool = False


@dataclass(frozen=True)
class Note:
    """A MIDI note. Times are in seconds, the velocity is from 1 to 127, and the channel from 1 to 16."""

    key: int
    start: float
    duration: float
    velocity: int = 100
    channel: int = 1


Lane: TypeAlias = Iterable[Sequence[Any]] | Sampled | FilePath | Mapping[str, Any]
Automation: TypeAlias = Mapping[str, Lane | Sequence[Mapping[str, Any]]] | FilePath | Sequence[FilePath]


def is_path(thing: object) -> bool:
    return isinstance(thing, str | os.PathLike)


def text_of(name: str, value: object) -> str:
    """A value as the command would be given it."""
    if isinstance(value, str):
        return value
    if type(value) is int or type(value) is float:
        return str(value).removesuffix(".0")
    value = scalar(value)
    if isinstance(value, bool | np.bool_):
        return "on" if value else "off"
    if isinstance(value, numbers.Real):
        return str(value if isinstance(value, int | np.number) else float(value)).removesuffix(".0")
    raise InputError(f"{name}: {value!r} is not a value. Give a number or a text; a lane goes in automation=")


def written(key: str, value: object) -> tuple[str, str] | None:
    """For a field that the engine reads from a keyword's value."""
    return None if value is None else (key, text_of(key, value))


def settings_of(values: Mapping[str, Value]) -> list[tuple[str, str]]:
    if isinstance(values, (dict, Mapping)):
        settings = [(name, text_of(name, value)) for name, value in values.items() if isinstance(name, str)]
        if len(settings) == len(values):
            return settings
    raise InputError(f'{values!r} is not a dict from names to values, such as {{"Ratio": 8}}')


def _point_of(name: str, point: Sequence[Any]) -> tuple[float | str, str, str]:
    if isinstance(scalar(point), numbers.Real):
        raise InputError(f"{name}: an array of values needs its rate. Write trimpot.Sampled(values, rate)")
    if isinstance(point, Sequence | np.ndarray) and not isinstance(point, str) and len(point) in (2, 3):
        time, value, curve = (*point, "")[:3]
        time = scalar(time)
        if isinstance(time, str | numbers.Real) and isinstance(curve, str):
            return time if isinstance(time, str) else float(time), text_of(name, value), curve
    raise InputError(f"{name}: {point!r} is not a point. Write (time, value) or (time, value, curve)")


def _samples_of(name: str, lane: Sampled) -> tuple[ArrayLike, float, bool, bool]:
    values = np.asarray(lane.values)
    if values.ndim != 1 or values.size == 0 or values.dtype.kind not in "fiub":
        raise InputError(f"{name}: Sampled needs one row of numbers, not {values.dtype} of the shape {values.shape}")
    if not (math.isfinite(lane.rate) and lane.rate >= values.size / 1e6):
        raise InputError(f"{name}: Sampled has a rate of {lane.rate}. Give the number of values in a second")
    return np.ascontiguousarray(values, np.float64), float(lane.rate), bool(lane.normalized), bool(lane.hold)


def _add_lane(spec: Fields, name: str, lane: Any) -> None:  # noqa: ANN401
    if isinstance(lane, list | tuple) and lane and all(isinstance(each, Mapping) for each in lane):
        for each in lane:
            _add_lane(spec, name, each)
        return
    address = []
    if isinstance(lane, Mapping):
        if "points" not in lane:
            raise InputError(f'{name}: a lane as a dict has "points"', field="automation")
        address = [(str(key), str(scalar(value))) for key, value in lane.items() if key != "points"]
        lane = lane["points"]
    if isinstance(lane, Sampled):
        spec["lanes"].append((name, address, [], _samples_of(name, lane)))
    elif isinstance(lane, Iterable) and not is_path(lane):
        spec["lanes"].append((name, address, [_point_of(name, point) for point in lane], None))
    elif is_path(lane) and os.path.exists(lane) and not address:
        spec["automation_files"].append((_native.encoded(lane), name))
    else:
        raise InputError(
            f"{name}: {lane!r} is not a lane. Give a list of points, a Sampled, or a file that exists; "
            "one value for the whole render goes in set="
        )


def add_automation(spec: Fields, automation: Automation) -> None:
    if isinstance(automation, Mapping):
        for name, lane in automation.items():
            _add_lane(spec, str(name), lane)
        return
    paths: Iterable[Any] = automation if isinstance(automation, list | tuple) else [automation]
    for path in paths:
        if isinstance(path, Mapping):
            add_automation(spec, path)
        elif is_path(path):
            spec["automation_files"].append((_native.encoded(path), ""))
        else:
            example = '{"Threshold": [(0, "0 dB"), (2.5, -30)]}'
            raise InputError(f"automation is a file, or a dict such as {example}", field="automation")
