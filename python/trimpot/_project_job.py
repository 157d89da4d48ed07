"""A project's objects, made into a job for the engine."""

import contextlib
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._audio import as_channels, scalar, whole_rate
from ._errors import InputError
from ._midi import CHOICES, midi_of
from ._plugin import Plugin
from ._request import PLUGIN_KEYWORDS, Settings, add_to_spec, spec_of, zone_of
from ._timeline import Fields, add_automation, is_path, written
from ._tracks import Clip, Insert, Send, Track, inserts_of, list_of


def _written(owner: object, *keys: str) -> Fields:
    return {key: written(key, getattr(owner, key)) for key in keys}


def _floats(key: str, given: Any, dimensions: int) -> Any:  # noqa: ANN401
    with contextlib.suppress(TypeError, ValueError):
        if given is None or np.ndim(given) == dimensions:
            return None if given is None else np.asarray(given, float).tolist()
    raise InputError(f"{key} is {'rows of factors' if dimensions else 'a number'}, not {given!r}", field=key)


def _changes(clip: Clip) -> Fields:
    made = {key: _floats(key, getattr(clip, key), 0) for key in ("rate", "stretch", "pitch")}
    if isinstance(clip.stretch, bool):
        made |= {"rate": 1.0, "stretch": 1 / made["rate"]} if clip.stretch and made["rate"] else {"stretch": 1.0}
    return made | {"reverses": bool(clip.reverse), "matrix": _floats("matrix", clip.matrix, 2)}


def _choices(owner: Clip | Track) -> dict[str, Any]:
    return {key: getattr(owner, key) for key in CHOICES}


class TrackMaker:
    """Makes the engine's tracks, and gathers their arrays."""

    def __init__(self, tracks: list[Track], rate: int | None, changes: Mapping[str, Any]) -> None:
        """`changes` has, for "audio", "midi", "set" and "automation", what one render gives to tracks and plugins."""
        self._tracks, self._rate = set(tracks), rate
        for keyword, given in changes.items():
            if given is not None and not isinstance(given, Mapping):
                raise InputError(f"{keyword} for a project is a dict by track or by plugin", field=keyword)
        self._changes = {keyword: dict(given or {}) for keyword, given in changes.items()}
        self._unused = {(keyword, key) for keyword, given in self._changes.items() for key in given}
        self._sources: dict[int, tuple[object, Fields]] = {}
        self.arrays = _native.Arrays()
        self.settings: list[Settings] = []

    def _changed(self, keyword: str, *keys: object) -> list[Any]:
        self._unused -= {(keyword, key) for key in keys}
        return [self._changes[keyword][key] for key in keys if key in self._changes[keyword]]

    def refuse_unused(self) -> None:
        for keyword, key in self._unused:
            kinds = {"set": "an Insert, a plugin or (track, place)", "automation": "a track, an Insert or a plugin"}
            named = f"the track {key.name!r}" if isinstance(key, Track) else repr(key)
            raise InputError(
                f"{keyword}: {named} is not in this project. Give {kinds.get(keyword, 'a track or its name')}",
                code="unknown-name",
                field=keyword,
            )

    def source(self, given: Any, name: str) -> Fields | None:  # noqa: ANN401
        if given is None or is_path(given):
            return None if given is None else {"path": _native.encoded(given)}
        if id(given) not in self._sources:
            has_rate = isinstance(given, tuple) and len(given) == 2 and getattr(given[0], "ndim", 0) > 0
            has_rate = has_rate and isinstance(scalar(given[1]), numbers.Real)
            array, rate = given if has_rate else (given, self._rate)
            if rate is None:
                raise InputError(
                    f"the rate of {name} is missing. Give the project a rate, or write (array, rate)", field="rate"
                )
            self._sources[id(given)] = given, self.arrays.add(as_channels(array, name), whole_rate(rate), name)
        return self._sources[id(given)][1]

    def _name(self, key: str, track: object) -> str:
        if isinstance(track, str):
            return track
        if not isinstance(track, Track):
            raise InputError(f"{key} is a track or its name. For an array, make a Track with to=False", field=key)
        if track not in self._tracks:
            raise InputError(
                f"{key}: {track.name!r} is not in this project. Add it to the tracks", code="unknown-name", field=key
            )
        return track.name

    def _bare_spec(self, insert: Insert) -> Fields:
        plugin = insert.plugin
        if isinstance(plugin, Plugin):
            if insert.preset is not None or insert.program or insert.reuse:
                raise InputError(f"{plugin.name} is loaded already. Give preset, program and reuse to trimpot.load")
            self.settings.append(plugin._settings)
            return self.settings[-1].spec()
        if not is_path(plugin):
            raise InputError(f"an Insert holds one plugin or its name, not {plugin!r}", field="plugin")
        spec = spec_of(os.fsencode(plugin), [], bool(insert.reuse), program=insert.program or "")
        if isinstance(insert.preset, bytes):
            spec["initial"]["preset"] = insert.preset, ""
        elif insert.preset is not None:
            spec["preset_file"] = _native.encoded(insert.preset)
        return spec

    def _spec(self, track: Track, place: int, insert: Insert) -> Fields:
        spec = self._bare_spec(insert)
        for keyword in PLUGIN_KEYWORDS:
            if (given := getattr(insert, keyword)) is not None:
                add_to_spec(spec, keyword, given)
        loaded = [insert.plugin] if isinstance(insert.plugin, Plugin) else []
        for keyword in ("set", "automation"):
            for given in self._changed(keyword, *loaded, insert, (track, place), (track.name, place)):
                add_to_spec(spec, keyword, given)
        sidechain = None if insert.sidechain is None else self._name("sidechain", insert.sidechain)
        buses = [(str(bus), "", self._name("buses", target)) for bus, target in insert.buses.items()]
        return spec | _written(insert, "mix") | {"bypass": bool(insert.bypass), "sidechain": sidechain, "buses": buses}

    def _clip(self, clip: Clip, name: str) -> Fields:
        if clip.audio is None and clip.midi is None:
            raise InputError("a clip is empty. Give it audio or midi", field="clips")
        audio, midi = self.source(clip.audio, f"a clip of {name!r}"), midi_of(clip.midi, _choices(clip))
        keys = "start", "offset", "duration", "gain", "fade_in", "fade_out", "fade_in_shape", "fade_out_shape"
        return {"audio": audio, "midi": midi, "loops": bool(clip.loop)} | _written(clip, *keys) | _changes(clip)

    def _track(self, track: Track) -> Fields:
        swapped = {key: self._changed(key, track, track.name) for key in ("audio", "midi")}
        audio, midi = (swapped["audio"] or [track.audio])[0], (swapped["midi"] or [track.midi])[0]
        clips, sends = list_of(Clip, "clips", track.clips), list_of(Send, "sends", track.sends)
        sources = track.midi_from if isinstance(track.midi_from, list | tuple) else [track.midi_from]
        made = _written(track, "gain", "pan") | {
            "input": self.source(audio, f"the audio of {track.name!r}"),
            "midi": midi_of(midi, _choices(track)),
            "clips": [self._clip(c, track.name) for c in clips if not swapped["midi" if c.audio is None else "audio"]],
            "chain": [self._spec(track, place, insert) for place, insert in enumerate(inserts_of(track.chain))],
            "mpe_zone": zone_of(track.mpe),
            "midi_from": [self._name("midi_from", each) for each in sources if each is not None],
            "matrix": _floats("matrix", track.matrix, 2),
            "mute": bool(track.mute),
            "is_routed": track.to is not False,
            "to": None if track.to is None or track.to is False else self._name("to", track.to),
            "sends": [(self._name("sends", send.to), written("sends", send.gain), bool(send.pre)) for send in sends],
            "lanes": [],
            "automation_files": [],
        }
        for lanes in [track.automation, *self._changed("automation", track, track.name)]:
            if lanes is not None:
                add_automation(made, lanes)
        return made

    def track(self, track: Track, returns_audio: bool) -> Fields:
        if not isinstance(track.name, str) or not track.name:
            raise InputError('a track starts with its name, as in Track("voice", audio)', field="name")
        try:
            return self._track(track) | {"name": track.name, "returns_audio": returns_audio}
        except InputError as error:
            raise InputError(f'track "{track.name}": {error}', code=error.code, field=error.field) from None
