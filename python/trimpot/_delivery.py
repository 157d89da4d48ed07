"""Renders that end in files."""

import json
from collections.abc import Sequence
from typing import Any

from . import _native
from ._audio import FilePath
from ._request import EncodingOptions, Options, texts_of
from ._timeline import is_path


class FileOptions(Options, EncodingOptions, total=False):
    loudness: float | None


def take_file_options(options: dict[str, Any]) -> list[tuple[str, str]]:
    """Takes out of `options` those that a call does not hand to the engine."""
    taken = {key: options.pop(key) for key in options.keys() & {*EncodingOptions.__optional_keys__, "loudness"}}
    return texts_of(taken, FileOptions)


def render_files(
    engine: _native.Engine,
    job: _native.Project,
    arrays: _native.Arrays,
    output: FilePath | Sequence[FilePath],
    sidechain: FilePath | None = None,
) -> dict[str, Any]:
    outputs: Any = [output] if is_path(output) else list(output)  # type: ignore[arg-type]
    summary: dict[str, Any] = json.loads(engine.render_files(job, arrays, outputs, sidechain))
    return summary
