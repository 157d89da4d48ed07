"""The arguments of `play` and `edit`, made into a run."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _native
from ._audio import FilePath, as_channels
from ._errors import InputError
from ._live import Places, slots_of
from ._request import Options
from ._timeline import is_path


class DeviceOptions(TypedDict, total=False):
    """The keywords that `play` and `edit` share."""

    device: str | None
    input_device: str | None
    midi_input: str | Sequence[str] | None
    web: bool | int | str | None
    knob_mode: Literal["circular", "relative", "linear"] | None


class LiveOptions(DeviceOptions, total=False):
    """The keywords that only a live run has. `Plugin.play` explains them."""

    name: str | None
    connect: bool
    sidechain: bool
    follow_transport: bool
    loop: bool
    osc: int | str | None
    osc_from: str | Sequence[str] | None
    mackie: bool
    mode: Literal["touch", "latch", "write"]
    thin: float
    skip_unsupported: bool
    record: FilePath | Mapping[Any, FilePath] | None
    save: FilePath | Mapping[Any, FilePath] | None
    layout: FilePath | Mapping[Any, FilePath] | None
    editor: bool | Mapping[Any, bool]


class PlayOptions(LiveOptions, Options, total=False):
    pass


class EditOptions(DeviceOptions, total=False):
    midi: Any
    bpm: float
    block: int


def take_live_options(options: dict[str, Any]) -> dict[str, Any]:
    """Takes them out of `options`, and leaves those that a render has too."""
    for key in ("tail", "duration", "pace", "plot"):
        if options.get(key) is not None:
            raise InputError(f"a live run plays until it is closed, so it takes no {key}. Leave it out", field=key)
    taken = {key: options.pop(key) for key in options.keys() & LiveOptions.__optional_keys__}
    return {key: value for key, value in taken.items() if value is not None and value is not False} | {
        "sets_period": options.get("block") is not None
    }


def _texts(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(each) for each in given]


def _address(given: object) -> str:
    return "0" if given is True else str(given)


def _add_extras(run: _native.Run, places: Places, options: Mapping[str, Any]) -> None:
    extras: dict[tuple[int, int], dict[str, Any]] = {}
    for keyword in ("record", "save", "layout", "editor"):
        given = options.get(keyword, {})
        if keyword == "editor" and given is True:
            given = {names[0]: True for names in places.values()}
        for key, share in given.items() if isinstance(given, Mapping) else [(None, given)]:
            if keyword != "editor" and not is_path(share):
                raise InputError(f"{keyword} is a file's path, not {share!r}", field=keyword)
            for slot in slots_of(places, key, keyword):
                extras.setdefault(slot, {})[keyword] = share
    for slot, own in extras.items():
        record, save, layout = (os.fsencode(own.get(keyword, "")) for keyword in ("record", "save", "layout"))
        run.add_extras(slot, record, save, layout, bool(own.get("editor")))


def run_of(job: _native.Project, places: Places, options: Mapping[str, Any], device_rate: int | None) -> _native.Run:
    if options.get("sidechain", True) is not True:
        raise InputError("in a live run, sidechain=True adds JACK ports. For audio, play a project", field="sidechain")
    run = _native.Run(job)
    run.set_device(
        str(options.get("device", "")),
        str(options.get("input_device", "")),
        _texts(options.get("midi_input", ())),
        str(options.get("name", "")),
        device_rate,
        options["sets_period"],
        bool(options.get("connect")),
        bool(options.get("sidechain")),
        bool(options.get("follow_transport")),
    )
    web, osc = (_address(options.get(key, "")) for key in ("web", "osc"))
    run.set_surfaces(web, osc, _texts(options.get("osc_from", ())), bool(options.get("mackie")))
    run.set_modes(bool(options.get("loop")), options.get("mode", ""), options.get("thin"), options.get("knob_mode", ""))
    if options.get("skip_unsupported"):
        run.skip_unsupported()
    _add_extras(run, places, options)
    return run


def is_array(audio: object) -> bool:
    return audio is not None and not is_path(audio)


def set_input(run: _native.Run, audio: Any, rate: int | None) -> None:  # noqa: ANN401
    if is_path(audio):
        run.set_input(_native.Source(audio))
    elif audio is not None:
        if rate is None:
            raise InputError("the audio's rate is missing. Give it after the audio, as in (audio, 48000)", field="rate")
        arrays = _native.Arrays()
        run.set_input(arrays.add(as_channels(audio), rate, "the audio"))
        run.put(arrays)
