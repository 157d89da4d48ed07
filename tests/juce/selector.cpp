// An effect whose type decides what its other parameters are, as in Surge XT Effects.
#include <array>

#include "probe.h"

namespace {

class Slot final : public juce::AudioParameterFloat {
 public:
  Slot(const juce::ParameterID& id, const char* name) : AudioParameterFloat(id, name, 0.0F, 1.0F, 0.0F), title(name) {}
  juce::String getName(int) const override { return title.load(); }

  std::atomic<const char*> title;
};

class Selector final : public JuceProbe {
 public:
  Selector() : JuceProbe("JuceSelector", effectBuses()) {}

  void prepareToPlay(double, int) override {
    if (current_ < 0) become(0);
  }

  void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer&) override {
    if (type_.getIndex() != current_) become(type_.getIndex());
    for (int frame = 0; frame < audio.getNumSamples(); ++frame) {
      audio.setSample(0, frame, first_ * (current_ == 0 ? 1.0F : -1.0F));
      audio.setSample(1, frame, second_);
    }
  }

  void setStateInformation(const void* state, int size) override {
    become(juce::roundToInt(juce::MemoryInputStream(state, static_cast<size_t>(size), false).readFloat()));
    JuceProbe::setStateInformation(state, size);
  }

 private:
  void become(int type) {
    current_ = type;
    first_.title = type == 0 ? "Time" : "Mix";
    second_.title = type == 0 ? "Mix" : "Size";
    type_ = type;
    first_.setValueNotifyingHost(0.5F);
    second_.setValueNotifyingHost(0.25F);
    updateHostDisplay();
  }

  juce::AudioParameterChoice& type_ = add<juce::AudioParameterChoice>("Type", juce::StringArray{"Delay", "Reverb"}, 1);
  Slot& first_ = add<Slot>("First");
  Slot& second_ = add<Slot>("Second");
  int current_ = -1;
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Selector; }
