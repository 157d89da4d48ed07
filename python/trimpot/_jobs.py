"""Makes many jobs from one."""

import contextlib
import itertools
import math
import os
import random
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any, TypeAlias

from ._audio import FilePath
from ._errors import Error, InputError, warn
from ._plugin import Plugin, load
from ._timeline import Value, is_path, text_of

Job: TypeAlias = dict[str, Any]
Name: TypeAlias = str | tuple[int, str]
_MOST_STEPS = 4096


def _filled(template: object, fields: Mapping[str, Any]) -> str:
    def fill(found: re.Match[str]) -> str:
        name, _, style = found[1].rpartition(":") if found[1] not in fields and ":" in found[1] else (found[1], "", "")
        if name not in fields:
            raise InputError(f"{template}: {found[0]} is not one of {', '.join(f'{{{key}}}' for key in fields)}")
        text = format(fields[name], style) if style else text_of(name, fields[name])
        return re.sub(r"[/\\\x00-\x1f]|^\.\.$", "_", text)  # A value must not lead into another folder.

    return re.sub(r"\{([^{}]+)\}", fill, str(template))


def _names_file(key: Name, value: object) -> bool:
    """Plugins have parameters called Input and Sidechain too, whose values do not look like files."""
    if key not in ("input", "sidechain", "midi") or not isinstance(value, str | os.PathLike):
        return False
    return not isinstance(value, str) or bool(re.search(r"\.[A-Za-z]\w{1,3}$", value)) or os.path.isfile(value)


def _variant(job: Mapping[str, Any], index: int, values: Mapping[Name, Any]) -> Job:
    made = dict(job)
    if "chain" in job:
        made["chain"] = [dict(stage) if isinstance(stage, Mapping) else {"plugin": stage} for stage in job["chain"]]
    stages = made.get("chain", [made])
    fields: dict[str, Any] = {}
    for key, value in values.items():
        if _names_file(key, value):
            made[str(key)] = value
            fields[str(key)] = PurePath(value).stem
            continue
        if key == "midi" and isinstance(value, list | tuple):
            made["midi"], fields["midi"] = list(value), index
            continue
        place, name = key if isinstance(key, tuple) else (0, key)
        if not 0 <= place < len(stages) or (len(stages) > 1 and not isinstance(key, tuple)):
            raise InputError(f"{key!r}: in a chain, name a parameter with its plugin's place from 0, as (0, {name!r})")
        stages[place]["set"] = {**(stages[place].get("set") or {}), name: value}
        fields[name] = value
    fields["index"] = index
    for key in ("output", "plot", "meters"):
        if is_path(job.get(key)):
            made[key] = _filled(job[key], fields)
    if isinstance(job.get("output"), list | tuple):
        made["output"] = [_filled(each, fields) for each in job["output"]]
    for stage in stages:
        if stage.get("buses"):
            stage["buses"] = {bus: _filled(path, fields) for bus, path in stage["buses"].items()}
    return made


def _variants(job: Mapping[str, Any], rows: Iterable[Mapping[Name, Value | FilePath]]) -> list[Job]:
    jobs = [_variant(job, index, values) for index, values in enumerate(rows)]
    if len({str(made.get("output")) for made in jobs}) < len(jobs):
        raise InputError('each job needs an output of its own. Put {index} in it, as "out/{index:04}.wav"')
    return jobs


def _choices(name: Name, values: Iterable[Any]) -> list[Any]:
    choices = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not choices:
        raise InputError(f"{name}: {values!r} is not a list of values. Give at least one, in a list")
    return choices


def grid(job: Mapping[str, Any], values: Mapping[Name, Iterable[Value | FilePath | Sequence[Any]]]) -> list[Job]:
    """A job for each combination of `values`, the last name changing fastest.

    In the job's output files, `{index}` and `{NAME}` stand for a job's number and values, with an optional format as
    in "out/{index:04}.wav". In a chain, a name is `(place, name)`. The names "input", "sidechain" and "midi" take
    files; in an output, `{input}` is then the file's name without its folder or ending. "midi" also takes lists of
    notes, for which `{midi}` is the job's number.
    """
    rows = itertools.product(*(_choices(name, each) for name, each in values.items()))
    return _variants(job, (dict(zip(values, row, strict=True)) for row in rows))


def _places_of(job: Mapping[str, Any], key: Name) -> list[str] | None:
    """The values of a parameter that has few, since rounding would give those at its ends half their share."""
    place, name = key if isinstance(key, tuple) else (0, key)
    stages = job.get("chain") or [job]
    stage = stages[place] if 0 <= place < len(stages) else {}
    named = stage.get("plugin") if isinstance(stage, Mapping) else stage
    if named is None:
        return None
    try:
        with contextlib.nullcontext(named) if isinstance(named, Plugin) else load(named, quiet=True) as plugin:
            space = plugin.space(name)
    except Error as error:
        warn(f"{name} is drawn as a knob, since the plugin could not be asked if it is a list: {error}", "approximated")
        return None
    count = int(space._counts[0])
    if not 0 < count <= _MOST_STEPS:
        return None
    return [str(*space.settings([(step + 0.5) / count]).values()) for step in range(count)]


def _drawn(name: Name, source: Sequence[Any] | None, fraction: float) -> Value:
    if source is None:
        return f"norm:{fraction:.6f}"
    if not isinstance(source, tuple):
        return source[int(fraction * len(source))]  # type: ignore[no-any-return]
    if len(source) < 2 or source[2:] not in ((), ("log",)) or any(isinstance(end, str) for end in source[:2]):
        raise InputError(f'{name}: a range is (low, high) or (low, high, "log"), in numbers. Put choices in a list')
    low, high = map(float, source[:2])
    if not math.isfinite(high - low) or (source[2:] and low * high <= 0):
        raise InputError(f'{name}: a range needs finite ends, and with "log" must not reach 0')
    number = low * (high / low) ** fraction if source[2:] else low + (high - low) * fraction
    # Few digits, so that every machine's pow gives the same job.
    digits = 4 - math.floor(math.log10(abs(number if source[2:] else high - low) or 1))
    return min(max(round(number, digits), min(low, high)), max(low, high))


def sample(
    job: Mapping[str, Any], values: Mapping[Name, Iterable[Any] | None], count: int, *, seed: int = 0
) -> list[Job]:
    """`count` jobs with values drawn at random. A seed always gives the same ones, and a higher count only adds.

    Each parameter has a tuple `(low, high)` or `(low, high, "log")` of displayed numbers, a list to choose from, or
    None for anywhere in its travel, which loads the plugin to tell a list from a knob.
    Names and outputs are as in `grid`.
    """
    sources = {name: s if s is None or isinstance(s, tuple) else _choices(name, s) for name, s in values.items()}
    sources = {name: _places_of(job, name) if source is None else source for name, source in sources.items()}
    generator = random.Random(seed)

    def rows() -> Iterator[dict[Name, Value]]:
        for _ in range(count):
            yield {name: _drawn(name, source, generator.random()) for name, source in sources.items()}

    return _variants(job, rows())
