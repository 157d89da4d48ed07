"""A plugin's settings as rows of numbers from 0 to 1."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError, warn
from ._measure import compare
from ._performer import Performer
from ._request import Placed, Settings
from ._timeline import Fields, Note, text_of

Rows: TypeAlias = NDArray[np.float64]
Names: TypeAlias = str | Iterable[Any] | Mapping[Any, Any] | None


def _by_place(owner: Performer, keyword: str, given: Any) -> Iterator[tuple[int, str, Any]]:  # noqa: ANN401
    """Each name with its place, and with its value if `given` is a dict of those."""
    pairs = given.items() if isinstance(given, Mapping) else [(key, None) for key in _listed(given)]
    for key, value in pairs:
        if not owner._is_chain:
            yield 0, str(key), value
        elif isinstance(key, tuple) and len(key) == 2:
            yield from ((place, str(key[1]), value) for place, _ in owner._shares(keyword, {key[0]: None}))
        elif isinstance(key, str):
            raise InputError(f"{keyword} in a chain names a parameter with its place, as (0, {key!r})", field=keyword)
        else:
            for place, share in owner._shares(keyword, {key: value}):
                own = share.items() if isinstance(share, Mapping) else [(name, None) for name in _listed(share or "*")]
                yield from ((place, str(name), each) for name, each in own)


def _listed(names: Any) -> list[Any]:  # noqa: ANN401
    return (
        [] if names is None else [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    )


def _range_of(name: str, given: Any) -> Fields:  # noqa: ANN401
    values = [] if isinstance(given, str | numbers.Real | None) else list(given)
    if not values or (isinstance(given, tuple) and len(values) != 2):
        raise InputError(f"{name}: {given!r} is not a range. Give a tuple (low, high), or a list to choose from")
    return {"name": name, "values": [text_of(name, value) for value in values], "is_list": not isinstance(given, tuple)}


def choices_of(
    owner: Performer, include: Names, exclude: Names = None, ranges: Names = None, keyword: str = "include"
) -> list[Fields | None]:
    """What the engine is to move in each plugin; None for nothing. A dict as `include` gives ranges too."""
    choices: list[Fields] = [{"include": [], "exclude": [], "ranges": []} for _ in owner._all_settings()]
    for key, word, given in (("include", keyword, include), ("exclude", "exclude", exclude), ("", "ranges", ranges)):
        for place, name, span in _by_place(owner, word, given):
            if key:
                choices[place][key].append(name)
            if span is not None or not key:
                choices[place]["ranges"].append(_range_of(name, span))
    for place, choice in enumerate(choices):
        if include is not None and choice["ranges"] and not choice["include"]:
            raise InputError(f"the plugin at place {place} has ranges, but nothing in {keyword}", field="ranges")
    return [None if include is not None and not choice["include"] else choice for choice in choices]


class Space:
    """The parameters that shape a sound, as columns of numbers from 0 to 1. `Plugin.space` makes one.

    A knob's column is its place in its range. A list of n values has them at even places from 0 to 1, and any other
    number chooses by which of n equal parts it lies in. In a chain, a name is `(place, name)`.
    """

    def __init__(self, owner: Performer, choices: list[Fields | None]) -> None:
        self._owner, self._settings, self._choices = owner, owner._all_settings(), choices
        self._axes = self._axes_at(self._settings)
        self._counts = np.array([axis["count"] for _, axis in self._axes], int)

    def _axes_at(self, settings: Sequence[Settings], choices: Any = None) -> list[tuple[int, Fields]]:  # noqa: ANN401
        self._owner._require_open()
        each = zip(settings, choices or self._choices, strict=True)
        found = [self._owner._engine.axes(own.job(), choice) if choice else [] for own, choice in each]
        return [(place, axis) for place, axes in enumerate(found) for axis in axes]

    @property
    def names(self) -> list[Any]:
        """One for each column."""
        return [(place, axis["name"]) if self._owner._is_chain else axis["name"] for place, axis in self._axes]

    @property
    def choices(self) -> dict[Any, tuple[str, ...]]:
        """The texts of each list."""
        return {name: tuple(a["choices"]) for name, (_, a) in zip(self.names, self._axes, strict=True) if a["is_list"]}

    def __len__(self) -> int:
        return len(self._axes)

    def __repr__(self) -> str:
        return f"<trimpot.Space of {len(self)} parameters, {len(self.choices)} of them lists>"

    def _checked(self, rows: ArrayLike, most_dimensions: int) -> Rows:
        array = np.asarray(rows, float)
        if not 0 < array.ndim <= most_dimensions or array.shape[-1] != len(self):
            raise InputError(f"a row has {len(self)} numbers, one for each of names. This has the shape {array.shape}")
        if len(outside := np.argwhere(~((array >= 0) & (array <= 1)))):
            name, number = self.names[outside[0][-1]], array[tuple(outside[0])]
            raise InputError(f"{name}: {number} is outside 0 to 1. numpy.clip mends that", code="out-of-range")
        return array

    def _snapped(self, rows: Rows) -> Rows:
        last = np.maximum(self._counts - 1, 0)
        return np.where(self._counts > 0, np.minimum(np.floor(rows * self._counts), last) / np.maximum(last, 1), rows)

    def sample(self, n: int, seed: int = 0) -> Rows:
        """`n` rows at random, with an equal share for each value of a list. A higher `n` only adds rows."""
        if not isinstance(n, numbers.Integral) or n < 0:
            raise InputError(f"n is {n!r}. Give a count of rows", field="n")
        return self._snapped(np.random.default_rng(seed).random((n, len(self))))

    def one_hot(self, rows: ArrayLike) -> Rows:
        """The same rows, with each list's column replaced by one for each of its values."""
        array = self._snapped(self._checked(rows, 2))
        parts = [array[..., :0]]
        for column, (_, axis) in enumerate(self._axes):
            own = array[..., column, None]
            parts.append(np.rint(own * (axis["count"] - 1)) == np.arange(axis["count"]) if axis["is_list"] else own)
        return np.concatenate(parts, axis=-1)

    def settings(self, row: ArrayLike) -> dict[Any, Any]:
        """A row as the `set` of a call, or of `map`."""
        values: dict[int, dict[str, str]] = {}
        for number, (place, axis) in zip(self._snapped(self._checked(row, 1)).tolist(), self._axes, strict=True):
            if axis["is_list"]:
                value = axis["values"][round(number * (axis["count"] - 1))]
            else:
                value = min(axis["low"] + number * (axis["high"] - axis["low"]), 1.0)
            placed = Placed.of(f"norm:{value!r}", self._settings[place].location, f"id:{axis['id']}")
            values.setdefault(place, {})[axis["name"]] = placed
        return values if self._owner._is_chain else values.get(0, {})

    def row(self, state_or_program: bytes | str | Mapping[Any, bytes | str] | None = None) -> Rows:
        """The row nearest to a state or a factory program; in a chain, a dict of those by place. Without one, that
        of the settings from which the space was made.

        It warns, with the code "preset-holds-more", if the row does not sound as that does.
        """
        settings = list(self._settings)
        for place, given in self._owner._shares("row", state_or_program) if state_or_program is not None else ():
            keyword = "program" if isinstance(given, str) else "state"
            settings[place] = settings[place].started_from(**{keyword: given})
        asked: list[Fields | None] = [None] * len(settings)
        for place in range(len(settings)):  # By id, since a preset may rename them.
            if ids := [f"id:{axis['id']}" for at, axis in self._axes if at == place]:
                asked[place] = {"include": ids}
        found = (axis for _, axis in self._axes_at(settings, asked))
        row = self._snapped(np.array([_place_on(axis, now) for (_, axis), now in zip(self._axes, found, strict=True)]))
        if state_or_program is not None:
            self._warn_if_more(settings, row)
        return row

    def _warn_if_more(self, settings: list[Settings], row: Rows) -> None:
        def render(own: list[Settings], **options: object) -> NDArray[np.float32]:
            return self._owner._trial(own, noise, [Note(48, 0, 0.8), Note(67, 0.3, 0.4, 60)], options)

        noise = (
            np.random.default_rng(0).uniform(-0.3, 0.3, (2, _native.usual_rate))
            * np.linspace(1, 0, _native.usual_rate) ** 3
        )
        whole, part = render(settings), render(self._settings, set=self.settings(row))
        difference = compare(whole, part, _native.usual_rate, tolerance=-50)
        if not difference and not np.array_equal(whole, render(settings)):
            difference = compare(whole, part, _native.usual_rate, tolerance="spectral")
        if not difference:
            name = ", ".join(repr(own.program) for own in settings if own.program) or "the state"
            text = f"{name} holds more than this space's parameters: its row differs at {difference.residual_db:.0f} dB"
            warn(f"{text}. To keep the rest, give map the program or the state beside set", "preset-holds-more")


def _place_on(axis: Fields, now: Fields) -> float:
    """`now` is the same parameter over its whole travel."""
    value = now["values"][round(now["start"] * (now["count"] - 1))] if now["is_list"] else now["start"]
    if axis["is_list"]:
        return int(np.abs(np.subtract(axis["values"], value)).argmin()) / max(int(axis["count"]) - 1, 1)
    place = float(np.clip((value - axis["low"]) / (axis["high"] - axis["low"] or 1), 0, 1))
    return round(place * (axis["count"] - 1)) / (axis["count"] - 1) if axis["count"] > 1 else place
