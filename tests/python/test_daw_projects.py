"""A DAW's project, opened and changed by a script."""

import numpy as np
import pytest
import trimpot
from support import daw, files
from support.files import RATE, assert_close
from support.plugins import PROBES

SOUND = files.noise()


@pytest.fixture(autouse=True)
def studio(command, monkeypatch):
    for name in ("VST3_PATH", "CLAP_PATH"):
        monkeypatch.setenv(name, str(PROBES))
    files.audio(SOUND)


@pytest.mark.filterwarnings("error")
def test_a_script_changes_a_value_and_swaps_a_tracks_audio(command, probe):
    plugin = daw.Plugin(command, probe("Gain"))
    tracks = [daw.track("A", devices=plugin.xml(), volume=0.5)]
    song = trimpot.open(daw.dawproject(tracks, [daw.whole_clip("A")], [plugin]))
    assert_close(song.render(tail=0)[0].T, SOUND / 2)
    song["A"].chain[0].set["Gain"] = 0.5
    other = files.noise(seed=2).T.astype(np.float32)
    assert_close(song.render({"A": other}, RATE, tail=0)[0], other / 4)


def test_what_cannot_be_played_raises_or_warns(command):
    device = daw.chunk("FXCHAIN", daw.chunk('CLAP "CLAP: Gone" com.gone'))
    daw.rpp(daw.rpp_track("A", daw.item("in.wav", "FADEIN 1 0.05"), device))
    with pytest.raises(trimpot.InputError, match=r"(?s)skip_unsupported=True.*Gone") as raised:
        trimpot.open("song.rpp")
    assert raised.value.code == "unsupported"
    with pytest.warns(trimpot.RenderWarning, match="not installed"):
        song = trimpot.open("song.rpp", skip_unsupported=True)
    assert_close(song.render(tail=0)[0].T, daw.render(command, "song.rpp", "--skip-unsupported").audio)
