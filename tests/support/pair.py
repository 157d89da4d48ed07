"""Drives tests/live/pair.cpp, and compares what it played live with a render."""

from enum import IntEnum, auto

import numpy as np

from support import midi
from support.files import RATE, assert_close, lanes

A, B, TIME, C = range(4)
RAMP_SECONDS = 300


class Action(IntEnum):
    LOAD_PRESET = auto()
    MOVE_BOTH = auto()
    GRAB = auto()
    DRAG = auto()
    DROP = auto()
    MARK_DIRTY = auto()
    OPEN_EDITOR = auto()
    ADD_C = auto()
    REMOVE_C = auto()
    CRASH = auto()
    HANG = auto()
    RESTART_SLOWLY = auto()


def act(run, action):
    run.midi(midi.cc(0, 21, action)[1])


def ramps(*names):
    """An automation file in which each goes from 0 to 1, for longer than any test lasts."""
    return lanes(*(row for name in names for row in (f"0,{name},0", f"{RAMP_SECONDS},{name},1")))


def times(audio):
    """The run's own sample numbers."""
    return np.round(audio[:, TIME].astype(float) * 2**24).astype(int)


def follows_ramp(run, channel=A):
    audio = run.latest()
    return np.abs(audio[:, channel] - times(audio) / RATE / RAMP_SECONDS).max() < 1e-5


def heard_and_rendered(trimpot, run, plugin, recording):
    """Of a run that has ended: what was captured, and the same samples of its recording's render."""
    heard = run.captured()[1]
    heard = heard[times(heard) > 0]
    rendered = trimpot.render(plugin, "--automate", recording, tail=times(heard)[-1] / RATE + 0.01).audio
    return heard, rendered[times(heard)]


def assert_render_repeats(trimpot, run, plugin, recording="take.csv"):
    assert_close(*heard_and_rendered(trimpot, run, plugin, recording), 1e-5)
