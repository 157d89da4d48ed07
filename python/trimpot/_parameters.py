import collections
import html
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from . import _native
from ._errors import InputError, UnknownParameter


@dataclass(frozen=True)
class Parameter:
    """A parameter as it stood when it was asked for. Texts are the plugin's own, with their unit."""

    id: int
    name: str
    group: str
    units: str
    text: str
    value: float | None
    """The displayed number before its rounding, or None for a word. `minimum` and `maximum` are its ends."""
    minimum: float | None
    maximum: float | None
    normalized: float
    min_text: str
    max_text: str
    default_text: str
    steps: int
    """One less than the number of values; 0 is continuous."""
    choices: tuple[str, ...]
    flags: tuple[str, ...]
    """Words such as "automatable", "read-only" and "modulatable"."""

    def __str__(self) -> str:
        return f"{self.name} = {self.text}"


class Parameters(Mapping[str, Parameter]):
    """A plugin's parameters by name, in any letter case, or by `group/name` or `id:NUMBER`. It prints as a table.

    Hidden ones can be looked up, but are not listed.
    """

    def __init__(self, description: _native.Description) -> None:
        self._description = description
        self._all = []
        copied = ("id", "name", "group", "units", "text", "normalized", "min_text", "max_text", "default_text", "steps")
        for index, entry in enumerate(json.loads(description.json())["parameters"]):
            value, minimum, maximum = description.numbers(index)
            words = {"choices": tuple(entry["choices"]), "flags": tuple(entry["flags"])}
            fields = {key: entry[key] for key in copied} | words
            self._all.append(Parameter(value=value, minimum=minimum, maximum=maximum, **fields))

        shown = [parameter for parameter in self._all if "hidden" not in parameter.flags]
        spellings = [(p.name, f"{p.group}/{p.name}" if p.group else p.name, f"id:{p.id}") for p in shown]
        uses = collections.Counter(name for names in spellings for name in set(names))
        shortest = (next((name for name in names if name and uses[name] == 1), names[-1]) for names in spellings)
        self._listed = dict(zip(shortest, shown, strict=True))

    def __getitem__(self, name: str) -> Parameter:
        try:
            return self._listed.get(name) or self._all[self._description.index(str(name))]
        except InputError as error:
            raise UnknownParameter(str(error), code=error.code, field=error.field) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def __repr__(self) -> str:
        return self._description.table().strip("\n")

    def _repr_html_(self) -> str:
        most = 500

        def row(tag: str, *cells: str) -> str:
            return "".join(
                ["<tr>", *(f'<{tag} style="text-align:left">{html.escape(c)}</{tag}>' for c in cells), "</tr>"]
            )

        rows = [row("th", "Parameter", "Value", "Range", "")]
        for name, p in list(self._listed.items())[:most]:
            span = ", ".join(p.choices) if p.choices and p.value is None else f"{p.min_text} … {p.max_text}"
            rows.append(
                row("td", name, p.text, span, ", ".join(f for f in p.flags if f not in ("automatable", "list")))
            )
        if len(self) > most:
            rows.append(row("td", f"… {len(self) - most} more"))
        return f"<table>{''.join(rows)}</table>"
