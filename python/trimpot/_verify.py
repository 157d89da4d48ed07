"""Whether a render can be trusted."""

import contextlib
import json
import math
from dataclasses import dataclass, field

from . import _native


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


def verify(job: _native.Project, arrays: _native.Arrays, span: float | None) -> Verdict:
    # An engine of its own, since it ends its worker many times.
    with contextlib.closing(_native.Engine()) as engine:
        printed, text = engine.verify(job, arrays, None if span is None else float(span))
    found = json.loads(printed)
    for answer in found["answers"]:
        if answer["difference_db"] is None:
            answer["difference_db"] = -math.inf
    return Verdict(found["trusted"], tuple(Answer(**answer) for answer in found["answers"]), text)
