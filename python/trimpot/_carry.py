"""Calls that carry on from the one before."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import NoneType
from typing import Any

import numpy as np

from . import _native
from ._audio import Audio
from ._errors import warn
from ._request import Settings, spec_of
from ._timeline import Fields


@dataclass(slots=True)
class Run:
    """The last call, as far as the next one needs it to carry on."""

    settings: list[Settings]
    job: _native.Project
    passing: list[tuple[int, tuple[str, ...]]]
    """The names in its `set`, with their plugin's place."""
    arrays: _native.Arrays | None = None
    """Those of a call that expected no sequel. It has ended its plugins, so it must be played again."""
    given: int = 0
    """How many of the samples to come the user already has."""
    stream: _native.Stream | None = None
    spelling: tuple[object, ...] | None = None
    """From `spelling_of`. A call that is spelt alike needs no checks and no job."""
    shown: dict[int, tuple[Settings, _native.Description]] = field(default_factory=dict)

    def can_go_on(self, settings: list[Settings]) -> bool:
        is_alive = self.stream is None or self.stream.is_open
        return is_alive and all(new.started == old.started for new, old in zip(settings, self.settings, strict=True))

    def changes(
        self, engine: _native.Engine, settings: list[Settings], passing: list[tuple[int, tuple[str, ...]]]
    ) -> list[Fields]:
        """For each plugin: its own values where the last call's `set` had others, and what has been set on it since."""
        restored: list[list[tuple[str, str]]] = [[] for _ in settings]
        for place, names in self.passing:
            if ended := [name for name in names if not any(at == place and name in new for at, new in passing)]:
                own, said = self._describe(engine, place, settings[place]).settings_for(ended)
                restored[place] += own
                for message in said:
                    warn(*message)
        plugins = zip(restored, settings, self.settings, strict=True)
        return [spec_of(new.location, own + new.pairs(old.revision)) for own, new, old in plugins]

    def _describe(self, engine: _native.Engine, place: int, settings: Settings) -> _native.Description:
        if place not in self.shown or self.shown[place][0] is not settings:
            self.shown[place] = settings, engine.adjust(settings.job(), [], -1, -2, True, [])[0]
        return self.shown[place][1]

    def play(self, engine: _native.Engine, job: _native.Project, arrays: _native.Arrays) -> Audio:
        if self.stream is None:
            self.stream = _native.Stream(engine, carries_on=True)
        if earlier := self.arrays:
            self.arrays = None
            self.given -= self.stream.play(self.job, earlier, quietly=True).shape[1]
        self.job = job
        output = self.stream.play(job, arrays)
        known, self.given = self.given, max(self.given - output.shape[1], 0)
        return output[:, known:].copy() if known else output


def spelling_of(audio: object, rate: object, options: Mapping[str, Any]) -> tuple[object, ...] | None:
    """None unless it is an array of floats with plain numbers, which bring neither MIDI nor a tail."""
    if type(audio) is not np.ndarray or audio.dtype.kind != "f" or type(rate) not in (int, float, NoneType):
        return None
    if options and (options.get("mpe") or options.get("tail")):
        return None
    if options and not all(type(each) in (int, float, bool) for each in options.values()):
        return None
    return audio.shape, rate, options
