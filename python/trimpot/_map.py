"""Many takes at once, on all cores."""

import collections
import contextlib
import itertools
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from . import _native
from ._audio import Audio, scalar
from ._errors import Error, InputError, Message, RenderWarning, warn
from ._midi import is_event, is_whole
from ._take import Facts
from ._timeline import is_path

_Result = TypeVar("_Result")
Errors: TypeAlias = Literal["raise", "return"]
Prepared: TypeAlias = tuple[_native.Project, _native.Arrays, float | None]
"""A job, its arrays and its duration."""
Finish: TypeAlias = Callable[[Audio, int, list[Message], list[Facts]], _Result]
"""From a mix, its rate, its warnings and its facts to what the user gets. It may add warnings, or take them away."""

_END = object()


def _sorted_out(keyword: str, given: Any) -> tuple[bool, Any]:  # noqa: ANN401
    """Whether it has an item for each take, and the value to go on with."""
    if (
        is_path(given)
        or isinstance(given, Mapping | bytes | bytearray | memoryview)
        or isinstance(scalar(given), numbers.Real)
    ):
        return False, given
    if not isinstance(given, Iterable) or (keyword == "midi" and is_whole(given)):
        return False, given
    if keyword == "sidechain":
        return getattr(given, "ndim", 3) > 2, given
    if keyword != "midi":
        return True, given
    items = iter(given)
    first = list(itertools.islice(items, 1))
    whole = given if isinstance(given, Sized) else itertools.chain(first, items)
    if first and not is_event(first[0]):
        return True, whole
    return False, given if isinstance(given, Sized) else list(whole)


def split_takes(
    audios: Iterable[Any] | None, keywords: Mapping[str, Any]
) -> tuple[Iterator[dict[str, Any]], int | None]:
    """The keywords of each take, and how many there are if that is known."""
    shared, varied = dict(keywords), {} if audios is None else {"audio": audios}
    for keyword in ("set", "automation", "midi", "sidechain", "duration", "program", "state", "bypass", "mix"):
        if keyword in shared:
            varies, given = _sorted_out(keyword, shared.pop(keyword))
            (varied if varies else shared)[keyword] = given
    if not varied:
        raise InputError("map has no takes. Give a list of audio, or of set, automation, midi or program")
    counts = {name: len(given) for name, given in varied.items() if isinstance(given, Sized)}
    if len(set(counts.values())) > 1:
        listed = ", ".join(f"{count} of {name}" for name, count in counts.items())
        raise InputError(f"map was given {listed}. Give one of each for every take")

    def takes() -> Iterator[dict[str, Any]]:
        for number, row in enumerate(itertools.zip_longest(*varied.values(), fillvalue=_END)):
            own = dict(zip(varied, row, strict=True))
            if ended := [name for name, given in own.items() if given is _END]:
                raise InputError(f"{ended[0]} ends after {number} takes, and the others go on. Give one for every take")
            yield shared | own

    return takes(), next(iter(counts.values()), None)


def progress_bar(shown: bool, count: int | None) -> Any:  # noqa: ANN401
    if not shown:
        return contextlib.nullcontext()
    from tqdm import tqdm

    return tqdm(total=count, unit="take")


def map_takes(
    engine: _native.Engine,
    prepare: Callable[[dict[str, Any]], tuple[Prepared, Finish[_Result]]],
    takes: tuple[Iterator[dict[str, Any]], int | None],
    workers: int | None,
    progress: bool,
    errors: Errors,
) -> Iterator[_Result | Error]:
    """Each take's arrays are copied as it is read, since a generator may fill one buffer again."""
    if errors not in ("raise", "return"):
        raise InputError(f'errors is {errors!r}. Give "raise" or "return"', field="errors")
    if workers is not None and workers < 1:
        raise InputError("workers must be at least 1", field="workers")
    width = workers or _native.usable_cores()
    rows, count = takes

    def submit(crew: _native.Takes, row: dict[str, Any]) -> Finish[_Result] | Error:
        try:
            take, finish = prepare(row)
            crew.submit(*take)
        except Error as error:
            return error
        return finish

    def results() -> Iterator[_Result | Error]:
        waiting: collections.deque[Finish[_Result] | Error] = collections.deque()
        with progress_bar(progress, count) as bar, contextlib.closing(_native.Takes(engine, width)) as crew:
            for number in itertools.count():
                waiting.extend(submit(crew, row) for row in itertools.islice(rows, 2 * width - len(waiting)))
                if not waiting:
                    return
                result: _Result | Error
                try:
                    if isinstance(finish := waiting.popleft(), Error):
                        raise finish
                    mix, rate, said, facts = crew.next()
                    result = finish(mix, rate, said, facts)
                    for text, code, field in said:
                        warn(f"take {number}: {text}", code, field)
                except Error as error:
                    result = type(error)(f"take {number}: {error}", code=error.code, field=error.field)
                    if errors == "raise":
                        raise result from None
                except RenderWarning as warning:  # The user's filter has made it an error.
                    if errors == "raise":
                        raise
                    result = Error(str(warning), code=warning.code, field=warning.field)
                if progress:
                    bar.update()
                yield result

    return results()


def stacked(takes: list[Any]) -> Any:  # noqa: ANN401
    """One array of takes whose tails may differ in length."""
    batch = np.zeros((len(takes), len(takes[0]), max(take.shape[1] for take in takes)), np.float32)
    for row, take in zip(batch, takes, strict=True):
        row[:, : take.shape[1]] = take
    return batch
