"""JuceEffect through JUCE's LV2 wrapper, beside its VST3."""

from support import files
from support.files import assert_close
from support.plugins import JUCE_PROBES, juce


def test_the_lv2_sounds_as_the_vst3_does(trimpot):
    options = ["--set", "Gain=-6", "--automate", files.lanes("1001smp,Invert,1,step"), "-i", files.audio(files.noise())]
    expected = files.noise() * 10 ** (-6 / 20)
    for plugin in (juce("JuceEffect"), JUCE_PROBES / "JuceEffect.lv2"):
        heard = trimpot.render(plugin, *options).audio
        assert_close(heard[:1001], expected[:1001])
        assert_close(heard[1001:], -expected[1001:])
