"""What plugins and chains stand on: their workers, and the way from a call's arguments to a job."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._audio import Audio, as_channels
from ._carry import Run
from ._errors import InputError, Message, warn
from ._live import Places
from ._map import Finish, Prepared
from ._request import (
    PLUGIN_KEYWORDS,
    TAKE_KEYWORDS,
    Settings,
    add_to_spec,
    check_keywords,
    frames_in,
    job_of,
    master_of,
    rate_in,
    take_duration,
)
from ._take import Facts, Finishing, Take, take_of
from ._timeline import Fields, Note

Readings: TypeAlias = list[tuple[int, float]]
"""The ids and the values of a plugin's meters."""


@dataclass(slots=True)
class Own:
    """What a forked child must not share with its parent, one of whose threads may have held a lock."""

    run: Run | None = None
    carrying: threading.RLock = field(default_factory=threading.RLock)
    changing: threading.Lock = field(default_factory=threading.Lock)


@dataclass(slots=True)
class Call:
    """The arguments of one call, checked."""

    rate: int
    samples: Audio | None
    keyed: Audio | None
    duration: float | None
    options: dict[str, Any]


def call_of(audio: ArrayLike | None, rate: float | None, sidechain: ArrayLike | None, options: dict[str, Any]) -> Call:
    whole = rate_in(rate, options)
    if whole is None and audio is not None:
        raise InputError("the audio's rate is missing. Write plugin(audio, 48000)", field="rate")
    whole = whole or _native.usual_rate
    duration = take_duration(options)
    samples = None if audio is None else as_channels(audio)
    if samples is not None and duration is not None:
        samples = np.ascontiguousarray(samples[:, : frames_in(duration, whole)])
    keyed = None if sidechain is None else as_channels(sidechain, "the sidechain")
    return Call(whole, samples, keyed, duration, options)


def shaped(output: Audio, audio: ArrayLike | None) -> Audio:
    return output[0] if len(output) == 1 and audio is not None and np.ndim(audio) == 1 else output


class Performer:
    __slots__ = ("__weakref__", "_by_process", "_engine")
    _is_chain = False

    def __init__(self) -> None:
        self._engine = _native.Engine()
        self._by_process: dict[int, Own] = {}

    def _own(self) -> Own:
        if not (own := self._by_process.get(process := os.getpid())):
            own = self._by_process.setdefault(process, Own())
            self._by_process = {process: own}
        return own

    def _all_settings(self) -> list[Settings]:
        raise NotImplementedError

    def _shares(self, keyword: str, given: Any) -> Iterable[tuple[int, Any]]:  # noqa: ANN401
        """Each plugin's place, and its share of a keyword's value."""
        raise NotImplementedError

    def _places(self) -> Places:
        raise NotImplementedError

    def _keep_readings(self, place: int, readings: Readings) -> None:
        raise NotImplementedError

    def _require_plugins(self, doing: str) -> None:
        if not self._all_settings():
            raise InputError(f"this chain is empty, so there is nothing to {doing}. Give it a plugin")

    def _require_open(self) -> None:
        if self._engine.closed:
            raise InputError(f"this {type(self).__name__} is closed. Make a new one")

    def _job(
        self,
        settings: list[Settings],
        rate: int | None,
        options: Mapping[str, Any],
        specs: list[Fields] | None = None,
        **master: object,
    ) -> _native.Project:
        self._require_open()
        check_keywords(options)
        specs = specs or [each.spec() for each in settings]
        for keyword in PLUGIN_KEYWORDS:
            if (given := options.get(keyword)) is not None:
                for place, share in self._shares(keyword, given):
                    add_to_spec(specs[place], keyword, share)
        return job_of(settings, [master_of(specs, options) | master], rate, options)

    def _take(self, settings: list[Settings], call: Call, specs: list[Fields] | None = None) -> Prepared:
        options = call.options
        if not options.keys().isdisjoint(TAKE_KEYWORDS):
            shares = {key: self._by_place(key, options) for key in TAKE_KEYWORDS}
            options = {key: value for key, value in options.items() if key not in TAKE_KEYWORDS}
            starts = ((own, shares["program"].get(at), shares["state"].get(at)) for at, own in enumerate(settings))
            specs = [own.started_from(program, state).spec() for own, program, state in starts]
            for keyword in ("bypass", "mix"):
                for place, share in shares[keyword].items():
                    add_to_spec(specs[place], keyword, share)
        job = self._job(settings, call.rate, options, specs)
        job.seconds = call.duration or 0
        return job, _native.Arrays(job, call.samples, call.keyed), call.duration

    def _by_place(self, keyword: str, options: Mapping[str, Any]) -> dict[int, Any]:
        shares = () if options.get(keyword) is None else self._shares(keyword, options[keyword])
        return {place: share for place, share in shares if share is not None}

    def _played(self, options: Mapping[str, Any]) -> list[int]:
        """The places of the plugins that are not bypassed."""
        bypassed = self._by_place("bypass", options)
        return [place for place in range(len(self._all_settings())) if not bypassed.get(place)]

    def _render_alone(self, prepared: Prepared) -> tuple[Audio, int, list[Message], list[Facts]]:
        """As a take of `map`, so that its warnings are given back and not raised."""
        with contextlib.closing(_native.Takes(self._engine, 1)) as crew:
            crew.submit(*prepared)
            return crew.next()

    def _trial(self, settings: list[Settings], audio: ArrayLike, midi: list[Note], options: dict[str, Any]) -> Audio:
        """A take whose warnings are of no interest."""
        call = call_of(audio, _native.usual_rate, None, {"midi": midi, "duration": 1.5, **options})
        return self._render_alone(self._take(settings, call))[0]

    def _passing(self, call: Call) -> list[tuple[int, tuple[str, ...]]]:
        given = call.options.get("set")
        shares = () if given is None else self._shares("set", given)
        return [(place, tuple(share)) for place, share in shares if isinstance(share, Mapping)]

    def _prepare(
        self, settings: list[Settings], given: dict[str, Any], rate: float | None, details: bool = False
    ) -> tuple[Prepared, Finish[Any]]:
        finishing, audio = Finishing.taken_from(given), given.pop("audio", None)
        call = call_of(audio, rate, given.pop("sidechain", None), given)
        prepared, goal = self._take(settings, call), finishing.goal(call.samples, call.rate)
        prepared[0].returns_traces = details

        def finish(mix: Audio, mixed_at: int, said: list[Message], facts: list[Facts]) -> Audio | Take:
            output = shaped(finishing.apply(mix, mixed_at, goal, said), audio)
            if not details:
                return output
            take = take_of(output, mixed_at, said, dict(zip(self._played(given), facts, strict=True)), self._is_chain)
            said.clear()
            return take

        return prepared, finish

    def _finished(self, given: dict[str, Any], rate: float | None) -> Audio:
        self._own().run = None
        prepared, finish = self._prepare(self._all_settings(), given, rate)
        mix, mixed_at, said, facts = self._render_alone(prepared)
        output: Audio = finish(mix, mixed_at, said, facts)
        for message in said:
            warn(*message)
        return output
