"""Whether a render can be trusted."""

import contextlib
import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field

from . import _native
from ._workers import Workers


@dataclass(frozen=True)
class Answer:
    """Whether a render stays the same when it is made in one other way."""

    question: str
    """One of "repeatable", "settled", "timely", "uncut", "independent" and "reusable"."""
    holds: bool
    difference_db: float
    """Against the sound's level; -inf if there is none, or none beyond a random plugin's spread."""
    advice: str
    cure: str
    """The keywords that the advice names, such as "preroll=2"; empty if it names none."""
    fault: bool
    """It does not hold, and that makes this render wrong. A random plugin, for one, does not."""


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if the render can be trusted, and prints as a table.

    `verdict["settled"]` is one of its answers.
    """

    trusted: bool
    answers: tuple[Answer, ...]
    _text: str = field(compare=False)

    def __bool__(self) -> bool:
        return self.trusted

    def __getitem__(self, question: str) -> Answer:
        return {answer.question: answer for answer in self.answers}[question]

    __iter__ = None  # Or Python would count through __getitem__.

    def __repr__(self) -> str:
        return self._text.rstrip()


def verify(job: _native.Job, span: float | None, bring_arrays: Callable[[_native.Worker], None]) -> Verdict:
    # A worker of its own, so that a call which may be carried on is left as it is.
    with contextlib.closing(Workers()) as workers, workers.one() as worker:
        bring_arrays(worker)
        printed, text = worker.verify(job, None if span is None else float(span))
    found = json.loads(printed)
    for answer in found["answers"]:
        if answer["difference_db"] is None:
            answer["difference_db"] = -math.inf
    return Verdict(found["trusted"], tuple(Answer(**answer) for answer in found["answers"]), text)
