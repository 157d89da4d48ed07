"""The settings that make a given sound."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._audio import Audio, FilePath
from ._errors import InputError
from ._map import progress_bar
from ._performer import Performer
from ._request import Placed
from ._space import Names, Space, choices_of

Loss: TypeAlias = Literal["waveform", "spectral", "style"] | Callable[[Audio, Audio], Any] | None


@dataclass(frozen=True, eq=False)
class Match:
    """What `match` found. It prints as a table, and a notebook plots the search."""

    set: dict[Any, Any]
    """Exact, for the `set` of a call."""
    shown: dict[Any, Any]
    """The same as the plugin displays it."""
    uncertain: list[Any]
    """The names that the sound does not pin down."""
    loss: str
    """Which of "waveform", "spectral", "style" and "own" the error is by."""
    error_db: float
    residual_db: float
    """The RMS of `audio` less the target, against the target's; NaN for a style."""
    history: NDArray[np.float64]
    """The least error after each take."""
    takes: int
    offset: int
    """How many samples later the target comes than `audio`."""
    interrupted: bool
    audio: Audio
    svg: str
    _text: str

    def save(self, path: FilePath) -> None:
        """Writes the plot as an SVG file."""
        _native.write_file(path, self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return self._text.rstrip()


def _options_of(owner: Performer, free: Names | Space, loss: Loss, style: bool, **counts: int | None) -> dict[str, Any]:
    if style and isinstance(loss, str) and loss != "style":
        raise InputError("style is a loss of its own. Leave out loss", field="loss")
    if not (loss is None or isinstance(loss, str) or callable(loss)):
        raise InputError(f"loss is {loss!r}. Give a name, or a function of a take and the target", field="loss")
    if isinstance(free, Space) and [s.location for s in free._settings] != [s.location for s in owner._all_settings()]:
        raise InputError("free is the space of other plugins. Make one from these", field="free")
    for key, count in counts.items():
        if count is not None and not (isinstance(count, int | np.integer) and 0 <= count < 2**31):
            raise InputError(f"{key} is {count!r}. Give a whole number that is not negative", field=key)
    return {key: count if count is None else int(count) for key, count in counts.items()} | {
        "free": free._choices
        if isinstance(free, Space)
        else []
        if free is None
        else choices_of(owner, free, keyword="free"),
        "loss": "style" if style else loss if isinstance(loss, str) else "",
        "own_loss": (lambda take, target: float(loss(take, target))) if callable(loss) else None,
    }


def search(
    owner: Performer,
    prepared: tuple[_native.Project, _native.Arrays],
    target: Audio,
    free: Names | Space,
    loss: Loss,
    style: bool,
    progress: bool,
    **counts: int | None,
) -> Match:
    options = _options_of(owner, free, loss, style, **counts)
    with progress_bar(progress, None) as bar:

        def show(done: int, most: int, error: float) -> None:
            if progress and done > bar.n:
                bar.total = most
                bar.set_postfix_str(f"error {error:.2f}", refresh=False)
                bar.update(done - bar.n)

        printed, text, svg, audio, ids = owner._engine.match(*prepared, target, options | {"progress": show})
    found, by_id = json.loads(printed), iter(ids)
    moved = {place: each for place, each in enumerate(found["plugins"]) if each["set"]}
    locations = [settings.location for settings in owner._all_settings()]
    exact = {
        at: {k: Placed.of(v, locations[at], next(by_id)) for k, v in each["set"].items()} for at, each in moved.items()
    }
    shown = {place: each["shown"] for place, each in moved.items()}
    uncertain = [(place, name) for place, each in moved.items() for name in each["uncertain"]]
    return Match(
        exact if owner._is_chain else exact[0],
        shown if owner._is_chain else shown[0],
        uncertain if owner._is_chain else [name for _, name in uncertain],
        found["loss"],
        found["error_db"],
        math.nan if found["residual_db"] is None else found["residual_db"],
        np.array([math.inf if error is None else error for error in found["history"]]),
        found["takes"],
        found["offset"],
        found["interrupted"],
        audio,
        svg,
        text,
    )
