"""Renders audio through VST3, CLAP and LV2 plugins, with automation that lands on its sample.

    comp = trimpot.load("ZamComp", ratio=8)
    out = comp(audio, 48000, automation={"threshold": [(0, "0 dB"), (2.5, -30, "smooth")]})

Plugins run in worker processes, so one that crashes or hangs raises `PluginError` and harms nothing else.
"""

from ._audio_files import read, write
from ._batch import Outcome, batch
from ._chain import Chain
from ._editor import Editor
from ._errors import Error, InputError, PluginError, RenderWarning
from ._jobs import grid, sample
from ._live import Live, Reading, devices
from ._match import Match
from ._measure import Difference, Figures, Measurement, compare, measure
from ._native import version as __version__
from ._parameters import Parameter, Parameters
from ._plugin import Plugin, load, scan
from ._project import Project
from ._project import open as open  # Not in __all__, or `import *` would hide the built-in one.
from ._renderer import Plot
from ._space import Space
from ._take import Take
from ._testing import Report, check, diff, test
from ._timeline import Note, Sampled
from ._tracks import Clip, Insert, Send, Track
from ._verify import Answer, Verdict

__all__ = [
    "Answer",
    "Chain",
    "Clip",
    "Difference",
    "Editor",
    "Error",
    "Figures",
    "InputError",
    "Insert",
    "Live",
    "Match",
    "Measurement",
    "Note",
    "Outcome",
    "Parameter",
    "Parameters",
    "Plot",
    "Plugin",
    "PluginError",
    "Project",
    "Reading",
    "RenderWarning",
    "Report",
    "Sampled",
    "Send",
    "Space",
    "Take",
    "Track",
    "Verdict",
    "__version__",
    "batch",
    "check",
    "compare",
    "devices",
    "diff",
    "grid",
    "load",
    "measure",
    "read",
    "sample",
    "scan",
    "test",
    "write",
]

# Pickles and tracebacks then name the package, and not a private file that may move.
for _name in (*__all__, "open"):
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
