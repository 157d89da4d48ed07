import os
import sys
import warnings
from typing import TypeAlias

Message: TypeAlias = tuple[str, str, str]
"""A warning's text, code and field."""


class _Diagnosed(Exception):
    code: str
    """The kind of fault, such as "unknown-name", "out-of-range" or "plugin-crashed"."""
    field: str = ""
    """The keyword at fault; empty if there is none."""

    def __init__(self, *arguments: object, code: str = "", field: str = "") -> None:
        super().__init__(*arguments)
        self.code, self.field = code or self.code, field


class Error(_Diagnosed):
    """Anything that trimpot raises. The message names the place, the cause and the way out.

    For a program that must tell errors apart, it has a `code` and a `field`.
    """

    code = "system"


class InputError(Error, ValueError):
    """A name, value, array or file that cannot be used."""

    code = "bad-input"


class PluginError(Error):
    """A plugin crashed, hung or refused. The object that raised it can still be used."""

    code = "plugin-refused"


class UnknownParameter(InputError, KeyError):
    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class RenderWarning(_Diagnosed, UserWarning):
    """Something that did not stop the work, such as silence, clipping, or MIDI that a plugin cannot receive."""

    code = "warning"


def warn(text: str, code: str, field: str = "") -> None:
    """Warns at the line of the user's code that called into the package."""
    ours = os.path.dirname(__file__) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(RenderWarning(text, code=code, field=field), stacklevel=level)
