"""What a live run of a project was heard as, against a render of its recording."""

import numpy as np

from support import projects

RECORDING = "--osc", 0, "--record", "take.json", "--thin", 0


def constant(value):
    return lambda frames: np.full(len(frames), value)


def assert_recording_renders_as_heard(trimpot, run, tolerance=1e-6):
    """Stops the run. The capture began at some period of it, so it must match the render from one of those on."""
    assert run.stop().err == ""
    result = trimpot("render", "take.json", "-o", "take.wav", "--tail", 0, "--json")
    assert result.err == ""
    heard, rendered = run.captured()[1], projects.read("take.wav")
    heard = heard[: len(heard) - result.json["latency"]]
    first = np.flatnonzero(heard[:, 0] != heard[0, 0])[0]
    last = len(rendered) - len(heard)
    near = np.abs(rendered[first : first + last + 1, 0] - heard[first, 0]) <= tolerance
    near &= np.abs(rendered[first - 1 : first + last, 0] - heard[first - 1, 0]) <= tolerance
    errors = [np.abs(rendered[at : at + len(heard)] - heard).max() for at in np.flatnonzero(near)[:200]]
    assert errors and min(errors) <= tolerance, errors
    return heard
