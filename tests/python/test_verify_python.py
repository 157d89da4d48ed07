"""`verify` with a call's arguments. tests/cli/test_verify.py tries each question."""

import math

import numpy as np
import pytest
import trimpot
from support import files
from support.plugins import clap, vst3

RATE = 8000
AUDIO = files.noise(3200).T
GLIDING = {"Glides": "On", "Gain": 0.1}


def test_the_cure_is_a_keyword_that_makes_the_call_right():
    with trimpot.load(vst3("Doubtful")) as plugin:
        verdict = plugin.verify(AUDIO, RATE, set=GLIDING, preroll=0.2, tail=0)
        assert not verdict and [answer.question for answer in verdict.answers if answer.fault] == ["settled"]
        assert verdict["settled"].cure == "preroll=2" and "Give preroll=2." in repr(verdict)
        assert verdict["timely"].holds and verdict["timely"].difference_db == -math.inf
        np.testing.assert_allclose(plugin(AUDIO, RATE, set=GLIDING, preroll=2, tail=0), AUDIO / 10, rtol=2e-3)
        assert plugin.verify(AUDIO, RATE, set=GLIDING, preroll=2, tail=0)


def test_a_chain_is_verified_and_can_still_be_carried_on():
    first, second = trimpot.load(clap("Doubtful"), tremolo="On"), trimpot.load(vst3("Doubtful"))
    with trimpot.Chain([first, second]) as chain:
        whole = chain(np.hstack([AUDIO, AUDIO]), RATE, tail=0)
        start = chain(AUDIO, RATE, tail=0)
        verdict = chain.verify(AUDIO / 2, RATE, set={second: {"Shares": "On"}}, duration=0.25)
        assert verdict["independent"].fault and "restart()" in verdict["independent"].advice
        assert np.array_equal(np.hstack([start, chain(AUDIO, RATE, carry_on=True)]), whole)


def test_a_project_is_verified_with_the_changes_of_one_render():
    insert = trimpot.Insert(clap("Doubtful"), set={"Minds cuts": "On"})
    with trimpot.Project([trimpot.Track("voice", AUDIO, chain=[insert])], rate=RATE, tail=0) as project:
        verdict = project.verify(automation={insert: {"Gain": [(0, 1), (0.1001, 0.5, "step")]}})
        assert not verdict and verdict["uncut"].cure == "split=False, block=64"


def test_warnings_and_errors_are_those_of_a_call():
    with trimpot.load(clap("Doubtful")) as plugin:
        with pytest.warns(trimpot.RenderWarning, match="peaks at") as caught:
            assert plugin.verify(AUDIO * 8, RATE, span=0.1)
        assert len(caught) == 1
        with pytest.raises(trimpot.InputError, match="span goes from"):
            plugin.verify(AUDIO, RATE, span=-1)
