// An effect that accepts only named layouts, and marks each output channel with the speaker that JUCE takes it for.
#include "probe.h"

namespace {

using Layout = juce::AudioChannelSet;

bool isAmbisonic(const Layout& layout) { return layout.getAmbisonicOrder() >= 1 && layout.getAmbisonicOrder() <= 3; }

bool isSurround(const Layout& layout) {
  return layout == Layout::quadraphonic() || layout == Layout::create5point0() || layout == Layout::create5point1() ||
         layout == Layout::create7point1();
}

class Surround final : public JuceProbe {
 public:
  Surround() : JuceProbe("JuceSurround", effectBuses(Layout::create5point1())) {}

  bool isBusesLayoutSupported(const BusesLayout& layout) const override {
    const Layout input = layout.getMainInputChannelSet(), output = layout.getMainOutputChannelSet();
    if (input == Layout::mono()) return isAmbisonic(output);
    if (isAmbisonic(input)) return output == input || output == Layout::create5point1() || output == Layout::stereo();
    return isSurround(input) && output == input;
  }

  void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer&) override {
    const Layout output = getChannelLayoutOfBus(false, 0);
    // From the last channel down, since the inputs share the buffer with the first outputs.
    for (int channel = output.size() - 1; channel >= 0; --channel) {
      const float mark = static_cast<float>(output.getTypeOfChannel(channel)) / 64;
      const float* input = audio.getReadPointer(channel % getMainBusNumInputChannels());
      juce::FloatVectorOperations::multiply(audio.getWritePointer(channel), input, mark * gain_, audio.getNumSamples());
    }
  }

 private:
  juce::AudioParameterFloat& gain_ = add<juce::AudioParameterFloat>("Gain", 0.0F, 1.0F, 1.0F);
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Surround; }
