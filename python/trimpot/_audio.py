"""Arrays of audio, as the engine takes them."""

import math
import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Audio: TypeAlias = NDArray[np.float32]
FilePath: TypeAlias = str | os.PathLike[str]

_FLOAT32 = np.dtype(np.float32)
_MOST_CHANNELS = 256
_USUAL_CHANNELS = 8


def _as_floats(array: NDArray[Any], name: str) -> NDArray[Any]:
    kind, bits = array.dtype.kind, 8 * array.dtype.itemsize
    if kind in "fb":
        return array
    if kind not in "iu":
        raise InputError(f"{name} holds {array.dtype}, not samples. Give an array of floats; trimpot.read reads a file")
    if bits < 64:
        full_scale = 2.0 ** (bits - 1)
        return np.asarray(array / full_scale - (kind == "u"))
    # What a list of whole numbers becomes. No file has such samples, so there is no full scale to go by.
    if array.size and (array.min() < -1 or array.max() > 1):
        raise InputError(f"{name} is {array.dtype}, which has no usual full scale. Give floats from -1 to 1, or int16")
    return array


def as_channels(audio: ArrayLike, name: str = "the audio", channels: int = 0) -> Audio:
    """Contiguous float32, (channels, samples). `channels` is a width that is known to be meant."""
    if type(audio) is np.ndarray and audio.dtype == _FLOAT32 and audio.ndim == 2 and 0 < len(audio) <= _USUAL_CHANNELS:
        return np.ascontiguousarray(audio)
    try:
        array = np.asarray(audio)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from None
    array = _as_floats(array, name)
    if array.ndim == 1:
        array = array[np.newaxis]
    if array.ndim != 2 or len(array) == 0:
        raise InputError(f"{name} has the shape {array.shape}. Give (channels, samples), or (samples,) for mono")
    rows, columns = array.shape
    if rows != channels and rows > max(columns, _USUAL_CHANNELS):
        raise InputError(
            f"{name} has the shape {array.shape}, which is (samples, channels). Transpose it: pass audio.T"
        )
    if rows > _MOST_CHANNELS:
        raise InputError(f"{name} has {rows} channels, and the most is {_MOST_CHANNELS}. Give (channels, samples)")
    return np.ascontiguousarray(array, np.float32)


def scalar(thing: Any) -> Any:  # noqa: ANN401
    """The number in an array or a tensor of one element. Anything else stays as it is."""
    if not hasattr(thing, "item") or isinstance(thing, np.generic) or math.prod(getattr(thing, "shape", ())) != 1:
        return thing
    # A float32 keeps the digits that it prints with: 0.1 must not overshoot a range that ends there.
    return np.float32(thing.item()) if str(getattr(thing, "dtype", "")).endswith("float32") else thing.item()


def whole_rate(rate: float) -> int:
    if type(rate) is int and 0 < rate < 2**31:
        return rate
    rate = scalar(rate)
    if not isinstance(rate, int | float | np.number) or not 0 < rate < 2**31 or rate != int(rate):
        raise InputError(f"the rate is {rate!r}. Give a whole number of samples a second, such as 48000", field="rate")
    return int(rate)
