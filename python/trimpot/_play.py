"""The arguments of `play` and `edit`, made into a run."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _native
from ._audio import FilePath
from ._errors import InputError
from ._live import Places, slots_of
from ._request import DELIVERY_KEYWORDS, Options
from ._timeline import Fields, is_path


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
    for key in ("tail", "duration", "pace", "plot", *DELIVERY_KEYWORDS):
        if options.get(key) is not None:
            raise InputError(f"a live run plays until it is closed, so it takes no {key}. Leave it out", field=key)
    taken = {key: options.pop(key) for key in options.keys() & LiveOptions.__optional_keys__}
    return {key: value for key, value in taken.items() if value is not None and value is not False} | {
        "sets_period": options.get("block") is not None
    }


def _texts(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else [str(each) for each in given]


def _extras_of(places: Places, options: Mapping[str, Any]) -> list[Fields]:
    extras: dict[tuple[int, int], Fields] = {}
    for keyword in ("record", "save", "layout", "editor"):
        given = options.get(keyword, {})
        if keyword == "editor" and given is True:
            given = {names[0]: True for names in places.values()}
        for key, share in given.items() if isinstance(given, Mapping) else [(None, given)]:
            if keyword != "editor" and not is_path(share):
                raise InputError(f"{keyword} is a file's path, not {share!r}", field=keyword)
            field, value = ("editor", bool(share)) if keyword == "editor" else (f"{keyword}_file", os.fsencode(share))
            for slot in slots_of(places, key, keyword):
                extras.setdefault(slot, {"slot": slot})[field] = value
    return list(extras.values())


def _take_run_files(options: dict[str, Any], is_project: bool) -> Fields:
    """Takes out what is for the whole run, not for one of its plugins."""
    fields: Fields = {}
    for keyword, endings in (("record", (".json", ".dawproject") if is_project else (".json",)), ("save", (".json",))):
        if is_path(options.get(keyword)) and os.fsdecode(options[keyword]).lower().endswith(endings):
            fields[f"{keyword}_file"] = os.fsencode(options.pop(keyword))
    if is_project and options.get("editor") is True:
        fields["opens_editors"] = options.pop("editor")
    return fields


def run_of(
    job: _native.Project,
    arrays: _native.Arrays,
    places: Places,
    options: Mapping[str, Any],
    rate: int | None = None,
    is_project: bool = False,
) -> _native.Run:
    """`rate` is asked of the device."""
    if options.get("sidechain", True) is not True:
        raise InputError("in a live run, sidechain=True adds JACK ports. For audio, play a project", field="sidechain")
    device = {
        "output": str(options.get("device", "")),
        "input": str(options.get("input_device", "")),
        "midi_inputs": _texts(options.get("midi_input", ())),
        "client_name": str(options.get("name", "")),
        "rate": rate,
        "period": job.block if options["sets_period"] else None,
        "connects": bool(options.get("connect")),
        "has_sidechain": bool(options.get("sidechain")),
        "follows_transport": bool(options.get("follow_transport")),
    }
    web, osc = ("0" if options.get(key) is True else str(options.get(key, "")) for key in ("web", "osc"))
    options = dict(options)
    fields = _take_run_files(options, is_project) | {
        "device": device,
        "surfaces": (web, osc, _texts(options.get("osc_from", ())), bool(options.get("mackie"))),
        "extras": _extras_of(places, options),
        "loops": bool(options.get("loop")),
        "mode": options.get("mode") or None,
        "thinning": float(options["thin"]) if "thin" in options else None,
        "knob_mode": options.get("knob_mode") or None,
        "skips_unsupported": bool(options.get("skip_unsupported")),
    }
    return _native.Run(job, fields, arrays)
