"""Tests of a plugin: `check`, `diff` and golden renders."""

import contextlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._audio import FilePath
from ._errors import InputError
from ._measure import words_of
from ._timeline import Value, settings_of


@dataclass(frozen=True)
class Report:
    """What `check`, `diff` or `test` found. It is true if nothing failed, and prints as the command's report does."""

    passed: bool
    results: tuple[dict[str, Any], ...]
    """The findings, each with its `plugin`, or the tests. Their keys are those of the command's `--json`."""
    junit: str = field(compare=False)
    _text: str = field(compare=False)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self._text.rstrip()


def _checked(plugin: FilePath, old: FilePath, **options: Any) -> Report:  # noqa: ANN401
    options = dict.fromkeys(("rates", "program", "preset", "set")) | options
    options |= {key: words_of(options[key]) for key in ("only", "skip")}
    with contextlib.closing(_native.Engine()) as engine:
        printed, text, junit = engine.check(plugin, old, options)
    found = json.loads(printed)
    reports = found if isinstance(found, list) else [found]
    findings = tuple({"plugin": each["plugin"]["name"], **one} for each in reports for one in each["findings"])
    return Report(all(finding["severity"] != "error" for finding in findings), findings, junit, text)


def check(
    plugin: FilePath,
    *,
    only: str | Iterable[str] | None = None,
    skip: str | Iterable[str] | None = None,
    set: Mapping[str, Value] | None = None,
    preset: FilePath | None = None,
    program: str | None = None,
    rates: Iterable[int] | None = None,
    seed: int | None = None,
    parameters: int | None = None,
    timeout: float | None = None,
) -> Report:
    """Finds the faults of a plugin, or of each in a module. The keywords are the command's flags."""
    start = {"set": settings_of(set or {}), "preset": preset, "program": program}
    hertz = None if rates is None else [int(rate) for rate in rates]
    return _checked(
        plugin, "", only=only, skip=skip, rates=hertz, seed=seed, parameters=parameters, timeout=timeout, **start
    )


def diff(
    old: FilePath,
    new: FilePath,
    *,
    only: str | Iterable[str] | None = None,
    skip: str | Iterable[str] | None = None,
    seed: int | None = None,
    parameters: int | None = None,
    timeout: float | None = None,
) -> Report:
    """Finds what an update of a plugin breaks in users' projects, or changes in their sound, as `trimpot diff` does."""
    if not old:
        raise InputError("the old plugin is missing. Give its path, or that of a snapshot")
    return _checked(new, old, only=only, skip=skip, seed=seed, parameters=parameters, timeout=timeout)


def test(
    jobs: FilePath, *, update: bool = False, workers: int | None = None, failures: FilePath | None = None
) -> Report:
    """Renders a file of jobs on all cores, and compares each with its `expect`, as `trimpot test` does."""
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}. Give 1 or more", field="workers")
    with contextlib.closing(_native.Engine()) as engine:
        printed, text, junit = engine.test(jobs, bool(update), workers or 0, failures)
    found = json.loads(printed)
    return Report(found["failed"] == 0, tuple(found["tests"]), junit, text)


# pytest would take it for a test, in a module that imports it.
test.__test__ = False  # type: ignore[attr-defined]
