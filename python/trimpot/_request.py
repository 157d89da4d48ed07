"""A call's arguments, made into a job for the engine."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict

from . import _native
from ._audio import FilePath, whole_rate
from ._errors import InputError
from ._timeline import Midi, add_automation, add_midi, settings_of

TIMING: Mapping[str, Any] = {"bpm": 120, "block": 512, "resolution": 32, "split": True}
"""The defaults of what must stay the same while carrying on."""


class Options(TypedDict, total=False):
    """The keywords that a call, `stream` and `plot` share. `Plugin.__call__` explains them."""

    set: Mapping[Any, Any] | None
    automation: Mapping[Any, Any] | FilePath | Sequence[FilePath] | None
    midi: Midi | None
    mpe: bool | str
    mpe_map: Mapping[Any, Any] | None
    tail: float | Literal["auto"]
    bpm: float
    block: int
    resolution: int
    split: bool
    preroll: float


@dataclass(frozen=True)
class Patch:
    """All that makes one plugin sound as it does. A change makes a new one, so other threads see it whole."""

    location: bytes
    reuse: bool
    timeout: float
    load_wait: float
    preset: bytes = b""
    program: str = ""
    values: dict[int, tuple[float, int]] = field(default_factory=dict)
    """For each id, in the order of setting: the normalised value, and the revision that set it."""
    revision: int = 0
    started: int = 0
    """The revision that brought the preset or the program."""

    def settings(self, since: int = -1) -> list[tuple[str, str]]:
        return [(f"id:{key}", f"norm:{value!r}") for key, (value, revision) in self.values.items() if revision > since]

    def stage(self, preset_name: str = "") -> _native.Stage:
        stage = _native.Stage(self.location, self.program, self.reuse)
        if self.preset:
            stage.start_from(self.preset, preset_name)
        stage.add_settings(self.settings())
        return stage

    def changes(self, since: int) -> _native.Stage:
        stage = _native.Stage(self.location, "", False)
        stage.add_settings(self.settings(since))
        return stage


def _whole(name: str, number: float) -> int:
    if not isinstance(number, numbers.Real) or not abs(number) < 2**31 or number != int(number):
        raise InputError(f"{name} is {number!r}. Give a whole number of samples")
    return int(number)


def timing_of(patches: Sequence[Patch], rate: float = 48000, options: Options | None = None) -> _native.Timing:
    given = {**TIMING, "preroll": 0.2, **(options or {})}
    return _native.Timing(
        whole_rate(rate),
        _whole("block", given["block"]),
        _whole("resolution", given["resolution"]),
        bool(given["split"]),
        float(given["preroll"]),
        max(patch.load_wait for patch in patches),
        max(patch.timeout for patch in patches),
    )


def check_keywords(options: Options) -> None:
    for name in options.keys() - Options.__optional_keys__:
        hint = (
            "carry_on=True is the opposite of reset"
            if name == "reset"
            else f'For a parameter, write set={{"{name}": ...}}'
        )
        raise TypeError(f"there is no keyword {name!r}. {hint}")


def add_to_stage(stage: _native.Stage, keyword: str, given: Any) -> None:  # noqa: ANN401
    if keyword == "set":
        stage.add_settings(settings_of(given))
    elif keyword == "automation":
        add_automation(stage, given)
    else:
        for dimension, target in settings_of(given):
            stage.add_mpe_map(dimension, target)


def job_of(stages: list[_native.Stage], timing: _native.Timing, options: Options) -> _native.Job:
    job = _native.Job(stages, timing, float(options.get("bpm", TIMING["bpm"])))
    tail = options.get("tail", "auto")
    job.tail = _native.tail_of(tail) if isinstance(tail, str) else float(tail)
    if (midi := options.get("midi")) is not None:
        add_midi(job, midi)
    if mpe := options.get("mpe"):
        job.mpe = mpe if isinstance(mpe, str) else ""
    return job
