import re
import subprocess
from xml.etree import ElementTree

import pytest
import soundfile
from support.files import level
from support.plugins import ROOT


def test_the_demo_leaves_sounds_and_plots(trimpot):
    done = subprocess.run([ROOT / "demo/run", "demo"], env=trimpot.env, capture_output=True, text=True, check=True)
    assert "warning:" not in done.stderr
    dry, wet, piece = (soundfile.read(f"demo/{name}.wav")[0] for name in ("drums", "compressed", "piece"))
    first, third = slice(0, 48000), slice(120000, 144000)
    assert abs(level(wet[first]) - level(dry[first])) < 0.1 and level(wet[third]) < level(dry[third]) - 10
    assert "Threshold" in "".join(ElementTree.parse("demo/compressed.svg").getroot().itertext())
    assert len(piece) > 6 * 48000 and level(piece) > -40

    song, pad = (soundfile.read(f"demo/{name}.wav")[0] for name in ("song", "stems/pad"))
    assert song.shape == pad.shape and level(song) > level(pad)
    after_kick, before_kick = slice(48500, 51000), slice(45000, 47500)
    assert level(pad[after_kick]) < level(pad[before_kick]) - 3

    assert float(re.search(r"^  Ratio +(\S+)$", done.stdout, re.M)[1]) == pytest.approx(5, abs=0.05)
    assert "least error" in "".join(ElementTree.parse("demo/search.svg").getroot().itertext())
