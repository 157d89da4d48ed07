import os
import sys
import warnings


class Error(Exception):
    """Anything that trimpot raises. The message names the place, the cause and the way out."""


class InputError(Error, ValueError):
    """A name, value, array or file that cannot be used."""


class PluginError(Error):
    """A plugin crashed, hung or refused. The object that raised it can still be used."""


class UnknownParameter(InputError, KeyError):
    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class RenderWarning(UserWarning):
    """Something that did not stop the work, such as silence, clipping, or MIDI that a plugin cannot receive."""


def warn(text: str) -> None:
    """Warns at the line of the user's code that called into the package."""
    ours = (os.path.dirname(__file__) + os.sep, os.path.join(os.path.dirname(os.__file__), "contextlib"))
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, RenderWarning, stacklevel=level)
