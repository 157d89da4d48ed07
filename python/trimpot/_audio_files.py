"""Reads and writes whole audio files."""

import io
import os
from typing import IO

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native
from ._audio import Audio, FilePath, as_channels, whole_rate
from ._errors import InputError, warn


def _name_of(file: object, method: str) -> str:
    if isinstance(file, io.TextIOBase):
        raise InputError(f'the file is open as text. Open it with "{method[0]}b"')
    if not hasattr(file, method):
        raise InputError(f"{type(file).__name__} is neither a path nor a file. Give a path, or a file such as BytesIO")
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the file"


def read(path: FilePath | IO[bytes], *, sample_rate: float | None = None) -> tuple[Audio, int]:
    """Reads a path or a binary file, and gives float32 (channels, samples) and the rate.

    With `sample_rate`, the audio is converted to that rate.
    """
    wanted = None if sample_rate is None else whole_rate(sample_rate)
    if isinstance(path, bytes) and b"\0" in path:
        raise InputError("these bytes are not a path. To read a file's content, pass io.BytesIO(content)")
    if isinstance(path, str | bytes | os.PathLike):
        audio, rate, warnings = _native.read_audio(path, None, wanted)
    else:
        name = _name_of(path, "read")
        content = bytes(path.read())
        if not content:
            raise InputError(f"{name}: there is nothing left to read. If it was just written, call seek(0) first")
        audio, rate, warnings = _native.read_audio(name, content, wanted)
    for message in warnings:
        warn(*message)
    return audio, rate


def _ending(format: str) -> str:
    ending = "." + str(format).lower().lstrip(".")
    if not _native.is_writable_audio_name(ending):
        raise InputError(f'format={format!r} cannot be written. Give an ending, such as "wav", "flac" or "mp3"')
    return ending


def _sample_format_name(sample_format: DTypeLike | None) -> str | None:
    if sample_format is None or isinstance(sample_format, str):
        return sample_format
    try:
        return np.dtype(sample_format).name
    except TypeError:
        raise InputError(f'sample_format is {sample_format!r}. Give a name, such as "int16" or "float32"') from None


def write(
    path: FilePath | IO[bytes],
    audio: ArrayLike,
    rate: float | None = None,
    *,
    sample_rate: float | None = None,
    format: str | None = None,
    sample_format: DTypeLike | None = None,
    quality: float | None = None,
    dither: bool = False,
    bitrate: int | str | None = None,
) -> None:
    """Writes audio to a path, whole or not at all, or to a binary file. Clipping gets a `RenderWarning`.

    The name's ending chooses the format. For a file with no such name, `format` does, and the default is "wav".
    `sample_rate` is another name for `rate`. `sample_format` is "int8", "int16", "int24", "int32", "float32" (the
    default) or "float64". `quality` is for a lossy format, from 0 (smallest) to 1 (best), and so is `bitrate`, such as
    "320k".
    """
    rates = {whole_rate(each) for each in (rate, sample_rate) if each is not None}
    if len(rates) != 1:
        raise InputError("write needs the audio's one rate. Give it once, as in write(path, audio, 48000)")
    if not isinstance(quality, int | float | np.number | None):
        raise InputError(f"quality is {quality!r}. Give a number from 0 (smallest) to 1 (best)")
    level = None if quality is None else float(quality)
    size = None if bitrate is None else str(bitrate)
    arguments = (as_channels(audio), rates.pop(), _sample_format_name(sample_format), level, bool(dither), size)
    ending = "" if format is None else _ending(format)
    if isinstance(path, str | bytes | os.PathLike):
        if not os.fsdecode(path).lower().endswith(ending):
            raise InputError(f"{os.fsdecode(path)}: a path's ending chooses its format. End it in {ending}")
        _, warnings = _native.write_audio(path, False, *arguments)
    else:
        name = _name_of(path, "write")
        content, warnings = _native.write_audio(
            name if name.lower().endswith(ending) else name + ending, True, *arguments
        )
        while content:
            # A file with no buffer may take only a part.
            content = content[path.write(content) or len(content) :]
    for message in warnings:
        warn(*message)
