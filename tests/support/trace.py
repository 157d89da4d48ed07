"""The calls and events that probes logged."""

import contextlib
from types import SimpleNamespace


def _field(text):
    key, value = text.split("=", 1)
    with contextlib.suppress(ValueError):
        value = float(value)
    return key, value


class Trace(list):
    @classmethod
    def read(cls, path):
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        rows = (line.split("\t") for line in lines)
        return cls(SimpleNamespace(probe=row[0], call=row[1], **dict(map(_field, row[2:]))) for row in rows)

    def of(self, *calls, **fields):
        """The entries for any of `calls` that have these fields."""
        return Trace(e for e in self if e.call in calls and all(getattr(e, k, None) == v for k, v in fields.items()))

    def after(self, call):
        """What follows the first entry for `call`."""
        return Trace(self[self.calls.index(call) + 1 :])

    def fields(self, *names):
        return [tuple(getattr(e, n) for n in names) if len(names) > 1 else getattr(e, names[0]) for e in self]

    @property
    def calls(self):
        return self.fields("call")
